//! Collects what a reader finds into a [`TagGrammar`].
//!
//! Readers check the shape of each tree first, since only they know its place in a file.

mod lexicon;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use spinal_grammar::tag::{Constraint, NodeKind, NodeSpec, TagBuilder, TreeId};
use spinal_grammar::{DenseId, Names};

use crate::equation::{self, Description, Equation, Path, Place, Symbol, Value};
use crate::grammar::{TagGrammar, Template};
use crate::lexicon::{DescriptionId, LemmaId, Lexicon};
use crate::unify::Nodes;

/// What a node of an unanchored tree is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DraftKind {
    /// A node with children.
    Inner,
    /// The foot.
    Foot,
    /// A substitution site.
    Substitution,
    /// A leaf below which the lexicon puts a word.
    Anchor,
    /// A fixed word.
    Word,
    /// ε.
    Empty,
}

/// A node of an unanchored tree.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct DraftNode {
    /// What it is.
    pub kind: DraftKind,
    /// Its category, or the spelling of a word.
    pub label: String,
    /// What entries and equations call it.
    pub name: Option<String>,
    /// What may adjoin there.
    pub constraint: Constraint,
    /// How many children it has.
    pub arity: usize,
}

impl DraftNode {
    /// A nameless leaf with the usual constraint for its kind.
    pub fn new(kind: DraftKind, label: &str) -> Self {
        let free = matches!(kind, DraftKind::Inner | DraftKind::Anchor);
        let constraint = if free { Constraint::FREE } else { Constraint::NONE };
        Self { kind, label: label.to_owned(), name: None, constraint, arity: 0 }
    }
}

/// Two values that a tree's own equations give one feature.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{} cannot be both {} and {}", if feature.is_empty() { "a value" } else { feature }, values[0], values[1])]
#[non_exhaustive]
pub struct Contradiction {
    /// The path to it, as in `agr.num`. It is empty for a whole structure or a variable.
    pub feature: String,
    /// The two values.
    pub values: [String; 2],
}

/// A [`TagGrammar`] in the making.
#[derive(Clone, Debug, Default)]
pub struct GrammarBuilder {
    /// Each tree's name and nodes, with a word or ε already below each anchor.
    trees: Vec<(String, Vec<DraftNode>)>,
    templates: Vec<Template>,
    /// The copy of a tree that has ε below the anchor at a place.
    emptied: FxHashMap<(TreeId, usize), TreeId>,
    symbols: Names<Symbol>,
    descriptions: Vec<Description>,
    families: usize,
    lexicon: Lexicon,
    lemma_ids: FxHashMap<Box<str>, SmallVec<[LemmaId; 2]>>,
}

impl GrammarBuilder {
    /// Adds a tree, given in preorder. Trees are numbered from 0, so constraints can look ahead.
    ///
    /// The root is an inner node or an anchor, and at most one foot is labelled like it.
    pub fn add_tree(
        &mut self,
        name: &str,
        nodes: Vec<DraftNode>,
        equations: &[Equation],
    ) -> TreeId {
        let (mut expanded, mut places) = (Vec::new(), Vec::new());
        let (mut names, mut anchors, mut substitution_sites) = (Vec::new(), Vec::new(), Vec::new());
        for node in nodes {
            let place = expanded.len();
            places.push(place);
            names.extend(node.name.as_ref().map(|name| (self.symbols.intern(name), place)));
            if node.kind == DraftKind::Substitution {
                substitution_sites.push(place);
            }
            if node.kind == DraftKind::Anchor {
                anchors.push(place);
                let word = DraftNode::new(DraftKind::Anchor, &node.label);
                expanded.extend([DraftNode { kind: DraftKind::Inner, arity: 1, ..node }, word]);
            } else {
                expanded.push(node);
            }
        }
        let mut equations = equation::intern(&mut self.symbols, equations);
        let renumber = |path: &mut Path<Symbol>| {
            if let Place::Node(index, _) = &mut path.place {
                *index = places[*index];
            }
        };
        for Equation { path, value } in &mut equations {
            renumber(path);
            if let Value::Path(other) = value {
                renumber(other);
            }
        }
        names.sort_unstable();
        let node_count = expanded.len();
        let is_derived = false;
        let template =
            Template { names, anchors, substitution_sites, node_count, equations, is_derived };
        self.push_tree(name.to_owned(), expanded, template)
    }

    fn push_tree(&mut self, name: String, nodes: Vec<DraftNode>, template: Template) -> TreeId {
        self.trees.push((name, nodes));
        self.templates.push(template);
        TreeId::new(self.trees.len() - 1)
    }

