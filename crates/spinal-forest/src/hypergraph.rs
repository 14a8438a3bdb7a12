//! Packed derivations, seen from the goal downwards.

use std::hash::Hash;

use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use spinal_deduce::{ItemId, Ledger};

/// One way to derive a node.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edge<N, L> {
    /// What this step means to whoever reads the derivation.
    pub label: L,
    /// The nodes whose derivations are parts of this one. Mere conditions are not listed.
    pub parts: SmallVec<[N; 3]>,
}

impl<N, L> Edge<N, L> {
    /// The same edge with other names for its parts.
    #[inline]
    pub fn map_parts<M>(self, rename: impl FnMut(N) -> M) -> Edge<M, L> {
        Edge { label: self.label, parts: self.parts.into_iter().map(rename).collect() }
    }
}

/// A packed set of derivations, which may be unfolded on demand.
///
/// Every node that an edge names must have at least one finite derivation. Cycles are allowed.
pub trait Hypergraph {
    /// A thing derived.
    type Node: Copy + Eq + Hash;
    /// What an edge carries.
    type Label: Clone;

    /// The distinct ways to derive `node`, in the same order on every call.
    fn edges(&self, node: Self::Node) -> Vec<Edge<Self::Node, Self::Label>>;
}

/// A hypergraph with every edge in memory. Its nodes are numbered from 0.
#[derive(Clone, Debug)]
pub struct StoredGraph<L> {
    edges: Vec<Vec<Edge<u32, L>>>,
    edge_count: usize,
}

impl<L> Default for StoredGraph<L> {
    fn default() -> Self {
        Self { edges: Vec::new(), edge_count: 0 }
    }
}

impl<L> StoredGraph<L> {
    /// Adds a node with no edges yet.
    pub fn add_node(&mut self) -> u32 {
        self.edges.push(Vec::new());
        self.edges.len() as u32 - 1
    }

    /// Adds a way to derive `node`.
    pub fn add_edge(&mut self, node: u32, edge: Edge<u32, L>) {
        self.edges[node as usize].push(edge);
        self.edge_count += 1;
    }

    /// The number of nodes.
    pub fn node_count(&self) -> usize {
        self.edges.len()
    }

    /// About how much memory the graph takes.
    pub fn bytes(&self) -> usize {
        self.edges.len() * size_of::<Vec<()>>() + 2 * self.edge_count * size_of::<Edge<u32, L>>()
    }
}

impl<L: Clone> Hypergraph for StoredGraph<L> {
    type Node = u32;
    type Label = L;

    fn edges(&self, node: u32) -> Vec<Edge<u32, L>> {
        self.edges[node as usize].clone()
    }
}

impl<G: Hypergraph + ?Sized> Hypergraph for &G {
    type Node = G::Node;
    type Label = G::Label;

    fn edges(&self, node: Self::Node) -> Vec<Edge<Self::Node, Self::Label>> {
        (**self).edges(node)
    }
}

/// Inferences alike in label and parts are one edge.
impl<L: Copy + Eq + Hash> Hypergraph for Ledger<L> {
    type Node = ItemId;
    type Label = L;

    fn edges(&self, node: ItemId) -> Vec<Edge<ItemId, L>> {
        let mut seen = FxHashSet::default();
        let inferences = self.inferences(node).into_iter();
        inferences
            .map(|inference| (inference.label, inference.parts().collect::<SmallVec<_>>()))
            .filter(|edge| seen.insert(edge.clone()))
            .map(|(label, parts)| Edge { label, parts })
            .collect()
    }
}
