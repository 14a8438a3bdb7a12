//! The tree of one `<entry>`, mended where TuLiPA would take it as it is.

use std::cell::LazyCell;

use roxmltree::Node;
use rustc_hash::FxHashSet;
use spinal_grammar::tag::Constraint;
use spinal_lexicon::{DraftKind, DraftNode, Place};

use super::features::{self, Bindings, Choice};
use super::xml::{Xml, children, structure_in};
use crate::lex::is_epsilon;
use crate::tag::cursor::Spanned;
use crate::tag::draft::{Draft, Fault};

/// The name of an anchor that has none, which is also what lemmas call any anchor.
pub(super) const ANCHOR: &str = "anchor";

/// A tree in which some labels may still be open.
pub(super) struct Sketch<'a> {
    pub(super) draft: Draft,
    pub(super) family: Option<&'a str>,
    /// What each node may be labelled.
    pub(super) labels: Vec<Choice<'a>>,
    /// The places of the co-anchors.
    pub(super) co_anchors: Vec<usize>,
    /// What was odd, with how it was read.
    pub(super) mends: Vec<Fault>,
}

pub(super) fn read<'a>(xml: &Xml, entry: Node<'a, '_>, name: &str) -> Result<Sketch<'a>, Fault> {
    let roots = children(entry, "tree").flat_map(|tree| children(tree, "node"));
    let mut pending: Vec<_> = roots.map(|root| (None, root)).collect();
    match pending.len() {
        0 => return Err(xml.fault(entry, "its entry has no nodes")),
        1 => {}
        _ => return Err(xml.fault(entry, "its entry is a multi-component set of several trees")),
    }
    let mut sketch = Sketch {
        draft: Draft::new(Spanned { value: name.to_owned(), span: xml.span(entry) }),
        family: children(entry, "family").find_map(|family| family.text()).map(str::trim),
        labels: Vec::new(),
        co_anchors: Vec::new(),
        mends: Vec::new(),
    };
    let bindings = LazyCell::new(|| features::bindings(entry));
    while let Some((parent, element)) = pending.pop() {
        let node = sketch.node(xml, element, &|| &*bindings);
        let has_children = node.kind != DraftKind::Anchor;
        let place = sketch.draft.push(parent, node, xml.span(element));
        if let Some(structure) = structure_in(element, "narg") {
            features::read_node(xml, structure, place, &mut sketch.draft.equations)?;
        }
        let below = children(element, "node").rev().filter(|_| has_children);
        pending.extend(below.map(|child| (Some(place), child)));
    }
    if let Some(interface) = structure_in(entry, "interface") {
        features::read(xml, interface, Place::Interface.into(), &mut sketch.draft.equations)?;
    }
    sketch.name_anchors();
    Ok(sketch)
}

impl<'a> Sketch<'a> {
    fn node<'b>(
        &mut self,
        xml: &Xml,
        element: Node<'a, '_>,
        bindings: &dyn Fn() -> &'b Bindings<'a>,
    ) -> DraftNode
    where
        'a: 'b,
    {
        let structure = structure_in(element, "narg");
        let value = |feature| {
            structure.map_or_else(Choice::default, |all| features::choice(all, feature, bindings))
        };
        let word =
            || ["lex", "phon", "cat"].into_iter().map(value).find(|word| !word.atoms.is_empty());
        let (tree, mends) = (&self.draft.name.value, &mut self.mends);
        let mut mend = |kind: &'static str| {
            mends.push(Fault::new(kind, xml.span(element), format!("in the tree {tree}, {kind}")));
        };
        let is_leaf = children(element, "node").next().is_none();
        let (written, category) = (element.attribute("type").unwrap_or("std"), value("cat"));
        let kind = match written {
            "foot" => DraftKind::Foot,
            "anchor" | "nadjanc" => {
                if !is_leaf {
                    mend("an anchor has children, which its word replaces");
                }
                let anchors = self.draft.nodes.iter().filter(|node| node.kind == DraftKind::Anchor);
                if anchors.count() == self.co_anchors.len() + 1 {
                    mend("there is a second anchor, which a lemma must fill as a co-anchor");
                }
                DraftKind::Anchor
            }
            "coanchor" | "nadjcoanc" if is_leaf => {
                self.co_anchors.push(self.draft.nodes.len());
                DraftKind::Anchor
            }
            "coanchor" | "nadjcoanc" => DraftKind::Inner,
            "subst" if is_leaf => DraftKind::Substitution,
            "lex" | "flex" if is_leaf => DraftKind::Word,
            "subst" | "lex" | "flex" => {
                mend("a node marked as a leaf has children, and is read as an inner node");
                DraftKind::Inner
            }
            _ => {
                if !["std", "nadj", ""].contains(&written) {
                    mend("a node has an unknown type, and is read as `std`");
                }
                if !is_leaf {
                    DraftKind::Inner
                } else if category.atoms.is_empty() && word().is_some() {
                    mend("a leaf has a word but no `cat`, and is read as `lex`");
                    DraftKind::Word
                } else {
                    DraftKind::Substitution
                }
            }
        };
        let (kind, label) = if kind != DraftKind::Word {
            if category == Choice::default() {
                mend("a node has no `cat`, so its label is left open");
            }
            (kind, category)
        } else {
            let is_silent = value("lex").atoms.is_empty() && value("phon").atoms == ["e"];
            let label = word().unwrap_or_else(|| {
                mend("a `lex` node has no word, and is read as empty");
                Choice { atoms: vec![""], variable: None }
            });
            let is_empty = matches!(label.atoms[..], [word] if word.is_empty() || is_epsilon(word));
            (if is_silent || is_empty { DraftKind::Empty } else { kind }, label)
        };
        let mut node = DraftNode::new(kind, label.atoms.first().unwrap_or(&""));
        self.labels.push(label);
        node.name = element.attribute("name").map(str::to_owned);
        if written.starts_with("nadj") || ["subst", "lex", "flex"].contains(&written) {
            node.constraint = Constraint::NONE;
        }
        node
    }

    /// Gives every anchor and co-anchor a name that no earlier node has, for entries to use.
    fn name_anchors(&mut self) {
        let nodes = &mut self.draft.nodes;
        let mut is_free = nodes.iter().all(|node| node.name.as_deref() != Some(ANCHOR));
        let mut seen = FxHashSet::default();
        for (place, node) in nodes.iter_mut().enumerate() {
            let has_own = node.name.clone().is_some_and(|name| seen.insert(name));
            if node.kind == DraftKind::Anchor && !has_own {
                let is_main =
                    self.co_anchors.binary_search(&place).is_err() && std::mem::take(&mut is_free);
                node.name =
                    Some(if is_main { ANCHOR.to_owned() } else { format!("{ANCHOR} {place}") });
            }
        }
    }
}
