//! The features of items, and the memoised operations on them.
//!
//! An item's structure has a root for each value that a later step needs, in the order of the
//! steps, and then those that the finished part shows: an initial tree its root's top; an auxiliary
//! tree its root's top and bottom and its foot's bottom; a branch the cells that it shares with the
//! rest of its tree. Each step uses up the first roots. A structure knows no tree and no position,
//! so most operations are found in the memo.
//!
//! A [`State`] is the set of structures for the readings that still stand, so that a derivation
//! has one state however many readings it has.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;
use spinal_deduce::{Budget, LimitReached};
use spinal_grammar::tag::TreeId;
use spinal_grammar::{DenseId, dense_id};

use super::routine::Routine;
use crate::features::Variant;
use crate::memory;
use crate::select::{Reading, Selection};
use crate::unify::{Nodes, Ref, Structure, Unifier};

dense_id! {
    /// A set of structures.
    pub(super) State
}

/// That of a word, and of every item if features are left aside.
pub(super) const FEATURELESS: State = State(0);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Operation {
    /// The first roots are those of the part.
    Take,
    /// Likewise for a branch, whose first root tells the variant that it is of.
    Join,
    /// The first two are a site's top and bottom. The part's root has the new bottom.
    Adjoin,
    /// The first two unify.
    Close,
}

/// What to do about a clash.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Clashes {
    Fail,
    /// To explain a rejection, as much is unified as does unify.
    Overlook,
}

type Task<T> = (Operation, Clashes, T, T);

pub(super) struct Features<'a> {
    /// None if features are left aside.
    selection: Option<&'a Selection>,
    budget: &'a Budget,
    unifier: Unifier,
    structures: IndexSet<Structure, FxBuildHasher>,
    states: IndexSet<SmallVec<[u32; 4]>, FxBuildHasher>,
    starts: FxHashMap<(TreeId, &'a [Reading], Clashes), Vec<State>>,
    on_states: FxHashMap<Task<State>, Option<State>>,
    on_structures: FxHashMap<Task<u32>, Option<u32>>,
    stored_bytes: usize,
    /// The features of all the variants.
    stated: usize,
    /// The bytes that its user has taken, which count in every check.
    pub(super) beside: usize,
    /// The limit that was reached, after which every new operation fails.
    pub(super) stopped: Option<LimitReached>,
}

impl<'a> Features<'a> {
    pub(super) fn new(selection: Option<&'a Selection>, budget: &'a Budget) -> Self {
        let (unifier, starts, on_states, on_structures) = Default::default();
        Self {
            selection,
            budget,
            unifier,
            structures: IndexSet::from_iter([Structure::default()]),
            states: IndexSet::from_iter([smallvec::smallvec![0]]),
            starts,
            on_states,
            on_structures,
            stored_bytes: 0,
            stated: 0,
            beside: 0,
            stopped: None,
        }
    }

    pub(super) fn bytes(&self) -> usize {
        let memos = memory::table(&self.on_states) + memory::table(&self.on_structures);
        self.stored_bytes + self.unifier.bytes() + memory::table(&self.starts) + memos
    }

    fn check(&mut self) -> Result<(), LimitReached> {
        self.budget.spend(self.unifier.take_work());
        self.budget.check_memory(self.beside + self.bytes())
    }

    /// How many structures a state has, and how many more features the largest has than all the
    /// variants together, which takes repetition.
    pub(super) fn growth(&self, state: State) -> (usize, usize) {
        let members = &self.states[state.index()];
        let features = members.iter().map(|&member| self.structures[member as usize].arcs.len());
        (members.len(), features.max().unwrap_or(0).saturating_sub(self.stated))
    }

    fn store(&mut self, roots: &[Ref]) -> u32 {
        let structure = self.unifier.extract(roots);
        self.structures.get_index_of(structure).unwrap_or_else(|| {
            self.stored_bytes += structure.bytes();
            self.structures.insert_full(structure.clone()).0
        }) as u32
    }

    fn state(&mut self, mut members: SmallVec<[u32; 4]>) -> Option<State> {
        members.sort_unstable();
        members.dedup();
        let bytes = memory::indexed::<SmallVec<[u32; 4]>>() + size_of_val(&members[..]);
        let (index, is_new) = (!members.is_empty()).then(|| self.states.insert_full(members))?;
        self.stored_bytes += if is_new { bytes } else { 0 };
        Some(State::new(index))
    }

