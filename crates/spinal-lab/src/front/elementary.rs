//! A TAG's elementary trees, ready to be drawn.

use spinal_grammar::DenseId;
use spinal_grammar::tag::{Allowed, NodeId, NodeKind, Tag};

use crate::{LabelledTree, Node, NodeRole};

/// The trees with their names, and without features.
pub(super) fn trees(tag: &Tag) -> impl ExactSizeIterator<Item = (&str, LabelledTree)> {
    tag.trees().map(move |(_, tree)| {
        let nodes = tree.nodes().map(|id| node(tag, id, tree.root)).collect();
        (tree.name.as_str(), LabelledTree { nodes })
    })
}

fn node(tag: &Tag, id: NodeId, root: NodeId) -> Node {
    let node = tag.node(id);
    let category = |label, mark: &str| {
        Node::new(NodeRole::Category, &format!("{}{mark}", tag.labels().name(label)))
    };
    let plain = match node.kind {
        NodeKind::Inner(label) => category(
            label,
            match &node.constraint.allowed {
                _ if node.constraint.obligatory => "@OA",
                Allowed::Only(trees) if trees.is_empty() => "@NA",
                Allowed::Only(_) => "@SA",
                Allowed::Any => "",
            },
        ),
        NodeKind::Foot(label) => category(label, "*"),
        NodeKind::Substitution(label) => category(label, "↓"),
        NodeKind::Word(word) => Node::new(NodeRole::Word, tag.terminals().name(word)),
        NodeKind::Empty => Node::new(NodeRole::Empty, "ε"),
    };
    Node {
        on_spine: node.on_spine && id != root,
        children: node.children.iter().map(|child| child.index() - root.index()).collect(),
        ..plain
    }
}
