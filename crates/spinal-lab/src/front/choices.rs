//! A TAG's forest with its choices spelled out, so that each can be weighed.
//!
//! An event names a site or a tree but never both, and that nothing adjoins may go unsaid. So each
//! node is split by the finished tree that waits in it and by the weighted sites decided in it.
//! Then a choice is known where it is made, and gets an edge of its own.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};
use spinal_deduce::{Budget, LimitReached};
use spinal_forest::{Edge, Forest, Hypergraph, NodeKey, StoredGraph};
use spinal_grammar::tag::{Choice, Event, NodeId, Site, Tag, TreeId};

use super::{Action, Derivations, Label};

/// The same derivations as another forest.
pub(crate) struct Split {
    pub(crate) forest: Derivations,
    /// Each node that is a part of a node of the other forest, after that node.
    pub(crate) origins: Vec<(NodeKey, NodeKey)>,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
struct State {
    finished: Option<TreeId>,
    /// Sorted.
    decided: Vec<NodeId>,
}

struct Splitter<'a> {
    tag: &'a Tag,
    states: IndexSet<State, FxBuildHasher>,
    /// An old node's number with a state's, in the order found.
    parts: IndexSet<(u32, u32), FxBuildHasher>,
    /// The new node of each of those.
    nodes: Vec<u32>,
    graph: StoredGraph<Label>,
}

/// `forest` with an [`Action::Choice`] for each choice at a weighted site of `tag`. Its memory
/// stays [held](Budget::hold).
pub(super) fn split(
    tag: &Tag,
    forest: &Derivations,
    budget: &Budget,
) -> Result<Split, LimitReached> {
    let mut old = IndexSet::<_, FxBuildHasher>::from_iter([forest.root()]);
    let mut edges: Vec<(u32, Edge<u32, Label>)> = Vec::new();
    let (mut head, edge_bytes) = (0, 2 * size_of::<Edge<u32, Label>>() + 32);
    while let Some(&node) = old.get_index(head) {
        let number =
            |edge: Edge<_, _>| (head as u32, edge.map_parts(|part| old.insert_full(part).0 as u32));
        edges.extend(forest.edges(node).into_iter().map(number));
        budget.check_memory(edges.len() * edge_bytes)?;
        head += 1;
    }
    let (states, parts, nodes, graph) = Default::default();
    let mut splitter = Splitter { tag, states, parts, nodes, graph };
    let mut users = vec![Vec::new(); old.len()];
    for user @ (head, edge) in &edges {
        let distinct: FxHashSet<_> = edge.parts.iter().collect();
        distinct.into_iter().for_each(|&part| users[part as usize].push(user));
        if edge.parts.is_empty() {
            splitter.add(*head, edge.label, &[]);
        }
    }
    // Each way to pick parts for an edge is taken when the last of them is taken up.
    let (mut taken, mut next) = (vec![Vec::new(); old.len()], 0);
    while let Some(&(node, _)) = splitter.parts.get_index(next) {
        taken[node as usize].push(next);
        for (head, edge) in &users[node as usize] {
            let mut picks = vec![Vec::new()];
            for (place, &part) in edge.parts.iter().enumerate() {
                let is_last_chance = part == node && !edge.parts[place + 1..].contains(&node);
                let longer = |pick: &Vec<usize>| {
                    let all = &taken[part as usize];
                    let from =
                        if is_last_chance && !pick.contains(&next) { all.len() - 1 } else { 0 };
                    all[from..].iter().map(|&one| [pick, &[one][..]].concat()).collect::<Vec<_>>()
                };
                picks = picks.iter().flat_map(longer).collect();
            }
            picks.iter().for_each(|pick| splitter.add(*head, edge.label, pick));
            budget.spend(picks.len());
            budget.check_memory(edges.len() * edge_bytes + splitter.graph.bytes() + next * 96)?;
        }
        next += 1;
    }
    let root = splitter.graph.add_node();
    for &part in &taken[0] {
        let tree = splitter.states[splitter.parts[part].1 as usize].finished;
        let edge =
            Edge { label: Label::default(), parts: [splitter.nodes[part]].into_iter().collect() };
        splitter.add_choosing(root, edge, [(None, tree)]);
    }
    let Splitter { parts, nodes, graph, .. } = splitter;
    budget.hold(graph.bytes());
    let origins =
        parts.iter().zip(nodes).map(|(&(origin, _), node)| (old[origin as usize], [node, 0, 0]));
    Ok(Split { origins: origins.collect(), forest: Forest::of_numbered(graph, root) })
}

impl Splitter<'_> {
    fn add(&mut self, head: u32, label: Label, parts: &[usize]) {
        let (mut state, mut choices) = (State::default(), Vec::new());
        for &part in parts {
            let State { finished, decided } = &self.states[self.parts[part].1 as usize];
            state.finished = state.finished.or(*finished);
            state.decided.extend(decided);
        }
        let is_weighted = |site: &NodeId| self.tag.weights.sites.contains_key(&Some(*site));
        match label.event() {
            Some(event @ (Event::Attach(site) | Event::Skip(site))) => {
                choices
                    .push((Some(site), state.finished.take_if(|_| event == Event::Attach(site))));
                state.decided.extend(Some(site).filter(is_weighted));
            }
            Some(Event::Finish(tree)) => {
                let left = self.tag.tree(tree).nodes().filter(|site| !state.decided.contains(site));
                choices.extend(left.map(|site| (Some(site), None)));
                state = State { finished: Some(tree), decided: Vec::new() };
            }
            None => {}
        }
        state.decided.sort_unstable();
        let (number, is_new) =
            self.parts.insert_full((head, self.states.insert_full(state).0 as u32));
        if is_new {
            self.nodes.push(self.graph.add_node());
        }
        let parts = parts.iter().map(|&part| self.nodes[part]).collect();
        self.add_choosing(self.nodes[number], Edge { label, parts }, choices);
    }

    /// Adds `edge` to `head`, beneath one more edge for each of the choices that is weighted.
    fn add_choosing(
        &mut self,
        head: u32,
        mut edge: Edge<u32, Label>,
        choices: impl IntoIterator<Item = (Site, Choice)>,
    ) {
        for (site, choice) in choices {
            if self.tag.weights.sites.contains_key(&site) {
                let below = self.graph.add_node();
                let label = Label { action: Some(Action::Choice(site, choice)), gap: None };
                let above = Edge { label, parts: [below].into_iter().collect() };
                self.graph.add_edge(below, std::mem::replace(&mut edge, above));
            }
        }
        self.graph.add_edge(head, edge);
    }
}
