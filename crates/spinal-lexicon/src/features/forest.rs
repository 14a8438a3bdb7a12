//! Features on a packed forest: each node is split by the features that its derivations give it.
//!
//! An edge asks for its parts one at a time, and only while those before have some state. So what
//! lies beside a clash is never unfolded, and a cycle needs no special case. The cost is that of
//! the edges unfolded, times the combinations of their parts' states.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};
use spinal_deduce::{Budget, Edge, Hypergraph, LimitReached, StoredGraph};
use spinal_grammar::tag::{Event, NodeKind, Tag};

use super::sets::{Pool, Sets};
use super::states::States;
use crate::Selection;

/// Bounds on trees that have no word, which can pile up without end.
const MOST_FEATURES: usize = 2_000;
const MOST_STATES: usize = 2_000;
/// The most states of one node that overlook a clash.
const MOST_FAULTY: usize = 24;

/// The derivations of a forest whose features unify, in the same language of events.
#[derive(Clone, Debug)]
pub struct FeatureForest {
    graph: StoredGraph<Option<Event>>,
    root: u32,
}

impl FeatureForest {
    /// The node that stands for the sentence.
    pub fn root(&self) -> u32 {
        self.root
    }

    /// About how much memory it takes.
    pub fn bytes(&self) -> usize {
        self.graph.bytes()
    }
}

impl Hypergraph for FeatureForest {
    type Node = u32;
    type Label = Option<Event>;

    fn edges(&self, node: u32) -> Vec<Edge<u32, Option<Event>>> {
        self.graph.edges(node)
    }
}

impl Selection<'_> {
    /// The derivations of `root` whose features unify, if any do. `forest` is over [`Self::tag`].
    ///
    /// Each is there exactly as often as before, so counting the result counts them.
    pub fn unify<G: Hypergraph<Label = Option<Event>>>(
        &self,
        forest: &G,
        root: G::Node,
        budget: &Budget,
    ) -> Result<Option<FeatureForest>, LimitReached> {
        Splitter::new(self, forest, 0, budget).run(root, usize::MAX)
    }
}

/// Whether some tree might be used again and again without adding a word.
fn may_cycle(tag: &Tag) -> bool {
    tag.trees().any(|(_, tree)| {
        // Unless an initial tree has no word, substitution brings one.
        !tree.nodes().any(|node| match tag.node(node).kind {
            NodeKind::Word(_) => true,
            NodeKind::Substitution(_) => tree.foot.is_some(),
            _ => false,
        })
    })
}

/// A node of the input.
#[derive(Default)]
struct Slot {
    /// The states announced so far, each with its node in the output.
    states: SmallVec<[(Pool, u32); 1]>,
    waiting: SmallVec<[Progress; 1]>,
    /// The states found so far, announced or not: those that count against a limit.
    counted: usize,
}

/// An edge of the input with states for its first parts.
#[derive(Clone)]
struct Progress {
    edge: u32,
    pool: Pool,
    parts: SmallVec<[u32; 3]>,
}

pub(super) struct Splitter<'a, G: Hypergraph> {
    forest: &'a G,
    budget: &'a Budget,
    sets: Sets<'a>,
    may_grow: bool,
    is_tolerant: bool,
    slot_of: FxHashMap<G::Node, u32>,
    slots: Vec<Slot>,
    /// Each edge unfolded so far, after the slot that it derives.
    edges: Vec<(u32, Edge<G::Node, Option<Event>>)>,
    split: FxHashMap<(u32, Pool), u32>,
    output: StoredGraph<Option<Event>>,
    ready: Vec<Progress>,
    unannounced: VecDeque<(u32, Pool, u32)>,
    waiting: usize,
}

impl<'a, G: Hypergraph<Label = Option<Event>>> Splitter<'a, G> {
    /// Derivations may have up to `tolerance` clashes.
    pub(super) fn new(
        selection: &'a Selection,
        forest: &'a G,
        tolerance: u8,
        budget: &'a Budget,
    ) -> Self {
        Self {
            forest,
            budget,
            sets: Sets::new(States::new(selection, tolerance), budget),
            may_grow: may_cycle(selection.tag()),
            is_tolerant: tolerance > 0,
            slot_of: FxHashMap::default(),
            slots: Vec::new(),
            edges: Vec::new(),
            split: FxHashMap::default(),
            output: StoredGraph::default(),
            ready: Vec::new(),
            unannounced: VecDeque::new(),
            waiting: 0,
        }
    }

    /// What is found in at most `steps` steps.
    pub(super) fn run(
        mut self,
        root: G::Node,
        steps: usize,
    ) -> Result<Option<FeatureForest>, LimitReached> {
        let root = self.slot(root)?;
        for _ in 0..steps {
            self.budget.check(self.output.node_count(), self.bytes())?;
            if let Some(progress) = self.ready.pop() {
                self.advance(progress)?;
            } else if let Some((slot, pool, node)) = self.unannounced.pop_front() {
                self.announce(slot as usize, pool, node)?;
            } else {
                break;
            }
        }
        let Self { mut output, mut sets, slots, .. } = self;
        let sentence = output.add_node();
        let mut is_accepted = false;
        for &(_, node) in slots[root].states.iter().filter(|&&(pool, _)| sets.accepts(pool)) {
            output.add_edge(sentence, Edge { label: None, parts: smallvec![node] });
            is_accepted = true;
        }
        Ok(is_accepted.then_some(FeatureForest { graph: output, root: sentence }))
    }

