//! The automata that read a cross-section from right to left (Nederhof's Figure 3).
//!
//! A state is a [`Point`] of the tree, and transitions are read off the tree, so nothing is
//! stored. They are deterministic. An ε leaf is passed without reading, so a point may both be
//! final and have transitions; the goto that follows a reduction rejects a wrong choice, which
//! makes the paper's sets `E` of ε leaves unnecessary.

use spinal_grammar::tag::{NodeId, NodeKind};

use super::input::{Letter, LrInput};
use crate::table::Scope;

/// How much of a tree or subtree is still to be found on the stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Point {
    /// This node and all to its left.
    After(NodeId),
    /// ⊥ under this foot, and all to its left.
    Bottom(NodeId),
    /// Nothing.
    Start,
}

/// One transition.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Read {
    pub(crate) to: Point,
    /// The site, if the letter read was a substituted tree.
    pub(crate) substituted: Option<NodeId>,
}

/// The automaton for one tree or subtree.
#[derive(Clone, Copy)]
pub(crate) struct CrossSections<'a> {
    input: &'a LrInput<'a>,
    scope: Scope,
}

impl<'a> CrossSections<'a> {
    pub(crate) fn new(input: &'a LrInput<'a>, scope: Scope) -> Self {
        Self { input, scope }
    }

    /// The initial state. A subtree's own root is no cross-section of it.
    pub(crate) fn end(self) -> Point {
        match self.scope {
            Scope::Tree(tree) => Point::After(self.input.tag.tree(tree).root),
            Scope::Subtree(node) => self.under(node),
        }
    }

    pub(crate) fn read(self, from: Point, letter: Letter) -> Option<Read> {
        let node = self.without_reading(from).find_map(|point| match point {
            Point::After(node) => (self.input.letter(node) == Some(letter)).then_some(node),
            Point::Bottom(foot) => matches!(letter, Letter::Bottom(_)).then_some(foot),
            Point::Start => None,
        })?;
        let substituted = matches!(letter, Letter::Initial(_)).then_some(node);
        Some(Read { to: self.before(node), substituted })
    }

    pub(crate) fn is_final(self, point: Point) -> bool {
        self.without_reading(point).last() == Some(Point::Start)
    }

    /// `from`, and where going down into nodes and over ε leaves leads from there.
    fn without_reading(self, from: Point) -> impl Iterator<Item = Point> {
        std::iter::successors(Some(from), move |&point| {
            let Point::After(id) = point else { return None };
            let node = self.input.tag.node(id);
            match node.kind {
                NodeKind::Empty => Some(self.before(id)),
                NodeKind::Inner(_) | NodeKind::Foot(_) => {
                    node.adjunction.optional.then(|| self.under(id))
                }
                NodeKind::Word(_) | NodeKind::Substitution(_) => None,
            }
        })
    }

    fn under(self, node: NodeId) -> Point {
        let last = self.input.tag.node(node).children.last();
        last.map_or(Point::Bottom(node), |&child| Point::After(child))
    }

    fn before(self, mut node: NodeId) -> Point {
        let tag = &self.input.tag;
        while self.scope != Scope::Subtree(node)
            && let Some(parent) = tag.node(node).parent
        {
            let siblings = &tag.node(parent).children;
            match siblings.partition_point(|&sibling| sibling < node) {
                0 => node = parent,
                place => return Point::After(siblings[place - 1]),
            }
        }
        Point::Start
    }
}