    /// The state in which each routine of `tree` starts; none if every reading clashes.
    pub(super) fn start(
        &mut self,
        tree: TreeId,
        routines: &[Routine],
        clashes: Clashes,
    ) -> Result<Vec<State>, LimitReached> {
        let Some(selection) = self.selection else { return Ok(vec![FEATURELESS; routines.len()]) };
        let key = (selection.template_of(tree), selection.readings(tree), clashes);
        if let Some(known) = self.starts.get(&key) {
            return Ok(known.clone());
        }
        let mut variants = IndexSet::<_, FxBuildHasher>::default();
        let mut members = vec![SmallVec::new(); routines.len()];
        for reading in 0..key.1.len() {
            let variant = Variant::new(selection, tree, reading, &mut self.unifier, self.budget)?;
            if variant.is_faulty && clashes == Clashes::Fail {
                continue;
            }
            let (number, true) = variants.insert_full(variant) else { continue };
            let variant = &variants[number];
            self.stored_bytes += variant.whole.bytes();
            self.stated += variant.whole.arcs.len();
            self.unifier.clear();
            // It is first in the unifier, so its cells keep their numbers.
            self.unifier.load(&variant.whole);
            for (routine, members) in routines.iter().zip(&mut members) {
                members.push(self.store(&routine.roots(selection.tag(), variant, number)));
                self.budget.spend(routine.moves.len() + variant.whole.cells.len());
                self.check()?;
            }
        }
        let states: Vec<_> = members.into_iter().filter_map(|set| self.state(set)).collect();
        self.starts.insert(key, states.clone());
        Ok(states)
    }

    /// The state of a host after an operation with a part, unless that fails.
    #[inline]
    pub(super) fn apply(&mut self, task: Task<State>) -> Option<State> {
        let (operation, _, host, part) = task;
        if host == FEATURELESS || (part == FEATURELESS && operation == Operation::Take) {
            return Some(host);
        }
        self.on_states.get(&task).copied().unwrap_or_else(|| self.apply_anew(task))
    }

    fn apply_anew(&mut self, task: Task<State>) -> Option<State> {
        let ((operation, clashes, host, part), mut members) = (task, SmallVec::new());
        let [hosts, parts] = [host, part].map(|state| self.states[state.index()].clone());
        for (&host, &part) in
            hosts.iter().flat_map(|host| parts.iter().map(move |part| (host, part)))
        {
            if self.stopped.is_some() {
                return None;
            }
            let task = (operation, clashes, host, part);
            members.extend(self.on_structures.get(&task).copied().unwrap_or_else(|| {
                let result = self.unify(task);
                *self.on_structures.entry(task).or_insert(result)
            }));
            self.stopped = self.check().err();
        }
        let state = self.state(members);
        *self.on_states.entry(task).or_insert(state)
    }

    fn unify(&mut self, (operation, clashes, host, part): Task<u32>) -> Option<u32> {
        let [host, part] = [host, part].map(|structure| &self.structures[structure as usize]);
        if operation == Operation::Join && host.roots[0] != part.roots[0] {
            return None;
        }
        let unifier = &mut self.unifier;
        unifier.clear();
        let (mut host, part) = (unifier.load(host), unifier.load(part));
        let mut unifies =
            |left, right| unifier.unify(left, right).is_none() || clashes == Clashes::Overlook;
        let (stands, used) = match operation {
            Operation::Take | Operation::Join => {
                (host.iter().zip(&part).all(|(&ours, &theirs)| unifies(ours, theirs)), part.len())
            }
            Operation::Adjoin => {
                let bottom = std::mem::replace(&mut host[1], part[1]);
                (unifies(bottom, part[2]) && unifies(host[0], part[0]), 0)
            }
            Operation::Close => (unifies(host[0], host[1]), 2),
        };
        stands.then(|| self.store(&host[used..]))
    }

    /// Whether an initial tree in this state may be a sentence.
    pub(super) fn accepts(&mut self, state: State) -> Result<bool, LimitReached> {
        let Some(selection) = self.selection else { return Ok(true) };
        for member in self.states[state.index()].clone() {
            self.unifier.clear();
            let top = self.unifier.load(&self.structures[member as usize])[0];
            if Nodes::demand_of_root(&selection.grammar, top, &mut self.unifier).is_none() {
                return Ok(true);
            }
            self.check()?;
        }
        Ok(false)
    }
}
