//! The rules as they apply to one grammar and sentence: states, and the steps between them.
//!
//! Each rule is written once, as steps. The table is filled by running them forwards and read by
//! running them backwards, so the two cannot disagree.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxBuildHasher;
use spinal_grammar::tag::{Adjunction, Event, Label, NodeId, TreeSetId};
use spinal_grammar::{DenseId, Terminal, dense_id};

use super::bounds::Window;
use super::span::Join;

/// A set that keeps the order of insertion.
pub(super) type Ordered<T> = IndexSet<T, FxBuildHasher>;

spinal_deduce::rules! {
    pub(super) enum Rule {
        Word = "word",
        Empty = "empty",
        Foot = "foot",
        Children = "children",
        Substitute = "substitute",
        Initial = "initial",
        Light = "light",
        Wrap = "wrap",
        Skip = "skip",
        PileOutside = "pile-outside",
        CloseOutside = "close-outside",
        Fill = "fill",
        Ascend = "ascend",
        Enter = "enter",
        Descend = "descend",
        PileInside = "pile-inside",
        CloseInside = "close-inside",
    }
}

dense_id! {
    pub(super) StateId
}

/// The side of its foot on which a light tree lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Flank {
    Left,
    Right,
}

impl Flank {
    pub(super) fn outside(self) -> Join {
        if self == Self::Left { Join::OutsideLeft } else { Join::OutsideRight }
    }

    pub(super) fn inside(self) -> Join {
        if self == Self::Left { Join::InsideLeft } else { Join::InsideRight }
    }
}

/// Light trees that no rule need tell apart: of one set, with like roots, on one side.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Light {
    pub(super) set: TreeSetId,
    pub(super) root: Adjunction,
    pub(super) side: Flank,
}

/// What an item says of its span.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum State {
    Word(Terminal),
    Empty,
    /// The siblings from the one to the other, all off the spine.
    Run(NodeId, NodeId),
    /// A whole initial tree.
    Initial(Label),
    /// A light tree without its foot, and with nothing yet at its root.
    Light(Light),
    /// A whole auxiliary tree of this set, whose adjunction wraps.
    Wrap(TreeSetId),
    /// A node before any adjunction.
    Bot(NodeId),
    /// A node under at least one light tree, the last of which has a root like this.
    Up(NodeId, Adjunction),
    /// A node with its adjunctions done.
    Top(NodeId),
    /// A spine node's `Top` with its left siblings.
    Ascending(NodeId),
    /// From above the wrapping node down to just above this spine node; or, with a set, through
    /// light trees at that node, the innermost of which is in the set.
    Down(NodeId, NodeId, Option<TreeSetId>),
    /// From above the wrapping node down through all adjunctions at this spine node.
    Below(NodeId, NodeId),
    /// On the way to `Down` at this spine node, with its left siblings done.
    Descending(NodeId, NodeId),
}

/// The antecedents of a step.
#[derive(Clone, Copy, Debug)]
pub(super) enum Body {
    Axiom,
    From(StateId),
    Join { host: StateId, join: Join, piece: StateId },
}

/// One rule at one place in the grammar.
#[derive(Clone, Copy, Debug)]
pub(super) struct RuleInstance {
    pub(super) rule: Rule,
    pub(super) head: StateId,
    pub(super) body: Body,
    pub(super) event: Option<Event>,
}

/// A way to reach a state by piling light trees at `site` on an item of `base`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pile {
    pub(super) site: NodeId,
    pub(super) set: TreeSetId,
    pub(super) base: StateId,
    pub(super) inside: bool,
}

/// All that is known of a state.
#[derive(Debug)]
pub(super) struct Entry {
    pub(super) window: Window,
    /// The steps that give it.
    pub(super) steps: Vec<RuleInstance>,
    /// What its `close` steps amount to.
    pub(super) piles: Vec<Pile>,
}

pub(super) struct Plan {
    pub(super) states: IndexMap<State, Entry, FxBuildHasher>,
    pub(super) goal: StateId,
    /// The state of each word that some tree needs, and where it occurs.
    pub(super) words: Vec<(StateId, Vec<u32>)>,
    /// For each set, its light trees.
    pub(super) lights: Vec<Vec<(Light, StateId)>>,
    /// For each tree, its root.
    pub(super) roots: Vec<NodeId>,
    pub(super) length: u32,
}

impl Plan {
    pub(super) fn entry(&self, id: StateId) -> &Entry {
        &self.states[id.index()]
    }

    pub(super) fn state(&self, id: StateId) -> State {
        *self.states.get_index(id.index()).expect("ids are places in `states`").0
    }

    /// The sets from which a pile can draw its trees, if the innermost is in `set`.
    fn sets_in_pile(&self, set: TreeSetId) -> Ordered<TreeSetId> {
        let mut sets = Ordered::from_iter([set]);
        let mut visited = 0;
        while let Some(set) = sets.get_index(visited) {
            visited += 1;
            sets.extend(self.lights[set.index()].iter().filter_map(|(light, _)| light.root.trees));
        }
        sets
    }

    /// The light trees of all those sets.
    pub(super) fn lights_in_pile(&self, set: TreeSetId) -> Vec<(Light, StateId)> {
        self.sets_in_pile(set).iter().flat_map(|set| &self.lights[set.index()]).copied().collect()
    }
}
