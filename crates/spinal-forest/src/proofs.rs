//! Derivations listed one at a time, each once, in a fixed order.
//!
//! Finitely many come in the order of their edges, and only the nodes met are unfolded. Infinitely
//! many come smallest first, so that each is reached; that needs the least size of every node.
//! With costs the same search lists them cheapest first: the least cost of what is still open is
//! known exactly, so each derivation takes time in its own size alone.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use spinal_deduce::{Budget, LimitReached};

use crate::least::Rank;
use crate::{Count, Edge, Hypergraph, Least};

/// One edge taken in a [`Proof`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ProofStep<N, L> {
    /// The node that it derives.
    pub node: N,
    /// The edge's label.
    pub label: L,
    /// The steps that derive the edge's parts, as places in [`Proof::steps`].
    pub parts: SmallVec<[usize; 3]>,
}

/// One derivation, flat so that depth costs no stack.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Proof<N, L> {
    /// The steps in preorder: the root first, and each step before its parts.
    pub steps: Vec<ProofStep<N, L>>,
}

/// Stacks that share their tails. A stack is the place of its top, or `None`.
struct SharedStacks<T>(Vec<(T, Option<u32>)>);

impl<T: Copy> SharedStacks<T> {
    fn push(&mut self, stack: Option<u32>, top: T) -> Option<u32> {
        self.0.push((top, stack));
        Some(self.0.len() as u32 - 1)
    }

    fn split(&self, stack: Option<u32>) -> Option<(T, Option<u32>)> {
        Some(self.0[stack? as usize])
    }
}

/// A proof begun: the edges `taken`, then the `edge`th for the top of the nodes still `open`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Branch {
    /// How much worse than the best its proofs are at least. Among equals the newest goes first.
    excess: Reverse<Rank>,
    age: u64,
    taken: Option<u32>,
    open: Option<u32>,
    edge: usize,
    /// How many edges are taken.
    length: usize,
}

/// A node's edges, each with the rank of its best derivation, best first.
type Choices<G> = Vec<(Rank, Edge<<G as Hypergraph>::Node, <G as Hypergraph>::Label>)>;

/// What an edge costs.
pub(crate) type Cost<G> = Arc<dyn Fn(&<G as Hypergraph>::Label) -> f64 + Send + Sync>;

/// The derivations of a node. After an error it ends.
pub struct Proofs<G: Hypergraph> {
    graph: G,
    budget: Budget,
    /// The root, while the least sizes that an infinite listing needs are still to be found.
    unsized_root: Option<G::Node>,
    order: Option<(Cost<G>, Least<G::Node>)>,
    has_left_out: bool,
    choices: FxHashMap<G::Node, Choices<G>>,
    edge_count: usize,
    taken: SharedStacks<(G::Node, usize)>,
    open: SharedStacks<G::Node>,
    branches: BinaryHeap<Branch>,
    age: u64,
}

impl<G: Hypergraph> Proofs<G> {
    /// Lists the derivations of `root`, whose number is `count`. `graph` may be a reference.
    pub fn new(graph: G, root: G::Node, count: &Count, budget: &Budget) -> Self {
        let mut proofs = Self {
            graph,
            budget: budget.clone(),
            unsized_root: None,
            order: None,
            has_left_out: false,
            choices: FxHashMap::default(),
            edge_count: 0,
            taken: SharedStacks(Vec::new()),
            open: SharedStacks(Vec::new()),
            branches: BinaryHeap::new(),
            age: 0,
        };
        proofs.restart(root, count);
        proofs
    }

    /// Once all are listed, starts again, with no costs.
    pub(crate) fn restart(&mut self, root: G::Node, count: &Count) {
        (self.unsized_root, self.order) = (count.is_infinite().then_some(root), None);
        (self.choices, self.edge_count) = Default::default();
        let (excess, open) = (Reverse(Rank::default()), self.open.push(None, root));
        let start = Branch { excess, age: 0, taken: None, open, edge: 0, length: 0 };
        self.branches.extend((!count.is_zero()).then_some(start));
    }

    /// Before any is listed, chooses to list only those of finite cost, cheapest first.
    pub(crate) fn order_by(&mut self, cost: Cost<G>, least: Least<G::Node>) {
        (self.unsized_root, self.order) = (None, Some((cost, least)));
    }

