//! The tree that a [`Derivation`] builds, in time linear in its size and without recursion.

use super::{Derivation, Instance, Label, NodeId, NodeKind, Tag};
use crate::Terminal;

/// What a node of a derived tree shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum DerivedLabel {
    /// The category of an inner node.
    Category(Label),
    /// A word.
    Word(Terminal),
    /// ε.
    Empty,
}

/// A node of one use of an elementary tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Origin {
    /// A place in [`Derivation::instances`].
    pub instance: usize,
    /// The node of that instance's tree.
    pub node: NodeId,
}

/// A node of a [`DerivedTree`].
///
/// Adjunction splits a site in two: its top goes to the adjoined root and its bottom to the foot.
/// So the two halves of a derived node may come from different elementary trees.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct DerivedNode {
    /// Its category or word.
    pub label: DerivedLabel,
    /// The elementary node that its parent sees: a child of that parent's `bottom`.
    pub top: Origin,
    /// The elementary node whose children it has.
    pub bottom: Origin,
    /// Whether it lies on the spine of some auxiliary tree, root and foot included.
    pub on_spine: bool,
    /// The place of its parent, unless it is the root.
    pub parent: Option<usize>,
    /// The places of its children, left to right.
    pub children: Vec<usize>,
}

/// A derived tree without the record of how it was built: two derivations of one tree have equal
/// shapes.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Shape(Vec<(DerivedLabel, usize)>);

/// A derived tree, flat so that depth costs no stack.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DerivedTree {
    nodes: Vec<DerivedNode>,
}

impl DerivedTree {
    /// Carries out a derivation.
    ///
    /// # Panics
    /// If it is not a derivation of `tag`. Those of [`Derivation::from_events`] always are.
    pub fn new(tag: &Tag, derivation: &Derivation) -> Self {
        let instances = &derivation.instances;
        let root_of =
            |instance: usize| Origin { instance, node: tag.tree(instances[instance].tree).root };
        let mut sites = vec![None; instances.len()];
        for (instance, Instance { attachments, .. }) in instances.iter().enumerate() {
            for attachment in attachments {
                sites[attachment.instance] = Some(Origin { instance, node: attachment.site });
            }
        }
        let mut nodes: Vec<DerivedNode> = Vec::new();
        let mut pending: Vec<(Origin, Option<usize>)> = vec![(root_of(0), None)];
        while let Some((top, parent)) = pending.pop() {
            let mut bottom = top;
            while let Some(attached) = instances[bottom.instance].attached_at(bottom.node) {
                bottom = root_of(attached);
            }
            let on_spine = tag.node(bottom.node).on_spine;
            let label = loop {
                match tag.node(bottom.node).kind {
                    NodeKind::Inner(label) => break DerivedLabel::Category(label),
                    NodeKind::Word(terminal) => break DerivedLabel::Word(terminal),
                    NodeKind::Empty => break DerivedLabel::Empty,
                    NodeKind::Foot(_) => {
                        bottom = sites[bottom.instance].expect("an auxiliary tree has a site");
                    }
                    NodeKind::Substitution(_) => panic!("a substitution site is left open"),
                }
            };
            let place = nodes.len();
            if let Some(parent) = parent {
                nodes[parent].children.push(place);
            }
            nodes.push(DerivedNode { label, top, bottom, on_spine, parent, children: Vec::new() });
            let children = tag.node(bottom.node).children.iter().rev();
            pending.extend(children.map(|&node| (Origin { node, ..bottom }, Some(place))));
        }
        Self { nodes }
    }

    /// The nodes in preorder. The first is the root.
    pub fn nodes(&self) -> &[DerivedNode] {
        &self.nodes
    }

    /// The yield: the words from left to right.
    pub fn words(&self) -> impl Iterator<Item = Terminal> {
        self.nodes.iter().filter_map(|node| match node.label {
            DerivedLabel::Word(terminal) => Some(terminal),
            DerivedLabel::Category(_) | DerivedLabel::Empty => None,
        })
    }

    /// The labels and the branching alone, to compare or to use as a key.
    pub fn shape(&self) -> Shape {
        Shape(self.nodes.iter().map(|node| (node.label, node.children.len())).collect())
    }
}
