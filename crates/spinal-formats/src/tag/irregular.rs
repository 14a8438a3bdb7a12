//! Faults that real grammars have by the hundred: one warning for each kind, with a count.

use std::ops::Range;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::{Diagnostic, Diagnostics, Source};

#[derive(Default)]
pub(super) struct Irregularities(IndexMap<&'static str, (Diagnostic, usize), FxBuildHasher>);

impl Irregularities {
    /// Counts one of this `kind`, which is about `subject`. Only the first keeps its place.
    pub(super) fn note(
        &mut self,
        kind: &'static str,
        subject: &str,
        source: &Source,
        span: Range<usize>,
    ) {
        let first = || (source.warning(span, format!("{kind}: {subject}")), 0);
        self.0.entry(kind).or_insert_with(first).1 += 1;
    }

    pub(super) fn into_warnings(self) -> Diagnostics {
        let mut warnings = Diagnostics::new();
        warnings.extend(self.0.into_values().map(|(first, count)| match count {
            1 => first,
            _ => first.with_help(format!("this is the first of {count} such places")),
        }));
        warnings
    }
}
