//! Sets of states, one for each choice of readings that still stands.
//!
//! This is the subset construction: every derivation leads to exactly one set, and so counts once.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;
use spinal_deduce::LimitReached;
use spinal_grammar::tag::{Event, NodeId, TreeId};
use spinal_grammar::{DenseId, dense_id};

use super::states::{Outcome, State, States};
use crate::memory;

dense_id! {
    /// A sorted set of states that is not empty.
    pub(super) SetId
}

type Set = SmallVec<[State; 2]>;

/// The features of what a forest node stands for: a bag, a finished tree, both or neither.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Pool {
    bag: Option<SetId>,
    tree: Option<SetId>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum SetStep {
    Decide(NodeId, Option<SetId>),
    Pool(SetId, SetId),
    Finish(TreeId, Option<SetId>),
}

pub(super) struct Sets<'a> {
    states: States<'a>,
    sets: IndexSet<Set, FxBuildHasher>,
    steps: FxHashMap<SetStep, Option<SetId>>,
    members: usize,
}

impl<'a> Sets<'a> {
    pub(super) fn new(states: States<'a>) -> Self {
        Self { states, sets: IndexSet::default(), steps: FxHashMap::default(), members: 0 }
    }

    fn own_bytes(&self) -> usize {
        self.members * size_of::<State>()
            + self.sets.len() * (memory::indexed::<Set>() + memory::BLOCK)
            + memory::table(&self.steps)
    }

    /// Notes that its user has taken `bytes`, and gives all that the two have.
    pub(super) fn beside(&mut self, bytes: usize) -> usize {
        self.states.beside = bytes + self.own_bytes();
        self.states.beside + self.states.bytes()
    }

    fn members(&self, set: Option<SetId>) -> &[State] {
        set.map_or(&[], |set| &self.sets[set.index()])
    }

    /// How many states the finished tree in `pool` has, and the most that one has grown.
    pub(super) fn extent(&self, pool: Pool) -> (usize, usize) {
        let states = self.members(pool.tree);
        (states.len(), states.iter().map(|&state| self.states.growth(state)).max().unwrap_or(0))
    }

    pub(super) fn pool(&mut self, first: Pool, second: Pool) -> Outcome<Pool> {
        let tree = first.tree.or(second.tree);
        Ok(match first.bag.zip(second.bag) {
            Some((first, second)) => {
                self.take(SetStep::Pool(first, second))?.map(|bag| Pool { bag: Some(bag), tree })
            }
            None => Some(Pool { bag: first.bag.or(second.bag), tree }),
        })
    }

    pub(super) fn apply(&mut self, pool: Pool, event: Event) -> Outcome<Pool> {
        let (step, rest) = match event {
            Event::Attach(site) => (SetStep::Decide(site, pool.tree), Pool { tree: None, ..pool }),
            Event::Skip(site) => (SetStep::Decide(site, None), pool),
            Event::Finish(tree) => {
                let tree = self.take(SetStep::Finish(tree, pool.bag))?;
                return Ok(tree.map(|tree| Pool { bag: None, tree: Some(tree) }));
            }
        };
        match self.take(step)? {
            None => Ok(None),
            bag => self.pool(rest, Pool { bag, tree: None }),
        }
    }

    /// Whether `event` can happen at all. Most trees of a family clash with any one form of a verb.
    pub(super) fn allows(&mut self, event: Event) -> Result<bool, LimitReached> {
        let tree = match event {
            Event::Skip(site) => return Ok(self.take(SetStep::Decide(site, None))?.is_some()),
            Event::Attach(site) => self.states.selection.tag().node(site).tree,
            Event::Finish(tree) => tree,
        };
        Ok(!self.states.variants(tree)?.is_empty())
    }

    /// Whether the finished tree in `pool` may be a sentence.
    pub(super) fn accepts(&mut self, pool: Pool) -> Result<bool, LimitReached> {
        for tree in self.members(pool.tree).to_vec() {
            if self.states.accept(tree)?.is_some() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn take(&mut self, step: SetStep) -> Outcome<SetId> {
        if let Some(&known) = self.steps.get(&step) {
            return Ok(known);
        }
        let mut set = self.compute(step)?;
        set.sort_unstable();
        set.dedup();
        set.shrink_to_fit();
        let id = (!set.is_empty()).then(|| {
            let (index, is_new) = self.sets.insert_full(set);
            self.members += if is_new { self.sets[index].len() } else { 0 };
            SetId::new(index)
        });
        self.steps.insert(step, id);
        Ok(id)
    }

    fn compute(&mut self, step: SetStep) -> Result<Set, LimitReached> {
        let Self { states, sets, .. } = self;
        let mut set = Set::new();
        match step {
            SetStep::Decide(site, attached) => {
                let tag = states.selection.tag();
                let (tree, place) = (tag.node(site).tree, tag.place(site));
                for (variant, _) in states.variants(tree)? {
                    let Some(attached) = attached else {
                        set.extend(states.decide(variant, place, None)?);
                        continue;
                    };
                    for &tree in &sets[attached.index()] {
                        set.extend(states.decide(variant, place, Some(tree))?);
                    }
                }
            }
            SetStep::Pool(first, second) => {
                // Sets are sorted by stage, and the states of one stage have one variant.
                let runs = sets[second.index()].chunk_by(State::has_stage_of);
                let mut runs: SmallVec<[_; 4]> =
                    runs.map(|run| (states.variant_of(run[0]), run)).collect();
                runs.sort_by_key(|run| run.0);
                for &ours in &sets[first.index()] {
                    let variant = states.variant_of(ours);
                    let alike = &runs[runs.partition_point(|run| run.0 < variant)..];
                    for &theirs in
                        alike.iter().take_while(|run| run.0 == variant).flat_map(|run| run.1)
                    {
                        set.extend(states.pool(ours, theirs)?);
                    }
                }
            }
            SetStep::Finish(_, Some(bags)) => {
                for &bag in &sets[bags.index()] {
                    set.extend(states.finish(bag)?);
                }
            }
            SetStep::Finish(tree, None) => {
                for (variant, _) in states.variants(tree)? {
                    let bag = states.start(variant);
                    set.extend(states.finish(bag)?);
                }
            }
        }
        Ok(set)
    }
}
