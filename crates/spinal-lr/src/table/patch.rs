//! Expansion after an edit, by patching a row from before it.
//!
//! Where many trees begin alike, one more tree changes the kernels of thousands of large states,
//! and expanding those afresh costs nearly a rebuild. But items of different trees do not interact
//! in a goto. So if a kernel is an old one but for the edited trees, and predicts the same calls,
//! its row is the old row but for the few keys that those trees move over. Each target at such a
//! key is again an old state but for the edited trees, and so gets its own *model* to patch.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use spinal_grammar::DenseId;

use super::grammar::{Change, Grammar};
use super::items::{Call, ItemId, Key, Slot};
use super::states::{Gotos, Prediction, Row, StateId, States};

/// What the last edit left behind. The next edit or collection drops it.
#[derive(Clone, Debug, Default)]
pub(super) struct Patches {
    removed: Vec<Range<ItemId>>,
    added: Vec<Range<ItemId>>,
    /// The row of each state before the edit.
    rows: Vec<Option<Arc<Row>>>,
    /// The prediction of each set of calls before the edit.
    predictions: Vec<Option<Arc<Prediction>>>,
    /// For each closed set of calls that the edit left closed, the keys whose gotos changed.
    pub(super) changed_keys: FxHashMap<Box<[Call]>, Arc<[Key]>>,
    /// The model of a state that had no row. Any other is its own.
    models: FxHashMap<StateId, StateId>,
    /// The state that an old one becomes, given the items of added trees that join it.
    successors: FxHashMap<(Option<StateId>, Vec<ItemId>), Option<StateId>>,
}

impl Patches {
    /// Past this many trees, looking for each in every kernel costs more than it saves.
    const MOST_TREES: usize = 64;

    pub(super) fn new(
        grammar: &Grammar,
        change: &Change,
        rows: Vec<Option<Arc<Row>>>,
        predictions: Vec<Option<Arc<Prediction>>>,
    ) -> Self {
        if change.start || change.removed.len() + change.added.len() > Self::MOST_TREES {
            return Self::default();
        }
        let ranges =
            |slots: &[Slot]| slots.iter().map(|&it| grammar.items.tree(it).items.clone()).collect();
        let (removed, added) = (ranges(&change.removed), ranges(&change.added));
        Self { removed, added, rows, predictions, ..Self::default() }
    }

    fn row(&self, id: StateId) -> Option<&Arc<Row>> {
        self.rows.get(id.index())?.as_ref()
    }
}

impl States {
    /// The full row of `id`, if there is a model to patch.
    pub(super) fn patch(&mut self, grammar: &Grammar, id: StateId) -> Option<Row> {
        let model = self.patches.models.get(&id).copied().unwrap_or(id);
        let old_row = Arc::clone(self.patches.row(model)?);
        let old_prediction = self.patches.predictions[old_row.calls.index()].clone()?;
        let kernel = Arc::clone(&self.state(id).kernel);
        let moves = |items: &mut dyn Iterator<Item = ItemId>| {
            let mut moves = Vec::new();
            items.for_each(|it| {
                grammar.items.moves(it, |key, to, call| moves.push((key, to, call)))
            });
            moves
        };
        let lost = moves(&mut within(&self.state(model).kernel, &self.patches.removed));
        let gained = moves(&mut within(&kernel, &self.patches.added));

        let mut calls = self.calls(old_row.calls).to_vec();
        calls.retain(|&call| {
            lost.iter().all(|lost| lost.2 != Some(call)) || makes(grammar, &kernel, call)
        });
        calls.extend(gained.iter().filter_map(|gained| gained.2));
        let calls = self.intern_calls(calls);
        let prediction = self.prediction(grammar, calls);
        if prediction.calls != old_prediction.calls {
            return None;
        }

        let shared = self.patches.changed_keys.get(&prediction.calls)?.iter().copied();
        let mut keys: Vec<_> = shared.filter(|&key| old_row.gotos.get(key).is_some()).collect();
        keys.extend(lost.iter().chain(&gained).map(|&(key, ..)| key));
        keys.sort_unstable();
        keys.dedup();
        let mut gotos = Vec::with_capacity(old_row.gotos.0.len() + gained.len());
        let mut rest = &old_row.gotos.0[..];
        for key in keys {
            let (before, from) = rest.split_at(rest.partition_point(|entry| entry.0 < key));
            gotos.extend_from_slice(before);
            let own = from.first().filter(|entry| entry.0 == key).map(|entry| entry.1);
            rest = &from[usize::from(own.is_some())..];
            let mut joining: Vec<_> =
                gained.iter().filter(|it| it.0 == key).map(|it| it.1).collect();
            if let Some(shared) = prediction.gotos.get(key) {
                joining.extend(within(&self.state(shared).kernel, &self.patches.added));
            }
            let old = own.or_else(|| old_prediction.gotos.get(key));
            gotos.extend(self.successor(old, joining).map(|target| (key, target)));
        }
        gotos.extend_from_slice(rest);
        Some(Row { calls, gotos: Gotos(gotos) })
    }

    /// Gives the targets of a new prediction the targets of the old one as their models.
    pub(super) fn adopt_models(&mut self, old: &Prediction, new: &Prediction, keys: &[Key]) {
        for &key in keys {
            if let (Some(old), Some(new)) = (old.gotos.get(key), new.gotos.get(key)) {
                self.adopt_model(old, new);
            }
        }
    }

    fn adopt_model(&mut self, old: StateId, new: StateId) {
        if self.patches.row(new).is_none() && self.patches.row(old).is_some() {
            self.patches.models.entry(new).or_insert(old);
        }
    }

    /// The state `old` without the removed trees and with `joining`, unless that leaves nothing.
    fn successor(&mut self, old: Option<StateId>, joining: Vec<ItemId>) -> Option<StateId> {
        let question = (old, joining);
        if let Some(&known) = self.patches.successors.get(&question) {
            return known;
        }
        let mut kernel = old.map_or_else(Vec::new, |old| self.state(old).kernel.to_vec());
        for range in &self.patches.removed {
            kernel.drain(places(&kernel, range));
        }
        for &item in &question.1 {
            if let Err(place) = kernel.binary_search(&item) {
                kernel.insert(place, item);
            }
        }
        let new = (!kernel.is_empty()).then(|| self.intern(&kernel));
        if let (Some(old), Some(new)) = (old, new) {
            self.adopt_model(old, new);
        }
        self.patches.successors.insert(question, new);
        new
    }
}

fn places(kernel: &[ItemId], range: &Range<ItemId>) -> Range<usize> {
    let start = kernel.partition_point(|&item| item < range.start);
    start..start + kernel[start..].iter().take_while(|&&item| item < range.end).count()
}

fn within(kernel: &[ItemId], ranges: &[Range<ItemId>]) -> impl Iterator<Item = ItemId> {
    ranges.iter().flat_map(|range| &kernel[places(kernel, range)]).copied()
}

/// Whether some item of `kernel` makes `call`.
fn makes(grammar: &Grammar, kernel: &[ItemId], call: Call) -> bool {
    kernel.iter().any(|&item| {
        let mut found = false;
        grammar.items.moves(item, |_, _, made| found |= made == Some(call));
        found
    })
}
