//! Derivations as labelled trees in the user's own terms, ready to be drawn.

use rustc_hash::FxHashMap;
use spinal_grammar::lig::{Lig, LigChild, LigNode, LigTree};
use spinal_grammar::tag::{Derivation, DerivedLabel, DerivedTree, NodeKind, Shape, Tag};
use spinal_lexicon::NodeFeatures;

use crate::Error;
use crate::task::Task;

/// The most indices shown of one stack, from the top. All of them would be quadratic in the sentence.
const STACK_SHOWN: usize = 64;

/// What a node of a [`Tree`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeRole {
    /// A nonterminal, or an elementary tree.
    Category,
    /// A word.
    Word,
    /// ε.
    Empty,
}

/// A node of a [`Tree`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TreeNode {
    /// What it is.
    pub role: NodeRole,
    /// Its name: a nonterminal, a word or an elementary tree.
    pub label: String,
    /// A LIG nonterminal's stack, with the top last; a high one starts with `…`.
    pub stack: Option<Vec<String>>,
    /// The LIG production applied at it.
    pub production: Option<String>,
    /// In a derivation tree, whether it is adjoined (else substituted), and at which Gorn address.
    pub site: Option<(bool, String)>,
    /// Its features: paths such as `agr.num`, with their values.
    pub features: Vec<(String, String)>,
    /// Whether the edge from its parent is on a spine.
    pub on_spine: bool,
    /// Its children, as places in [`Tree::nodes`].
    pub children: Vec<usize>,
}

impl TreeNode {
    pub(crate) fn new(role: NodeRole, label: &str) -> Self {
        Self {
            role,
            label: label.into(),
            stack: None,
            production: None,
            site: None,
            features: Vec::new(),
            on_spine: false,
            children: Vec::new(),
        }
    }
}

/// A tree, flat so that depth costs no stack.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tree {
    /// The nodes in preorder.
    pub nodes: Vec<TreeNode>,
}

/// One derivation of a sentence.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Analysis {
    /// The tree over the words.
    pub derived: Tree,
    /// For a TAG, which elementary tree went where.
    pub derivation: Option<Tree>,
    /// The place of an earlier analysis with the same derived tree.
    pub same_tree_as: Option<usize>,
}

impl Analysis {
    pub(crate) fn of_lig(lig: &Lig, tree: &LigTree) -> Self {
        let (names, has_indices) = (&lig.vocabulary, !lig.vocabulary.indices.is_empty());
        let category = |node: LigNode| {
            let mut stack: Vec<_> = tree
                .stack_from_top(node)
                .take(STACK_SHOWN + 1)
                .map(|index| names.indices.name(index).to_owned())
                .collect();
            stack.get_mut(STACK_SHOWN).into_iter().for_each(|deepest| *deepest = "…".into());
            stack.reverse();
            TreeNode {
                stack: has_indices.then_some(stack),
                production: Some(lig.show_production(tree.production(node))),
                ..TreeNode::new(NodeRole::Category, names.nonterminals.name(tree.nonterminal(node)))
            }
        };
        let mut nodes: Vec<TreeNode> = Vec::new();
        let mut unvisited = vec![(Some(LigChild::Node(tree.root())), None::<usize>, false)];
        while let Some((child, parent, on_spine)) = unvisited.pop() {
            let place = nodes.len();
            parent.into_iter().for_each(|parent| nodes[parent].children.push(place));
            nodes.push(match child {
                None => TreeNode::new(NodeRole::Empty, "ε"),
                Some(LigChild::Word { terminal, .. }) => {
                    TreeNode::new(NodeRole::Word, names.terminals.name(terminal))
                }
                Some(LigChild::Node(node)) => {
                    let children = tree.children(node).iter().enumerate().rev();
                    unvisited.extend(children.map(|(at, &child)| {
                        (Some(child), Some(place), tree.spine(node) == Some(at))
                    }));
                    unvisited.extend(tree.children(node).is_empty().then_some((
                        None,
                        Some(place),
                        false,
                    )));
                    TreeNode { on_spine, ..category(node) }
                }
            });
        }
        Self { derived: Tree { nodes }, derivation: None, same_tree_as: None }
    }

    pub(crate) fn bytes(&self) -> usize {
        let nodes =
            self.derived.nodes.iter().chain(self.derivation.iter().flat_map(|tree| &tree.nodes));
        nodes
            .map(|node| {
                2 * size_of::<TreeNode>()
                    + 64 * (node.features.len() + node.stack.as_ref().map_or(0, Vec::len))
            })
            .sum()
    }
}

/// Turns the TAG derivations of one sentence into analyses, and notices repeated derived trees.
pub(crate) struct TagAnalyses<'a> {
    tag: &'a Tag,
    task: &'a Task<'a>,
    listed: usize,
    first_with_shape: FxHashMap<Shape, usize>,
}

impl<'a> TagAnalyses<'a> {
    pub(crate) fn new(tag: &'a Tag, task: &'a Task<'a>) -> Self {
        Self { tag, task, listed: 0, first_with_shape: FxHashMap::default() }
    }

    pub(crate) fn next(&mut self, derivation: &Derivation) -> Result<Analysis, Error> {
        let derived = DerivedTree::new(self.tag, derivation);
        let first = *self.first_with_shape.entry(derived.shape()).or_insert(self.listed);
        let same_tree_as = (first != self.listed).then_some(first);
        self.listed += 1;
        Ok(Analysis {
            derived: self.derived(derivation, &derived)?,
            derivation: Some(self.derivation(derivation)),
            same_tree_as,
        })
    }

    fn derived(&self, derivation: &Derivation, derived: &DerivedTree) -> Result<Tree, Error> {
        let selection = self.task.selection.as_ref().filter(|_| self.task.parser.unifies());
        let features = selection
            .map(|selection| selection.features_of(derivation, &self.task.budget))
            .transpose()?
            .unwrap_or_default();
        let features_at = |place: usize| {
            let known = features.get(place).into_iter().flat_map(NodeFeatures::iter);
            known.map(|(path, value)| (path.join("."), value.to_owned())).collect()
        };
        let mut words = self.task.words.iter();
        let nodes = derived.nodes().iter().enumerate().map(|(place, node)| {
            let plain = match node.label {
                DerivedLabel::Category(label) => {
                    TreeNode::new(NodeRole::Category, self.tag.labels().name(label))
                }
                DerivedLabel::Word(_) => {
                    TreeNode::new(NodeRole::Word, words.next().map_or("", String::as_str))
                }
                DerivedLabel::Empty => TreeNode::new(NodeRole::Empty, "ε"),
            };
            let on_spine = node.on_spine
                && node.parent.is_some_and(|parent| {
                    derived.nodes()[parent].on_spine && self.tag.node(node.top.node).on_spine
                });
            TreeNode {
                on_spine,
                children: node.children.clone(),
                features: features_at(place),
                ..plain
            }
        });
        Ok(Tree { nodes: nodes.collect() })
    }

    fn derivation(&self, derivation: &Derivation) -> Tree {
        let instances = derivation.instances.iter();
        let mut nodes: Vec<_> = instances
            .map(|instance| TreeNode::new(NodeRole::Category, &self.tag.tree(instance.tree).name))
            .collect();
        for (place, instance) in derivation.instances.iter().enumerate() {
            for attachment in &instance.attachments {
                let adjoined =
                    !matches!(self.tag.node(attachment.site).kind, NodeKind::Substitution(_));
                nodes[attachment.instance].site = Some((adjoined, self.tag.gorn(attachment.site)));
                nodes[place].children.push(attachment.instance);
            }
        }
        Tree { nodes }
    }
}
