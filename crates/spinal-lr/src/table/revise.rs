//! What an edit does to the states, and the collection of those that it cuts off.
//!
//! A kernel's own moves never change, since a changed tree is a new tree. So a row depends on the
//! grammar only through its prediction, and only at the keys that the row overrides. An edit makes
//! the predictions again, and returns a state to kernel form only if they differ at such a key.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use spinal_grammar::DenseId;

use super::grammar::{Change, Grammar};
use super::items::Key;
use super::patch::Patches;
use super::states::{CallsId, Prediction, Reach, Row, StateId, States};
use super::walk::Walk;

impl States {
    /// Follows `grammar` through `change`, and counts the states returned to kernel form.
    pub(super) fn revise(&mut self, grammar: &Grammar, change: &Change) -> usize {
        let slots = change.removed.iter().chain(&change.added);
        let starts = slots.flat_map(|&slot| &grammar.items.tree(slot).starts);
        let changed_calls: FxHashSet<_> = starts.map(|&(call, _)| call).collect();
        self.predictions.retain(|calls, _| !calls.iter().any(|call| changed_calls.contains(call)));
        let old: Vec<_> = self.by_calls.values_mut().map(Option::take).collect();
        let rows = self.states.iter().map(|it| it.as_ref()?.rows[Reach::Closure as usize].clone());
        self.patches = Patches::new(grammar, change, rows.collect(), old.clone());
        let mut differences = FxHashMap::default();
        let mut changed_keys: Vec<Arc<[Key]>> = Vec::with_capacity(old.len());
        for (calls, old) in old.iter().enumerate() {
            changed_keys.push(old.as_ref().map_or_else(Arc::default, |old| {
                let new = self.prediction(grammar, CallsId::new(calls));
                let pair = differences.entry((Arc::as_ptr(old), Arc::as_ptr(&new)));
                Arc::clone(pair.or_insert_with(|| self.compare(old, &new)))
            }));
        }
        let mut reset = 0;
        for state in self.states.iter_mut().flatten() {
            if state.kernel.is_empty() && change.start {
                reset += usize::from(state.is_expanded());
                state.rows = [None, None];
            }
            let is_stale = |row: &mut Arc<Row>| {
                changed_keys[row.calls.index()].iter().any(|&key| row.gotos.get(key).is_some())
            };
            reset += usize::from(state.rows[Reach::Closure as usize].take_if(is_stale).is_some());
        }
        reset
    }

    /// The keys at which a prediction has changed, which are noted for patching.
    fn compare(&mut self, old: &Prediction, new: &Prediction) -> Arc<[Key]> {
        let changed = old.gotos.0.iter().filter(|&&(key, id)| new.gotos.get(key) != Some(id));
        let added = new.gotos.0.iter().filter(|&&(key, _)| old.gotos.get(key).is_none());
        let keys: Arc<[Key]> = changed.chain(added).map(|&(key, _)| key).collect();
        if old.calls == new.calls {
            self.adopt_models(old, new, &keys);
            self.patches.changed_keys.insert(new.calls.clone(), Arc::clone(&keys));
        }
        keys
    }

    /// Drops the states to which no row leads from the initial state, and counts them.
    pub(super) fn collect(&mut self, grammar: &Grammar) -> usize {
        self.patches = Patches::default();
        // A prediction keeps a target that every row overrides, but need not keep its full row.
        let reached = Walk::over(self, grammar, false);
        for (index, state) in self.states.iter_mut().enumerate() {
            if let Some(state) = state.as_mut().filter(|_| !reached.has(StateId::new(index))) {
                state.rows[Reach::Closure as usize] = None;
            }
        }
        let mut pending = vec![self.initial()];
        let mut live = vec![false; self.states.len()];
        live[pending[0].index()] = true;
        let mut live_calls = vec![false; self.by_calls.len()];
        let mut live_predictions = FxHashSet::default();
        let mut bytes = 0;
        while let Some(id) = pending.pop() {
            let state = self.state(id);
            bytes += Self::state_bytes(&state.kernel);
            for row in state.rows.iter().flatten() {
                let first = !std::mem::replace(&mut live_calls[row.calls.index()], true);
                let prediction = self.by_calls[row.calls.index()].as_ref();
                let shared =
                    prediction.filter(|it| first && live_predictions.insert(Arc::as_ptr(it)));
                for gotos in std::iter::once(&row.gotos).chain(shared.map(|it| &it.gotos)) {
                    bytes += gotos.bytes();
                    let targets = gotos.0.iter().map(|&(_, id)| id);
                    pending.extend(
                        targets.filter(|id| !std::mem::replace(&mut live[id.index()], true)),
                    );
                }
            }
        }
        self.predictions.retain(|_, it| live_predictions.contains(&Arc::as_ptr(it)));
        let calls = self.by_calls.values_mut().zip(live_calls);
        calls.filter(|(_, live)| !live).for_each(|(prediction, _)| *prediction = None);
        let before = self.len();
        self.by_kernel.retain(|_, id| live[id.index()]);
        for (index, state) in self.states.iter_mut().enumerate() {
            self.free.extend(state.take_if(|_| !live[index]).map(|_| StateId::new(index)));
        }
        self.bytes = bytes;
        before - self.len()
    }
}
