//! `.lig` and `.cfg` files, of which NLTK's context-free grammars are a subset.
//!
//! Reading has two steps, each linear in the text. `syntax` lists the rules, in the `notation` that
//! the file turns out to use. `resolve` decides which names are terminals, which only the whole
//! file can tell, and asks `slips` and `guards` what to warn of.

mod guards;
mod mistakes;
mod nltk;
mod notation;
mod resolve;
mod slips;
mod spelling;
mod syntax;
mod write;
mod written;

use std::ops::Range;

use spinal_grammar::lig::Lig;

use crate::{Diagnostics, Loaded, Source};

pub use write::write_lig;

/// Reads a linear indexed or context-free grammar; `start` overrides its start symbol.
///
/// ```
/// use spinal_formats::{Source, read_lig};
///
/// let source = Source::from_text("dyck.cfg", "S -> '(' S ')' S | ε");
/// assert_eq!(read_lig(&source, None)?.value.productions.len(), 2);
/// # Ok::<(), spinal_formats::Diagnostics>(())
/// ```
pub fn read_lig(source: &Source, start: Option<&str>) -> Result<Loaded<Lig>, Diagnostics> {
    resolve::resolve(source, &notation::read(source)?, start)
}

/// For each alternative of a sound file, where its weight is or would go, and its production's number.
pub(crate) fn weight_places(source: &Source) -> Vec<(Range<usize>, usize)> {
    let file = notation::read(source).unwrap_or_default();
    let places = file.rules.iter().map(|rule| match &rule.weight {
        Some((_, span)) => span.clone(),
        None => rule.span.end..rule.span.end,
    });
    places.zip(resolve::production_numbers(source, &file)).collect()
}
