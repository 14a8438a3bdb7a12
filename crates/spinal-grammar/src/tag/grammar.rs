//! A tree-adjoining grammar as a value.

use std::ops::Range;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::TagWeights;
use crate::{DenseId, Names, Terminal, dense_id};

dense_id! {
    /// The category of a node.
    pub Label
}
dense_id! {
    /// An elementary tree.
    pub TreeId
}
dense_id! {
    /// A node of some elementary tree. A tree's nodes are consecutive, in preorder.
    pub NodeId
}
dense_id! {
    /// A set of auxiliary trees. Sites that admit the same trees share one.
    pub TreeSetId
}

/// What a node is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum NodeKind {
    /// A node with at least one child.
    Inner(Label),
    /// The foot of an auxiliary tree.
    Foot(Label),
    /// A leaf that an initial tree of this label must replace.
    Substitution(Label),
    /// A word.
    Word(Terminal),
    /// ε.
    Empty,
}

impl NodeKind {
    /// The category, unless this is a word or ε.
    pub fn label(self) -> Option<Label> {
        match self {
            Self::Inner(label) | Self::Foot(label) | Self::Substitution(label) => Some(label),
            Self::Word(_) | Self::Empty => None,
        }
    }
}

/// Which auxiliary trees a constraint lets in, of those with the node's label.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Allowed {
    /// All of them.
    Any,
    /// Only these; none for `@NA`.
    Only(Vec<TreeId>),
}

/// An adjunction constraint as written. Only inner nodes and feet heed it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Constraint {
    /// The trees that may adjoin.
    pub allowed: Allowed,
    /// Whether one must.
    pub obligatory: bool,
}

impl Constraint {
    /// No adjunction: the default for a foot.
    pub const NONE: Self = Self { allowed: Allowed::Only(Vec::new()), obligatory: false };
    /// Optional adjunction of any tree: the default for an inner node.
    pub const FREE: Self = Self { allowed: Allowed::Any, obligatory: false };
    /// Obligatory adjunction of any tree.
    pub const OBLIGATORY: Self = Self { allowed: Allowed::Any, obligatory: true };
}

/// A [`Constraint`] resolved against the whole grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Adjunction {
    /// The trees that can adjoin, if any can.
    pub trees: Option<TreeSetId>,
    /// Whether the node may stay without adjunction.
    pub optional: bool,
}

impl Adjunction {
    /// Whether a tree must adjoin and none can, so that the node is in no derivation.
    pub fn is_unsatisfiable(self) -> bool {
        !self.optional && self.trees.is_none()
    }
}

/// A node as given to [`TagBuilder::add_tree`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct NodeSpec {
    /// What it is.
    pub kind: NodeKind,
    /// What may adjoin there.
    pub constraint: Constraint,
    /// How many children it has.
    pub arity: usize,
}

/// A node of an elementary tree.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Node {
    /// What it is.
    pub kind: NodeKind,
    /// The tree that it belongs to.
    pub tree: TreeId,
    /// Its parent, unless it is the root.
    pub parent: Option<NodeId>,
    /// Its children, left to right.
    pub children: Vec<NodeId>,
    /// Whether it is the foot or above it.
    pub on_spine: bool,
    /// Its constraint as written.
    pub constraint: Constraint,
    /// What can adjoin there.
    pub adjunction: Adjunction,
}

/// An elementary tree.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tree {
    /// Its name.
    pub name: String,
    /// The label of its root.
    pub label: Label,
    /// Its root, an inner node.
    pub root: NodeId,
    /// Its foot, if it is auxiliary.
    pub foot: Option<NodeId>,
    nodes: Range<usize>,
}

impl Tree {
    /// Its nodes in preorder.
    pub fn nodes(&self) -> impl DoubleEndedIterator<Item = NodeId> + ExactSizeIterator + use<> {
        self.nodes.clone().map(NodeId::new)
    }
}

/// A tree-adjoining grammar.
#[derive(Clone, Debug)]
pub struct Tag {
    /// Its weights.
    pub weights: TagWeights,
    labels: Names<Label>,
    terminals: Names<Terminal>,
    start: Label,
    trees: Vec<Tree>,
    nodes: Vec<Node>,
    tree_sets: IndexSet<Vec<TreeId>, FxBuildHasher>,
    initial_by_label: Vec<Vec<TreeId>>,
}

impl Tag {
    /// The categories.
    pub fn labels(&self) -> &Names<Label> {
        &self.labels
    }

    /// The terminals.
    pub fn terminals(&self) -> &Names<Terminal> {
        &self.terminals
    }

    /// The label of a sentence's root.
    pub fn start(&self) -> Label {
        self.start
    }

    /// The elementary trees, in the order added.
    pub fn trees(&self) -> impl ExactSizeIterator<Item = (TreeId, &Tree)> {
        self.trees.iter().enumerate().map(|(index, tree)| (TreeId::new(index), tree))
    }

    /// One elementary tree.
    pub fn tree(&self, id: TreeId) -> &Tree {
        &self.trees[id.index()]
    }

    /// The nodes of all trees.
    pub fn nodes(&self) -> impl ExactSizeIterator<Item = (NodeId, &Node)> {
        self.nodes.iter().enumerate().map(|(index, node)| (NodeId::new(index), node))
    }

    /// One node.
    pub fn node(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }

    /// The distinct non-empty sets of trees that some site admits, each sorted.
    pub fn tree_sets(&self) -> impl ExactSizeIterator<Item = (TreeSetId, &[TreeId])> {
        self.tree_sets.iter().enumerate().map(|(index, set)| (TreeSetId::new(index), &set[..]))
    }

