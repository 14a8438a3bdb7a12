//! The sum over all derivations of a node, in time linear in the edges that it reaches.

use rustc_hash::FxHashMap;
use spinal_deduce::{Budget, LimitReached};

use crate::count::{Estimate, exactly};
use crate::{Count, Edge, Hypergraph, Semiring};

/// The number of derivations of `root`.
pub fn count<G: Hypergraph>(
    graph: &G,
    root: G::Node,
    budget: &Budget,
) -> Result<Count, LimitReached> {
    let estimate = evaluate(graph, root, |_| Estimate::one(), budget)?;
    exactly(estimate, || evaluate(graph, root, |_| Count::one(), budget), budget)
}

/// A node whose edges are being summed, from the last.
struct Visit<G: Hypergraph, S> {
    node: G::Node,
    edges: Vec<Edge<G::Node, G::Label>>,
    sum: S,
}

impl<G: Hypergraph, S> Visit<G, S> {
    fn bytes(&self) -> usize {
        size_of::<Self>() + 16 + self.edges.capacity() * size_of::<Edge<G::Node, G::Label>>()
    }
}

/// The sum, over the derivations of `root`, of the product of their edges' weights.
///
/// A cycle counts only if `root` reaches it.
pub fn evaluate<G: Hypergraph, S: Semiring>(
    graph: &G,
    root: G::Node,
    weight: impl Fn(&G::Label) -> S,
    budget: &Budget,
) -> Result<S, LimitReached> {
    // A node on the path holds `cyclic`, which is its value to any descendant that needs it.
    let mut values = FxHashMap::from_iter([(root, S::cyclic())]);
    let visit = |node| Visit::<G, S> { node, edges: graph.edges(node), sum: S::zero() };
    let (mut current, mut path) = (visit(root), Vec::new());
    let mut heap = current.bytes();
    loop {
        budget.check_memory(heap + values.capacity() * size_of::<(G::Node, S)>())?;
        let Some(edge) = current.edges.last() else {
            let Some(parent) = path.pop() else { return Ok(current.sum) };
            let done = std::mem::replace(&mut current, parent);
            heap = heap + done.sum.heap_bytes() - done.bytes();
            values.insert(done.node, done.sum);
            continue;
        };
        if let Some(&part) = edge.parts.iter().find(|part| !values.contains_key(part)) {
            values.insert(part, S::cyclic());
            path.push(std::mem::replace(&mut current, visit(part)));
            heap += current.bytes();
            budget.spend(current.edges.len());
        } else {
            let mut parts = edge.parts.iter().map(|part| &values[part]);
            let product = parts.try_fold(S::one(), |product, part| product.times(part, budget))?;
            current.sum.try_add_product(&weight(&edge.label), &product, budget)?;
            current.edges.pop();
        }
    }
}
