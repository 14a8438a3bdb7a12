//! A `.tag` file with new `%site` lines at its end, in place of its own and of its trees' weights.

use std::ops::Range;

use spinal_grammar::tag::Tag;

use super::syntax::{ends_label, ends_tree_name, layout};
use crate::Source;
use crate::lex::write_name;
use crate::reweigh::edited;

#[derive(Default)]
pub(super) struct Layout {
    /// The symbol after `%start`.
    pub(super) start: Option<Range<usize>>,
    /// The weights of trees, and the `%site` directives.
    pub(super) weights: Vec<Range<usize>>,
}

pub(crate) fn with_sites(source: &Source, tag: &Tag) -> String {
    let (text, Layout { start, weights }) = (source.text(), layout(source));
    let symbol = write_name(tag.labels().name(tag.start()), ends_label);
    let mut edits: Vec<_> = weights.into_iter().map(|place| cut(text, place)).collect();
    edits.extend(start.clone().map(|place| (place, symbol.clone())));
    edits.sort_by_key(|(place, _)| place.start);
    let names: Vec<_> =
        tag.trees().map(|(_, tree)| write_name(&tree.name, ends_tree_name)).collect();
    // The weights of the start hold only for one symbol, so it is named.
    let start = if start.is_some() { String::new() } else { format!("\n%start {symbol}") };
    let kept = edited(text, edits.into_iter());
    format!("{}{start}\n\n{}", kept.trim_end(), super::sites::write(tag, &names))
}

/// The edit that removes `place` with the blanks before it, and its line if that holds no more.
fn cut(text: &str, place: Range<usize>) -> (Range<usize>, String) {
    let before = text[..place.start].trim_end_matches([' ', '\t']);
    let after = text[place.end..].trim_start_matches([' ', '\t']);
    let (from, to) = (before.len(), text.len() - after.len());
    let place = match (before.is_empty() || before.ends_with('\n'), after.starts_with('\n')) {
        (true, true) => from..to + 1,
        (true, false) => place.start..to,
        (false, _) => from..place.end,
    };
    (place, String::new())
}
