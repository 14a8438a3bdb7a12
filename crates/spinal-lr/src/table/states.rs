//! The store of states, and their expansion.
//!
//! A closure is the kernel's own chains plus a [`Prediction`], which depends only on the calls
//! that those chains make. Few predictions exist, and they hold nearly all of a row, so a state
//! stores only the gotos to which its kernel contributes. Expansion costs the size of the kernel
//! and of those gotos' kernels.

use std::collections::BTreeSet;
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use spinal_grammar::{DenseId, dense_id};

use super::grammar::Grammar;
use super::items::{Call, ItemId, Key};
use super::patch::Patches;

dense_id! {
    /// A state in the store. Its value depends on the table's past, so it is never shown.
    pub(crate) StateId
}
dense_id! {
    /// The calls that a kernel makes itself.
    pub(crate) CallsId
}

/// Sorted.
pub(crate) type Kernel = Arc<[ItemId]>;

/// Entries sorted by key.
#[derive(Clone, Debug, Default)]
pub(crate) struct Gotos(pub(crate) Vec<(Key, StateId)>);

impl Gotos {
    pub(crate) fn get(&self, key: Key) -> Option<StateId> {
        let place = self.0.binary_search_by_key(&key, |&(key, _)| key).ok()?;
        Some(self.0[place].1)
    }

    pub(super) fn bytes(&self) -> usize {
        size_of::<Row>() + size_of_val(&self.0[..])
    }
}

/// All that a set of calls adds to a closure.
#[derive(Debug)]
pub(crate) struct Prediction {
    /// Closed: with the calls of the items called. Sorted.
    pub(crate) calls: Box<[Call]>,
    pub(crate) gotos: Gotos,
    pub(crate) completed: Vec<ItemId>,
}

/// An expanded state's own part of its row.
#[derive(Debug)]
pub(crate) struct Row {
    pub(crate) calls: CallsId,
    /// These override the prediction's.
    pub(crate) gotos: Gotos,
}

/// Which items a row's gotos move.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reach {
    /// All of the closure, as in the paper.
    Closure,
    /// Only the kernel's chains. The prediction's items then go their own way.
    Kernel,
}

#[derive(Clone, Debug)]
pub(crate) struct State {
    pub(crate) kernel: Kernel,
    /// For each [`Reach`]; none in kernel form.
    pub(crate) rows: [Option<Arc<Row>>; 2],
}

impl State {
    pub(crate) fn is_expanded(&self) -> bool {
        self.rows.iter().any(Option::is_some)
    }
}

#[derive(Clone, Debug, Default)]
pub(crate) struct States {
    pub(super) states: Vec<Option<State>>,
    pub(super) free: Vec<StateId>,
    pub(super) by_kernel: FxHashMap<Kernel, StateId>,
    pub(super) by_calls: IndexMap<Box<[Call]>, Option<Arc<Prediction>>, FxBuildHasher>,
    pub(super) predictions: FxHashMap<Box<[Call]>, Arc<Prediction>>,
    pub(super) patches: Patches,
    /// An estimate that only grows between collections.
    pub(crate) bytes: usize,
}

impl States {
    /// The initial state has no items of its own, only a call, so no edit changes its kernel.
    pub(crate) fn initial(&mut self) -> StateId {
        self.intern(&[])
    }

    pub(crate) fn state(&self, id: StateId) -> &State {
        self.states[id.index()].as_ref().expect("no row leads to a collected state")
    }

    pub(crate) fn len(&self) -> usize {
        self.by_kernel.len()
    }

    pub(crate) fn expanded(&self) -> usize {
        self.states.iter().flatten().filter(|state| state.is_expanded()).count()
    }

    /// The row of `id`, unless it is in kernel form.
    pub(crate) fn row(&self, id: StateId, reach: Reach) -> Option<&Arc<Row>> {
        self.state(id).rows[reach as usize].as_ref()
    }

    /// The row of `id`, which is worked out if need be.
    pub(crate) fn expand(&mut self, grammar: &Grammar, id: StateId, reach: Reach) -> Arc<Row> {
        if let Some(row) = self.row(id, reach) {
            return Arc::clone(row);
        }
        let patched = if reach == Reach::Closure { self.patch(grammar, id) } else { None };
        let row = Arc::new(patched.unwrap_or_else(|| self.work_out(grammar, id, reach)));
        self.bytes += row.gotos.bytes();
        if let Some(state) = &mut self.states[id.index()] {
            state.rows[reach as usize] = Some(Arc::clone(&row));
        }
        row
    }

