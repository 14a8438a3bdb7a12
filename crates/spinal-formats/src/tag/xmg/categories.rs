//! A tree whose `cat` is a choice, a variable or missing stands for one tree for each way to label it.
//!
//! Nodes with the same variable are labelled alike, and so are the root and the foot. A label that
//! only inner nodes have matters only if something adjoins there, so its trees differ in which of
//! them first takes an adjunction. No derivation is then counted twice.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};
use spinal_grammar::tag::Constraint;
use spinal_lexicon::{DraftKind, Equation, Value};

use super::tree::Sketch;
use crate::tag::draft::{Draft, Fault};

/// The most trees that one entry stands for.
const MAX_VARIANTS: usize = 256;
/// The label of a node that nothing gives a category.
const UNLABELLED: &str = "_";

type Labels<'a> = IndexSet<&'a str, FxBuildHasher>;

/// What a node with no category may meet in the rest of the grammar.
#[derive(Default)]
pub(super) struct Categories<'a> {
    initial_roots: Labels<'a>,
    substitution_sites: Labels<'a>,
    adjunction_sites: Labels<'a>,
    /// For each family, the categories of its lemmas.
    pub(super) of_lemmas: FxHashMap<&'a str, Labels<'a>>,
}

/// Nodes that are labelled alike.
#[derive(Default)]
struct Group<'a> {
    places: Vec<usize>,
    variables: Labels<'a>,
    labels: Option<Vec<&'a str>>,
}

/// One way to label a group.
enum Labelling<'a> {
    Plain(&'a str),
    /// Nothing adjoins, so the label stays open.
    Unused(String),
    /// The node at this place is the first of its group at which a tree adjoins.
    AdjoinedAt(&'a str, usize),
}

impl<'a> Categories<'a> {
    pub(super) fn new(start: &'a str, sketches: &[Sketch<'a>]) -> Self {
        let mut all = Self::default();
        all.substitution_sites.insert(start);
        for Sketch { draft, labels, .. } in sketches {
            all.initial_roots.extend(labels[0].atoms.iter().filter(|_| draft.is_initial()));
            for (node, label) in draft.nodes.iter().zip(labels) {
                match node.kind {
                    DraftKind::Substitution => all.substitution_sites.extend(&label.atoms),
                    DraftKind::Inner | DraftKind::Anchor => {
                        all.adjunction_sites.extend(&label.atoms)
                    }
                    _ => {}
                }
            }
        }
        all
    }

    /// The trees that `sketch` stands for. If there are several, each name ends in its labels.
    pub(super) fn variants(&self, sketch: &Sketch<'a>) -> Result<Vec<Draft>, Fault> {
        let refusal = |kind| Fault::new(kind, sketch.draft.name.span.clone(), kind);
        let mut variants = vec![sketch.draft.clone()];
        for group in groups(sketch) {
            let labellings = self.labellings(sketch, &group);
            if labellings.is_empty() {
                return Err(refusal("nodes that must have one category have none in common"));
            } else if variants.len() * labellings.len() > MAX_VARIANTS {
                return Err(refusal("its categories can be chosen in more than 256 ways"));
            }
            let each = |draft: Draft| {
                let drafts = std::iter::repeat_n(draft, labellings.len()).zip(&labellings);
                drafts.map(|(draft, way)| labelled(draft, &group, way, labellings.len() > 1))
            };
            variants = variants.into_iter().flat_map(each).collect();
        }
        Ok(variants)
    }

    fn labellings(&self, sketch: &Sketch<'a>, group: &Group<'a>) -> Vec<Labelling<'a>> {
        let Sketch { draft, family, co_anchors, .. } = sketch;
        let has = |kind| {
            let is_own = |place: &usize| co_anchors.binary_search(place).is_err();
            group.places.iter().any(|place| draft.nodes[*place].kind == kind && is_own(place))
        };
        if group
            .places
            .iter()
            .all(|&place| place > 0 && draft.nodes[place].kind == DraftKind::Inner)
        {
            let labels = group.labels.as_deref().unwrap_or_default();
            let sites = group
                .places
                .iter()
                .filter(|&&place| draft.nodes[place].constraint == Constraint::FREE);
            let adjoined = sites.flat_map(|&place| {
                labels.iter().map(move |label| Labelling::AdjoinedAt(label, place))
            });
            let open = if labels.is_empty() { UNLABELLED.to_owned() } else { labels.join("/") };
            return [Labelling::Unused(open)]
                .into_iter()
                .chain(adjoined)
                .take(MAX_VARIANTS + 1)
                .collect();
        }
        let met = if has(DraftKind::Anchor) {
            family.and_then(|family| self.of_lemmas.get(family))
        } else if has(DraftKind::Substitution) {
            Some(&self.initial_roots)
        } else if has(DraftKind::Foot) {
            Some(&self.adjunction_sites)
        } else {
            Some(&self.substitution_sites).filter(|_| group.places.contains(&0))
        };
        let labels =
            group.labels.clone().unwrap_or_else(|| match met.filter(|met| !met.is_empty()) {
                Some(met) => met.iter().copied().take(MAX_VARIANTS + 1).collect(),
                None => vec![UNLABELLED],
            });
        labels.into_iter().map(Labelling::Plain).collect()
    }
}

/// The groups that have a node whose label is open.
fn groups<'a>(Sketch { draft, labels, .. }: &Sketch<'a>) -> Vec<Group<'a>> {
    let foot = draft.nodes.iter().position(|node| node.kind == DraftKind::Foot);
    let ends = [0, foot.unwrap_or(0)];
    let is_open = |place: usize| labels[place].atoms.len() != 1;
    let mut groups = IndexMap::<_, Group, FxBuildHasher>::default();
    for (place, label) in labels.iter().enumerate() {
        let is_like_root = ends.iter().any(|&end| {
            end == place || (label.variable.is_some() && labels[end].variable == label.variable)
        });
        let key = match label.variable {
            _ if is_like_root && ends.into_iter().any(is_open) => Err(0),
            _ if !is_open(place) => continue,
            Some(variable) => Ok(variable),
            None => Err(place),
        };
        let group = groups.entry(key).or_default();
        group.places.push(place);
        group.variables.extend(label.variable);
        if !label.atoms.is_empty() {
            let allowed: Labels = label.atoms.iter().copied().collect();
            let labels = group.labels.get_or_insert_with(|| allowed.iter().copied().collect());
            labels.retain(|label| allowed.contains(label));
        }
    }
    groups.into_values().collect()
}

fn labelled(mut draft: Draft, group: &Group, way: &Labelling, is_one_of_several: bool) -> Draft {
    let (label, first_site) = match way {
        Labelling::Plain(label) => (*label, None),
        Labelling::Unused(label) => (&label[..], Some(usize::MAX)),
        Labelling::AdjoinedAt(label, place) => (*label, Some(*place)),
    };
    for &place in &group.places {
        let node = &mut draft.nodes[place];
        label.clone_into(&mut node.label);
        match first_site {
            Some(first) if place < first => node.constraint = Constraint::NONE,
            Some(first) if place == first => node.constraint = Constraint::OBLIGATORY,
            _ => {}
        }
    }
    if matches!(way, Labelling::Unused(_)) || label == UNLABELLED {
        return draft;
    }
    for variable in &group.variables {
        // A variable that only `cat` has would give features to a tree with none.
        if let Some(place) = draft.equations.known(variable) {
            let value = Value::Atoms(vec![label.to_owned()]);
            draft.equations.list.push(Equation { path: place.into(), value });
        }
    }
    if is_one_of_several {
        draft.name.value += &format!(":{label}");
    }
    draft
}
