//! A TAG derivation as its derived tree and its derivation tree.

use spinal_forest::{NodeKey, Proof};
use spinal_grammar::tag::{Derivation, DerivedLabel, DerivedTree, NodeKind, Tag};
use spinal_lexicon::{NodeFeatures, Selection};

use super::{Label, Misread, ReadBack, tag_heads};
use crate::{Error, LabelledTree, Node, NodeRole, Site};

/// `lexicon` is the selection that `tag` comes from, if it is a lexicon's. `features` gives those of
/// each node of the derived tree, if they are unified.
pub(super) fn read_back(
    tag: &Tag,
    lexicon: Option<&Selection>,
    proof: &Proof<NodeKey, Label>,
    words: &[String],
    features: impl FnOnce(&Derivation) -> Result<Vec<NodeFeatures>, Error>,
) -> Result<ReadBack, Misread> {
    // Preorder backwards is the postorder of the mirror image, and parts pool in any order.
    let events = proof.steps.iter().rev().map(|step| (step.label.event(), step.parts.len()));
    let derivation = Derivation::from_events(tag, events)
        .map_err(|fault| Misread::NoDerivation(fault.to_string()))?;
    let features = features(&derivation).map_err(Misread::Stopped)?;
    let derived = DerivedTree::new(tag, &derivation);
    Ok(ReadBack {
        derived: derived_tree(tag, &derived, words, &features),
        dependencies: lexicon.map(|selection| {
            tag_heads::dependencies(tag, (&derivation, &derived), words, |tree, word| {
                selection.is_head(tree, word)
            })
        }),
        derivation: Some(derivation_tree(tag, &derivation)),
    })
}

fn derived_tree(
    tag: &Tag,
    derived: &DerivedTree,
    words: &[String],
    features: &[NodeFeatures],
) -> LabelledTree {
    let features_at = |place: usize| {
        let known = features.get(place).into_iter().flat_map(NodeFeatures::iter);
        known.map(|(path, value)| (path.join("."), value.to_owned())).collect()
    };
    let mut words = words.iter();
    let nodes = derived.nodes().iter().enumerate().map(|(place, node)| {
        let plain = match node.label {
            DerivedLabel::Category(label) => {
                Node::new(NodeRole::Category, tag.labels().name(label))
            }
            DerivedLabel::Word(_) => {
                Node::new(NodeRole::Word, words.next().map_or("", String::as_str))
            }
            DerivedLabel::Empty => Node::new(NodeRole::Empty, "ε"),
        };
        let on_spine = node.on_spine
            && node.parent.is_some_and(|parent| {
                derived.nodes()[parent].on_spine && tag.node(node.top.node).on_spine
            });
        Node { on_spine, children: node.children.clone(), features: features_at(place), ..plain }
    });
    LabelledTree::over_words(nodes.collect())
}

fn derivation_tree(tag: &Tag, derivation: &Derivation) -> LabelledTree {
    let instances = derivation.instances.iter();
    let mut nodes: Vec<_> = instances
        .map(|instance| Node::new(NodeRole::Category, &tag.tree(instance.tree).name))
        .collect();
    for (place, instance) in derivation.instances.iter().enumerate() {
        for attachment in &instance.attachments {
            let adjoined = !matches!(tag.node(attachment.site).kind, NodeKind::Substitution(_));
            nodes[attachment.instance].site =
                Some(Site { adjoined, address: tag.gorn(attachment.site) });
            nodes[place].children.push(attachment.instance);
        }
    }
    LabelledTree { nodes }
}
