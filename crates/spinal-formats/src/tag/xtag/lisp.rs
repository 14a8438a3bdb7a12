//! Lisp expressions, as slices of their text.

use crate::tag::{MAX_DEPTH, TOO_DEEP};
use crate::{Diagnostic, Source};

/// An expression. Its depth is bounded, and so is the stack that dropping it takes.
pub(super) struct Expression<'s> {
    /// A symbol, the inside of a string with its escapes, or the parenthesis that opens a list.
    pub(super) text: &'s str,
    pub(super) items: Option<Vec<Expression<'s>>>,
}

impl<'s> Expression<'s> {
    /// The items of a list; none for anything else.
    pub(super) fn items(&self) -> &[Self] {
        self.items.as_deref().unwrap_or_default()
    }

    /// In a list of a head and then keys with values, the value of `key` unless it is `NIL`.
    pub(super) fn property(&self, key: &str) -> Option<&'s str> {
        let mut pairs = self.items().get(1..)?.chunks_exact(2);
        let value = pairs.find(|pair| pair[0].text.eq_ignore_ascii_case(key))?[1].text;
        (!value.eq_ignore_ascii_case("NIL")).then_some(value)
    }
}

/// The length of the inside of a string, given the text after its opening quote.
fn string_length(text: &str) -> Option<usize> {
    let mut at = 0;
    loop {
        at += text.as_bytes().get(at..)?.iter().position(|&byte| byte == b'"' || byte == b'\\')?;
        if text.as_bytes()[at] == b'"' {
            return Some(at);
        }
        at += 2;
    }
}

/// Each is a slice of the text.
#[derive(Clone, Copy)]
pub(super) enum Token<'s> {
    Open(&'s str),
    Close(&'s str),
    Symbol(&'s str),
    /// The inside of a string.
    Text(&'s str),
    /// The quote that opens a string with no end. It is the last token.
    Unclosed(&'s str),
}

/// The tokens of `text`, without its comments.
pub(super) fn tokens(mut text: &str) -> impl Iterator<Item = Token<'_>> {
    std::iter::from_fn(move || {
        text = text.trim_start();
        while let Some((_, end)) =
            [(";", "\n"), ("#|", "|#")].iter().find(|c| text.starts_with(c.0))
        {
            text = text.split_once(end).map_or("", |(_, after)| after.trim_start());
        }
        let (first, after) = text.split_at(text.chars().next()?.len_utf8());
        let token;
        (token, text) = match first {
            "(" => (Token::Open(first), after),
            ")" => (Token::Close(first), after),
            "\"" => string_length(after).map_or((Token::Unclosed(first), ""), |length| {
                (Token::Text(&after[..length]), &after[length + 1..])
            }),
            _ => {
                let ends =
                    |next: char| next.is_whitespace() || matches!(next, '(' | ')' | '"' | ';');
                let (symbol, after) = text.split_at(text.find(ends).unwrap_or(text.len()));
                (Token::Symbol(symbol), after)
            }
        };
        Some(token)
    })
}

pub(super) fn read(source: &Source) -> Result<Vec<Expression<'_>>, Diagnostic> {
    let fail = |part, message| source.error(source.span_of(part), message);
    let mut items = Vec::new();
    let mut open: Vec<(&str, Vec<Expression>)> = Vec::new();
    for token in tokens(source.text()) {
        match token {
            // A tree's deepest node has three more levels, which hold its label.
            Token::Open(at) if open.len() == MAX_DEPTH + 3 => return Err(fail(at, TOO_DEEP)),
            Token::Open(at) => open.push((at, std::mem::take(&mut items))),
            Token::Close(at) => {
                let (text, outer) =
                    open.pop().ok_or_else(|| fail(at, "this parenthesis closes nothing"))?;
                let list = std::mem::replace(&mut items, outer);
                items.push(Expression { text, items: Some(list) });
            }
            Token::Symbol(text) | Token::Text(text) => items.push(Expression { text, items: None }),
            Token::Unclosed(at) => return Err(fail(at, "this string is never closed")),
        }
    }
    open.first().map_or(Ok(items), |(at, _)| Err(fail(at, "this parenthesis is never closed")))
}
