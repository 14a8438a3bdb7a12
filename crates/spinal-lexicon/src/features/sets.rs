//! Sets of states, one for each choice of readings that still stands.
//!
//! This is the subset construction: every derivation leads to exactly one set, and so counts once.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;
use spinal_deduce::{Budget, LimitReached};
use spinal_grammar::tag::{Event, NodeId, TreeId};
use spinal_grammar::{DenseId, dense_id};

use super::states::{State, States};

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
enum Step {
    Decide(NodeId, Option<SetId>),
    Pool(SetId, SetId),
    Finish(TreeId, Option<SetId>),
}

pub(super) struct Sets<'a> {
    states: States<'a>,
    budget: &'a Budget,
    sets: IndexSet<Set, FxBuildHasher>,
    steps: FxHashMap<Step, Option<SetId>>,
    members: usize,
}

/// The result of a step, unless features clash.
type Outcome<T> = Result<Option<T>, LimitReached>;

impl<'a> Sets<'a> {
    pub(super) fn new(states: States<'a>, budget: &'a Budget) -> Self {
        Self { states, budget, sets: IndexSet::default(), steps: FxHashMap::default(), members: 0 }
    }

    pub(super) fn bytes(&self) -> usize {
        self.states.bytes()
            + self.members * size_of::<State>()
            + self.sets.capacity() * 2 * size_of::<Set>()
            + self.steps.capacity() * size_of::<(Step, Option<SetId>)>()
    }

    fn members(&self, set: Option<SetId>) -> &[State] {
        set.map_or(&[], |set| &self.sets[set.index()])
    }

    /// How many states the finished tree in `pool` has, and the most features in one of them.
    pub(super) fn extent(&self, pool: Pool) -> (usize, usize) {
        let states = self.members(pool.tree);
        (states.len(), states.iter().map(|&state| self.states.size(state)).max().unwrap_or(0))
    }

    /// Whether `pool` stands only by overlooking a clash.
    pub(super) fn is_faulty(&self, pool: Pool) -> bool {
        let all_faulty = |set| self.members(Some(set)).iter().all(|state| state.faults > 0);
        pool.bag.is_some_and(all_faulty) || pool.tree.is_some_and(all_faulty)
    }

    pub(super) fn pool(&mut self, first: Pool, second: Pool) -> Outcome<Pool> {
        let tree = first.tree.or(second.tree);
        Ok(match first.bag.zip(second.bag) {
            Some((first, second)) => {
                self.take(Step::Pool(first, second))?.map(|bag| Pool { bag: Some(bag), tree })
            }
            None => Some(Pool { bag: first.bag.or(second.bag), tree }),
        })
    }

    pub(super) fn apply(&mut self, pool: Pool, event: Event) -> Outcome<Pool> {
        let (step, rest) = match event {
            Event::Attach(site) => (Step::Decide(site, pool.tree), Pool { tree: None, ..pool }),
            Event::Skip(site) => (Step::Decide(site, None), pool),
            Event::Finish(tree) => {
                let tree = self.take(Step::Finish(tree, pool.bag))?;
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
            Event::Skip(site) => return Ok(self.take(Step::Decide(site, None))?.is_some()),
            Event::Attach(site) => self.states.selection.tag().node(site).tree,
            Event::Finish(tree) => tree,
        };
        Ok(!self.states.variants(tree, self.budget)?.is_empty())
    }

    /// Whether the finished tree in `pool` may be a sentence.
    pub(super) fn accepts(&mut self, pool: Pool) -> bool {
        self.members(pool.tree).to_vec().into_iter().any(|tree| self.states.accept(tree).is_some())
    }

    fn take(&mut self, step: Step) -> Outcome<SetId> {
        if let Some(&known) = self.steps.get(&step) {
            return Ok(known);
        }
        let mut set = self.compute(step)?;
        set.sort_unstable();
        set.dedup();
        let id = (!set.is_empty()).then(|| {
            let (index, is_new) = self.sets.insert_full(set);
            self.members += if is_new { self.sets[index].len() } else { 0 };
            SetId::new(index)
        });
        self.steps.insert(step, id);
        Ok(id)
    }

    fn compute(&mut self, step: Step) -> Result<Set, LimitReached> {
        let Self { states, sets, budget, .. } = self;
        let mut set = Set::new();
        match step {
            Step::Decide(site, attached) => {
                let tag = states.selection.tag();
                let tree = tag.node(site).tree;
                let place = tag.place(site);
                for (variant, _) in states.variants(tree, budget)? {
                    budget.check_memory(states.bytes())?;
                    match attached {
                        Some(attached) => set.extend(
                            sets[attached.index()]
                                .iter()
                                .filter_map(|&tree| states.decide(variant, place, Some(tree))),
                        ),
                        None => set.extend(states.decide(variant, place, None)),
                    }
                }
            }
            Step::Pool(first, second) => {
                for &ours in &sets[first.index()] {
                    budget.check_memory(states.bytes())?;
                    for &theirs in &sets[second.index()] {
                        if states.variant_of(ours) == states.variant_of(theirs) {
                            set.extend(states.pool(ours, theirs));
                        }
                    }
                }
            }
            Step::Finish(_, Some(bag)) => {
                set.extend(sets[bag.index()].iter().filter_map(|&bag| states.finish(bag)))
            }
            Step::Finish(tree, None) => {
                for (variant, _) in states.variants(tree, budget)? {
                    let bag = states.start(variant);
                    set.extend(states.finish(bag));
                }
            }
        }
        Ok(set)
    }
}
