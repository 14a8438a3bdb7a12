//! A hypergraph by strongly connected components, parts first (Tarjan's algorithm, with no recursion).
//!
//! Only the edges of unfinished components are in memory, so a forest that is unfolded on demand
//! may be far larger than memory.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;
use spinal_deduce::{Budget, LimitReached};

use crate::{Edge, Hypergraph};

/// The nodes that a root reaches, numbered as they were met. The root is 0.
pub(crate) type Numbering<N> = IndexSet<N, FxBuildHasher>;

/// A node with its edges, by number.
pub(crate) struct Member<L> {
    pub(crate) node: u32,
    pub(crate) edges: Vec<Edge<u32, L>>,
}

/// Nodes that are all parts of each other, or a single one.
pub(crate) struct Component<'a, L> {
    /// By rising number.
    pub(crate) members: &'a [Member<L>],
    /// How many nodes have been met so far.
    pub(crate) met: usize,
}

impl<L> Component<'_, L> {
    /// The place of `node` among the members, if it is one.
    pub(crate) fn place(&self, node: u32) -> Option<usize> {
        self.members.binary_search_by_key(&node, |member| member.node).ok()
    }

    /// Each edge, with the place of the member that it derives.
    pub(crate) fn edges(&self) -> impl Iterator<Item = (usize, &Edge<u32, L>)> {
        let members = self.members.iter().enumerate();
        members.flat_map(|(place, member)| member.edges.iter().map(move |edge| (place, edge)))
    }

    pub(crate) fn is_cyclic(&self) -> bool {
        let [Member { node, edges }] = self.members else { return true };
        edges.iter().any(|edge| edge.parts.contains(node))
    }
}

const UNVISITED: u32 = u32::MAX - 1;
const FINISHED: u32 = u32::MAX;

/// A node on the path: its place among the open ones, its next edge, and the lowest place that it reaches.
struct Visit {
    place: u32,
    edge: usize,
    lowest: u32,
}

/// Hands `finish` each component that `root` reaches, after all that it needs. The caller keeps
/// `node_bytes` for each node.
pub(crate) fn for_each_component<G: Hypergraph>(
    graph: &G,
    root: G::Node,
    node_bytes: usize,
    budget: &Budget,
    mut finish: impl FnMut(Component<G::Label>) -> Result<(), LimitReached>,
) -> Result<Numbering<G::Node>, LimitReached> {
    let mut nodes = Numbering::from_iter([root]);
    // For each node, its place in `open` while it is there.
    let mut places = vec![UNVISITED];
    let (mut open, mut path) = (Vec::<Member<G::Label>>::new(), Vec::<Visit>::new());
    let (mut next, mut open_edges) = (Some(0), 0);
    loop {
        if let Some(node) = next.take() {
            let edges = graph.edges(nodes[node as usize]).into_iter();
            let number = |edge: Edge<_, _>| edge.map_parts(|part| nodes.insert_full(part).0 as u32);
            let edges: Vec<_> = edges.map(number).collect();
            let place = open.len() as u32;
            places.resize(nodes.len(), UNVISITED);
            places[node as usize] = place;
            open_edges += edges.len();
            budget.spend(edges.len());
            budget.check_memory(
                nodes.len() * (size_of::<G::Node>() + 32 + node_bytes)
                    + (open_edges + 2 * open.len()) * size_of::<Edge<u32, G::Label>>(),
            )?;
            open.push(Member { node, edges });
            path.push(Visit { place, edge: 0, lowest: place });
        }
        let Some(visit) = path.last_mut() else { return Ok(nodes) };
        while let Some(edge) = open[visit.place as usize].edges.get(visit.edge) {
            next = edge.parts.iter().copied().find(|&part| places[part as usize] == UNVISITED);
            if next.is_some() {
                break;
            }
            let reached = edge.parts.iter().map(|&part| places[part as usize]);
            (visit.lowest, visit.edge) = (reached.fold(visit.lowest, u32::min), visit.edge + 1);
        }
        let Some(Visit { place, lowest, .. }) = path.pop_if(|_| next.is_none()) else { continue };
        if let Some(parent) = path.last_mut().filter(|_| lowest < place) {
            parent.lowest = parent.lowest.min(lowest);
            continue;
        }
        let members = &mut open[place as usize..];
        members.sort_unstable_by_key(|member| member.node);
        finish(Component { members, met: nodes.len() })?;
        for member in open.drain(place as usize..) {
            places[member.node as usize] = FINISHED;
            open_edges -= member.edges.len();
        }
    }
}
