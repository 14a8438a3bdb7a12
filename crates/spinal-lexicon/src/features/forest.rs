//! Features on a packed forest: each node is split by the features that its derivations give it.
//!
//! The search is depth first. An edge asks for its parts one at a time, and only while those before
//! have some state, so what lies beside a clash is never unfolded. Where the forest may have
//! cycles, an edge also waits for states that its parts gain later. The cost is that of the edges
//! unfolded, times the combinations of their parts' states.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};
use spinal_deduce::{Budget, LimitReached, Lists};
use spinal_forest::{Edge, Hypergraph, StoredGraph};
use spinal_grammar::tag::{Event, NodeKind, Tag};

use super::sets::{Pool, Sets};
use super::states::States;
use crate::memory;
use crate::select::Selection;

/// Bounds on trees that have no word, which can pile up without end.
const MOST_FEATURES: usize = 2_000;
const MOST_STATES: usize = 2_000;

/// The derivations of a forest whose features unify, in the same language of events.
#[derive(Clone, Debug)]
pub struct FeatureForest<L = Option<Event>> {
    graph: StoredGraph<L>,
}

/// The label of an edge, which may have an event and is kept whole.
pub trait EventLabel: Copy + Default + Into<Option<Event>> {}

impl<L: Copy + Default + Into<Option<Event>>> EventLabel for L {}

impl<L: EventLabel> FeatureForest<L> {
    /// What `root` reaches by `edges`. That is seldom more than a few in a hundred.
    fn below(
        root: u32,
        mut edges: Vec<(u32, Edge<u32, L>)>,
        budget: &Budget,
    ) -> Result<Self, LimitReached> {
        // Sorting may take as much again.
        let bytes = size_of_val(&edges[..]);
        budget.check_memory(2 * bytes)?;
        edges.sort_by_key(|&(node, _)| node);
        let mut graph = StoredGraph::default();
        let mut numbers = FxHashMap::from_iter([(root, graph.add_node())]);
        let mut pending = vec![(root, 0)];
        while let Some((node, number)) = pending.pop() {
            budget.check_memory(bytes + graph.bytes() + memory::table(&numbers))?;
            let first = edges.partition_point(|&(other, _)| other < node);
            for (_, edge) in edges[first..].iter().take_while(|&&(other, _)| other == node) {
                let renumber = |&part: &u32| {
                    *numbers.entry(part).or_insert_with(|| {
                        let number = graph.add_node();
                        pending.push((part, number));
                        number
                    })
                };
                let parts = edge.parts.iter().map(renumber).collect();
                graph.add_edge(number, Edge { label: edge.label, parts });
            }
        }
        Ok(Self { graph })
    }

    /// About how much memory it takes, for a budget to hold.
    pub fn bytes(&self) -> usize {
        self.graph.bytes()
    }

    /// The node that stands for the sentence, which is numbered first.
    pub fn root(&self) -> u32 {
        0
    }
}

impl<L: EventLabel> Hypergraph for FeatureForest<L> {
    type Node = u32;
    type Label = L;

    fn edges(&self, node: u32) -> Vec<Edge<u32, L>> {
        self.graph.edges(node)
    }
}

impl Selection {
    /// The derivations of `root` whose features unify, if any do. `forest` is over [`Self::tag`].
    ///
    /// Each is there exactly as often as before, so counting the result counts them.
    pub fn unify<G: Hypergraph<Label: EventLabel>>(
        &self,
        forest: &G,
        root: G::Node,
        budget: &Budget,
    ) -> Result<Option<FeatureForest<G::Label>>, LimitReached> {
        Splitter::new(self, forest, budget).run(root)
    }
}

/// Whether some tree might be used again and again without adding a word.
pub(crate) fn may_cycle(tag: &Tag) -> bool {
    tag.trees().any(|(_, tree)| {
        // Unless an initial tree has no word, substitution brings one.
        !tree.nodes().any(|node| match tag.node(node).kind {
            NodeKind::Word(_) => true,
            NodeKind::Substitution(_) => tree.foot.is_some(),
            _ => false,
        })
    })
}

/// Fails if a phrase has so many `structures`, or one so many `features`, that they may never end.
fn bound_growth(structures: usize, features: usize) -> Result<(), LimitReached> {
    let limit = |most: usize, what| Err(LimitReached::Fixed { most: most as u64, what });
    if features > MOST_FEATURES {
        limit(MOST_FEATURES, "features in one ever-growing structure")
    } else if structures > MOST_STATES {
        limit(MOST_STATES, "feature structures for one phrase")
    } else {
        Ok(())
    }
}

/// An edge of the input with states for its first parts.
struct PartialEdge<G: Hypergraph> {
    /// The slot of the node that it derives.
    head: u32,
    edge: Edge<G::Node, G::Label>,
    pool: Pool,
    /// The node of the output for each part so far.
    done: SmallVec<[u32; 3]>,
    /// The slot of the next part, once that has been unfolded.
    next: Option<u32>,
}

struct Splitter<'a, G: Hypergraph> {
    forest: &'a G,
    budget: &'a Budget,
    sets: Sets<'a>,
    may_cycle: bool,
    /// The number of each node of the input that has been unfolded.
    slots: FxHashMap<G::Node, u32>,
    /// By slot, its states, each with its node in the output.
    states: Lists<(Pool, u32)>,
    /// By slot, how many of its states count against a limit.
    counted: FxHashMap<u32, usize>,
    split: FxHashMap<(u32, Pool), u32>,
    stack: Vec<PartialEdge<G>>,
    waiting: FxHashMap<u32, Vec<PartialEdge<G>>>,
    waiting_count: usize,
    /// The edges of the output, each after the node that it derives.
    output: Vec<(u32, Edge<u32, G::Label>)>,
}

