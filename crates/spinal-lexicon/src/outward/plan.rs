//! The routines of all trees as one table of steps.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;
use spinal_deduce::{Budget, LimitReached};
use spinal_grammar::tag::{Adjunction, Label, NodeId, NodeKind, Tag, TreeId, TreeSetId};
use spinal_grammar::{DenseId, Terminal, dense_id};

use super::features::{Clashes, Features, State};
use super::routine::{Move, Routine, Side, routines};

dense_id! {
    /// A [`Step`].
    pub(super) StepId
}
dense_id! {
    /// An [`Adjunction`].
    pub(super) ConstraintId
}

/// What can be added beside a host.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Part {
    Word(Terminal),
    Foot,
    Empty,
    /// An initial tree.
    Phrase(Label),
    Branch(NodeId),
}

/// What a host can wait for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Kind {
    Beside(Part, Side),
    Around(TreeSetId),
}

/// What an item does next.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Action {
    Take(Part, Side),
    /// Takes auxiliary trees, as far as its constraint allows.
    Pile,
    /// It is finished, and is this part.
    Be(Part),
    /// It is an auxiliary tree of these sets, finished but for adjunction at its root.
    Adjoin(SmallVec<[TreeSetId; 2]>),
}

/// A step with the constraint that holds there: that of the outermost root in a pile.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Place {
    pub(super) step: StepId,
    pub(super) constraint: ConstraintId,
}

#[derive(Clone, Debug)]
pub(super) struct Step {
    pub(super) action: Action,
    /// Where it leads, unless it is an end.
    pub(super) next: Option<Place>,
    /// Its tree, unless trees share it, as they do ends and the piles at initial roots.
    pub(super) tree: Option<TreeId>,
    /// The site that it fills, likewise.
    pub(super) site: Option<NodeId>,
}

#[derive(Default)]
pub(super) struct Plan {
    steps: Vec<Step>,
    constraints: IndexSet<Adjunction, FxBuildHasher>,
    shared: FxHashMap<(Action, Option<Place>), StepId>,
    /// For each part, whether some step takes it on the left, and on the right.
    sides: FxHashMap<Part, [bool; 2]>,
    /// The first step of each routine, with its features and the clashes overlooked in them.
    pub(super) starts: Vec<(Place, State, u8)>,
}

const NO_ADJUNCTION: Adjunction = Adjunction { trees: None, optional: true };

impl Plan {
    /// The steps of the trees that have a reading whose features stand, or of all if `is_tolerant`.
    pub(super) fn new(
        tag: &Tag,
        features: &mut Features,
        is_tolerant: bool,
        budget: &Budget,
    ) -> Result<Self, LimitReached> {
        let mut plan = Self::default();
        let mut sets = vec![SmallVec::new(); tag.trees().len()];
        for (set, trees) in tag.tree_sets() {
            budget.spend(trees.len());
            trees.iter().for_each(|tree| sets[tree.index()].push(set));
        }
        for ((id, tree), sets) in tag.trees().zip(sets) {
            budget.check_memory(plan.bytes() + features.bytes())?;
            let is_dead = |node| tag.node(node).adjunction.is_unsatisfiable();
            if tree.nodes().any(is_dead) || (tree.foot.is_some() && sets.is_empty()) {
                continue;
            }
            let routines = routines(tag, id);
            let mut states = features.start(id, &routines, Clashes::Fail)?;
            let is_faulty = states.is_empty();
            if is_faulty && is_tolerant {
                states = features.start(id, &routines, Clashes::Overlook)?;
            }
            for (routine, state) in routines.iter().zip(states) {
                let end = match tree.foot {
                    _ if routine.top != tree.root => plan.end(Part::Branch(routine.top)),
                    None => plan.end(Part::Phrase(tree.label)),
                    Some(_) => {
                        let step = plan.share(Action::Adjoin(sets.clone()), None);
                        plan.place(step, tag.node(tree.root).adjunction)
                    }
                };
                let first = plan.add(tag, routine, end);
                plan.starts.push((first, state, u8::from(is_faulty && routine.top == tree.root)));
            }
        }
        Ok(plan)
    }

    /// Adds the steps of `routine`, from the last, and gives the first.
    fn add(&mut self, tag: &Tag, routine: &Routine, end: Place) -> Place {
        let tree = tag.node(routine.top).tree;
        routine.moves.iter().rev().fold(end, |next, &one| {
            let (action, site) = match one {
                Move::Adjoin(node) if node == tag.tree(tree).root => {
                    let step = self.share(Action::Pile, Some(next));
                    return self.place(step, tag.node(node).adjunction);
                }
                Move::Adjoin(node) => (Action::Pile, Some(node)),
                Move::Branch(node, side) => (Action::Take(Part::Branch(node), side), None),
                Move::Leaf(node, side) => match tag.node(node).kind {
                    NodeKind::Substitution(label) => {
                        (Action::Take(Part::Phrase(label), side), Some(node))
                    }
                    NodeKind::Word(word) => (Action::Take(Part::Word(word), side), None),
                    NodeKind::Foot(_) => (Action::Take(Part::Foot, side), None),
                    _ => (Action::Take(Part::Empty, side), None),
                },
            };
            if let Action::Take(part, side) = action {
                self.sides.entry(part).or_default()[side as usize] = true;
            }
            self.steps.push(Step { action, next: Some(next), tree: Some(tree), site });
            let constraint = site.map_or(NO_ADJUNCTION, |site| tag.node(site).adjunction);
            self.place(StepId::new(self.steps.len() - 1), constraint)
        })
    }

    /// The step at which an item is `part`.
    pub(super) fn end(&mut self, part: Part) -> Place {
        let step = self.share(Action::Be(part), None);
        self.place(step, NO_ADJUNCTION)
    }

    fn share(&mut self, action: Action, next: Option<Place>) -> StepId {
        *self.shared.entry((action.clone(), next)).or_insert_with(|| {
            self.steps.push(Step { action, next, tree: None, site: None });
            StepId::new(self.steps.len() - 1)
        })
    }

    fn place(&mut self, step: StepId, constraint: Adjunction) -> Place {
        Place { step, constraint: ConstraintId::new(self.constraints.insert_full(constraint).0) }
    }

    pub(super) fn step(&self, step: StepId) -> &Step {
        &self.steps[step.index()]
    }

    pub(super) fn constraint(&self, place: Place) -> Adjunction {
        self.constraints[place.constraint.index()]
    }

    /// The sides on which some step takes `part`.
    pub(super) fn sides(&self, part: Part) -> impl Iterator<Item = Side> + use<> {
        let taken = self.sides.get(&part).copied().unwrap_or_default();
        [Side::Left, Side::Right].into_iter().filter(move |&side| taken[side as usize])
    }

    pub(super) fn bytes(&self) -> usize {
        2 * size_of_val(&self.steps[..]) + crate::memory::table(&self.shared)
    }
}
