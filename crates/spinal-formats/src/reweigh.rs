//! A grammar's own text with other weights. Its names, order, layout and comments stay.

use std::ops::Range;

use spinal_grammar::tag::Tag;

use crate::{Format, Source, ccg, fcfg, head, lig, tag, weight};

/// The text of a grammar in a format that has weights.
#[derive(Clone, Debug)]
pub struct GrammarText {
    pub(crate) source: Source,
    pub(crate) format: Format,
}

impl GrammarText {
    /// The format in which it was read.
    pub fn format(&self) -> Format {
        self.format
    }

    /// A grammar other than a TAG with these `weights`, one for each different production or entry in turn.
    pub fn with_weights(&self, weights: &[f64]) -> String {
        let places = match self.format {
            Format::Fcfg => fcfg::weight_places(&self.source),
            Format::Ccg => ccg::weight_places(&self.source),
            Format::Head => head::weight_places(&self.source),
            _ => lig::weight_places(&self.source),
        };
        // NLTK reads no exponent.
        let write = match self.source.has_extension("pcfg") {
            true => |weight: f64| weight.to_string(),
            false => weight::write,
        };
        let text = self.source.text();
        let edit = |(place, production): (Range<usize>, usize)| {
            let space = |is_needed| if place.is_empty() && is_needed { " " } else { "" };
            let before = space(!text[..place.start].ends_with(' '));
            let after = space(text[place.end..].starts_with(['|', '#']));
            (place, format!("{before}[{}]{after}", write(weights[production])))
        };
        edited(text, places.into_iter().map(edit))
    }

    /// A TAG whose trees have no weights, and whose start and sites are those of `weighted`. That
    /// must have the trees of this text.
    pub fn with_sites(&self, weighted: &Tag) -> String {
        tag::with_sites(&self.source, weighted)
    }
}

/// `text` with some rising ranges replaced.
pub(crate) fn edited(text: &str, edits: impl Iterator<Item = (Range<usize>, String)>) -> String {
    let (mut result, mut copied) = (String::new(), 0);
    for (place, replacement) in edits {
        result += &text[copied..place.start.max(copied)];
        result += &replacement;
        copied = place.end;
    }
    result + &text[copied..]
}
