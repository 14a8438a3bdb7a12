//! The states that the initial state leads to, breadth first.
//!
//! A prediction's gotos are followed once, not once for each state that shares them. Those that a
//! state overrides wait for a state that does not.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use spinal_grammar::DenseId;

use super::grammar::Grammar;
use super::items::Key;
use super::states::{Prediction, Reach, Row, StateId, States};

pub(crate) struct Walk {
    /// The states found so far.
    pub(crate) order: Vec<StateId>,
    done: usize,
    seen: Vec<bool>,
    unfollowed: FxHashMap<*const Prediction, Vec<(Key, StateId)>>,
}

impl Walk {
    pub(crate) fn new(states: &mut States) -> Self {
        let mut walk =
            Self { order: Vec::new(), done: 0, seen: Vec::new(), unfollowed: FxHashMap::default() };
        walk.find(states.initial());
        walk
    }

    /// The finished walk through the rows that exist. If `ordered`, it goes by columns.
    pub(crate) fn over(states: &mut States, grammar: &Grammar, ordered: bool) -> Self {
        let mut walk = Self::new(states);
        while let Some(id) = walk.next() {
            if let Some(row) = states.row(id, Reach::Closure).cloned() {
                walk.follow(
                    &row,
                    &states.prediction(grammar, row.calls),
                    ordered.then_some(grammar),
                );
            }
        }
        walk
    }

    pub(crate) fn has(&self, id: StateId) -> bool {
        self.seen.get(id.index()) == Some(&true)
    }

    pub(crate) fn next(&mut self) -> Option<StateId> {
        let id = *self.order.get(self.done)?;
        self.done += 1;
        Some(id)
    }

    /// Queues the targets of a row. With `in_order_of`, they go by their columns in that grammar.
    pub(crate) fn follow(
        &mut self,
        row: &Row,
        prediction: &Arc<Prediction>,
        in_order_of: Option<&Grammar>,
    ) {
        let shared = self.unfollowed.entry(Arc::as_ptr(prediction));
        let shared = shared.or_insert_with(|| prediction.gotos.0.clone());
        let shared = shared.extract_if(.., |&mut (key, _)| row.gotos.get(key).is_none());
        let is_new = |&(_, id): &(Key, StateId)| self.seen.get(id.index()) != Some(&true);
        let mut new: Vec<_> = row.gotos.0.iter().copied().chain(shared).filter(is_new).collect();
        if let Some(grammar) = in_order_of {
            new.sort_by_cached_key(|&(key, _)| grammar.column(key));
        }
        new.into_iter().for_each(|(_, id)| self.find(id));
    }

    fn find(&mut self, id: StateId) {
        if self.seen.len() <= id.index() {
            self.seen.resize(id.index() + 1, false);
        }
        if !std::mem::replace(&mut self.seen[id.index()], true) {
            self.order.push(id);
        }
    }
}
