//! A TAG derivation as dependencies: each word's head is that of the tree it is attached to.
//!
//! A tree with no word is passed through. If the root has none, the first of its dependents stands
//! in for it, a substituted one if there is any, so that the words always form one tree.

use spinal_grammar::Terminal;
use spinal_grammar::tag::{Derivation, DerivedLabel, DerivedTree, NodeId, NodeKind, Tag, TreeId};

use crate::{Dependency, Relation};

/// `is_head` tells the terminal of a tree's own anchor. Any other tree is headed by its first word.
pub(super) fn dependencies(
    tag: &Tag,
    (derivation, derived): (&Derivation, &DerivedTree),
    words: &[String],
    is_head: impl Fn(TreeId, Terminal) -> bool,
) -> Vec<Dependency> {
    let (instances, nodes) = (&derivation.instances, derived.nodes());
    let leaves = || nodes.iter().filter(|node| matches!(node.label, DerivedLabel::Word(_)));
    let mut heads = vec![None; instances.len()];
    for (position, leaf) in leaves().enumerate() {
        let (head, tree) = (&mut heads[leaf.top.instance], instances[leaf.top.instance].tree);
        if head.is_none() || matches!(leaf.label, DerivedLabel::Word(word) if is_head(tree, word)) {
            *head = Some(position);
        }
    }
    // For each instance, the nearest head above it and the site by which it hangs from that.
    let mut links: Vec<Option<(usize, NodeId)>> = vec![None; instances.len()];
    let mut is_adjoined = vec![false; instances.len()];
    let adjoins_at = |site| !matches!(tag.node(site).kind, NodeKind::Substitution(_));
    for (place, instance) in instances.iter().enumerate() {
        for below in &instance.attachments {
            links[below.instance] = heads[place].map(|head| (head, below.site)).or(links[place]);
            is_adjoined[below.instance] = is_adjoined[place] || adjoins_at(below.site);
        }
    }
    let unlinked = (0..instances.len()).filter(|&place| links[place].is_none());
    let roots = unlinked.filter_map(|place| Some((is_adjoined[place], heads[place]?)));
    let root = roots.min().map_or(0, |(_, root)| root);
    let relation = |adjoined| if adjoined { Relation::Adjunction } else { Relation::Substitution };
    let dependencies = leaves().zip(words).enumerate().map(|(position, (leaf, word))| {
        let place = leaf.top.instance;
        let (head, relation, site) = match (heads[place], links[place]) {
            (Some(own), _) if own != position => (own + 1, Relation::CoAnchor, None),
            (_, Some((head, site))) => (head + 1, relation(adjoins_at(site)), Some(site)),
            _ if position == root => (0, Relation::Root, None),
            _ => (root + 1, relation(is_adjoined[place]), None),
        };
        let category = match leaf.parent.map(|parent| nodes[parent].label) {
            Some(DerivedLabel::Category(label)) => tag.labels().name(label),
            _ => "",
        };
        Dependency {
            word: word.clone(),
            category: category.to_owned(),
            tree: tag.tree(instances[place].tree).name.clone(),
            head,
            relation,
            address: site.map(|site| tag.gorn(site)),
        }
    });
    dependencies.collect()
}
