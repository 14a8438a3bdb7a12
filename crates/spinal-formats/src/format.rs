//! The formats of grammar files, and how a text tells which it is in.

use std::fmt;
use std::str::FromStr;

use crate::Source;
use crate::ccg::looks_like_ccg;
use crate::fcfg::looks_like_fcfg;
use crate::head::looks_like_head_grammar;
use crate::lookalike::starts_comment;
use crate::tag::looks_like_tulipac;

/// A way to write a grammar down.
///
/// ```
/// # use spinal_formats::Format as GrammarFormat;
/// assert_eq!("cfg".parse().ok(), Some(GrammarFormat::Lig));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// `.lig` and `.cfg`.
    Lig,
    /// `.tag`.
    Tag,
    /// The folder of an XTAG grammar.
    Xtag,
    /// XML from the XMG compiler.
    Xmg,
    /// Alto's text format.
    Tulipac,
    /// `.fcfg`: one of NLTK's feature grammars.
    Fcfg,
    /// `.ccg`: one of NLTK's CCG lexicons.
    Ccg,
    /// `.hg`: a head grammar.
    Head,
}

impl Format {
    const NAMES: [(&str, Self); 9] = [
        ("lig", Self::Lig),
        ("cfg", Self::Lig),
        ("fcfg", Self::Fcfg),
        ("tag", Self::Tag),
        ("xtag", Self::Xtag),
        ("xmg", Self::Xmg),
        ("tulipac", Self::Tulipac),
        ("ccg", Self::Ccg),
        ("hg", Self::Head),
    ];

    const EXTENSIONS: [(&str, Self); 8] = [
        ("lig", Self::Lig),
        ("cfg", Self::Lig),
        ("pcfg", Self::Lig),
        ("fcfg", Self::Fcfg),
        ("tag", Self::Tag),
        ("xml", Self::Xmg),
        ("ccg", Self::Ccg),
        ("hg", Self::Head),
    ];

    /// The format that a text seems to be in, by how it starts.
    pub(crate) fn by_content(source: &Source) -> Option<Self> {
        if looks_like_ccg(source) {
            return Some(Self::Ccg);
        }
        // The lines of these two may also read as those of a LIG, with another meaning.
        let named = Self::by_name(source).map(|(_, format)| format);
        if named == Some(Self::Ccg) || named == Some(Self::Head) {
            return named;
        }
        if named.is_none() && looks_like_head_grammar(source) {
            return Some(Self::Head);
        }
        if looks_like_fcfg(source) {
            return Some(Self::Fcfg);
        }
        if looks_like_tulipac(source) {
            return Some(Self::Tulipac);
        }
        let mut lines = source.lines().map(|(_, line)| {
            // Both kinds of grammar may start with this directive.
            let start = line.trim_start().strip_prefix("%start").map(str::trim_start);
            start
                .map_or(line, |rest| rest.trim_start_matches(|next: char| !next.is_whitespace()))
                .trim_start()
        });
        let first = lines.find(|line| !line.is_empty() && !line.starts_with('#'))?;
        if !first.starts_with("//") && !first.starts_with("/*") {
            return Self::of_first_line(first);
        }
        // Only tulipac has such comments, but people try them in every format.
        let mut lines = lines.filter(|line| !starts_comment(line));
        let keywords = ["tree ", "family ", "word ", "lemma "];
        let declares = |line: &str| {
            line.starts_with("#include")
                || (keywords.iter().any(|word| line.starts_with(word)) && line.contains(':'))
        };
        if source.lines().any(|(_, line)| declares(line.trim_start())) {
            return Some(Self::Tulipac);
        }
        lines
            .find_map(Self::of_first_line)
            .or(Some(Self::Tulipac).filter(|_| Self::by_name(source).is_none()))
    }

    /// The extension of a text's name, if it is a known one, with the format that it stands for.
    pub(crate) fn by_name(source: &Source) -> Option<(&'static str, Self)> {
        Self::EXTENSIONS.into_iter().find(|(extension, _)| source.has_extension(extension))
    }

    /// What a message calls a file of this format.
    pub(crate) fn described(self) -> &'static str {
        match self {
            Self::Lig => "the productions of a LIG or CFG",
            Self::Fcfg => "a feature grammar",
            Self::Ccg => "a CCG lexicon",
            Self::Head => "a head grammar",
            Self::Tag => "the trees of a TAG",
            Self::Xtag => "an XTAG grammar",
            Self::Xmg => "an XMG grammar",
            Self::Tulipac => "a tulipac grammar",
        }
    }

    fn of_first_line(line: &str) -> Option<Self> {
        let starts = |prefixes: &[&str]| prefixes.iter().any(|prefix| line.starts_with(prefix));
        let arrow = line.find("->").into_iter().chain(line.find('→')).min();
        let mut tokens = line.split_whitespace().skip(1);
        let is_tree = tokens.next() == Some("=")
            || line.find('=').is_some_and(|equals| {
                arrow.is_none_or(|arrow| {
                    equals < arrow && line[equals + 1..].trim_start().starts_with('(')
                })
            });
        let tokens_are_bnf =
            line.split_whitespace().nth(1).is_some_and(|second| ["::=", "=>"].contains(&second));
        if starts(&["<?xml", "<!", "<grammar", "<mcgrammar"]) {
            Some(Self::Xmg)
        } else if tokens_are_bnf {
            Some(Self::Lig)
        } else if starts(&["%root", "%family", "%word", "%lemma", "%form", "%default", "%site"])
            || is_tree
        {
            Some(Self::Tag)
        } else {
            arrow.map(|_| Self::Lig)
        }
    }
}

impl FromStr for Format {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let found = Self::NAMES.iter().find(|(known, _)| known.eq_ignore_ascii_case(name));
        let known = Self::NAMES.map(|(name, _)| name).join(", ");
        found.map(|&(_, format)| format).ok_or(format!("the formats are {known}"))
    }
}

impl fmt::Display for Format {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(
            Self::NAMES.iter().find(|(_, format)| format == self).map_or("", |pair| pair.0),
        )
    }
}
