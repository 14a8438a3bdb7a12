//! A set of categories, perhaps infinite, as a finite automaton that reads stacks from the bottom.
//!
//! The state `(A, s)` is reached by a stack `α` if `A[α s]` is in the set. It reads the first of `s`,
//! or jumps to `(A, t)` if a rule turns `A[.. s]` into `A[.. t]`. The state `(A, [])` accepts.

use std::collections::BTreeMap;
use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;
use spinal_deduce::{Budget, LimitReached};

use super::Untranslated;

/// Arguments by number, with the top last.
pub(super) type Stack = SmallVec<[u32; 4]>;

/// A target by number, with arguments.
pub(super) type Stacked = (u32, Stack);

#[derive(Default)]
pub(super) struct Stacks {
    states: IndexSet<Stacked, FxBuildHasher>,
    /// Where each state's one argument leads.
    after: Vec<u32>,
    jumps: IndexSet<(u32, u32), FxBuildHasher>,
    starts: IndexSet<u32, FxBuildHasher>,
}

impl Stacks {
    fn state(&mut self, (target, stack): &Stacked) -> u32 {
        let mut state = u32::MAX;
        for start in (0..=stack.len()).rev() {
            let (number, is_new) = self.states.insert_full((*target, stack[start..].into()));
            self.after.extend(is_new.then_some(state));
            state = number as u32;
        }
        state
    }

    pub(super) fn add(&mut self, category: &Stacked) {
        let state = self.state(category);
        self.starts.insert(state);
    }

    /// Says that what ends as `from` may end as `to` instead.
    pub(super) fn rewrite(&mut self, from: &Stacked, to: &Stacked) {
        let jump = (self.state(from), self.state(to));
        self.jumps.extend(Some(jump).filter(|(from, to)| from != to));
    }

    /// A number that grows with each change.
    pub(super) fn size(&self) -> usize {
        self.states.len() + self.jumps.len() + self.starts.len()
    }

    /// The endings that rules can be applied to. After [`Self::expose`] they include every top.
    pub(super) fn endings(&self) -> impl Iterator<Item = &Stacked> {
        self.states.iter()
    }

    /// Gives each argument that can come to the top an ending of its own, and so each two on top
    /// that are `wanted`.
    pub(super) fn expose(
        &mut self,
        wanted: impl Fn(u32, u32) -> bool,
        budget: &Budget,
    ) -> Result<(), LimitReached> {
        let count = self.states.len();
        let jumps_to = lists(count, self.jumps.iter().map(|&(from, to)| (to, from)));
        let before =
            lists(count, self.after.iter().copied().zip(0..).filter(|one| one.0 != u32::MAX));
        let mut rewritings = Vec::new();
        for (state, (target, top)) in (0..).zip(&self.states).filter(|(_, (_, top))| top.len() < 2)
        {
            for source in reached(&jumps_to, vec![state], budget)? {
                for &longer in &before[source as usize] {
                    let ending = &self.states[longer as usize];
                    if top.first().is_none_or(|&top| wanted(ending.1[0], top)) {
                        let kept = ending.1[..1].iter().chain(top).copied().collect();
                        rewritings.push((ending.clone(), (*target, kept)));
                    }
                }
            }
            budget.check_memory(rewritings.len() * 2 * size_of::<(Stacked, Stacked)>())?;
        }
        rewritings.iter().for_each(|(from, to)| self.rewrite(from, to));
        Ok(())
    }

    pub(super) fn reader(&self) -> Reader<'_> {
        let (sets, moves, starts) = Default::default();
        let jumps = lists(self.states.len(), self.jumps.iter().copied());
        Reader { stacks: self, jumps, sets, moves, starts, bytes: 0 }
    }
}

fn lists(count: usize, pairs: impl Iterator<Item = (u32, u32)>) -> Vec<Vec<u32>> {
    let mut lists = vec![Vec::new(); count];
    pairs.for_each(|(from, to)| lists[from as usize].push(to));
    lists
}

/// All that `edges` lead to from `states`, sorted.
fn reached(
    edges: &[Vec<u32>],
    mut states: Vec<u32>,
    budget: &Budget,
) -> Result<Vec<u32>, LimitReached> {
    let mut seen = FxHashSet::default();
    while let Some(state) = states.pop() {
        if seen.insert(state) {
            budget.spend(edges[state as usize].len());
            states.extend(&edges[state as usize]);
        }
    }
    budget.check_time()?;
    states.extend(seen);
    states.sort_unstable();
    Ok(states)
}

/// Whether a set of states accepts, and the set that each argument leads to.
type Moves = Rc<(bool, Vec<(u32, usize)>)>;

/// The automaton made deterministic, as far as it is read.
pub(super) struct Reader<'a> {
    stacks: &'a Stacks,
    jumps: Vec<Vec<u32>>,
    /// Sets of states before their jumps.
    sets: IndexSet<Vec<u32>, FxBuildHasher>,
    moves: FxHashMap<usize, Moves>,
    starts: FxHashMap<u32, usize>,
    bytes: usize,
}

impl Reader<'_> {
    fn moves(&mut self, set: usize, budget: &Budget) -> Result<Moves, LimitReached> {
        if let Some(known) = self.moves.get(&set) {
            return Ok(known.clone());
        }
        let (mut accepts, mut next) = (false, BTreeMap::<u32, Vec<u32>>::new());
        for state in reached(&self.jumps, self.sets[set].clone(), budget)? {
            match self.stacks.states[state as usize].1.first() {
                Some(&argument) => {
                    next.entry(argument).or_default().push(self.stacks.after[state as usize])
                }
                None => accepts = true,
            }
            self.bytes += 32;
        }
        let next = next.into_iter().map(|(argument, mut states)| {
            states.sort_unstable();
            (argument, self.sets.insert_full(states).0)
        });
        let moves = Rc::new((accepts, next.collect()));
        Ok(self.moves.entry(set).or_insert(moves).clone())
    }

    /// The stacks of `target` all of whose beginnings `admits`, unless they are over `most`, or as
    /// costly to find.
    pub(super) fn stacks(
        &mut self,
        target: u32,
        admits: impl Fn(&[u32]) -> bool,
        most: usize,
        budget: &Budget,
    ) -> Result<Vec<Stack>, Untranslated> {
        let start = *self.starts.entry(target).or_insert_with(|| {
            let starts = self.stacks.starts.iter().copied();
            let own = starts.filter(|&state| self.stacks.states[state as usize].0 == target);
            self.sets.insert_full(own.collect()).0
        });
        let (mut found, mut ahead, mut bytes) = (Vec::new(), vec![(start, Stack::new())], 0);
        while let Some((set, stack)) = ahead.pop() {
            let (accepts, next) = &*self.moves(set, budget)?;
            for &(argument, set) in next.iter().rev() {
                let longer: Stack = stack.iter().copied().chain([argument]).collect();
                if admits(&longer) {
                    bytes += 64 + size_of_val(&longer[..]);
                    ahead.push((set, longer));
                }
            }
            budget.spend(next.len() * (1 + stack.len()));
            budget.check_memory(self.bytes + bytes)?;
            found.extend(accepts.then_some(stack));
            if found.len() > most || bytes / 512 > most {
                return Err(Untranslated::TooLarge);
            }
        }
        Ok(found)
    }
}
