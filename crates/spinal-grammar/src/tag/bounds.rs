//! Where in a sentence each node of a tree can start and end, judged by the order of its leaves.
//!
//! Pushing the leaves as far left as they go, and then as far right, takes one pass each.

use super::grammar::{NodeKind, Tag, Tree};
use crate::{DenseId, Terminal};

/// Bounds on the words below a node, which hold with or without what adjoins there.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct NodeBounds {
    /// The leaves to its left need the room before this.
    pub earliest_start: usize,
    /// Its own leaves, and those to its right, need the room from this on.
    pub latest_start: usize,
    /// Its own leaves, and those to its left, need the room before this.
    pub earliest_end: usize,
    /// The leaves to its right need the room from this on.
    pub latest_end: usize,
}

impl Tag {
    /// The bounds of each node of `tree`, in preorder, if it fits from `from` to `to`.
    ///
    /// `earliest_end` places a word, foot or substitution site that starts at a position or later,
    /// and is asked from left to right. Then `latest_start` places each so that it ends at a
    /// position or earlier, from right to left.
    pub fn node_bounds(
        &self,
        tree: &Tree,
        (from, to): (usize, usize),
        mut earliest_end: impl FnMut(NodeKind, usize) -> Option<usize>,
        mut latest_start: impl FnMut(NodeKind, usize) -> Option<usize>,
    ) -> Option<Vec<NodeBounds>> {
        let takes_room = |kind| !matches!(kind, NodeKind::Inner(_) | NodeKind::Empty);
        let mut bounds = vec![NodeBounds::default(); tree.nodes().len()];
        let mut at = from;
        for (node, bounds) in tree.nodes().map(|node| self.node(node)).zip(&mut bounds) {
            bounds.earliest_start = at;
            if takes_room(node.kind) {
                at = earliest_end(node.kind, at).filter(|&end| end <= to)?;
            }
            bounds.earliest_end = at;
        }
        at = to;
        for (place, node) in tree.nodes().map(|node| self.node(node)).enumerate().rev() {
            bounds[place].latest_end = at;
            if takes_room(node.kind) {
                at = latest_start(node.kind, at)?;
            }
            bounds[place].latest_start = at;
            if let Some(last) = node.children.last() {
                let last = bounds[last.index() - tree.root.index()];
                bounds[place].earliest_end = last.earliest_end;
                bounds[place].latest_end = last.latest_end;
            }
        }
        Some(bounds)
    }
}

/// For each terminal, the positions just before the words that match it, rising.
#[derive(Clone, Debug)]
pub struct Occurrences(Vec<Vec<u32>>);

impl Occurrences {
    /// Those of the terminals of `tag`, given the ones that match each word of a sentence.
    pub fn new<'a>(tag: &Tag, words: impl IntoIterator<Item = &'a [Terminal]>) -> Self {
        let mut positions = vec![Vec::new(); tag.terminals().len()];
        for (position, terminals) in (0..).zip(words) {
            terminals.iter().for_each(|terminal| positions[terminal.index()].push(position));
        }
        Self(positions)
    }

    /// Those of one terminal.
    pub fn of(&self, terminal: Terminal) -> &[u32] {
        &self.0[terminal.index()]
    }

    /// Where the first match that starts at `from` or later ends.
    pub fn earliest_end(&self, terminal: Terminal, from: usize) -> Option<usize> {
        let all = self.of(terminal);
        Some(*all.get(all.partition_point(|&at| (at as usize) < from))? as usize + 1)
    }

    /// Where the last match that ends at `to` or earlier starts.
    pub fn latest_start(&self, terminal: Terminal, to: usize) -> Option<usize> {
        let all = self.of(terminal);
        Some(all[all.partition_point(|&at| (at as usize) < to).checked_sub(1)?] as usize)
    }
}
