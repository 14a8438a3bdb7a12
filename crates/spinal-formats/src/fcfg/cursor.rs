//! A place in a feature grammar, and the tokens that start there. None runs over a line's end.

use crate::{Diagnostic, Source, weight};

pub(super) struct Cursor<'s> {
    pub(super) source: &'s Source,
    pub(super) at: usize,
}

pub(super) fn is_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// The length of the letters, digits and hyphens that `text` starts with. An arrow ends them.
pub(super) fn word_length(text: &str) -> usize {
    let length = text.find(|next| !is_word(next) && next != '-').unwrap_or(text.len());
    length - usize::from(text[..length].ends_with('-') && text[length..].starts_with('>'))
}

/// The length of the name of a feature that `text` starts with.
pub(super) fn feature_length(text: &str) -> usize {
    let ends = |next: char| {
        matches!(next, '(' | ')' | '<' | '>' | '"' | '\'' | '-' | '=' | '[' | ']' | ',')
            || next.is_whitespace()
    };
    text.find(ends).unwrap_or(text.len())
}

impl<'s> Cursor<'s> {
    pub(super) fn new(source: &'s Source) -> Self {
        Self { source, at: 0 }
    }

    pub(super) fn rest(&self) -> &'s str {
        &self.source.text()[self.at..]
    }

    /// Skips spaces, and the end of a line that a backslash continues.
    pub(super) fn skip_blanks(&mut self) {
        let is_blank = |next: char| next != '\n' && next.is_whitespace();
        let mut rest = self.rest().trim_start_matches(is_blank);
        while let Some(after) = rest.strip_prefix('\\')
            && let Some(next) = after.trim_start_matches(is_blank).strip_prefix('\n')
        {
            rest = next.trim_start_matches(is_blank);
        }
        self.at = self.source.text().len() - rest.len();
    }

    pub(super) fn at_line_end(&self) -> bool {
        self.rest().is_empty() || self.rest().starts_with(['\n', '#'])
    }

    pub(super) fn at_alternative_end(&self) -> bool {
        self.at_line_end() || self.rest().starts_with('|')
    }

    /// The weight that ends an alternative, unless that has ended.
    pub(super) fn last_weight(&mut self) -> Result<Option<f64>, Diagnostic> {
        if self.at_alternative_end() {
            return Ok(None);
        }
        let (weight, length) = weight::read(self.source, self.at)?;
        self.take(length);
        self.skip_blanks();
        match self.at_alternative_end() {
            true => Ok(Some(weight)),
            false => Err(self.expected("`|` or the end of the line after a weight")),
        }
    }

    pub(super) fn expect_line_end(&self) -> Result<(), Diagnostic> {
        if self.at_line_end() { Ok(()) } else { Err(self.expected("the end of the line")) }
    }

    pub(super) fn skip_line(&mut self) {
        for line in self.rest().split_inclusive('\n') {
            self.at += line.len();
            if !line.trim_end().ends_with('\\') {
                break;
            }
        }
    }

    /// Moves to the next line that says something, if there is one.
    pub(super) fn next_line(&mut self) -> bool {
        self.skip_blanks();
        while self.at_line_end() && !self.rest().is_empty() {
            self.at += self.rest().find('\n').map_or(self.rest().len(), |end| end + 1);
            self.skip_blanks();
        }
        !self.rest().is_empty()
    }

    /// Takes so many bytes, but not the blanks after them.
    pub(super) fn take(&mut self, length: usize) -> &'s str {
        let token = &self.rest()[..length];
        self.at += length;
        token
    }

    /// Takes `token` and the blanks after it, if it is next.
    #[inline]
    pub(super) fn eat(&mut self, token: &str) -> bool {
        let is_next = self.rest().starts_with(token);
        if is_next {
            self.at += token.len();
            self.skip_blanks();
        }
        is_next
    }

    pub(super) fn word(&mut self) -> &'s str {
        self.take(word_length(self.rest()))
    }

    /// The digits of a mark such as `(1)`, if one is next.
    pub(super) fn mark(&mut self) -> Option<&'s str> {
        let inside = self.rest().strip_prefix('(')?;
        let digits = &inside[..inside.find(|next: char| !next.is_ascii_digit())?];
        (!digits.is_empty() && inside[digits.len()..].starts_with(')')).then(|| {
            self.at += digits.len() + 2;
            self.skip_blanks();
            digits
        })
    }

    /// What stands between the quotes that are next.
    pub(super) fn quoted(&mut self, has_escapes: bool) -> Result<&'s str, Diagnostic> {
        let (rest, mut is_escaped) = (self.rest().as_bytes(), false);
        let ends = |&next: &u8| {
            let was_escaped = is_escaped;
            is_escaped = has_escapes && !was_escaped && next == b'\\';
            next == b'\n' || (next == rest[0] && !was_escaped)
        };
        match rest[1..].iter().position(ends).filter(|&length| rest[1 + length] != b'\n') {
            Some(length) => {
                let token = self.take(length + 2);
                self.skip_blanks();
                Ok(&token[1..=length])
            }
            None => Err(self.source.error(self.at..self.at + 1, "this quote is not closed")),
        }
    }

    /// The logic that is next, with its angle brackets. An arrow in it does not close it.
    pub(super) fn logic(&mut self) -> Result<&'s str, Diagnostic> {
        let rest = self.rest();
        let mut ends = rest.match_indices(['>', '\n']);
        match ends.find(|&(at, end)| end == "\n" || !rest[..at].ends_with('-')) {
            Some((at, ">")) => Ok(self.take(at + 1)),
            _ => Err(self.source.error(self.at..self.at + 1, "this `<` is not closed")),
        }
    }

    pub(super) fn expected(&self, what: &str) -> Diagnostic {
        let rest = self.rest();
        let length = rest.ceil_char_boundary(word_length(rest).clamp(1, 40));
        let found = match &rest[..length] {
            "" | "\n" => "the end of the line".to_owned(),
            "-" if rest.starts_with("->") => "`->`".to_owned(),
            token => format!("`{token}`"),
        };
        self.source.error(self.at..self.at + length, format!("expected {what}, but found {found}"))
    }
}
