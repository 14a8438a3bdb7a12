//! The join for [`rules::unwind`], which fills the gaps of a cell.
//!
//! This is the one rule over six positions, and two of them are the bits of a row. Where a grammar
//! is ambiguous, a cell tends to have all the gaps of the slightly shorter one unwound before it.
//! Then that result is reused, and only the other gaps are visited.

use spinal_automata::Transitions;
use spinal_deduce::{IdSet, ItemId, Semilattice};

use super::entry::{Key, Rows};
use super::rules;
use super::system::{PackedRules, PackedTable, Scratch, Unwinding, cell_of};
use crate::step::Rule;

/// Fewer gaps than this are quicker to visit than to look up.
const WORTH_REUSING: usize = 16;

impl<T: Transitions> PackedRules<T> {
    /// Raises `unwound` by those of `new_gaps` that have its pair of indices.
    pub(super) fn unwind(&mut self, table: &mut PackedTable<T>, unwound: ItemId, new_gaps: &IdSet) {
        let Key::Unwound { outer, pair, end, .. } = table.item(unwound) else { return };
        let news = self.gaps.with_pair(new_gaps, pair);
        if news.is_empty() {
            return;
        }
        // Gaps are numbered by rising end, so those that may still grow come last.
        let first_growing = self.growing.first_gap;
        for gap in news.iter_from(first_growing) {
            let (filler, _) = self.gaps.get(gap);
            debug_assert!(self.present.contains(&cell_of(table, filler).end));
            self.growing.unwound_over.insert(filler, unwound);
        }
        if news.len() < WORTH_REUSING {
            let rows = self.fill(table, &Rows::default(), &news);
            return table.raise(Rule::Unwind, unwound, rows);
        }
        let recent = self.unwindings.remove(&pair).unwrap_or_default();
        let all = self.gaps.with_pair(&table.value(outer).gaps, pair);
        let rest = recent
            .gaps
            .is_subset(&all)
            .then(|| all.minus(&recent.settled))
            .filter(|rest| rest.len() < news.len());
        let (rows, gaps) = match rest {
            Some(rest) => (self.fill(table, &recent.rows, &rest), all),
            None => (self.fill(table, &Rows::default(), &news), news),
        };
        table.raise(Rule::Unwind, unwound, rows.clone());
        let is_better = recent.end < end || 2 * gaps.len() >= recent.gaps.len();
        let fresh = || Unwinding {
            end,
            settled: gaps.minus(&gaps.iter_from(first_growing).collect()),
            gaps,
            rows,
        };
        self.unwindings.insert(pair, if is_better { fresh() } else { recent });
    }

    /// The union of `start` and the rows of the cells in `gaps`.
    fn fill(&mut self, table: &PackedTable<T>, start: &Rows, gaps: &IdSet) -> Rows {
        let fillers = gaps.iter().map(|gap| table.value(self.gaps.get(gap).0));
        let Scratch { heads, gaps, .. } = &mut self.scratch;
        rules::unwind([start].into_iter().chain(fillers), heads, gaps)
    }
}
