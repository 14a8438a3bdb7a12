//! One parse's view of the shared table.
//!
//! States are numbered in the order that this parse meets them, and reductions are sorted, so
//! nothing that a parse does or prints depends on what other parses have expanded. The table is
//! locked once for each state met.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};
use spinal_grammar::{DenseId, dense_id};

use super::input::{Letter, LrInput};
use crate::table::{ItemId, Prediction, Reach, Row, Scope, StateId};

/// A goto, with the state that it may be the first to lead to.
const BYTES_PER_GOTO: usize = 64;

dense_id! {
    /// A state that this parse has met.
    pub(crate) Met
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Identity {
    State(StateId),
    /// A prediction on its own, by its address.
    Prediction(usize),
}

#[derive(Debug)]
struct Expanded {
    row: Option<Arc<Row>>,
    prediction: Option<Arc<Prediction>>,
    reductions: Arc<[Scope]>,
    /// The state on which the trees that this one predicts begin.
    floor: Option<Met>,
}

#[derive(Debug)]
pub(crate) struct Visited {
    reach: Reach,
    states: IndexMap<Identity, Option<Expanded>, FxBuildHasher>,
    /// The predictions met, by address.
    predictions: FxHashSet<usize>,
    /// What the rows met take in the table, whichever parse put them there.
    row_bytes: usize,
}

impl Visited {
    pub(crate) fn new(input: &LrInput, reach: Reach) -> Self {
        let initial = Identity::State(input.table.states().initial());
        let states = [(initial, None)].into_iter().collect();
        Self { reach, states, predictions: FxHashSet::default(), row_bytes: 0 }
    }

    /// About how much memory this parse needs of the table.
    pub(crate) fn bytes(&self) -> usize {
        self.states.len() * 2 * size_of::<(Identity, Option<Expanded>)>() + self.row_bytes
    }

    pub(crate) fn initial() -> Met {
        Met::new(0)
    }

    /// The table's own id for a state.
    pub(crate) fn id(&self, state: Met) -> Option<StateId> {
        match self.states.get_index(state.index())? {
            (Identity::State(id), _) => Some(*id),
            (Identity::Prediction(_), _) => None,
        }
    }

    pub(crate) fn goto(&mut self, input: &LrInput, from: Met, letter: Letter) -> Option<Met> {
        let (key, from) = (input.key(letter), self.expanded(input, from));
        let own = from.row.as_ref().and_then(|row| row.gotos.get(key));
        let target = own.or_else(|| from.prediction.as_ref()?.gotos.get(key))?;
        Some(self.meet(Identity::State(target)))
    }

    /// The trees and subtrees of the sentence's grammar that may end in `state`.
    pub(crate) fn reductions(&mut self, input: &LrInput, state: Met) -> Arc<[Scope]> {
        Arc::clone(&self.expanded(input, state).reductions)
    }

    /// The state on which the trees that `state` predicts begin, if it predicts any.
    pub(crate) fn floor(&mut self, input: &LrInput, state: Met) -> Option<Met> {
        self.expanded(input, state).floor
    }

    fn meet(&mut self, identity: Identity) -> Met {
        let entry = self.states.entry(identity);
        let state = Met::new(entry.index());
        entry.or_default();
        state
    }

    fn expanded(&mut self, input: &LrInput, state: Met) -> &Expanded {
        if self.states[state.index()].is_none()
            && let Some(id) = self.id(state)
        {
            let expanded = self.expand(input, state, id);
            self.row_bytes += size_of_val(&expanded.reductions[..]);
            self.states[state.index()] = Some(expanded);
        }
        self.states[state.index()].as_ref().expect("a prediction is expanded when it is met")
    }

    fn expand(&mut self, input: &LrInput, state: Met, id: StateId) -> Expanded {
        let grammar = &input.table.grammar;
        let mut states = input.table.states();
        let row = states.expand(grammar, id, self.reach);
        let prediction = states.prediction(grammar, row.calls);
        let kernel = Arc::clone(&states.state(id).kernel);
        drop(states);
        let is_new = self.predictions.insert(Arc::as_ptr(&prediction).addr());
        let shared = if is_new { prediction.gotos.0.len() } else { 0 };
        self.row_bytes += size_of_val(&kernel[..]) + (row.gotos.0.len() + shared) * BYTES_PER_GOTO;
        let (row, mut completed) = (Some(row), grammar.items.completed(&kernel));
        let predicts = !prediction.calls.is_empty();
        if self.reach == Reach::Closure {
            completed.extend(&prediction.completed);
            let (reductions, floor) = (reductions(input, &completed), predicts.then_some(state));
            return Expanded { row, prediction: Some(prediction), reductions, floor };
        }
        let floor = predicts.then(|| self.meet_prediction(input, prediction));
        Expanded { row, prediction: None, reductions: reductions(input, &completed), floor }
    }

    fn meet_prediction(&mut self, input: &LrInput, prediction: Arc<Prediction>) -> Met {
        let state = self.meet(Identity::Prediction(Arc::as_ptr(&prediction).addr()));
        self.states[state.index()].get_or_insert_with(|| Expanded {
            row: None,
            reductions: reductions(input, &prediction.completed),
            prediction: Some(prediction),
            floor: Some(state),
        });
        state
    }
}

fn reductions(input: &LrInput, completed: &[ItemId]) -> Arc<[Scope]> {
    let templates = completed.iter().map(|&item| input.table.grammar.scope(item));
    let mut scopes: Vec<_> = templates.flat_map(|scope| input.instances(scope)).collect();
    scopes.sort_unstable();
    scopes.dedup();
    scopes.into()
}