    /// The auxiliary trees that can adjoin at `node`, sorted.
    pub fn adjoinable(&self, node: NodeId) -> &[TreeId] {
        self.node(node).adjunction.trees.map_or(&[], |set| &self.tree_sets[set.index()])
    }

    /// The initial trees whose root has `label`.
    pub fn initial_trees(&self, label: Label) -> &[TreeId] {
        &self.initial_by_label[label.index()]
    }

    /// The Gorn address of `node`: child numbers from 1, and none for the root.
    pub fn address(&self, mut node: NodeId) -> Vec<usize> {
        let mut address = Vec::new();
        while let Some(parent) = self.node(node).parent {
            address.push(self.node(parent).children.partition_point(|&child| child <= node));
            node = parent;
        }
        address.reverse();
        address
    }

    /// The place of `node` in the preorder of its tree; the root's is 0.
    pub fn place(&self, node: NodeId) -> usize {
        node.index() - self.tree(self.node(node).tree).root.index()
    }

    /// The node at a [place](Self::place) of `tree`.
    pub fn node_at(&self, tree: TreeId, place: usize) -> NodeId {
        NodeId::new(self.tree(tree).root.index() + place)
    }

    /// The Gorn address of `node` as text: `2.1`, or `0` for the root.
    pub fn gorn(&self, node: NodeId) -> String {
        let steps: Vec<_> = self.address(node).iter().map(usize::to_string).collect();
        if steps.is_empty() { "0".to_owned() } else { steps.join(".") }
    }

    /// The name of the tree of `node`, then its Gorn address: `beta.2.1`.
    pub fn node_name(&self, node: NodeId) -> String {
        format!("{}.{}", self.tree(self.node(node).tree).name, self.gorn(node))
    }
}

/// Collects trees into a [`Tag`]. Readers check the trees first, since only they know the place.
#[derive(Clone, Debug, Default)]
pub struct TagBuilder {
    /// The categories.
    pub labels: Names<Label>,
    /// The terminals.
    pub terminals: Names<Terminal>,
    trees: Vec<Tree>,
    nodes: Vec<Node>,
}

impl TagBuilder {
    /// Adds a tree, given in preorder. Trees are numbered from 0, so constraints can look ahead.
    ///
    /// # Panics
    /// If the root is not an inner node. There must be at most one foot, labelled like the root.
    pub fn add_tree(&mut self, name: &str, preorder: impl IntoIterator<Item = NodeSpec>) -> TreeId {
        let (tree, first) = (TreeId::new(self.trees.len()), self.nodes.len());
        let mut foot = None;
        let mut unfilled: Vec<(NodeId, usize)> = Vec::new();
        for NodeSpec { kind, constraint, arity } in preorder {
            let id = NodeId::new(self.nodes.len());
            let parent = unfilled.last().map(|&(parent, _)| parent);
            if let Some(parent) = parent {
                let siblings = &mut self.nodes[parent.index()].children;
                siblings.push(id);
                unfilled.pop_if(|(_, arity)| siblings.len() == *arity);
            }
            if arity > 0 {
                unfilled.push((id, arity));
            }
            if matches!(kind, NodeKind::Foot(_)) {
                foot = Some(id);
            }
            let adjunction = Adjunction { trees: None, optional: true };
            let children = Vec::new();
            self.nodes.push(Node {
                kind,
                tree,
                parent,
                children,
                on_spine: false,
                constraint,
                adjunction,
            });
        }
        let mut on_spine = foot;
        while let Some(node) = on_spine {
            self.nodes[node.index()].on_spine = true;
            on_spine = self.nodes[node.index()].parent;
        }
        let NodeKind::Inner(label) = self.nodes[first].kind else {
            panic!("the root of {name} is not an inner node");
        };
        let (root, nodes) = (NodeId::new(first), first..self.nodes.len());
        self.trees.push(Tree { name: name.to_owned(), label, root, foot, nodes });
        tree
    }

    /// Resolves the constraints.
    pub fn finish(self, start: Label) -> Tag {
        let Self { labels, terminals, trees, mut nodes } = self;
        let mut initial_by_label = vec![Vec::new(); labels.len()];
        let mut auxiliary_by_label = vec![Vec::new(); labels.len()];
        for (index, tree) in trees.iter().enumerate() {
            let by_label =
                if tree.foot.is_some() { &mut auxiliary_by_label } else { &mut initial_by_label };
            by_label[tree.label.index()].push(TreeId::new(index));
        }
        let mut tree_sets = IndexSet::default();
        let mut intern = |set: Vec<TreeId>| {
            (!set.is_empty()).then(|| TreeSetId::new(tree_sets.insert_full(set).0))
        };
        let mut any_by_label = vec![None; labels.len()];
        for node in &mut nodes {
            let (NodeKind::Inner(label) | NodeKind::Foot(label)) = node.kind else { continue };
            let candidates = &auxiliary_by_label[label.index()];
            let trees = match &node.constraint.allowed {
                Allowed::Any => {
                    *any_by_label[label.index()].get_or_insert_with(|| intern(candidates.clone()))
                }
                Allowed::Only(named) => {
                    let mut set = named.clone();
                    set.retain(|tree| candidates.binary_search(tree).is_ok());
                    set.sort_unstable();
                    set.dedup();
                    intern(set)
                }
            };
            node.adjunction = Adjunction { trees, optional: !node.constraint.obligatory };
        }
        let weights = TagWeights::default();
        Tag { weights, labels, terminals, start, trees, nodes, tree_sets, initial_by_label }
    }
}
