//! Which trees wrap, and whether a grammar is single-wrapping (Satta and Schuler 1998, Section 2).
//!
//! Two classes are judged: the paper's, and the one for which the five-position rules are exact.
//! Both are read off the trees as written, in linear time; a tree that no derivation uses counts.

use std::fmt;

use spinal_deduce::{Budget, LimitReached};

use super::{NodeId, Tag, TreeId, TreeSetId};
use crate::DenseId;

/// Where an auxiliary tree puts its material.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum AuxiliaryKind {
    /// The foot is the last child of the root. A bare `(S S*)` counts as left.
    Left,
    /// The foot is the first child of the root.
    Right,
    /// Any other auxiliary tree.
    Wrapping,
}

impl fmt::Display for AuxiliaryKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Left => "left",
            Self::Right => "right",
            Self::Wrapping => "wrapping",
        })
    }
}

/// A demand on the spine of an auxiliary tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Condition {
    /// The paper's first: at most one spine node of a wrapping tree admits a wrapping tree.
    OneWrappingNode,
    /// Half of its second: no spine node of a left or right tree admits a wrapping tree.
    NoWrappingInLight,
    /// The other half: a spine node of a left tree admits all right trees of its label and
    /// demands none, and the same with the sides exchanged.
    OppositeSideFree,
    /// The class that is parsed: at most one spine node can host an adjunction that wraps.
    SingleWrap,
}

/// A tree that breaks a [`Condition`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Offence {
    /// What is broken.
    pub condition: Condition,
    /// The tree.
    pub tree: TreeId,
    /// Its name.
    pub tree_name: String,
    /// The nodes at fault, from the root down.
    pub nodes: Vec<NodeId>,
    /// Their Gorn addresses.
    pub addresses: Vec<String>,
}

impl fmt::Display for Offence {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let nodes = match &self.addresses[..] {
            [others @ .., last] if !others.is_empty() => {
                format!("nodes {} and {last}", others.join(", "))
            }
            one => format!("node {}", one.concat()),
        };
        write!(f, "{}: ", self.tree_name)?;
        match self.condition {
            Condition::OneWrappingNode => {
                write!(f, "a wrapping tree can adjoin at spine {nodes}; condition 1 allows one")
            }
            Condition::NoWrappingInLight => write!(
                f,
                "a wrapping tree can adjoin at spine {nodes}; \
                 condition 2 allows none in a left or right tree"
            ),
            Condition::OppositeSideFree => write!(
                f,
                "trees of the opposite side are constrained at spine {nodes}; \
                 condition 2 forbids that"
            ),
            Condition::SingleWrap => write!(
                f,
                "an adjunction can wrap at spine {nodes}; single wrapping allows one such node"
            ),
        }
    }
}

/// How a grammar stands to single wrapping.
#[derive(Clone, Debug)]
pub struct Wrapping {
    kinds: Vec<Option<AuxiliaryKind>>,
    wrapping_nodes: Vec<Vec<NodeId>>,
    set_can_wrap: Vec<bool>,
    offences: Vec<Offence>,
    paper_offences: Vec<Offence>,
}

impl Wrapping {
    /// Classifies every auxiliary tree of `tag`.
    pub fn new(tag: &Tag, budget: &Budget) -> Result<Self, LimitReached> {
        let kinds: Vec<_> = tag.trees().map(|(id, _)| kind_of(tag, id)).collect();
        let set_can_wrap = sets_that_can_wrap(tag, &kinds);
        let mut offences = Offences { tag, budget, found: Vec::new(), bytes: 0 };
        paper_offences(&kinds, &mut offences)?;
        let mut wrapping = Self {
            paper_offences: std::mem::take(&mut offences.found),
            kinds,
            wrapping_nodes: Vec::new(),
            set_can_wrap,
            offences: Vec::new(),
        };
        for (id, _) in tag.trees() {
            let nodes = spine_nodes(tag, id, |node| {
                tag.node(node).adjunction.trees.is_some_and(|set| wrapping.can_wrap(set))
            });
            offences.allow(1, Condition::SingleWrap, id, &nodes)?;
            wrapping.wrapping_nodes.push(nodes);
        }
        Ok(Self { offences: offences.found, ..wrapping })
    }

    /// The kind of `tree`, unless it is initial.
    pub fn kind(&self, tree: TreeId) -> Option<AuxiliaryKind> {
        self.kinds[tree.index()]
    }

    /// Whether the adjunction of some tree of `set` can wrap.
    ///
    /// An adjunction *wraps* if its tree is a wrapping tree, or has any adjunction at its foot, or
    /// has one that wraps at its root.
    pub fn can_wrap(&self, set: TreeSetId) -> bool {
        self.set_can_wrap[set.index()]
    }

    /// The spine nodes of `tree` that can host an adjunction that wraps, from the root down.
    pub fn wrapping_nodes(&self, tree: TreeId) -> &[NodeId] {
        &self.wrapping_nodes[tree.index()]
    }

    /// Whether no tree has two wrapping nodes, so that the O(n⁵) parser finds every derivation.
    pub fn in_class(&self) -> bool {
        self.offences.is_empty()
    }

    /// The trees that have two or more wrapping nodes.
    pub fn offences(&self) -> &[Offence] {
        &self.offences
    }

