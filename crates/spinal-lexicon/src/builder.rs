//! Collects what a reader finds into a [`TagGrammar`].
//!
//! Readers check the shape of each tree first, since only they know its place in a file.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;
use spinal_grammar::tag::{Constraint, NodeKind, NodeSpec, TagBuilder, TreeId};
use spinal_grammar::{DenseId, Names};

use crate::equation::{self, Description, Equation, Path, Place, Symbol, Value};
use crate::features::Nodes;
use crate::grammar::{TagGrammar, Template};
use crate::lexicon::{
    Analysis, BindingId, BoundTree, CoAnchor, DescriptionId, Entry, Lemma, LemmaId, Lexicon, Suffix,
};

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

/// A [`TagGrammar`] in the making.
#[derive(Clone, Debug, Default)]
pub struct GrammarBuilder {
    /// Each tree's name and nodes, with a word or ε already below each anchor.
    trees: Vec<(String, Vec<DraftNode>)>,
    templates: Vec<Template>,
    symbols: Names<Symbol>,
    descriptions: Vec<Description>,
    families: Vec<(String, Vec<TreeId>)>,
    lexicon: Lexicon,
    lemma_ids: FxHashMap<Box<str>, SmallVec<[LemmaId; 2]>>,
}

impl GrammarBuilder {
    /// An entry that no more lemmas have than this is no evidence of what is usual.
    const FEW_LEMMAS: usize = 100;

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

    /// A copy of `tree` with ε below the anchor of this name, if it has one.
    pub fn with_empty_anchor(&mut self, tree: TreeId, anchor: &str) -> Option<TreeId> {
        let place = self.anchor_named(tree, anchor)?;
        let name = format!("{}-no-{anchor}", self.trees[tree.index()].0);
        if let Some(made) = self.trees.iter().rposition(|(other, _)| *other == name) {
            return Some(TreeId::new(made));
        }
        let mut nodes = self.trees[tree.index()].1.clone();
        nodes[place + 1] = DraftNode::new(DraftKind::Empty, "");
        let mut template = Template { is_derived: true, ..self.templates[tree.index()].clone() };
        template.anchors.retain(|&other| other != place);
        Some(self.push_tree(name, nodes, template))
    }

    /// Why the equations of `tree` cannot all hold, if they cannot.
    pub fn contradiction(&self, tree: TreeId) -> Option<String> {
        let (_, conflicts) = Nodes::of(&self.templates[tree.index()], &mut Default::default());
        conflicts.first().map(|(_, conflict)| conflict.in_words(&self.symbols))
    }

    /// Adds a family.
    pub fn add_family(&mut self, name: &str, trees: Vec<TreeId>) {
        self.families.push((name.to_owned(), trees));
    }

