//! Derivations listed one at a time, each once, in a fixed order.
//!
//! Finitely many come in the order of their edges, and only the nodes met are unfolded. Infinitely
//! many come smallest first, so that each is reached; that needs the least size of every node.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use spinal_deduce::{Budget, LimitReached};

use crate::{Count, Edge, Hypergraph};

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
    /// How much larger than the least its proofs are at least. Among equals the newest goes first.
    excess: Reverse<u64>,
    age: u64,
    taken: Option<u32>,
    open: Option<u32>,
    edge: usize,
    /// How many edges are taken.
    length: usize,
}

/// A node's edges, each with how much it adds to the least size, by rising excess.
type Choices<G> = Vec<(u64, Edge<<G as Hypergraph>::Node, <G as Hypergraph>::Label>)>;

/// The derivations of a node. After an error it ends.
pub struct Proofs<G: Hypergraph> {
    graph: G,
    budget: Budget,
    /// The root, while the least sizes that an infinite listing needs are still to be found.
    unsized_root: Option<G::Node>,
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
        let mut open = SharedStacks(Vec::new());
        let start = Branch {
            excess: Reverse(0),
            age: 0,
            taken: None,
            open: open.push(None, root),
            edge: 0,
            length: 0,
        };
        Self {
            graph,
            budget: budget.clone(),
            unsized_root: count.is_infinite().then_some(root),
            choices: FxHashMap::default(),
            edge_count: 0,
            taken: SharedStacks(Vec::new()),
            open,
            branches: (!count.is_zero()).then_some(start).into_iter().collect(),
            age: 0,
        }
    }

    /// Finds the edges of `node`. The caller has, or will soon have, `bytes` bytes of its own.
    fn unfold(&mut self, node: G::Node, bytes: usize) -> Result<(), LimitReached> {
        self.choices.entry(node).or_insert_with(|| {
            let edges = self.graph.edges(node);
            self.edge_count += edges.len();
            self.budget.spend(edges.len());
            edges.into_iter().map(|edge| (0, edge)).collect()
        });
        let nodes = self.choices.capacity() * size_of::<(G::Node, Choices<G>)>();
        let edges = 2 * self.edge_count * size_of::<Edge<G::Node, G::Label>>();
        let stacks = size_of_val(&self.taken.0[..]) + size_of_val(&self.open.0[..]);
        let branches = self.branches.len() * size_of::<Branch>();
        self.budget.check_memory(bytes + nodes + edges + stacks + branches)
    }

    /// Knuth's generalisation of Dijkstra's algorithm, over all that `root` reaches.
    fn sort_edges_by_size(&mut self, root: G::Node) -> Result<(), LimitReached> {
        let (mut nodes, mut numbers) = (vec![root], FxHashMap::from_iter([(root, 0)]));
        // For each edge: its head, the parts not yet sized, and the size so far.
        let mut edges: Vec<(usize, usize, u64)> = Vec::new();
        let mut used_by = vec![Vec::new()];
        let mut ready = BinaryHeap::new();
        let mut head = 0;
        while let Some(&node) = nodes.get(head) {
            self.unfold(node, nodes.len() * (3 * size_of::<G::Node>() + 96) + edges.len() * 48)?;
            for (_, edge) in &self.choices[&node] {
                for &part in &edge.parts {
                    let number = *numbers.entry(part).or_insert_with(|| {
                        nodes.push(part);
                        used_by.push(Vec::new());
                        nodes.len() - 1
                    });
                    used_by[number].push(edges.len());
                }
                if edge.parts.is_empty() {
                    ready.push(Reverse((1, head)));
                }
                edges.push((head, edge.parts.len(), 1));
            }
            head += 1;
        }
        let mut least = vec![None; nodes.len()];
        while let Some(Reverse((size, number))) = ready.pop() {
            self.budget.check_time()?;
            if least[number].is_some() {
                continue;
            }
            least[number] = Some(size);
            for &edge in &used_by[number] {
                let (head, missing, total) = &mut edges[edge];
                (*missing, *total) = (*missing - 1, total.saturating_add(size));
                if *missing == 0 {
                    ready.push(Reverse((*total, *head)));
                }
            }
        }
        let mut sizes =
            edges.iter().map(|&(head, _, size)| size.saturating_sub(least[head].unwrap_or(0)));
        for node in nodes {
            let choices = self.choices.entry(node).or_default();
            choices.iter_mut().zip(&mut sizes).for_each(|((excess, _), size)| *excess = size);
            choices.sort_by_key(|&(excess, _)| excess);
        }
        Ok(())
    }

    /// Follows `branch` by first edges to a whole proof, leaving the next edges as branches.
    fn complete(&mut self, mut branch: Branch) -> Result<Proof<G::Node, G::Label>, LimitReached> {
        if let Some(root) = self.unsized_root.take() {
            self.sort_edges_by_size(root)?;
        }
        while let Some((node, rest)) = self.open.split(branch.open) {
            // One derivation can be exponentially larger than its forest. There must be room for
            // the proof, and for a tree that is made of it.
            self.unfold(node, 2 * branch.length * size_of::<ProofStep<G::Node, G::Label>>())?;
            let choices = &self.choices[&node];
            let (excess, edge) = &choices[branch.edge];
            if let Some((next_excess, _)) = choices.get(branch.edge + 1) {
                self.age += 1;
                let excess = Reverse(branch.excess.0.saturating_add(next_excess - excess));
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
