//! A source line made fit for a terminal, with carets under a span of it.

use std::ops::Range;

use unicode_width::UnicodeWidthStr;

/// The most characters shown before, within and after the span.
const CONTEXT: usize = 48;
/// The most characters of a message, which may quote a name of any length.
const LONGEST_MESSAGE: usize = 600;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Excerpt {
    pub(crate) line: usize,
    pub(crate) column: usize,
    pub(crate) text: String,
    pub(crate) carets: String,
}

impl Excerpt {
    pub(crate) fn new(number: usize, line: &str, span: Range<usize>) -> Self {
        let before = &line[..span.start];
        let lead = match before.char_indices().nth_back(CONTEXT) {
            Some((offset, _)) => format!("...{}", clip(&before[offset..], CONTEXT + 1)),
            None => clip(before, CONTEXT),
        };
        let marked = clip(&line[span.clone()], CONTEXT);
        Self {
            line: number,
            column: before.chars().count() + 1,
            text: format!("{lead}{marked}{}", clip(&line[span.end..], CONTEXT)),
            carets: " ".repeat(lead.width()) + &"^".repeat(marked.width().max(1)),
        }
    }
}

/// `text` on one line of bounded length, with nothing that a terminal would act on.
pub(crate) fn printable(text: &str) -> String {
    clip(text, LONGEST_MESSAGE)
}

/// The first few of `names` with commas between, and a count of the rest.
pub(crate) fn first_few(names: impl ExactSizeIterator<Item = impl AsRef<str>>) -> String {
    const NAMED: usize = 5;
    let rest = names.len().saturating_sub(NAMED);
    let named: Vec<_> = names.take(NAMED).map(|name| name.as_ref().to_owned()).collect();
    if rest == 0 { named.join(", ") } else { format!("{} and {rest} more", named.join(", ")) }
}

fn clip(text: &str, most: usize) -> String {
    let mut shown = String::new();
    let mut characters = text.chars();
    for character in characters.by_ref().take(most) {
        let turns_direction =
            matches!(character, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
        match character {
            '\t' => shown.push(' '),
            _ if character.is_control() || turns_direction => {
                shown.extend(character.escape_unicode());
            }
            _ => shown.push(character),
        }
    }
    if characters.next().is_some() {
        shown.push_str("...");
    }
    shown
}