    /// Stores equations for words or entries to use.
    pub fn add_description(&mut self, equations: &[Equation]) -> DescriptionId {
        self.descriptions.push(equation::intern(&mut self.symbols, equations));
        DescriptionId::new(self.descriptions.len() - 1)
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

    /// The anchors of `tree` for a word and its co-anchors, if they fill each exactly once.
    fn bind_tree(&self, tree: TreeId, co_anchors: &[&str]) -> Option<BoundTree> {
        let named = co_anchors.iter().map(|name| self.anchor_named(tree, name));
        let mut anchors = named.collect::<Option<SmallVec<[usize; 2]>>>()?;
        let all = &self.templates[tree.index()].anchors;
        let mut free = all.iter().filter(|place| !anchors.contains(place));
        let own = *free.next().filter(|_| free.next().is_none())?;
        anchors.insert(0, own);
        (anchors.len() == all.len()).then_some(BoundTree { tree, anchors })
    }

    /// The category of the one anchor of `tree` that these co-anchors leave, if they leave one.
    pub fn anchor_category(&self, tree: TreeId, co_anchors: &[&str]) -> Option<&str> {
        let bound = self.bind_tree(tree, co_anchors)?;
        Some(&self.trees[tree.index()].1[bound.anchors[0]].label)
    }

    /// Binds those of `trees` for which there is an [`Self::anchor_category`].
    pub fn bind(&mut self, trees: &[TreeId], co_anchors: &[&str]) -> BindingId {
        let bound = trees.iter().filter_map(|&tree| self.bind_tree(tree, co_anchors)).collect();
        self.lexicon.bindings.push(bound);
        BindingId::new(self.lexicon.bindings.len() - 1)
    }

    /// The lemma of this name and category, which is added if it is new.
    pub fn lemma(&mut self, name: &str, category: &str) -> LemmaId {
        let symbol = self.symbols.intern(category);
        let namesakes = self.lemma_ids.get(name).map_or(&[][..], |ids| ids);
        if let Some(&id) = namesakes.iter().find(|&&id| self.lexicon.lemma(id).category == symbol) {
            return id;
        }
        let id = self.private_lemma(name, category);
        self.lemma_ids.entry(name.into()).or_default().push(id);
        id
    }

    /// A lemma that is distinct from all others, whatever its name.
    pub fn private_lemma(&mut self, name: &str, category: &str) -> LemmaId {
        let category = self.symbols.intern(category);
        self.lexicon.categories.entry(category).or_insert(category);
        self.lexicon.lemmas.push(Lemma { name: name.into(), category, entries: Vec::new() });
        LemmaId::new(self.lexicon.lemmas.len() - 1)
    }

    /// The lemma whose entries serve unknown words of this category, and lemmas with no entry.
    pub fn default_lemma(&mut self, category: &str) -> LemmaId {
        let symbol = self.symbols.intern(category);
        self.lexicon.defaults.get(&symbol).copied().unwrap_or_else(|| {
            let id = self.private_lemma("", category);
            self.lexicon.defaults.insert(symbol, id);
            id
        })
    }

    /// Adds to the defaults of each category the entries that over half of its lemmas have.
    pub fn learn_defaults(&mut self) {
        for (category, default) in self.lexicon.defaults.clone() {
            let lemmas = self.lexicon.lemmas.iter().filter(|lemma| lemma.category == category);
            let lemmas = lemmas.filter(|lemma| !lemma.name.is_empty() && !lemma.entries.is_empty());
            let mut uses = IndexMap::<&Entry, usize, FxBuildHasher>::default();
            lemmas
                .clone()
                .flat_map(|lemma| &lemma.entries)
                .for_each(|entry| *uses.entry(entry).or_default() += 1);
            let half = lemmas.count() / 2;
            let known = &self.lexicon.lemma(default).entries;
            uses.retain(|entry, uses| *uses > half.max(Self::FEW_LEMMAS) && !known.contains(entry));
            let usual: Vec<_> = uses.into_keys().cloned().collect();
            self.lexicon.lemmas[default.index()].entries.extend(usual);
        }
    }

    /// Keeps the defaults of `category` for unknown words that are tagged with it.
    pub fn close_category(&mut self, category: &str) {
        self.lexicon.closed.push(self.symbols.intern(category));
    }

    /// Gives a lemma one more use.
    pub fn add_entry(&mut self, lemma: LemmaId, entry: Entry) {
        let Lexicon { co_anchor_words, lemmas, .. } = &mut self.lexicon;
        for co_anchor in &entry.co_anchors {
            match co_anchor {
                CoAnchor::Words(words) => {
                    co_anchor_words.extend(words.iter().map(|w| w[..].into()))
                }
                CoAnchor::Lemma(id) => co_anchor_words.extend([lemmas[id.index()].name.clone()]),
            }
        }
        lemmas[lemma.index()].entries.push(entry);
    }

    /// Lets every sentence select `tree`, which [`Self::with_empty_anchor`] has left no anchor.
    pub fn add_silent_entry(&mut self, tree: TreeId, features: Vec<DescriptionId>) {
        if self.templates[tree.index()].anchors.is_empty() {
            self.lexicon.silent.push((tree, features));
        }
    }

    /// Adds a reading of a word, under a part of speech that may be finer than its category.
    pub fn add_form(&mut self, form: &str, lemma: LemmaId, tag: &str, features: &[DescriptionId]) {
        let tag = self.symbols.intern(tag);
        let category = self.lexicon.lemma(lemma).category;
        self.lexicon.categories.entry(tag).or_insert(category);
        let analysis = Analysis { lemma, tag, features: features.into() };
        self.lexicon.forms.entry(form.into()).or_default().push(analysis);
    }

    /// Whether some reading of `form` has been added.
    pub fn has_form(&self, form: &str) -> bool {
        self.lexicon.forms.contains_key(form)
    }

    /// Lets an unknown word be a known one of this category with an ending that adds features.
    pub fn add_suffix(&mut self, spelling: &str, category: &str, features: Vec<DescriptionId>) {
        let category = self.symbols.intern(category);
        self.lexicon.suffixes.push(Suffix { spelling: spelling.to_owned(), category, features });
    }

    /// Splits an unknown word with this ending in two.
    pub fn add_clitic(&mut self, spelling: &str) {
        self.lexicon.clitics.push(spelling.to_owned());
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
            tag: builder.finish(start),
            templates,
            symbols,
            descriptions,
            root_features: Vec::new(),
            families,
            lexicon,
            fixed_words,
        }
    }
}
