//! A forest as a value: any hypergraph with its root, behind one type that outlives the parse.

use std::sync::{Arc, Mutex, PoisonError};

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::{Edge, Hypergraph};

/// A node of a [`Forest`]. What the numbers mean is its maker's affair.
pub type NodeKey = [u32; 3];

type Unfold<L> = dyn Fn(NodeKey) -> Vec<Edge<NodeKey, L>> + Send + Sync;

/// All derivations of one thing. It is cheap to clone, and threads may share it.
#[derive(Clone)]
pub struct Forest<L> {
    unfold: Arc<Unfold<L>>,
    root: NodeKey,
}

impl<L: Clone + 'static> Forest<L> {
    /// The forest whose edges `unfold` gives.
    pub fn new(
        root: NodeKey,
        unfold: impl Fn(NodeKey) -> Vec<Edge<NodeKey, L>> + Send + Sync + 'static,
    ) -> Self {
        Self { unfold: Arc::new(unfold), root }
    }

    /// A hypergraph whose nodes are numbers.
    pub fn of_numbered<G>(graph: G, root: u32) -> Self
    where
        G: Hypergraph<Node = u32, Label = L> + Send + Sync + 'static,
    {
        Self::new([root, 0, 0], move |[node, ..]| {
            graph.edges(node).into_iter().map(|edge| edge.map_parts(|part| [part, 0, 0])).collect()
        })
    }

    /// Any hypergraph, given by its edges. Its nodes are numbered as they are met.
    pub fn of_any<N: Copy + Eq + std::hash::Hash + Send + 'static>(
        root: N,
        unfold: impl Fn(N) -> Vec<Edge<N, L>> + Send + Sync + 'static,
    ) -> Self {
        let nodes = Mutex::new(IndexSet::<N, FxBuildHasher>::from_iter([root]));
        Self::new([0; 3], move |[number, ..]| {
            let mut nodes = nodes.lock().unwrap_or_else(PoisonError::into_inner);
            let edges = unfold(nodes[number as usize]).into_iter();
            edges
                .map(|edge| edge.map_parts(|part| [nodes.insert_full(part).0 as u32, 0, 0]))
                .collect()
        })
    }

    /// The node whose derivations these are.
    pub fn root(&self) -> NodeKey {
        self.root
    }

    /// The same derivations with other labels.
    pub fn map<M: Clone + 'static>(
        &self,
        change: impl Fn(L) -> M + Send + Sync + 'static,
    ) -> Forest<M> {
        let unfold = self.unfold.clone();
        Forest::new(self.root, move |node| {
            let relabel = |Edge { label, parts }| Edge { label: change(label), parts };
            unfold(node).into_iter().map(relabel).collect()
        })
    }
}

impl<L: Clone> Hypergraph for Forest<L> {
    type Node = NodeKey;
    type Label = L;

    fn edges(&self, node: NodeKey) -> Vec<Edge<NodeKey, L>> {
        (self.unfold)(node)
    }
}
