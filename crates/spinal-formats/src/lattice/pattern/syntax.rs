//! The text of a pattern, as a tree.

use super::super::read::error;
use crate::{Diagnostic, Source, lex};

pub(super) enum Pattern {
    Word(String),
    Any,
    Sequence(Vec<Self>),
    Choice(Vec<Self>),
    /// At least so many times, and at most so many.
    Repeated(Box<Self>, usize, Option<usize>),
}

const MARKS: [char; 9] = ['(', ')', '|', '*', '+', '?', '{', '}', '"'];
const DEEPEST: usize = 100;

struct Reader<'a> {
    source: &'a Source,
    rest: &'a str,
}

pub(super) fn read(source: &Source) -> Result<Pattern, Diagnostic> {
    let mut reader = Reader { source, rest: source.text() };
    let pattern = reader.choice(0)?;
    if reader.rest.is_empty() { Ok(pattern) } else { Err(reader.stray("has no `(` before it")) }
}

impl<'a> Reader<'a> {
    fn take(&mut self, bytes: usize) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(bytes);
        taken
    }

    /// An error about the mark that comes next.
    fn stray(&self, fault: &str) -> Diagnostic {
        let mark = &self.rest[..1];
        error(self.source, mark, format!("this `{mark}` {fault}"))
            .with_help(format!("the word is written \"{mark}\""))
    }

    fn choice(&mut self, depth: usize) -> Result<Pattern, Diagnostic> {
        let mut choices = vec![self.sequence(depth)?];
        while self.rest.starts_with('|') {
            self.take(1);
            choices.push(self.sequence(depth)?);
        }
        Ok(Pattern::Choice(choices))
    }

    fn sequence(&mut self, depth: usize) -> Result<Pattern, Diagnostic> {
        let mut parts = Vec::new();
        loop {
            self.rest = self.rest.trim_start();
            if self.rest.is_empty() || self.rest.starts_with(['|', ')']) {
                return Ok(Pattern::Sequence(parts));
            }
            let part = self.part(depth)?;
            parts.push(match self.times()? {
                Some((least, most)) => Pattern::Repeated(Box::new(part), least, most),
                None => part,
            });
        }
    }

    fn part(&mut self, depth: usize) -> Result<Pattern, Diagnostic> {
        if self.rest.starts_with('(') {
            let open = Self { ..*self };
            if depth == DEEPEST {
                return Err(
                    open.stray(&format!("lies within {DEEPEST} others, which is the limit"))
                );
            }
            self.take(1);
            let inner = self.choice(depth + 1)?;
            self.rest = self.rest.strip_prefix(')').ok_or_else(|| open.stray("is not closed"))?;
            return Ok(inner);
        } else if let Some(word) = self.quoted()? {
            return Ok(Pattern::Word(word));
        }
        let end = self.rest.find(|c: char| c.is_whitespace() || MARKS.contains(&c));
        match self.take(end.unwrap_or(self.rest.len())) {
            "" => Err(self.stray("must come right after one word, `_` or `)`")),
            "_" => Ok(Pattern::Any),
            word if lex::is_epsilon(word) => Ok(Pattern::Sequence(Vec::new())),
            word => Ok(Pattern::Word(word.into())),
        }
    }

    /// A word in quotes. One such as `'s` merely starts with an apostrophe.
    fn quoted(&mut self) -> Result<Option<String>, Diagnostic> {
        let mut letters = self.rest.chars();
        let Some(quote @ ('"' | '\'')) = letters.next() else { return Ok(None) };
        let mut word = String::new();
        while let Some(letter) =
            letters.next().filter(|letter| quote == '"' || !letter.is_whitespace())
        {
            if letter == quote {
                self.rest = letters.as_str();
                return Ok(Some(word));
            }
            word.extend(if letter == '\\' { letters.next() } else { Some(letter) });
        }
        if quote == '"' {
            Err(error(self.source, self.rest, "this quote is not closed"))
        } else {
            Ok(None)
        }
    }

    fn times(&mut self) -> Result<Option<(usize, Option<usize>)>, Diagnostic> {
        let times = match self.rest.chars().next() {
            Some('*') => (0, None),
            Some('+') => (1, None),
            Some('?') => (0, Some(1)),
            Some('{') => return self.count().map(Some),
            _ => return Ok(None),
        };
        self.take(1);
        Ok(Some(times))
    }

    fn count(&mut self) -> Result<(usize, Option<usize>), Diagnostic> {
        let end = self.rest.find('}').ok_or_else(|| self.stray("is not closed"))?;
        let braces = self.take(end + 1);
        let inner = &braces[1..end];
        let (least, most) = inner.split_once(',').unwrap_or((inner, inner));
        let number = |text: &str| {
            Some(text.trim()).filter(|text| !text.is_empty()).map(str::parse).transpose()
        };
        match (number(least), number(most)) {
            (Ok(least), Ok(most))
                if least.or(most).is_some() && most.is_none_or(|most| least <= Some(most)) =>
            {
                Ok((least.unwrap_or(0), most))
            }
            _ => Err(error(
                self.source,
                braces,
                "a count is written as `{3}`, `{1,3}`, `{3,}` or `{,3}`",
            )),
        }
    }
}
