//! The order in which the nodes of one tree are recognised: from a word up to the root.

use spinal_grammar::DenseId;
use spinal_grammar::tag::{NodeId, NodeKind, Tag, TreeId};

use crate::equation::Symbol;
use crate::features::Variant;
use crate::unify::Ref;

/// Where a part is added.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Side {
    Left,
    Right,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Move {
    /// Adds a leaf.
    Leaf(NodeId, Side),
    /// Adds a node off the way up that takes adjunction, and so has a routine of its own.
    Branch(NodeId, Side),
    /// Adjoins any number of trees, each at the root of the one before.
    Adjoin(NodeId),
}

/// How to recognise `top`. The first move adds a leaf.
pub(super) struct Routine {
    pub(super) top: NodeId,
    pub(super) moves: Vec<Move>,
}

/// The routine of the root, and then those of the branches. An auxiliary tree's leaves adjunction
/// at its root to the tree's site.
pub(super) fn routines(tag: &Tag, tree: TreeId) -> Vec<Routine> {
    let (tree, is_site) = (tag.tree(tree), |node| tag.node(node).adjunction.trees.is_some());
    // For each node, whether it is above a word, and the size of its subtree.
    let mut weights = vec![(false, 1); tree.nodes().len()];
    let place = |node: NodeId| node.index() - tree.root.index();
    for id in tree.nodes().rev() {
        weights[place(id)].0 |= matches!(tag.node(id).kind, NodeKind::Word(_));
        if let Some(parent) = tag.node(id).parent.map(place) {
            let (has_word, size) = weights[place(id)];
            weights[parent] = (weights[parent].0 | has_word, weights[parent].1 + size);
        }
    }
    let head = |&node: &NodeId| {
        tag.node(node).children.iter().rev().copied().max_by_key(|&child| weights[place(child)])
    };
    let (mut routines, mut tops) = (Vec::new(), vec![tree.root]);
    while let Some(top) = tops.pop() {
        let way: Vec<_> = std::iter::successors(Some(top), head).collect();
        let mut moves = vec![Move::Leaf(way[way.len() - 1], Side::Right)];
        for (depth, &node) in way.iter().enumerate().rev() {
            let children = &tag.node(node).children;
            let head = way.get(depth + 1).copied().unwrap_or(node);
            // The nearest on the right is on top, and the nearest on the left is below them all.
            let left = children.iter().filter(|&&child| child < head).map(|&c| (c, Side::Left));
            let right = children.iter().filter(|&&child| child > head).map(|&c| (c, Side::Right));
            let mut beside: Vec<_> = left.chain(right.rev()).collect();
            while let Some((sibling, side)) = beside.pop() {
                let children = tag.node(sibling).children.iter().map(|&child| (child, side));
                match (tag.node(sibling).kind, side) {
                    _ if is_site(sibling) => {
                        moves.push(Move::Branch(sibling, side));
                        tops.push(sibling);
                    }
                    (NodeKind::Empty, _) => {}
                    (NodeKind::Inner(_), Side::Left) => beside.extend(children),
                    (NodeKind::Inner(_), Side::Right) => beside.extend(children.rev()),
                    _ => moves.push(Move::Leaf(sibling, side)),
                }
            }
            if is_site(node) && (node != tree.root || tree.foot.is_none()) {
                moves.push(Move::Adjoin(node));
            }
        }
        routines.push(Routine { top, moves });
    }
    routines
}

impl Routine {
    /// The roots of the structure that it starts with, in the variant with this number.
    pub(super) fn roots(&self, tag: &Tag, variant: &Variant, number: usize) -> Vec<Ref> {
        let tree = tag.tree(tag.node(self.top).tree);
        let sides = |node| variant.sides(tag.place(node));
        // The number comes first, so that a branch joins only the variant that it is of.
        let shared = |branch: NodeId| {
            let last =
                std::iter::successors(Some(branch), |&at| tag.node(at).children.last().copied());
            let places = tag.place(branch)..tag.place(last.last().unwrap_or(branch)) + 1;
            [Ref::to_atom(Symbol::new(number))].into_iter().chain(variant.boundary(places))
        };
        let mut roots = Vec::new();
        for &one in &self.moves {
            match one {
                Move::Leaf(leaf, _) if matches!(tag.node(leaf).kind, NodeKind::Substitution(_)) => {
                    roots.extend(sides(leaf).map(|[top, _]| top));
                }
                Move::Leaf(..) => {}
                Move::Branch(branch, _) => roots.extend(shared(branch)),
                Move::Adjoin(site) => roots.extend(sides(site).into_iter().flatten()),
            }
        }
        let [top, foot] = variant.outside();
        match tree.foot {
            _ if self.top != tree.root => roots.extend(shared(self.top)),
            None => roots.push(top),
            Some(_) => {
                roots.extend([top, sides(tree.root).map_or(top, |[_, bottom]| bottom), foot])
            }
        }
        roots
    }
}