    fn bytes(&self) -> usize {
        self.sets.bytes()
            + self.output.bytes()
            + self.slot_of.capacity() * size_of::<(G::Node, u32)>()
            + self.slots.capacity() * size_of::<Slot>()
            + self.edges.capacity() * size_of::<(u32, Edge<G::Node, Option<Event>>)>()
            + self.split.capacity() * 2 * size_of::<(u32, Pool, u32)>()
            + (self.ready.capacity() + self.waiting) * size_of::<Progress>()
    }

    /// The slot of `node`, unfolded if it is new. A node that only renames another shares its slot.
    fn slot(&mut self, mut node: G::Node) -> Result<usize, LimitReached> {
        let mut aliases = SmallVec::<[G::Node; 8]>::new();
        let slot = loop {
            if let Some(&slot) = self.slot_of.get(&node) {
                break slot;
            }
            self.budget.check_time()?;
            aliases.push(node);
            let edges = self.forest.edges(node);
            if let [Edge { label: None, parts }] = &edges[..]
                && let [only] = parts[..]
            {
                node = only;
                continue;
            }
            let slot = self.slots.len() as u32;
            self.slots.push(Slot::default());
            for edge in edges.into_iter().rev() {
                let (pool, parts) = Default::default();
                self.ready.push(Progress { edge: self.edges.len() as u32, pool, parts });
                self.edges.push((slot, edge));
            }
            break slot;
        };
        self.slot_of.extend(aliases.into_iter().map(|alias| (alias, slot)));
        Ok(slot as usize)
    }

    fn advance(&mut self, progress: Progress) -> Result<(), LimitReached> {
        let (head, edge) = &self.edges[progress.edge as usize];
        let Some(&part) = edge.parts.get(progress.parts.len()) else {
            return self.complete(*head, edge.label, progress);
        };
        let slot = self.slot(part)?;
        for &(pool, node) in &self.slots[slot].states {
            self.ready.extend(progress.with(pool, node, &mut self.sets)?);
        }
        self.slots[slot].waiting.push(progress);
        self.waiting += 1;
        Ok(())
    }

    fn announce(&mut self, slot: usize, pool: Pool, node: u32) -> Result<(), LimitReached> {
        self.slots[slot].states.push((pool, node));
        for progress in &self.slots[slot].waiting {
            self.ready.extend(progress.with(pool, node, &mut self.sets)?);
        }
        Ok(())
    }

    fn complete(
        &mut self,
        slot: u32,
        label: Option<Event>,
        progress: Progress,
    ) -> Result<(), LimitReached> {
        let Progress { pool, parts, .. } = progress;
        let Some(pool) = label.map_or(Ok(Some(pool)), |event| self.sets.apply(pool, event))? else {
            return Ok(());
        };
        let node = match self.split.get(&(slot, pool)).copied() {
            Some(node) => node,
            None if !self.admit(slot as usize, pool)? => return Ok(()),
            None => {
                let node = self.output.add_node();
                self.split.insert((slot, pool), node);
                self.unannounced.push_back((slot, pool, node));
                node
            }
        };
        self.output.add_edge(node, Edge { label, parts });
        Ok(())
    }

    /// Whether a node may have one more state.
    fn admit(&mut self, slot: usize, pool: Pool) -> Result<bool, LimitReached> {
        let counted = &mut self.slots[slot].counted;
        if self.is_tolerant {
            let is_faulty = self.sets.is_faulty(pool);
            *counted += usize::from(is_faulty);
            let is_huge = self.may_grow && self.sets.extent(pool).1 > MOST_FEATURES;
            return Ok(!is_huge && (!is_faulty || *counted <= MOST_FAULTY));
        }
        if self.may_grow {
            let (states, features) = self.sets.extent(pool);
            *counted += states;
            let limit = |most: usize, what| Err(LimitReached::Fixed { most: most as u64, what });
            if features > MOST_FEATURES {
                return limit(MOST_FEATURES, "features in one ever-growing structure");
            } else if *counted > MOST_STATES {
                return limit(MOST_STATES, "feature structures for one phrase");
            }
        }
        Ok(true)
    }
}

impl Progress {
    /// This with one more part, unless that clashes.
    fn with(&self, pool: Pool, node: u32, sets: &mut Sets) -> Result<Option<Self>, LimitReached> {
        Ok(sets.pool(self.pool, pool)?.map(|pool| {
            let mut parts = self.parts.clone();
            parts.push(node);
            Self { edge: self.edge, pool, parts }
        }))
    }
}
