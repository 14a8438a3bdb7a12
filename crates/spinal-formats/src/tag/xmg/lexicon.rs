//! The lemma file, which gives lemmas their families, and the morph file, which gives them forms.

use indexmap::IndexMap;
use roxmltree::Node;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use spinal_grammar::DenseId;
use spinal_grammar::tag::{Constraint, TreeId};
use spinal_lexicon::{BindingId, CoAnchor, DescriptionId, DraftKind, Entry, LemmaId, Place, Side};

use super::tree::{ANCHOR, Sketch};
use super::xml::{Xml, children, structure_in};
use super::{Reader, features};
use crate::tag::brackets::Equations;
use crate::tag::draft::{Draft, Fault};

/// What lemmas need to know of a tree.
pub(super) struct Shape {
    names: FxHashSet<String>,
    /// The name of the node that lemmas call `anchor`.
    anchor: String,
    /// The name and the category of each co-anchor.
    co_anchors: Vec<(String, String)>,
    /// If a co-anchor's category was open: what is the same in the trees that differ only in that.
    frame: Option<(usize, Vec<(String, Constraint)>)>,
}

impl Shape {
    pub(super) fn of(
        Draft { nodes, name: tree, .. }: &Draft,
        Sketch { co_anchors, labels, .. }: &Sketch,
    ) -> Self {
        let names: FxHashSet<_> = nodes.iter().filter_map(|node| node.name.clone()).collect();
        let name = |place: usize| nodes[place].name.clone().unwrap_or_default();
        let anchors = (0..nodes.len()).filter(|&place| nodes[place].kind == DraftKind::Anchor);
        let own = anchors.min_by_key(|place| co_anchors.binary_search(place).is_ok());
        let anchor = own.filter(|_| !names.contains(ANCHOR)).map_or(ANCHOR.to_owned(), name);
        let frame = co_anchors.iter().any(|&place| labels[place].atoms.len() != 1).then(|| {
            let others = nodes
                .iter()
                .enumerate()
                .filter(|(place, _)| co_anchors.binary_search(place).is_err());
            (
                tree.span.start,
                others.map(|(_, node)| (node.label.clone(), node.constraint.clone())).collect(),
            )
        });
        let co_anchors = co_anchors.iter().map(|&place| (name(place), nodes[place].label.clone()));
        Self { names, anchor, co_anchors: co_anchors.collect(), frame }
    }
}

/// What an `<anchor>` asks of the trees of its family.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Demand<'a> {
    family: &'a str,
    category: &'a str,
    co_anchors: Vec<&'a str>,
    /// The category that it gives each co-anchor, if any.
    co_categories: Vec<Option<&'a str>>,
    /// The nodes that its equations are about.
    nodes: Vec<&'a str>,
}

/// Trees that a lemma anchors in the same way.
struct Bound {
    binding: BindingId,
    /// The categories of the co-anchors that it leaves unfilled, which are their words.
    unfilled: Vec<String>,
    anchor: String,
}

/// Bound trees, or the kind of reason why there are none, and its subject.
type Outcome<'a> = Result<Vec<Bound>, (&'static str, &'a str)>;

fn family_of<'a>(anchor: Node<'a, '_>) -> Option<&'a str> {
    let name = anchor.attribute("tree_id")?.strip_prefix("family[@name=")?.strip_suffix(']')?;
    Some(name.trim_matches([' ', '\'', '"']))
}

/// Each family that a lemma names, with that lemma's category.
pub(super) fn categories<'a>(xml: &'a Xml) -> impl Iterator<Item = (&'a str, &'a str)> {
    xml.all("lemma").flat_map(|lemma| {
        children(lemma, "anchor")
            .filter_map(move |anchor| family_of(anchor).zip(lemma.attribute("cat")))
    })
}

