//! Trees of another tool's grammar that are skipped or mended: one warning for each kind of fault.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;

use super::draft::Fault;
use crate::excerpt::first_few;
use crate::{Diagnostic, Diagnostics, Source};

type Trees = IndexSet<String, FxBuildHasher>;

#[derive(Default)]
pub(super) struct OddTrees {
    /// For each kind, the warning about its first tree, and all its trees.
    kinds: IndexMap<&'static str, (Diagnostic, Trees), FxBuildHasher>,
    /// The first fault that cost a tree.
    first_loss: Option<Diagnostic>,
}

impl OddTrees {
    /// Notes that `tree` was read in spite of `fault`, whose message says how.
    pub(super) fn mended(&mut self, source: &Source, tree: &str, fault: Fault) {
        let first = || (source.warning(fault.span, fault.message), Trees::default());
        self.kinds.entry(fault.kind).or_insert_with(first).1.insert(tree.to_owned());
    }

    /// Notes that `tree` was left out.
    pub(super) fn skipped(&mut self, source: &Source, tree: &str, fault: Fault) {
        self.first_loss.get_or_insert_with(|| fault.clone().error(source));
        let message = format!("the tree {tree} is skipped: {}", fault.message);
        self.mended(source, tree, Fault { message, ..fault });
    }

    /// Why a grammar is left with no tree, if it had any.
    pub(super) fn first_loss(&self) -> Option<Diagnostic> {
        self.first_loss.clone()
    }

    pub(super) fn into_warnings(self) -> Diagnostics {
        let mut warnings = Diagnostics::new();
        warnings.extend(self.kinds.into_values().map(|(first, trees)| match trees.len() {
            1 => first,
            _ => first.with_help(format!("likewise {}", first_few(trees.iter().skip(1)))),
        }));
        warnings
    }
}
