//! A TAG forest with the costs of a lexicon's preference on its edges.
//!
//! The cost of an attachment depends on both trees, but an edge names only the site. So each node
//! is split by the head of the finished tree that it holds. Only those heads are stored; edges are
//! read off the first forest again when they are asked for.

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;
use spinal_deduce::{Budget, LimitReached};
use spinal_forest::{Edge, Forest, Hypergraph, NodeKey};
use spinal_grammar::tag::Event;
use spinal_lexicon::Selection;

use super::{Costed, Derivations, Label};

/// A position from 1, or [`NO_HEAD`].
type Head = u32;
/// There is no finished tree, or it has no anchor.
const NO_HEAD: Head = 0;
const NODE_BYTES: usize = 128;

struct Split {
    forest: Derivations,
    selection: Arc<Selection>,
    /// For each node, the heads that its derivations give, sorted.
    heads: IndexMap<NodeKey, SmallVec<[Head; 4]>, FxBuildHasher>,
}

/// The same derivations, each once, unless `forest` has over `most` edges.
pub(super) fn with_costs(
    forest: &Derivations,
    selection: &Arc<Selection>,
    most: usize,
    budget: &Budget,
) -> Result<Option<Costed>, LimitReached> {
    let (forest, selection) = (forest.clone(), selection.clone());
    let mut split = Split { forest, selection, heads: IndexMap::default() };
    if !split.find_heads(most, budget)? {
        return Ok(None);
    }
    budget.hold(split.heads.len() * NODE_BYTES);
    let sentence = [u32::MAX; 3];
    Ok(Some(Forest::new(sentence, move |[number, head, _]| {
        match split.heads.get_index(number as usize) {
            Some((&node, _)) => split.edges(node, head),
            None => {
                let edge = |&head| Edge {
                    label: Default::default(),
                    parts: [[0, head, 0]].into_iter().collect(),
                };
                split.heads[0].iter().map(edge).collect()
            }
        }
    })))
}

impl Split {
    /// Visits parts first. A part that has no heads by then is on a cycle, which takes more rounds.
    fn find_heads(&mut self, mut most: usize, budget: &Budget) -> Result<bool, LimitReached> {
        let (mut pending, mut order) = (vec![(self.forest.root(), None)], Vec::new());
        let mut is_unsettled = false;
        while let Some((node, edges)) = pending.pop() {
            budget.check_memory((self.heads.len() + pending.len()) * NODE_BYTES)?;
            if let Some(edges) = edges {
                is_unsettled |= !self.gather(node, edges);
                order.push(node);
            } else if !self.heads.contains_key(&node) {
                self.heads.insert(node, SmallVec::new());
                let edges = self.forest.edges(node);
                budget.spend(edges.len());
                let Some(left) = most.checked_sub(edges.len()) else { return Ok(false) };
                most = left;
                let parts = edges.iter().flat_map(|edge| edge.parts.iter().copied());
                let new: Vec<_> = parts.filter(|part| !self.heads.contains_key(part)).collect();
                pending.push((node, Some(edges)));
                pending.extend(new.into_iter().map(|part| (part, None)));
            }
        }
        while std::mem::take(&mut is_unsettled) {
            for &node in &order {
                budget.check_time()?;
                let before = self.heads[&node].len();
                self.gather(node, self.forest.edges(node));
                is_unsettled |= self.heads[&node].len() > before;
            }
        }
        Ok(true)
    }

    /// Sets the heads of `node` from those of its parts, and tells whether each part had any.
    fn gather(&mut self, node: NodeKey, edges: Vec<Edge<NodeKey, Label>>) -> bool {
        let (mut heads, mut is_whole) = (SmallVec::<[Head; 4]>::new(), true);
        for edge in edges {
            let (_, below) = self.below(&edge);
            is_whole &= !below.is_empty();
            for head in below.iter().map(|&below| self.above(edge.label, below)) {
                if let Err(place) = heads.binary_search(&head) {
                    heads.insert(place, head);
                }
            }
        }
        self.heads[&node] = heads;
        is_whole
    }

    /// The one part that may hold a finished tree, and its heads.
    fn below(&self, edge: &Edge<NodeKey, Label>) -> (Option<usize>, &[Head]) {
        let mut found = (None, &[NO_HEAD][..]);
        for (place, part) in edge.parts.iter().enumerate() {
            match &self.heads[part][..] {
                [] => return (None, &[]),
                [NO_HEAD] => {}
                heads => found = (Some(place), heads),
            }
        }
        found
    }

    fn above(&self, label: Label, below: Head) -> Head {
        match label.event() {
            Some(Event::Finish(tree)) => {
                self.selection.head_of(tree).map_or(NO_HEAD, |at| at as Head + 1)
            }
            Some(Event::Attach(_)) => NO_HEAD,
            Some(Event::Skip(_)) | None => below,
        }
    }

    fn cost(&self, label: Label, below: Head) -> f64 {
        match label.event() {
            Some(Event::Finish(tree)) => self.selection.cost_of_tree(tree),
            Some(Event::Attach(site)) => {
                self.selection.cost_of_attachment(site, (below as usize).checked_sub(1))
            }
            Some(Event::Skip(_)) | None => 0.0,
        }
    }

    fn edges(&self, node: NodeKey, head: Head) -> Vec<Edge<NodeKey, (Label, f64)>> {
        let mut split = Vec::new();
        for edge in self.forest.edges(node) {
            let (holder, heads) = self.below(&edge);
            for &below in heads.iter().filter(|&&below| self.above(edge.label, below) == head) {
                let part = |(place, part)| {
                    let number = self.heads.get_index_of::<NodeKey>(part).unwrap_or_default();
                    [number as u32, if Some(place) == holder { below } else { NO_HEAD }, 0]
                };
                let parts = edge.parts.iter().enumerate().map(part).collect();
                split.push(Edge { label: (edge.label, self.cost(edge.label, below)), parts });
            }
        }
        split
    }
}
