//! The one language in which every parser's forest speaks of TAG derivations.
//!
//! A TAG forest is a [`Hypergraph`] whose edges are labelled `Option<Event>`. A derivation of one
//! of its nodes stands for a *bag* of decisions about the sites of one unfinished elementary tree,
//! and at most one *finished* tree that has no site yet. An edge pools the bags and finished trees
//! of its parts, in any order, and then applies its event. The root stands for one finished
//! initial tree and an empty bag.
//!
//! Nothing here fixes the order in which sites are decided, so a parser's own table is such a
//! forest under a thin view. Counts, trees and features are written once, against this language.
//!
//! [`Hypergraph`]: spinal_forest::Hypergraph

use super::{NodeId, TreeId};

/// A step in building a TAG derivation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Event {
    /// The finished tree is adjoined or substituted at this site, which joins the bag.
    Attach(NodeId),
    /// Nothing adjoins at this site. Saying so is optional, and lets features forget it early.
    Skip(NodeId),
    /// The bag becomes a finished instance of this tree; nothing adjoins at its other sites.
    Finish(TreeId),
}

/// A tree adjoined or substituted into another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Attachment {
    /// Where.
    pub site: NodeId,
    /// What: a place in [`Derivation::instances`].
    pub instance: usize,
}

/// One use of an elementary tree.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Instance {
    /// The tree.
    pub tree: TreeId,
    /// What is attached to it, in order of site.
    pub attachments: Vec<Attachment>,
}

/// A derivation tree, flat so that depth costs no stack.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Derivation {
    /// Its nodes in preorder, so that equal derivations compare equal. The first is the root.
    pub instances: Vec<Instance>,
}
