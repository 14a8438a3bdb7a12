//! NLTK's own reading of a context-free grammar, for files that spinal's reading garbles.
//!
//! NLTK has no escapes, needs no space beside a quote, and lets `->` be part of a name.

use std::ops::Range;

use spinal_grammar::DenseId;

use super::syntax::skip_blanks;
use super::written::{File, Member, Mention, Rule};
use crate::{Diagnostics, Source, weight};

/// `own`, unless NLTK makes sense of what it does not.
pub(super) fn where_better(
    source: &Source,
    own: Result<File, Diagnostics>,
) -> Result<File, Diagnostics> {
    let sound = || parse(source).filter(|file| !is_garbled(source, file));
    let mut file = match own {
        Ok(file) => file,
        Err(errors) => return sound().ok_or(errors),
    };
    if is_garbled(source, &file) {
        return Ok(sound().unwrap_or(file));
    }
    if !source.text().contains('\\') {
        return Ok(file);
    }
    let is_escaped = |span: &&Range<usize>| {
        [r"\\", r"\'", r#"\""#].iter().any(|escape| source.text()[(*span).clone()].contains(escape))
    };
    let quoted = file.members().filter(|member| matches!(member, Member::Quoted(..)));
    let escaped = quoted.map(Member::span).find(is_escaped);
    if let Some(span) = escaped.filter(|_| source.has_extension("cfg") && sound().is_some()) {
        let token = &source.text()[span.clone()];
        let message =
            format!("in {token} a backslash is read as an escape, but NLTK would keep it");
        let help = r"write `\u{5c}` for each backslash that is meant, and none before other quotes";
        let warning = source.warning(span.clone(), message).with_help(help);
        file.warnings.push(warning);
    }
    Ok(file)
}

/// Whether quotes or arrows seem to have been taken apart wrongly.
fn is_garbled(source: &Source, file: &File) -> bool {
    let text = source.text();
    let defined = file.defined();
    file.members().any(|member| match member {
        Member::Quoted(terminal, _) => {
            let word = file.terminals.name(*terminal);
            word.trim() != word
        }
        Member::Empty(span) => text[..span.start].ends_with(char::is_alphanumeric),
        Member::Named(Mention { symbol, span, .. }) => {
            !defined[symbol.index()] && {
                let (start, end) = (span.start.saturating_sub(1), span.end + 1);
                let around = &text[text.floor_char_boundary(start)..text.ceil_char_boundary(end)];
                around.contains(['\'', '"']) || text[span.clone()].contains("->")
            }
        }
    })
}

fn parse(source: &Source) -> Option<File> {
    let mut parser = Parser { source, rest: source.text(), file: File::default() };
    loop {
        parser.rest = parser.rest.trim_start();
        if parser.rest.is_empty() {
            return Some(parser.file).filter(|file| !file.rules.is_empty());
        } else if parser.rest.starts_with('#') {
            parser.rest = parser.rest.split_once('\n').map_or("", |(_, next)| next);
        } else if parser.eat("%") {
            let start = parser.eat("start").then(|| parser.nonterminal())??;
            (parser.file.start.replace(start).is_none() && parser.at_line_end()).then_some(())?;
        } else {
            parser.production()?;
        }
    }
}

struct Parser<'a> {
    source: &'a Source,
    rest: &'a str,
    file: File,
}

impl<'a> Parser<'a> {
    fn at(&self) -> usize {
        self.source.text().len() - self.rest.len()
    }

    fn at_line_end(&self) -> bool {
        self.rest.is_empty() || self.rest.starts_with('\n')
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (token, rest) = self.rest.split_at(length);
        self.rest = skip_blanks(rest);
        token
    }

    fn eat(&mut self, token: &str) -> bool {
        self.rest.starts_with(token) && !self.take(token.len()).is_empty()
    }

    fn nonterminal(&mut self) -> Option<Mention> {
        let starts = |first: char| first.is_alphanumeric() || "_/".contains(first);
        self.rest.starts_with(starts).then_some(())?;
        let length = self.rest.find(|next| !starts(next) && !"^<>-".contains(next));
        let name = self.take(length.unwrap_or(self.rest.len()));
        Some(Mention::bare(self.file.symbols.intern(name), self.source.span_of(name)))
    }

    fn member(&mut self) -> Option<Member> {
        let Some(quote) = self.rest.chars().next().filter(|first| "'\"".contains(*first)) else {
            return self.nonterminal().map(Member::Named);
        };
        let token = self.take(self.rest[1..].find([quote, '\n'])? + 2);
        let span = self.source.span_of(token);
        Some(match token[1..].strip_suffix(quote)? {
            "" => Member::Empty(span),
            word => Member::Quoted(self.file.terminals.intern(word), span),
        })
    }

    /// Outside a `.pcfg`, brackets that touch a name hold its stack.
    fn may_weigh(&self) -> bool {
        let before = &self.source.text()[..self.at()];
        self.source.has_extension("pcfg") || before.ends_with([' ', '\t', '\'', '"'])
    }

    fn production(&mut self) -> Option<()> {
        let head = self.nonterminal()?;
        self.eat("->").then_some(())?;
        loop {
            let (from, mut body, mut weight) = (self.at(), Vec::new(), None);
            while !self.at_line_end() && !self.rest.starts_with('|') {
                if weight.is_some() && !self.source.has_extension("pcfg") {
                    return None;
                } else if self.rest.starts_with('[') && self.may_weigh() {
                    let (value, length) = weight::read(self.source, self.at()).ok()?;
                    let span = self.at()..self.at() + length;
                    weight.replace((value, span)).is_none().then(|| self.take(length))?;
                } else {
                    body.push(self.member()?);
                }
            }
            let span = from..body.last().map_or(from, |last| last.span().end);
            self.file.rules.push(Rule { head: head.clone(), body, weight, span });
            if !self.eat("|") {
                return Some(());
            }
        }
    }
}