    /// Whether an edge of infinite cost has been met.
    pub(crate) fn has_left_out(&self) -> bool {
        self.has_left_out
    }

    /// Finds the edges of `node`. The caller has, or will soon have, `bytes` bytes of its own.
    fn unfold(&mut self, node: G::Node, bytes: usize) -> Result<(), LimitReached> {
        if !self.choices.contains_key(&node) {
            let edges = self.graph.edges(node);
            self.edge_count += edges.len();
            self.budget.spend(edges.len());
            let choices = self.sorted(edges);
            self.choices.insert(node, choices);
        }
        let nodes = self.choices.capacity() * size_of::<(G::Node, Choices<G>)>();
        let edges = 2 * self.edge_count * size_of::<Edge<G::Node, G::Label>>();
        let stacks = size_of_val(&self.taken.0[..]) + size_of_val(&self.open.0[..]);
        let branches = self.branches.len() * size_of::<Branch>();
        self.budget.check_memory(bytes + nodes + edges + stacks + branches)
    }

    fn sorted(&mut self, edges: Vec<Edge<G::Node, G::Label>>) -> Choices<G> {
        let Some((cost, least)) = &self.order else {
            return edges.into_iter().map(|edge| (Rank::default(), edge)).collect();
        };
        let ranked = edges.into_iter().map(|edge| {
            let own = Rank { cost: cost(&edge.label), size: 1.0 };
            let rank = edge.parts.iter().fold(own, |sum, &part| sum.plus(least.rank(part)));
            (if least.is_cyclic { rank } else { Rank { size: 0.0, ..rank } }, edge)
        });
        let mut choices: Choices<G> = ranked.collect();
        choices.sort_by_key(|&(rank, _)| rank);
        let finite = choices.partition_point(|(rank, _)| rank.cost < f64::INFINITY).max(1);
        self.has_left_out |= finite < choices.len();
        choices.truncate(finite);
        choices
    }

    /// Follows `branch` by first edges to a whole proof, leaving the next edges as branches.
    fn complete(&mut self, mut branch: Branch) -> Result<Proof<G::Node, G::Label>, LimitReached> {
        if let Some(root) = self.unsized_root.take() {
            let least = Least::find(&self.graph, root, |_| 0.0, &self.budget)?;
            self.order_by(Arc::new(|_| 0.0), least);
        }
        while let Some((node, rest)) = self.open.split(branch.open) {
            // One derivation can be exponentially larger than its forest. There must be room for
            // the proof, and for a tree that is made of it.
            self.unfold(node, 2 * branch.length * size_of::<ProofStep<G::Node, G::Label>>())?;
            let choices = &self.choices[&node];
            let (rank, edge) = &choices[branch.edge];
            if let Some((next_rank, _)) = choices.get(branch.edge + 1) {
                self.age += 1;
                let excess = Reverse(branch.excess.0.plus(next_rank.minus(*rank)));
                self.branches.push(Branch {
                    excess,
                    age: self.age,
                    edge: branch.edge + 1,
                    ..branch
                });
            }
            branch.taken = self.taken.push(branch.taken, (node, branch.edge));
            branch.open =
                edge.parts.iter().rev().fold(rest, |open, &part| self.open.push(open, part));
            (branch.edge, branch.length) = (0, branch.length + 1);
        }
        Ok(self.proof(branch.taken))
    }

    fn proof(&self, taken: Option<u32>) -> Proof<G::Node, G::Label> {
        let backwards =
            || std::iter::successors(self.taken.split(taken), |&(_, rest)| self.taken.split(rest));
        let (mut steps, mut unclaimed) = (Vec::new(), Vec::new());
        for (place, ((node, edge), _)) in (0..backwards().count()).rev().zip(backwards()) {
            let edge = &self.choices[&node][edge].1;
            let parts = unclaimed.drain(unclaimed.len() - edge.parts.len()..).rev().collect();
            steps.push(ProofStep { node, label: edge.label.clone(), parts });
            unclaimed.push(place);
        }
        steps.reverse();
        Proof { steps }
    }
}

impl<G: Hypergraph> Iterator for Proofs<G> {
    type Item = Result<Proof<G::Node, G::Label>, LimitReached>;

    fn next(&mut self) -> Option<Self::Item> {
        let branch = self.branches.pop()?;
        Some(self.complete(branch).inspect_err(|_| self.branches.clear()))
    }
}