impl<'a, G: Hypergraph<Label: EventLabel>> Splitter<'a, G> {
    fn new(selection: &'a Selection, forest: &'a G, budget: &'a Budget) -> Self {
        Self {
            forest,
            budget,
            sets: Sets::new(States::new(selection, 0, budget)),
            may_cycle: selection.has_cycles || may_cycle(selection.tag()),
            slots: FxHashMap::default(),
            states: Lists::default(),
            counted: FxHashMap::default(),
            split: FxHashMap::default(),
            stack: Vec::new(),
            waiting: FxHashMap::default(),
            waiting_count: 0,
            output: Vec::new(),
        }
    }

    fn run(mut self, root: G::Node) -> Result<Option<FeatureForest<G::Label>>, LimitReached> {
        let root = self.unfold(root)?;
        loop {
            let bytes = self.sets.beside(self.bytes());
            self.budget.check(self.split.len(), bytes)?;
            let Some(progress) = self.stack.pop() else { break };
            self.advance(progress)?;
        }
        let (sentence, edges) = (self.split.len() as u32, self.output.len());
        for (pool, node) in self.states.get(root as usize) {
            if self.sets.accepts(pool)? {
                self.output
                    .push((sentence, Edge { label: G::Label::default(), parts: smallvec![node] }));
            }
        }
        let (output, budget) = (std::mem::take(&mut self.output), self.budget);
        drop(self);
        (output.len() > edges).then(|| FeatureForest::below(sentence, output, budget)).transpose()
    }

    /// Those of `sets` aside.
    fn bytes(&self) -> usize {
        let edges = self.stack.capacity() + 2 * self.waiting_count + 3 * self.waiting.len();
        self.states.bytes()
            + memory::table(&self.slots)
            + memory::table(&self.counted)
            + memory::table(&self.split)
            + memory::table(&self.waiting)
            + self.output.capacity() * size_of::<(u32, Edge<u32, G::Label>)>()
            + edges * size_of::<PartialEdge<G>>()
    }

    /// The slot of `node`. If it is new, its edges go on the stack.
    fn unfold(&mut self, node: G::Node) -> Result<u32, LimitReached> {
        let head = self.slots.len() as u32;
        let slot = *self.slots.entry(node).or_insert(head);
        if slot == head {
            let edges = self.forest.edges(node);
            self.budget.spend(edges.len());
            for edge in edges.into_iter().rev() {
                if edge.label.into().map_or(Ok(true), |event| self.sets.allows(event))? {
                    let (pool, done) = Default::default();
                    self.stack.push(PartialEdge { head, edge, pool, done, next: None });
                }
            }
        }
        Ok(slot)
    }

    fn advance(&mut self, mut progress: PartialEdge<G>) -> Result<(), LimitReached> {
        let Some(&part) = progress.edge.parts.get(progress.done.len()) else {
            return self.complete(progress);
        };
        let height = self.stack.len();
        let slot = progress.next.map_or_else(|| self.unfold(part), Ok)?;
        if self.stack.len() > height {
            progress.next = Some(slot);
            self.stack.insert(height, progress);
            return Ok(());
        }
        for (pool, node) in self.states.get(slot as usize) {
            self.stack.extend(progress.with(pool, node, &mut self.sets)?);
        }
        if self.may_cycle {
            self.waiting.entry(slot).or_default().push(progress);
            self.waiting_count += 1;
        }
        Ok(())
    }

    fn complete(&mut self, progress: PartialEdge<G>) -> Result<(), LimitReached> {
        let PartialEdge { head, edge: Edge { label, .. }, pool, done: parts, .. } = progress;
        let Some(pool) =
            label.into().map_or(Ok(Some(pool)), |event| self.sets.apply(pool, event))?
        else {
            return Ok(());
        };
        let node = match self.split.get(&(head, pool)).copied() {
            Some(node) => node,
            None => {
                self.admit(head, pool)?;
                let node = self.split.len() as u32;
                self.split.insert((head, pool), node);
                self.states.insert(head as usize, (pool, node));
                for progress in self.waiting.get(&head).into_iter().flatten() {
                    self.stack.extend(progress.with(pool, node, &mut self.sets)?);
                }
                node
            }
        };
        self.output.push((node, Edge { label, parts }));
        Ok(())
    }

    /// Fails unless a node may have one more state.
    fn admit(&mut self, slot: u32, pool: Pool) -> Result<(), LimitReached> {
        let (states, features) = if self.may_cycle { self.sets.extent(pool) } else { (0, 0) };
        if states == 0 {
            return Ok(());
        }
        let count = self.counted.entry(slot).or_default();
        *count += states;
        bound_growth(*count, features)
    }
}

impl<G: Hypergraph<Label: EventLabel>> PartialEdge<G> {
    /// This with one more part, unless that clashes.
    fn with(&self, pool: Pool, node: u32, sets: &mut Sets) -> Result<Option<Self>, LimitReached> {
        Ok(sets.pool(self.pool, pool)?.map(|pool| {
            let edge =
                Edge { label: self.edge.label, parts: SmallVec::from_slice(&self.edge.parts) };
            let mut done = SmallVec::from_slice(&self.done);
            done.push(node);
            Self { head: self.head, edge, pool, done, next: None }
        }))
    }
}
