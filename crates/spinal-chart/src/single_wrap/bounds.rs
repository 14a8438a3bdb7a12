//! Where in the sentence each node can begin and end, judged by its own tree's words alone.
//!
//! A bottom-up parser would try every tree over every gap. But a tree's words must occur in order,
//! and in a lexicalised grammar each occurs about once. The bounds drop only items that are in no
//! derivation, and cost one pass over the grammar.

use spinal_grammar::tag::{NodeId, NodeKind, Tag, Tree, TreeId};
use spinal_grammar::{DenseId, Input, Terminal};

use super::span::Span;

/// The positions from `first` to `last`, both included.
#[derive(Clone, Copy, Debug)]
pub(super) struct Range {
    pub(super) first: u32,
    pub(super) last: u32,
}

impl Range {
    pub(super) const ANY: Self = Self { first: 0, last: u32::MAX };

    #[inline]
    fn contains(self, position: u32) -> bool {
        (self.first <= position) & (position <= self.last)
    }
}

/// A range for each position of a span.
#[derive(Clone, Copy, Debug)]
pub(super) struct Window {
    pub(super) i: Range,
    pub(super) p: Range,
    pub(super) q: Range,
    pub(super) j: Range,
}

impl Window {
    pub(super) const ANY: Self =
        Self { i: Range::ANY, p: Range::ANY, q: Range::ANY, j: Range::ANY };

    #[inline]
    pub(super) fn contains(&self, Span { i, p, q, j }: Span) -> bool {
        self.i.contains(i) & self.p.contains(p) & self.q.contains(q) & self.j.contains(j)
    }
}

pub(super) struct Bounds {
    occurrences: Vec<Vec<u32>>,
    fits: Vec<bool>,
    starts: Vec<Range>,
    ends: Vec<Range>,
}

impl Bounds {
    pub(super) fn new(tag: &Tag, input: &Input) -> Self {
        let mut occurrences = vec![Vec::new(); tag.terminals().len()];
        for position in 0..input.len() {
            for terminal in input.at(position) {
                occurrences[terminal.index()].push(position as u32);
            }
        }
        let anywhere = vec![Range::ANY; tag.nodes().len()];
        let mut bounds =
            Self { occurrences, fits: Vec::new(), starts: anywhere.clone(), ends: anywhere };
        for (_, tree) in tag.trees() {
            let satisfiable =
                !tree.nodes().any(|node| tag.node(node).adjunction.is_unsatisfiable());
            let slots = bounds.slots(tag, tree, input.len() as u32).filter(|_| satisfiable);
            bounds.fits.push(slots.is_some());
            if let Some(slots) = slots {
                bounds.place(tag, tree, &slots);
            }
        }
        bounds
    }

    /// The room before, between and after the words of `tree`, if they all find a place.
    fn slots(&self, tag: &Tag, tree: &Tree, length: u32) -> Option<Vec<Range>> {
        let words = tree.nodes().filter_map(|node| match tag.node(node).kind {
            NodeKind::Word(terminal) => Some(self.occurrences(terminal)),
            _ => None,
        });
        let words: Vec<_> = words.collect();
        let mut slots = vec![Range { first: 0, last: length }; words.len() + 1];
        for (word, places) in words.iter().enumerate() {
            let earliest = places.get(places.partition_point(|&at| at < slots[word].first))?;
            slots[word + 1].first = earliest + 1;
        }
        for (word, places) in words.iter().enumerate().rev() {
            slots[word].last = places[places.partition_point(|&at| at < slots[word + 1].last) - 1];
        }
        Some(slots)
    }

    fn place(&mut self, tag: &Tag, tree: &Tree, slots: &[Range]) {
        let mut words = 0;
        for node in tree.nodes() {
            self.starts[node.index()] = slots[words];
            words += usize::from(matches!(tag.node(node).kind, NodeKind::Word(_)));
            self.ends[node.index()] = slots[words];
        }
        for node in tree.nodes().rev() {
            if let Some(&last) = tag.node(node).children.last() {
                self.ends[node.index()] = self.end(last);
            }
        }
    }

    /// The positions just before the words that match `terminal`, rising.
    pub(super) fn occurrences(&self, terminal: Terminal) -> &[u32] {
        &self.occurrences[terminal.index()]
    }

    /// Whether `tree` can be in a derivation of the sentence. Only then have its nodes bounds.
    pub(super) fn fits(&self, tree: TreeId) -> bool {
        self.fits[tree.index()]
    }

    /// Where `node` can begin, with or without what adjoins there.
    pub(super) fn start(&self, node: NodeId) -> Range {
        self.starts[node.index()]
    }

    /// Where `node` can end, with or without what adjoins there.
    pub(super) fn end(&self, node: NodeId) -> Range {
        self.ends[node.index()]
    }
}
