//! The one way to load a grammar, whatever its format.

use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use spinal_grammar::lig::Lig;
use spinal_lexicon::TagGrammar;

use crate::tag::{looks_like_tulipac, read_tulipac, read_xmg, read_xtag};
use crate::{Diagnostic, Diagnostics, Files, Loaded, Source, normalize, read_lig, read_tag};

/// A way to write a grammar down.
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
}

impl Format {
    const NAMES: [(&str, Self); 6] = [
        ("lig", Self::Lig),
        ("cfg", Self::Lig),
        ("tag", Self::Tag),
        ("xtag", Self::Xtag),
        ("xmg", Self::Xmg),
        ("tulipac", Self::Tulipac),
    ];

    /// The format of a text, by how it starts, and failing that by the end of its name.
    pub fn of(source: &Source) -> Self {
        if looks_like_tulipac(source) {
            return Self::Tulipac;
        }
        let mut lines = source.lines().map(|(_, line)| {
            // Both kinds of grammar may start with this directive.
            let start = line.trim_start().strip_prefix("%start").map(str::trim_start);
            start
                .map_or(line, |rest| rest.trim_start_matches(|next: char| !next.is_whitespace()))
                .trim_start()
        });
        let first = lines.find(|line| !line.is_empty() && !line.starts_with('#'));
        let by_content = first.and_then(Self::of_first_line);
        let extension = Path::new(source.name()).extension().map(|end| end.to_ascii_lowercase());
        by_content.unwrap_or(match extension.as_ref().and_then(|end| end.to_str()) {
            Some("tag") => Self::Tag,
            Some("xml") => Self::Xmg,
            _ => Self::Lig,
        })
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
        if starts(&["<?xml", "<!", "<grammar", "<mcgrammar"]) {
            Some(Self::Xmg)
        } else if starts(&["//", "/*"]) {
            Some(Self::Tulipac)
        } else if starts(&["%root", "%family", "%word", "%lemma", "%form", "%default"]) || is_tree {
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

/// What [`load`] is told beyond the file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct LoadOptions {
    /// The format, if it is not to be told from the file.
    pub from: Option<Format>,
    /// The start symbol, in place of the file's.
    pub start: Option<String>,
    /// The lemma file of an XMG grammar.
    pub lemmas: Option<PathBuf>,
    /// The morph file of an XMG grammar.
    pub morphs: Option<PathBuf>,
    /// Where every file comes from.
    pub files: Files,
}

/// A grammar of either kind.
#[derive(Clone, Debug)]
pub enum Grammar {
    /// A linear indexed or context-free grammar.
    Lig(Box<Lig>),
    /// A tree-adjoining grammar.
    Tag(Box<TagGrammar>),
}

/// Loads a grammar file, or an XTAG folder.
pub fn load(path: impl AsRef<Path>, options: &LoadOptions) -> Result<Loaded<Grammar>, Diagnostics> {
    let path = path.as_ref();
    if !options.files.are_on_disk() {
        return load_source(&options.files.read(path)?, options);
    }
    let is_index = path.is_file() && path.extension().is_some_and(|end| end == "gram");
    if options.from.map_or(path.is_dir() || is_index, |format| format == Format::Xtag) {
        refuse_stray_lexicon(Format::Xtag, &path.display().to_string(), options)?;
        let parent =
            path.parent().filter(|parent| *parent != Path::new("")).unwrap_or(Path::new("."));
        let start = options.start.as_deref().map(normalize);
        let loaded = read_xtag(if is_index { parent } else { path }, start.as_deref())?;
        return Ok(loaded.map(|grammar| Grammar::Tag(Box::new(grammar))));
    }
    load_source(&Source::read(path)?, options)
}

/// Loads a grammar from a text. What it includes is found relative to the source's name.
pub fn load_source(source: &Source, options: &LoadOptions) -> Result<Loaded<Grammar>, Diagnostics> {
    let format = options.from.unwrap_or_else(|| Format::of(source));
    refuse_stray_lexicon(format, source.name(), options)?;
    let start = options.start.as_deref().map(normalize);
    let start = start.as_deref();
    let loaded = match format {
        Format::Lig => return Ok(read_lig(source, start)?.map(|lig| Grammar::Lig(Box::new(lig)))),
        Format::Tag => read_tag(source, start)?,
        Format::Tulipac => read_tulipac(source, start, &options.files)?,
        Format::Xmg => {
            let lemmas =
                options.lemmas.as_ref().map(|path| options.files.read(path)).transpose()?;
            let morphs =
                options.morphs.as_ref().map(|path| options.files.read(path)).transpose()?;
            read_xmg(source, lemmas.as_ref(), morphs.as_ref(), start)?
        }
        Format::Xtag => {
            let error = Diagnostic::error("an XTAG grammar is a folder, not one text");
            return Err(error.in_file(source.name()).into());
        }
    };
    Ok(loaded.map(|grammar| Grammar::Tag(Box::new(grammar))))
}

fn refuse_stray_lexicon(
    format: Format,
    name: &str,
    options: &LoadOptions,
) -> Result<(), Diagnostic> {
    if format != Format::Xmg && (options.lemmas.is_some() || options.morphs.is_some()) {
        let message = format!(
            "lemma and morph files go with an XMG grammar, but this is in the format {format}"
        );
        return Err(Diagnostic::error(message).in_file(name));
    }
    Ok(())
}