impl Reader<'_> {
    /// With `as_forms`, each lemma is also its own only form.
    pub(super) fn read_lemmas(&mut self, xml: &Xml, as_forms: bool) -> Result<(), Fault> {
        // Many lemmas share one large family, which is bound only once.
        let mut outcomes = FxHashMap::default();
        for element in xml.all("lemma") {
            let (name, category) =
                (xml.attribute(element, "name")?, xml.attribute(element, "cat")?);
            let lemma = self.builder.lemma(name, category);
            for anchor in children(element, "anchor") {
                let named = |kind| -> Result<Vec<_>, _> {
                    children(anchor, kind).map(|child| xml.attribute(child, "node_id")).collect()
                };
                let malformed = || xml.fault(anchor, "expected tree_id=\"family[@name=NAME]\"");
                let family = family_of(anchor).ok_or_else(malformed)?;
                let demand = Demand {
                    family,
                    category,
                    co_anchors: named("coanchor")?,
                    co_categories: children(anchor, "coanchor")
                        .map(|child| child.attribute("cat"))
                        .collect(),
                    nodes: named("equation")?,
                };
                match outcomes.entry(demand).or_insert_with_key(|demand| self.bind(demand)) {
                    Ok(all) => all
                        .iter()
                        .try_for_each(|bound| self.add_entry(xml, anchor, lemma, bound))?,
                    Err((kind, subject)) => {
                        self.irregular.note(kind, subject, xml.source, xml.span(anchor))
                    }
                }
            }
            if as_forms {
                self.builder.add_form(name, lemma, category, &[]);
            }
        }
        Ok(())
    }

    fn bind<'a>(&mut self, demand: &Demand<'a>) -> Outcome<'a> {
        let Demand { family, category, co_anchors, co_categories, nodes } = demand;
        let mut frames = FxHashSet::default();
        let trees = self
            .families
            .get(*family)
            .ok_or(("a family that is not declared is ignored", *family))?;
        let mut groups = IndexMap::<_, Vec<TreeId>, FxBuildHasher>::default();
        let mut refusal = ("no tree of the family has the anchors of this lemma", *family);
        for &tree in trees {
            let shape = &self.shapes[tree.index()];
            let is_unfilled = |(name, category): &&(String, String)| {
                !co_anchors.contains(&&name[..]) && !co_anchors.contains(&&category[..])
            };
            let ways = [Vec::new(), shape.co_anchors.iter().filter(is_unfilled).collect()];
            let Some(unfilled) = ways.into_iter().find(|unfilled| {
                self.builder.anchor_category(tree, &with_names(co_anchors, unfilled))
                    == Some(category)
            }) else {
                continue;
            };
            // The lemma settles an open co-anchor, and must not anchor one tree for each category.
            let fits = |(name, own): &(String, String)| {
                let mut given = co_anchors.iter().zip(co_categories);
                given.all(|(node, category)| {
                    node != name || category.is_none_or(|given| given == own)
                })
            };
            if let Some(frame) = &shape.frame
                && !(shape.co_anchors.iter().all(fits) && frames.insert((frame, unfilled.clone())))
            {
                continue;
            }
            match nodes.iter().find(|&&node| node != ANCHOR && !shape.names.contains(node)) {
                Some(node) => {
                    refusal = ("no tree of the family has the node that an equation names", node)
                }
                None => {
                    let anchor = if nodes.contains(&ANCHOR) { &shape.anchor[..] } else { ANCHOR };
                    groups.entry((unfilled, anchor)).or_default().push(tree);
                }
            }
        }
        if groups.is_empty() {
            return Err(refusal);
        }
        let bound = groups.into_iter().map(|((unfilled, anchor), trees)| Bound {
            binding: self.builder.bind(&trees, &with_names(co_anchors, &unfilled)),
            unfilled: unfilled.iter().map(|(_, category)| category.clone()).collect(),
            anchor: anchor.to_owned(),
        });
        Ok(bound.collect())
    }

    fn add_entry(
        &mut self,
        xml: &Xml,
        anchor: Node,
        lemma: LemmaId,
        bound: &Bound,
    ) -> Result<(), Fault> {
        let filled = children(anchor, "coanchor").map(|element| {
            let words = children(element, "lex").filter_map(|word| word.text());
            words.map(|word| word.trim().to_owned()).collect()
        });
        let unfilled = bound.unfilled.iter().map(|word| vec![word.clone()]);
        let co_anchors = filled.chain(unfilled).map(CoAnchor::Words).collect();
        let mut equations = Equations::default();
        for element in children(anchor, "equation") {
            let place = match (xml.attribute(element, "node_id")?, element.attribute("type")) {
                (ANCHOR, Some("top")) => Place::Named(bound.anchor.clone(), Side::Top),
                (ANCHOR, _) => Place::Named(bound.anchor.clone(), Side::Bottom),
                (name, Some("bot")) => Place::Named(name.to_owned(), Side::Bottom),
                (name, _) => Place::Named(name.to_owned(), Side::Top),
            };
            for structure in children(element, "fs") {
                features::read(xml, structure, place.clone().into(), &mut equations)?;
            }
        }
        let features = self.store(&equations).into_iter().collect();
        let filter = self.describe(xml, structure_in(anchor, "filter"), Place::Interface)?;
        self.builder
            .add_entry(lemma, Entry { binding: bound.binding, co_anchors, features, filter });
        Ok(())
    }

    pub(super) fn read_morphs(&mut self, xml: &Xml) -> Result<(), Fault> {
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
    ) -> Result<Option<DescriptionId>, Fault> {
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

/// The co-anchors that a lemma fills, and then those that it leaves.
fn with_names<'a>(filled: &[&'a str], unfilled: &[&'a (String, String)]) -> Vec<&'a str> {
    filled.iter().copied().chain(unfilled.iter().map(|(name, _)| &name[..])).collect()
}
