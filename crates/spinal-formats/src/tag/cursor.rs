//! A place in a text whose tokens depend on where they stand.

use std::ops::Range;

use crate::lex::{self, UNCLOSED_QUOTE};
use crate::{Diagnostic, Source, weight};

/// A value, and the bytes that it was read from.
#[derive(Clone, Debug)]
pub(super) struct Spanned<T = String> {
    pub(super) value: T,
    pub(super) span: Range<usize>,
}

/// How a format writes comments.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Comments {
    /// `#` to the end of the line.
    Hash,
    /// `//` and `/* */`.
    Slashes,
}

/// Always rests at the start of a token, or at the end.
pub(super) struct Cursor<'s> {
    pub(super) source: &'s Source,
    comments: Comments,
    at: usize,
    end: usize,
}

impl<'s> Cursor<'s> {
    pub(super) fn new(source: &'s Source, comments: Comments) -> Self {
        let mut cursor = Self { source, comments, at: 0, end: 0 };
        cursor.advance(0);
        cursor
    }

    pub(super) fn rest(&self) -> &'s str {
        &self.source.text()[self.at..]
    }

    pub(super) fn at(&self) -> usize {
        self.at
    }

    /// Where the last token ended.
    pub(super) fn end(&self) -> usize {
        self.end
    }

    /// Passes a token of `length` bytes, then white space and comments.
    fn advance(&mut self, length: usize) -> Range<usize> {
        let token = self.at..self.at + length;
        (self.at, self.end) = (token.end, token.end);
        loop {
            let rest = self.rest().trim_start();
            self.at = self.source.text().len() - rest.len();
            let comment = match self.comments {
                Comments::Hash if rest.starts_with('#') => rest.find('\n').or(Some(rest.len())),
                Comments::Slashes if rest.starts_with("//") => rest.find('\n').or(Some(rest.len())),
                Comments::Slashes if rest.starts_with("/*") => {
                    rest[2..].find("*/").map(|at| at + 4)
                }
                _ => None,
            };
            match comment {
                Some(length) => self.at += length,
                None => return token,
            }
        }
    }

    /// Passes `token` if it is next.
    pub(super) fn eat(&mut self, token: &str) -> bool {
        self.rest().starts_with(token) && !self.advance(token.len()).is_empty()
    }

    pub(super) fn expect(&mut self, token: &str, purpose: &str) -> Result<(), Diagnostic> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("`{token}` {purpose}"))) }
    }

    /// An error that says what should have been next, and what is.
    pub(super) fn expected(&self, what: &str) -> Diagnostic {
        let rest = self.rest();
        let Some(first) = rest.chars().next() else {
            return self
                .source
                .error(self.end..self.end, format!("expected {what}, but the text ends"));
        };
        let word = rest.chars().take_while(|next| next.is_alphanumeric()).take(40);
        let length = word.map(char::len_utf8).sum::<usize>().max(first.len_utf8());
        let message = if self.comments == Comments::Slashes && rest.starts_with("/*") {
            "this comment is never closed".to_owned()
        } else {
            format!("expected {what}, but found `{}`", &rest[..length])
        };
        self.source.error(self.at..self.at + length, message)
    }

    /// Whether brackets are next that hold a number, or a slip for one, and so no features.
    pub(super) fn at_weight(&self) -> bool {
        weight::bracketed(self.rest()).map(str::trim).is_some_and(|inside| {
            !inside.contains(['=', '#'])
                && (inside
                    .starts_with(|first: char| first.is_ascii_digit() || ".-+−".contains(first))
                    || inside.parse::<f64>().is_ok())
        })
    }

    pub(super) fn weight(&mut self) -> Result<f64, Diagnostic> {
        let (weight, length) = weight::read(self.source, self.at)?;
        self.advance(length);
        Ok(weight)
    }

    pub(super) fn at_quote(&self) -> bool {
        self.rest().starts_with(lex::opens_quote)
    }

    pub(super) fn quoted(&mut self, what: &str) -> Result<Spanned, Diagnostic> {
        if !self.at_quote() {
            return Err(self.expected(&format!("{what} in quotes")));
        }
        let unclosed = || self.source.error(self.at..self.at + 1, UNCLOSED_QUOTE);
        let (value, length) = lex::quoted(self.rest()).ok_or_else(unclosed)?;
        Ok(Spanned { value, span: self.advance(length) })
    }

    /// A bare name, which runs to white space or to where `ends` holds.
    pub(super) fn name(
        &mut self,
        ends: fn(&str) -> bool,
        what: &str,
    ) -> Result<Spanned, Diagnostic> {
        let (value, length) = lex::name(self.rest(), ends);
        if length == 0 || self.at_quote() {
            return Err(self.expected(what));
        }
        Ok(Spanned { value: value.into_owned(), span: self.advance(length) })
    }

    /// The text before the next `closing` on this line, without the space around it.
    pub(super) fn up_to(&mut self, closing: char, what: &str) -> Result<Spanned, Diagnostic> {
        let value = self.rest().split([closing, '\n']).next().unwrap_or("").trim_end();
        if value.is_empty() {
            return Err(self.expected(what));
        }
        Ok(Spanned { value: value.to_owned(), span: self.advance(value.len()) })
    }

    pub(super) fn name_or_quoted(
        &mut self,
        ends: fn(&str) -> bool,
        what: &str,
    ) -> Result<Spanned, Diagnostic> {
        if self.at_quote() { self.quoted(what) } else { self.name(ends, what) }
    }

    /// One or more names with commas between them.
    pub(super) fn names(
        &mut self,
        ends: fn(&str) -> bool,
        what: &str,
    ) -> Result<Vec<Spanned>, Diagnostic> {
        let mut names = vec![self.name_or_quoted(ends, what)?];
        while self.eat(",") {
            names.push(self.name_or_quoted(ends, what)?);
        }
        Ok(names)
    }
}
