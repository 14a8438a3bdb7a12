//! The lemma file, which gives lemmas their families, and the morph file, which gives them forms.

use roxmltree::Node;
use spinal_lexicon::{CoAnchor, DescriptionId, Entry, Place, Side};

use super::xml::{Xml, children, structure_in};
use super::{Reader, features};
use crate::Diagnostic;
use crate::tag::brackets::Equations;

impl Reader {
    /// With `as_forms`, each lemma is also its own only form.
    pub(super) fn read_lemmas(&mut self, xml: &Xml, as_forms: bool) -> Result<(), Diagnostic> {
        xml.require("lemmas", "a lemma file")?;
        for element in xml.all("lemma") {
            let (name, category) =
                (xml.attribute(element, "name")?, xml.attribute(element, "cat")?);
            let lemma = self.builder.lemma(name, category);
            for anchor in children(element, "anchor") {
                let entry = self.entry(xml, anchor, category)?;
                entry.into_iter().for_each(|entry| self.builder.add_entry(lemma, entry));
            }
            if as_forms {
                self.builder.add_form(name, lemma, category, &[]);
            }
        }
        Ok(())
    }

    fn entry(
        &mut self,
        xml: &Xml,
        anchor: Node,
        category: &str,
    ) -> Result<Option<Entry>, Diagnostic> {
        let target = xml.attribute(anchor, "tree_id")?;
        let family = target.strip_prefix("family[@name=").and_then(|rest| rest.strip_suffix(']'));
        let family =
            family.ok_or_else(|| xml.error(anchor, "expected tree_id=\"family[@name=NAME]\""))?;
        let family = family.trim_matches([' ', '\'', '"']);
        let Some(mut trees) = self.families.get(family).cloned() else {
            self.irregular.note(
                "a family that is not declared is ignored",
                family,
                xml.source,
                xml.span(anchor),
            );
            return Ok(None);
        };
        let (mut nodes, mut co_anchors) = (Vec::new(), Vec::new());
        for element in children(anchor, "coanchor") {
            nodes.push(xml.attribute(element, "node_id")?);
            let words = children(element, "lex").filter_map(|word| word.text());
            co_anchors.push(CoAnchor::Words(words.map(|word| word.trim().to_owned()).collect()));
        }
        trees.retain(|&tree| self.builder.anchor_category(tree, &nodes) == Some(category));
        if trees.is_empty() {
            let kind = "no tree of the family has the anchors of this lemma";
            self.irregular.note(kind, family, xml.source, xml.span(anchor));
            return Ok(None);
        }
        let mut equations = Equations::default();
        for element in children(anchor, "equation") {
            let side =
                if element.attribute("type") == Some("bot") { Side::Bottom } else { Side::Top };
            let place = match xml.attribute(element, "node_id")? {
                "anchor" => Place::Anchor,
                name => Place::Named(name.to_owned(), side),
            };
            for structure in children(element, "fs") {
                features::read(xml, structure, place.clone().into(), &mut equations)?;
            }
        }
        let features = self.store(&equations).into_iter().collect();
        let filter = self.describe(xml, structure_in(anchor, "filter"), Place::Interface)?;
        Ok(Some(Entry { binding: self.builder.bind(&trees, &nodes), co_anchors, features, filter }))
    }

    pub(super) fn read_morphs(&mut self, xml: &Xml) -> Result<(), Diagnostic> {
        xml.require("morphs", "a morph file")?;
        for morph in xml.all("morph") {
            let form = xml.attribute(morph, "lex")?;
            for element in children(morph, "lemmaref") {
                let (name, category) =
                    (xml.attribute(element, "name")?, xml.attribute(element, "cat")?);
                let lemma = self.builder.lemma(name, category);
                let features = self.describe(xml, children(element, "fs").next(), Place::Anchor)?;
                self.builder.add_form(form, lemma, category, features.as_slice());
            }
        }
        Ok(())
    }

    fn describe(
        &mut self,
        xml: &Xml,
        structure: Option<Node>,
        place: Place,
    ) -> Result<Option<DescriptionId>, Diagnostic> {
        let mut equations = Equations::default();
        if let Some(structure) =
            structure.filter(|structure| structure.first_element_child().is_some())
        {
            features::read(xml, structure, place.into(), &mut equations)?;
        }
        Ok(self.store(&equations))
    }

    fn store(&mut self, equations: &Equations) -> Option<DescriptionId> {
        (!equations.list.is_empty()).then(|| self.builder.add_description(&equations.list))
    }
}
