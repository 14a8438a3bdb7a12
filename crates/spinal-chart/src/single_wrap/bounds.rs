//! Where in the sentence each node can begin and end, judged by its own tree's words alone.
//!
//! A bottom-up parser would try every tree over every gap. But a tree's words must occur in order,
//! and in a lexicalised grammar each occurs about once. The bounds drop only items that are in no
//! derivation, and cost one pass over the grammar.

use spinal_grammar::tag::{NodeId, NodeKind, Occurrences, Tag, TreeId};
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
    occurrences: Occurrences,
    fits: Vec<bool>,
    starts: Vec<Range>,
    ends: Vec<Range>,
}

impl Bounds {
    pub(super) fn new(tag: &Tag, input: &Input) -> Self {
        let occurrences = Occurrences::new(tag, (0..input.len()).map(|at| input.at(at)));
        let earliest_end = |leaf, at| match leaf {
            NodeKind::Word(word) => occurrences.earliest_end(word, at),
            _ => Some(at),
        };
        let latest_start = |leaf, at| match leaf {
            NodeKind::Word(word) => occurrences.latest_start(word, at),
            _ => Some(at),
        };
        let range = |first: usize, last: usize| Range { first: first as u32, last: last as u32 };
        let anywhere = vec![Range::ANY; tag.nodes().len()];
        let (mut fits, mut starts, mut ends) = (Vec::new(), anywhere.clone(), anywhere);
        for (_, tree) in tag.trees() {
            let satisfiable =
                !tree.nodes().any(|node| tag.node(node).adjunction.is_unsatisfiable());
            let bounds = tag.node_bounds(tree, (0, input.len()), earliest_end, latest_start);
            let bounds = bounds.filter(|_| satisfiable);
            fits.push(bounds.is_some());
            for (node, bounds) in tree.nodes().zip(bounds.into_iter().flatten()) {
                starts[node.index()] = range(bounds.earliest_start, bounds.latest_start);
                ends[node.index()] = range(bounds.earliest_end, bounds.latest_end);
            }
        }
        Self { occurrences, fits, starts, ends }
    }

    /// The positions just before the words that match `terminal`, rising.
    pub(super) fn occurrences(&self, terminal: Terminal) -> &[u32] {
        self.occurrences.of(terminal)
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