    /// Whether the grammar meets the paper's two conditions. Neither class contains the other.
    pub fn meets_paper_conditions(&self) -> bool {
        self.paper_offences.is_empty()
    }

    /// Each breach of the paper's conditions.
    pub fn paper_offences(&self) -> &[Offence] {
        &self.paper_offences
    }
}

fn kind_of(tag: &Tag, tree: TreeId) -> Option<AuxiliaryKind> {
    let tree = tag.tree(tree);
    let (foot, children) = (tree.foot?, &tag.node(tree.root).children);
    Some(if children.last() == Some(&foot) {
        AuxiliaryKind::Left
    } else if children.first() == Some(&foot) {
        AuxiliaryKind::Right
    } else {
        AuxiliaryKind::Wrapping
    })
}

fn spine_nodes(tag: &Tag, tree: TreeId, keep: impl Fn(NodeId) -> bool) -> Vec<NodeId> {
    tag.tree(tree).nodes().filter(|&node| tag.node(node).on_spine && keep(node)).collect()
}

/// The offences found so far. Their addresses take room by the square of a spine's length.
struct Offences<'a> {
    tag: &'a Tag,
    budget: &'a Budget,
    found: Vec<Offence>,
    bytes: usize,
}

impl Offences<'_> {
    /// Notes an offence if there are more than `most` of `nodes`.
    fn allow(
        &mut self,
        most: usize,
        condition: Condition,
        tree: TreeId,
        nodes: &[NodeId],
    ) -> Result<(), LimitReached> {
        if nodes.len() > most {
            let addresses: Vec<_> = nodes.iter().map(|&node| self.tag.gorn(node)).collect();
            let letters: usize = addresses.iter().map(String::len).sum();
            self.bytes += 2 * size_of::<Offence>() + 56 * nodes.len() + letters;
            self.budget.spend(letters);
            let tree_name = self.tag.tree(tree).name.clone();
            self.found.push(Offence {
                condition,
                tree,
                tree_name,
                nodes: nodes.to_vec(),
                addresses,
            });
        }
        self.budget.check_memory(self.bytes)
    }
}

/// Spreads "can wrap" from trees to the sets that hold them, and on to the roots that admit those.
fn sets_that_can_wrap(tag: &Tag, kinds: &[Option<AuxiliaryKind>]) -> Vec<bool> {
    let mut sets_of_tree = vec![Vec::new(); kinds.len()];
    for (set, trees) in tag.tree_sets() {
        trees.iter().for_each(|tree| sets_of_tree[tree.index()].push(set));
    }
    let mut trees_by_root_set = vec![Vec::new(); tag.tree_sets().len()];
    let mut pending = Vec::new();
    for (id, tree) in tag.trees() {
        let Some(foot) = tree.foot else { continue };
        if kinds[id.index()] == Some(AuxiliaryKind::Wrapping) || !tag.adjoinable(foot).is_empty() {
            pending.push(id);
        } else if let Some(set) = tag.node(tree.root).adjunction.trees {
            trees_by_root_set[set.index()].push(id);
        }
    }
    let mut can_wrap = vec![false; trees_by_root_set.len()];
    while let Some(tree) = pending.pop() {
        for set in &sets_of_tree[tree.index()] {
            can_wrap[set.index()] = true;
            pending.append(&mut trees_by_root_set[set.index()]);
        }
    }
    can_wrap
}

fn paper_offences(
    kinds: &[Option<AuxiliaryKind>],
    offences: &mut Offences,
) -> Result<(), LimitReached> {
    let tag = offences.tag;
    let mut in_label = vec![[0; 3]; tag.labels().len()];
    for (id, tree) in tag.trees() {
        if let Some(kind) = kinds[id.index()] {
            in_label[tree.label.index()][kind as usize] += 1;
        }
    }
    let mut in_set = vec![[0; 3]; tag.tree_sets().len()];
    for (set, trees) in tag.tree_sets() {
        for kind in trees.iter().filter_map(|tree| kinds[tree.index()]) {
            in_set[set.index()][kind as usize] += 1;
        }
    }
    let admitted = |node, kind: AuxiliaryKind| {
        tag.node(node).adjunction.trees.map_or(0, |set| in_set[set.index()][kind as usize])
    };
    for (id, tree) in tag.trees() {
        let hosts = spine_nodes(tag, id, |node| admitted(node, AuxiliaryKind::Wrapping) > 0);
        let opposite = match kinds[id.index()] {
            None => continue,
            Some(AuxiliaryKind::Wrapping) => {
                offences.allow(1, Condition::OneWrappingNode, id, &hosts)?;
                continue;
            }
            Some(AuxiliaryKind::Left) => AuxiliaryKind::Right,
            Some(AuxiliaryKind::Right) => AuxiliaryKind::Left,
        };
        offences.allow(0, Condition::NoWrappingInLight, id, &hosts)?;
        let all = in_label[tree.label.index()][opposite as usize];
        let constrained = spine_nodes(tag, id, |node| {
            let adjunction = tag.node(node).adjunction;
            // A foot takes nothing by convention, which is no constraint on one side.
            let is_plain_foot = Some(node) == tree.foot && adjunction.trees.is_none();
            all > 0 && !is_plain_foot && (admitted(node, opposite) < all || !adjunction.optional)
        });
        offences.allow(0, Condition::OppositeSideFree, id, &constrained)?;
    }
    Ok(())
}
