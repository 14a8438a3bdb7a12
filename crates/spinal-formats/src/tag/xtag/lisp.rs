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

pub(super) fn read(source: &Source) -> Result<Vec<Expression<'_>>, Diagnostic> {
    let fail = |part, message| source.error(source.span_of(part), message);
    let mut items = Vec::new();
    let mut open: Vec<(&str, Vec<Expression>)> = Vec::new();
    let mut rest = source.text().trim_start();
    while let Some(first) = rest.chars().next() {
        let (mut token, mut after) = rest.split_at(first.len_utf8());
        match first {
            ';' => after = rest.split_once('\n').map_or("", |(_, after)| after),
            // A tree's deepest node has three more levels, which hold its label.
            '(' if open.len() == MAX_DEPTH + 3 => return Err(fail(token, TOO_DEEP)),
            '(' => open.push((token, std::mem::take(&mut items))),
            ')' => {
                let (text, outer) =
                    open.pop().ok_or_else(|| fail(token, "this parenthesis closes nothing"))?;
                let list = std::mem::replace(&mut items, outer);
                items.push(Expression { text, items: Some(list) });
            }
            '"' => {
                let length = string_length(after)
                    .ok_or_else(|| fail(token, "this string is never closed"))?;
                items.push(Expression { text: &after[..length], items: None });
                after = &after[length + 1..];
            }
            _ => {
                let ends = |next: char| next.is_whitespace() || matches!(next, '(' | ')' | '"');
                (token, after) = rest.split_at(rest.find(ends).unwrap_or(rest.len()));
                items.push(Expression { text: token, items: None });
            }
        }
        rest = after.trim_start();
    }
    open.first()
        .map_or(Ok(items), |(token, _)| Err(fail(token, "this parenthesis is never closed")))
}
