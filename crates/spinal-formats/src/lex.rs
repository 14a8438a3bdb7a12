//! The tokens that grammar formats share: quoted terminals and names, read and written.
//!
//! Each reading function takes the text from the start of a token, and gives its value and its
//! length in bytes.

use std::borrow::Cow;

use crate::decode::normalize;
use crate::lookalike::{EmptyMark, empty_mark};

/// The message for a terminal on which [`quoted`] fails.
pub(crate) const UNCLOSED_QUOTE: &str = "this quote is not closed on its line";

/// The quotes that may close a terminal that `opening` starts. Word processors curl quotes by
/// their language's custom, and often the wrong way.
fn closing_quotes(opening: char) -> &'static [char] {
    match opening {
        '"' => &['"'],
        '\'' => &['\''],
        '“' | '”' | '„' => &['”', '“', '"'],
        '‘' | '’' | '‚' => &['’', '‘', '\''],
        _ => &[],
    }
}

/// Whether a token that starts with this character is a terminal.
pub(crate) fn opens_quote(character: char) -> bool {
    !closing_quotes(character).is_empty()
}

/// Whether this bare name stands for the empty string.
pub(crate) fn is_epsilon(name: &str) -> bool {
    matches!(name, "ε" | "ϵ")
}

/// `character` as it was typed before a word processor curled it.
pub(crate) fn straighten(character: char) -> char {
    match character {
        '‘' | '’' | '′' => '\'',
        '“' | '”' => '"',
        other => other,
    }
}

/// The terminal at the start of `text`; `None` if its line ends first.
pub(crate) fn quoted(text: &str) -> Option<(String, usize)> {
    let opening = text.chars().next()?;
    let closing = closing_quotes(opening);
    let mut value = String::new();
    let mut at = opening.len_utf8();
    loop {
        let rest = &text[at..];
        let character = rest.chars().next().filter(|&character| character != '\n')?;
        if let Some((escaped, length)) = escape(rest, |next| next == '\\' || opens_quote(next)) {
            value.extend(escaped);
            at += length;
            continue;
        }
        at += character.len_utf8();
        if closing.contains(&character) {
            return Some((value, at));
        }
        value.push(if opening.is_ascii() { character } else { straighten(character) });
    }
}

/// The name at the start of `text`, which runs up to white space or to where `ends` holds of the
/// remaining text. It is empty, with length 0, if that is at once.
pub(crate) fn name(text: &str, ends: impl Fn(&str) -> bool) -> (Cow<'_, str>, usize) {
    let mut changed: Option<String> = None;
    let mut at = text.bytes().take_while(|&byte| is_plain(byte)).count();
    while let Some(character) = text[at..].chars().next() {
        let rest = &text[at..];
        if character.is_whitespace() || ends(rest) {
            break;
        }
        let (read, length) = escape(rest, |next| next.is_ascii_punctuation())
            .unwrap_or((Some(straighten(character)), character.len_utf8()));
        if changed.is_some() || read != Some(character) || length != character.len_utf8() {
            changed.get_or_insert_with(|| text[..at].to_owned()).extend(read);
        }
        at += length;
    }
    (changed.map_or(Cow::Borrowed(&text[..at]), Cow::Owned), at)
}

/// No format ends a name at such a byte.
fn is_plain(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

/// `\u{…}`, or a backslash before a character that `is_special`. Any other backslash is itself,
/// as in the treebank word `1\/2` and the category `S\NP`.
fn escape(text: &str, is_special: impl Fn(char) -> bool) -> Option<(Option<char>, usize)> {
    let rest = text.strip_prefix('\\')?;
    let Some(code) = rest.strip_prefix("u{") else {
        let next = rest.chars().next().filter(|&next| is_special(next))?;
        return Some((Some(next), 1 + next.len_utf8()));
    };
    let digits = code.bytes().take(7).position(|byte| byte == b'}')?;
    let character = match digits {
        0 => None,
        _ => Some(char::from_u32(u32::from_str_radix(&code[..digits], 16).ok()?)?),
    };
    Some((character, digits + r"\u{}".len()))
}

/// The token that [`quoted`] reads as `terminal`.
pub(crate) fn write_quoted(terminal: &str) -> String {
    format!("\"{}\"", escaped(terminal, |rest| rest.starts_with('"')))
}

/// The token that [`name`] reads as `name`, given the same `ends`. It is never taken for a
/// terminal, a comment, a directive or ε.
pub(crate) fn write_name(name: &str, ends: impl Fn(&str) -> bool) -> String {
    if name.is_empty() {
        return r"\u{}".to_owned();
    }
    escaped(name, |rest| {
        let starts_other_token = rest.len() == name.len()
            && (rest.starts_with(opens_quote)
                || rest.starts_with(['#', '%'])
                || is_epsilon(rest)
                || empty_mark(rest) == Some(EmptyMark::Epsilon));
        starts_other_token
            || rest.starts_with(|first: char| first == ' ' || straighten(first) != first)
            || ends(rest)
    })
}

fn escaped(text: &str, is_special: impl Fn(&str) -> bool) -> String {
    // A combining mark at the start would compose with whatever is written before it.
    let survives_reading =
        text.is_ascii() || normalize(&format!("a{text}")).strip_prefix('a') == Some(text);
    let mut token = String::new();
    for (at, character) in text.char_indices() {
        let special = character == '\\' || is_special(&text[at..]);
        let invisible = character.is_control() || (character.is_whitespace() && character != ' ');
        if special && character.is_ascii_punctuation() {
            token.extend(['\\', character]);
        } else if special || invisible || !(survives_reading || character.is_ascii()) {
            token.extend(character.escape_unicode());
        } else {
            token.push(character);
        }
    }
    token
}
