//! A snapshot's file as spinal lays it out: RON with one item a line, in an order that git diffs well.
//!
//! Item lines are written and read here, since a general RON library takes most of a diff's time.

use std::fmt::Write;
use std::sync::Arc;

use ron::extensions::Extensions;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::listing::Heading;
use crate::{Combinator, Item};

/// Version 2 adds `useful`, `lattices` and a CCG's rules. A file that needs none is written as version 1, which every release reads.
pub(super) const NEWEST_VERSION: u32 = 2;
pub(super) const TABLE_END: &str = "      ],\n    ),\n";
pub(super) const FILE_END: &str = "  ],\n)\n";

/// The choices under which tables were made, so that a check can make them alike.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(super) struct MadeWith {
    pub(super) reduce: bool,
    pub(super) restrict: bool,
    pub(super) no_features: bool,
    pub(super) tagged: bool,
    pub(super) start: Option<String>,
    pub(super) root_features: Option<String>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(super) useful: bool,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(super) lattices: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) combinators: Option<Vec<Combinator>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) degree: Option<usize>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(super) eisner: bool,
}

fn options() -> ron::Options {
    ron::Options::default().with_default_extension(Extensions::IMPLICIT_SOME)
}

pub(super) fn value<T: DeserializeOwned>(text: &str) -> Option<T> {
    options().from_str(text).ok()
}

pub(super) fn file_start(made_with: &MadeWith) -> String {
    let MadeWith { useful, lattices, combinators, degree, eisner, .. } = made_with;
    let is_new = *useful || *lattices || combinators.is_some() || degree.is_some() || *eisner;
    let version = if is_new { NEWEST_VERSION } else { 1 };
    let made_with = options().to_string(made_with).expect("switches and strings can be written");
    format!("Snapshot(\n  version: {version},\n  made_with: {made_with},\n  tables: [\n")
}

pub(super) fn table_start(
    Heading { sentence, strategy, derivations }: &Heading,
    size: u64,
) -> String {
    let mut text = String::from("    (\n");
    for (name, value) in
        [("sentence", sentence), ("strategy", strategy), ("derivations", derivations)]
    {
        text.extend(["      ", name, ": "]);
        quote(value, &mut text);
        text.push_str(",\n");
    }
    text + &format!("      size: {size},\n      items: [\n")
}

fn quote(text: &str, line: &mut String) {
    let is_plain = |letter| {
        matches!(letter, ' '..='~' | '∇' | '•' | '↓' | '↑') && !matches!(letter, '"' | '\'' | '\\')
    };
    line.push('"');
    let mut rest = text;
    while let Some((place, letter)) = rest.char_indices().find(|&(_, letter)| !is_plain(letter)) {
        line.push_str(&rest[..place]);
        line.extend(letter.escape_debug());
        rest = &rest[place + letter.len_utf8()..];
    }
    line.extend([rest, "\""]);
}

pub(super) fn write_item(Item { span, gap, rule, at, item }: &Item, line: &mut String) {
    let _ = write!(line, "        (span:({},{}),", span.0, span.1);
    let _ = gap.iter().try_for_each(|(start, end)| write!(line, "gap:({start},{end}),"));
    for (name, text) in [("rule:", Some(&**rule)), (",at:", at.as_deref()), (",item:", Some(item))]
    {
        if let Some(text) = text {
            line.push_str(name);
            quote(text, line);
        }
    }
    line.push_str("),\n");
}

fn pair(text: &str) -> Option<((usize, usize), &str)> {
    let (inside, rest) = text.strip_prefix('(')?.split_once(')')?;
    let (first, second) = inside.split_once(',')?;
    Some(((first.parse().ok()?, second.parse().ok()?), rest))
}

/// A string with its quotes, and what follows it.
fn quoted(text: &str) -> Option<(&str, &str)> {
    let (bytes, mut place) = (text.strip_prefix('"')?.as_bytes(), 0);
    loop {
        place += memchr::memchr2(b'"', b'\\', bytes.get(place..)?)?;
        if bytes[place] == b'"' {
            return Some(text.split_at(place + 2));
        }
        place += 2;
    }
}

fn unquoted(quoted: &str) -> Option<String> {
    let inside = &quoted[1..quoted.len() - 1];
    if inside.contains('\\') { value(quoted) } else { Some(inside.into()) }
}

/// Reads item lines. Neighbours tend to have one rule and one production, which they then share.
#[derive(Default)]
pub(super) struct ItemReader([(String, Arc<str>); 2]);

impl ItemReader {
    fn shared(&mut self, field: usize, quoted: &str) -> Option<Arc<str>> {
        let (written, text) = &mut self.0[field];
        if written != quoted {
            *text = unquoted(quoted)?.into();
            quoted.clone_into(written);
        }
        Some(text.clone())
    }

    /// The item of a trimmed line.
    pub(super) fn read(&mut self, line: &str) -> Option<Item> {
        let (span, rest) = pair(line.strip_prefix("(span:")?)?;
        let (gap, rest) = match rest.strip_prefix(",gap:") {
            Some(rest) => pair(rest).map(|(gap, rest)| (Some(gap), rest))?,
            None => (None, rest),
        };
        let (rule, rest) = quoted(rest.strip_prefix(",rule:")?)?;
        let (at, rest) = match rest.strip_prefix(",at:") {
            Some(rest) => {
                quoted(rest).and_then(|(at, rest)| Some((Some(self.shared(1, at)?), rest)))?
            }
            None => (None, rest),
        };
        let (item, "),") = quoted(rest.strip_prefix(",item:")?)? else { return None };
        Some(Item { span, gap, rule: self.shared(0, rule)?, at, item: unquoted(item)? })
    }
}