    fn work_out(&mut self, grammar: &Grammar, id: StateId, reach: Reach) -> Row {
        let kernel = &self.state(id).kernel;
        let (mut moves, mut calls) = (Vec::new(), Vec::new());
        calls.extend(kernel.is_empty().then(|| grammar.start()));
        for &item in kernel.iter() {
            grammar.items.moves(item, |key, item, call| {
                moves.push((key, item));
                calls.extend(call);
            });
        }
        let calls = self.intern_calls(calls);
        let shared = (reach == Reach::Closure).then(|| self.prediction(grammar, calls));
        Row { calls, gotos: self.gotos(moves, shared.as_ref().map(|shared| &shared.gotos)) }
    }

    pub(super) fn intern_calls(&mut self, mut calls: Vec<Call>) -> CallsId {
        calls.sort_unstable();
        calls.dedup();
        let entry = self.by_calls.entry(calls.into());
        let id = CallsId::new(entry.index());
        entry.or_default();
        id
    }

    pub(super) fn calls(&self, id: CallsId) -> &[Call] {
        self.by_calls.get_index(id.index()).expect("ids are places").0
    }

    /// What `calls` predict, which is worked out if need be.
    pub(crate) fn prediction(&mut self, grammar: &Grammar, calls: CallsId) -> Arc<Prediction> {
        if let Some(prediction) = &self.by_calls[calls.index()] {
            return Arc::clone(prediction);
        }
        let closed = close(grammar, self.calls(calls));
        let prediction = self.predictions.get(&closed).cloned().unwrap_or_else(|| {
            let starts = starts(grammar, &closed);
            let mut moves = Vec::new();
            for &start in &starts {
                grammar.items.moves(start, |key, item, _| moves.push((key, item)));
            }
            let (gotos, completed) = (self.gotos(moves, None), grammar.items.completed(&starts));
            self.bytes += gotos.bytes();
            let prediction = Arc::new(Prediction { calls: closed.clone(), gotos, completed });
            self.predictions.insert(closed, Arc::clone(&prediction));
            prediction
        });
        self.by_calls[calls.index()] = Some(Arc::clone(&prediction));
        prediction
    }

    /// One goto for each key of `moves`, to those items and the ones that `shared` moves.
    fn gotos(&mut self, mut moves: Vec<(Key, ItemId)>, shared: Option<&Gotos>) -> Gotos {
        moves.sort_unstable();
        moves.dedup();
        let (mut gotos, mut kernel) = (Vec::new(), Vec::new());
        for group in moves.chunk_by(|a, b| a.0 == b.0) {
            let key = group[0].0;
            kernel.clear();
            kernel.extend(group.iter().map(|&(_, item)| item));
            if let Some(target) = shared.and_then(|shared| shared.get(key)) {
                kernel.extend_from_slice(&self.state(target).kernel);
                // The stable sort merges two sorted runs in linear time.
                kernel.sort();
                kernel.dedup();
            }
            gotos.push((key, self.intern(&kernel)));
        }
        gotos.shrink_to_fit();
        Gotos(gotos)
    }

    pub(super) fn intern(&mut self, kernel: &[ItemId]) -> StateId {
        if let Some(&id) = self.by_kernel.get(kernel) {
            return id;
        }
        let id = self.free.pop().unwrap_or_else(|| {
            self.states.push(None);
            StateId::new(self.states.len() - 1)
        });
        let kernel = Kernel::from(kernel);
        self.bytes += Self::state_bytes(&kernel);
        self.by_kernel.insert(Arc::clone(&kernel), id);
        self.states[id.index()] = Some(State { kernel, rows: [None, None] });
        id
    }

    pub(super) fn state_bytes(kernel: &[ItemId]) -> usize {
        size_of::<State>() + 2 * size_of::<(Kernel, StateId)>() + size_of_val(kernel)
    }
}

/// `direct` and every call that follows from them, sorted.
fn close(grammar: &Grammar, direct: &[Call]) -> Box<[Call]> {
    let mut closed: BTreeSet<Call> = direct.iter().copied().collect();
    let mut pending = direct.to_vec();
    while let Some(call) = pending.pop() {
        let next = grammar.called(call).into_iter().flat_map(|called| called.calls.keys());
        pending.extend(next.filter(|&&call| closed.insert(call)));
    }
    closed.into_iter().collect()
}

/// The items that `calls` add, each the start of a chain.
pub(crate) fn starts(grammar: &Grammar, calls: &[Call]) -> Vec<ItemId> {
    let called = calls.iter().filter_map(|&call| grammar.called(call));
    called.flat_map(|called| &called.starts).copied().collect()
}
