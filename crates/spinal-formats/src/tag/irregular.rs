//! Faults that real grammars have by the hundred: one warning for each kind, with a count.

use std::ops::Range;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use crate::{Diagnostic, Diagnostics, Source};

#[derive(Default)]
pub(super) struct Irregularities(IndexMap<&'static str, (Diagnostic, usize), FxBuildHasher>);

impl Irregularities {
    /// Counts a routine one of this `kind`, which is about `subject`.
    pub(super) fn note(
        &mut self,
        kind: &'static str,
        subject: &str,
        source: &Source,
        span: Range<usize>,
    ) {
        self.count(kind, || source.warning(span, format!("{kind}: {subject}")).routine());
    }

    /// Counts a probable slip, likewise. `written` is a part of `source`.
    pub(super) fn slip(
        &mut self,
        kind: &'static str,
        subject: &str,
        source: &Source,
        written: &str,
    ) {
        self.count(kind, || source.warning(source.span_of(written), format!("{kind}: {subject}")));
    }

    /// Only the first of a kind keeps its place.
    fn count(&mut self, kind: &'static str, first: impl FnOnce() -> Diagnostic) {
        self.0.entry(kind).or_insert_with(|| (first(), 0)).1 += 1;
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