    /// The anchor of this name, or else the only one of this category.
    fn anchor_named(&self, tree: TreeId, name: &str) -> Option<usize> {
        let nodes = &self.trees[tree.index()].1;
        let anchors = || self.templates[tree.index()].anchors.iter().copied();
        anchors().find(|&place| nodes[place].name.as_deref() == Some(name)).or_else(|| {
            let mut labelled = anchors().filter(|&place| nodes[place].label == name);
            labelled.next().filter(|_| labelled.next().is_none())
        })
    }

    /// A copy of `tree` with ε below the anchor of this name, if it has one.
    pub fn with_empty_anchor(&mut self, tree: TreeId, anchor: &str) -> Option<TreeId> {
        let place = self.anchor_named(tree, anchor)?;
        if let Some(&made) = self.emptied.get(&(tree, place)) {
            return Some(made);
        }
        self.emptied.insert((tree, place), TreeId::new(self.trees.len()));
        let name = format!("{}-no-{anchor}", self.trees[tree.index()].0);
        let mut nodes = self.trees[tree.index()].1.clone();
        nodes[place + 1] = DraftNode::new(DraftKind::Empty, "");
        let mut template = Template { is_derived: true, ..self.templates[tree.index()].clone() };
        template.anchors.retain(|&other| other != place);
        Some(self.push_tree(name, nodes, template))
    }

    /// Why the equations of `tree` cannot all hold, if they cannot.
    pub fn contradiction(&self, tree: TreeId) -> Option<Contradiction> {
        let (_, conflict) = Nodes::of(&self.templates[tree.index()], &mut Default::default()).1?;
        let symbols = &self.symbols;
        Some(Contradiction { feature: conflict.feature(symbols), values: conflict.values(symbols) })
    }

    /// Says how many families the files declare. Entries name trees, so only the number is kept.
    pub fn set_family_count(&mut self, families: usize) {
        self.families = families;
    }

    /// Stores equations for words or entries to use.
    pub fn add_description(&mut self, equations: &[Equation]) -> DescriptionId {
        self.descriptions.push(equation::intern(&mut self.symbols, equations));
        DescriptionId::new(self.descriptions.len() - 1)
    }

    /// Gives a weight to the entries or forms that have this description.
    pub fn weigh(&mut self, description: DescriptionId, weight: f64) {
        self.lexicon.weights.set(description.index(), weight);
    }

    /// The grammar, whose sentences have `start` at the root.
    pub fn finish(self, start: &str) -> TagGrammar {
        let Self { trees, templates, symbols, descriptions, families, lexicon, .. } = self;
        let mut builder = TagBuilder::default();
        for node in trees.iter().flat_map(|(_, nodes)| nodes) {
            if node.kind == DraftKind::Word {
                builder.terminals.intern(&node.label);
            }
        }
        let fixed_words = builder.terminals.len();
        let mut parts_of_speech = FxHashMap::default();
        for (name, nodes) in trees {
            let TagBuilder { labels, terminals, .. } = &mut builder;
            let mut specs = Vec::with_capacity(nodes.len());
            for DraftNode { kind, label, constraint, arity, .. } in nodes {
                let kind = match kind {
                    DraftKind::Inner => NodeKind::Inner(labels.intern(&label)),
                    DraftKind::Foot => NodeKind::Foot(labels.intern(&label)),
                    DraftKind::Substitution => NodeKind::Substitution(labels.intern(&label)),
                    DraftKind::Word => NodeKind::Word(terminals.intern(&label)),
                    DraftKind::Empty => NodeKind::Empty,
                    DraftKind::Anchor => {
                        let slot = parts_of_speech.entry(labels.intern(&label));
                        NodeKind::Word(
                            *slot.or_insert_with(|| terminals.fresh(&format!("<{label}>"))),
                        )
                    }
                };
                let is_site = matches!(kind, NodeKind::Inner(_) | NodeKind::Foot(_));
                let constraint = if is_site { constraint } else { Constraint::NONE };
                specs.push(NodeSpec { kind, constraint, arity });
            }
            builder.add_tree(&name, specs);
        }
        let start = builder.labels.intern(start);
        TagGrammar {
            tag: builder.finish(start).into(),
            templates: templates.into(),
            symbols: symbols.into(),
            descriptions: descriptions.into(),
            root_features: Default::default(),
            families,
            lexicon: lexicon.into(),
            fixed_words,
        }
    }
}
