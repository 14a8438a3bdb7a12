//! The size of a table.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::StateGraph;
use crate::table::{Key, Over};

/// The size of a table. Entries are counted as if every state had a row of its own.
///
/// ```
/// # let text = r#"alpha = (S "a")  beta = (S "b" S*)"#;
/// # let source = spinal_formats::Source::from_text("g.tag", text);
/// # let tag = spinal_formats::read_tag(&source, None).unwrap().value.templates().clone();
/// # let budget = spinal_deduce::Budget::default();
/// # let mut table = spinal_lr::LrTable::new(tag, &budget).unwrap();
/// # table.expand_all(&budget).unwrap();
/// # let statistics = table.graph().statistics();
/// assert!(statistics.expanded == statistics.states && statistics.shifts > 0);
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Statistics {
    /// The states.
    pub states: usize,
    /// Those not in kernel form.
    pub expanded: usize,
    /// Gotos over terminals.
    pub shifts: usize,
    /// Gotos over nodes at which a tree has adjoined.
    pub adjunction_gotos: usize,
    /// Gotos over ⊥.
    pub foot_gotos: usize,
    /// Gotos over substitution sites.
    pub substitution_gotos: usize,
    /// Reductions of trees and subtrees.
    pub reductions: usize,
    /// The states with a shift and a reduction.
    pub shift_reduce_conflicts: usize,
    /// The states with several reductions.
    pub reduce_reduce_conflicts: usize,
    /// The states with a conflict of either kind.
    pub conflicts: usize,
    /// The distinct predictions, each of which is stored once for all states that make it.
    pub predictions: usize,
    /// The shifts and gotos that are stored, given that sharing.
    pub stored_gotos: usize,
    /// About how much memory the table takes.
    pub bytes: usize,
}

impl Statistics {
    /// The gotos of all three kinds.
    pub fn gotos(&self) -> usize {
        self.adjunction_gotos + self.foot_gotos + self.substitution_gotos
    }

    /// Shifts, gotos and reductions together.
    pub fn entries(&self) -> usize {
        self.shifts + self.gotos() + self.reductions
    }
}

/// Shifts, then gotos for adjunction, feet and substitution.
type ByKind = [usize; 4];

fn tally(mut counts: ByKind, key: Key) -> ByKind {
    counts[match key.over() {
        Over::Word(_) => 0,
        Over::Site(_) => 1,
        Over::Foot(_) => 2,
        Over::Substitution(_) => 3,
    }] += 1;
    counts
}

impl StateGraph<'_> {
    /// Its size.
    pub fn statistics(&self) -> Statistics {
        let (states, bytes) = (self.vertices.len(), self.table.stored().bytes);
        let mut total = Statistics { states, bytes, ..Statistics::default() };
        let mut predictions = FxHashMap::default();
        for vertex in &self.vertices {
            let Some((row, prediction)) = &vertex.row else { continue };
            let shared = *predictions.entry(Arc::as_ptr(prediction)).or_insert_with(|| {
                total.stored_gotos += prediction.gotos.0.len();
                prediction.gotos.0.iter().map(|&(key, _)| key).fold(ByKind::default(), tally)
            });
            let own = row.gotos.0.iter().map(|&(key, _)| key);
            let [shifts, adjunctions, feet, substitutions] =
                own.filter(|&key| prediction.gotos.get(key).is_none()).fold(shared, tally);
            let reductions = self.reductions(vertex).0.len();
            let (shift_reduce, reduce_reduce) = (shifts > 0 && reductions > 0, reductions > 1);
            total.expanded += 1;
            total.stored_gotos += row.gotos.0.len();
            total.shifts += shifts;
            total.adjunction_gotos += adjunctions;
            total.foot_gotos += feet;
            total.substitution_gotos += substitutions;
            total.reductions += reductions;
            total.shift_reduce_conflicts += usize::from(shift_reduce);
            total.reduce_reduce_conflicts += usize::from(reduce_reduce);
            total.conflicts += usize::from(shift_reduce || reduce_reduce);
        }
        Statistics { predictions: predictions.len(), ..total }
    }
}
