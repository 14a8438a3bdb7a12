//! The declarations that `.tag` and tulipac files share, and how their names are resolved.
//!
//! A name may be used before it is declared, and in another file.

use std::ops::Range;
use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use spinal_grammar::DenseId;
use spinal_grammar::tag::{Allowed, TreeId};
use spinal_lexicon::{BindingId, CoAnchor, Entry, Equation, GrammarBuilder, LemmaId};

use super::cursor::Spanned;
use super::draft::{Draft, Fault, InitialRoots};
use super::guards::Places;
use crate::{Diagnostics, Severity, Source};

/// What one file declares.
#[derive(Debug, Default)]
pub(super) struct Declared {
    pub(super) trees: Vec<Draft>,
    /// Lists of trees that may adjoin, each after the places of its tree and its node.
    pub(super) selections: Vec<(usize, usize, Vec<Spanned>)>,
    pub(super) families: Vec<(Spanned, Vec<Spanned>)>,
    pub(super) entries: Vec<DeclaredEntry>,
    pub(super) forms: Vec<Form>,
}

/// What a name in an entry may stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Names {
    Tree,
    Family,
    Either,
}

/// Whose entry it is.
#[derive(Debug)]
pub(super) enum Owner {
    /// These words alone, each with features of its own.
    Words(Vec<(String, Vec<Equation>)>),
    Lemma(String),
    Default,
}

#[derive(Debug)]
pub(super) struct DeclaredEntry {
    pub(super) owner: Owner,
    pub(super) trees: Vec<(Names, Spanned)>,
    /// The names of nodes, with the words that may go below them.
    pub(super) co_anchors: Vec<(String, Vec<String>)>,
    pub(super) equations: Vec<Equation>,
    /// Every node that the entry names.
    pub(super) nodes: Vec<Spanned>,
    pub(super) weight: Option<f64>,
}

/// Words that are forms of a lemma.
#[derive(Debug)]
pub(super) struct Form {
    pub(super) words: Vec<String>,
    pub(super) lemma: Spanned,
    pub(super) category: Option<String>,
    pub(super) weight: Option<f64>,
    pub(super) equations: Vec<Equation>,
}

/// A family of more trees than this is bound by itself, since many entries may share it.
const SMALL_FAMILY: usize = 100;

/// Some trees of an entry.
struct Bound {
    /// By the category of the anchor that the entry's own word fills.
    bindings: Vec<(String, BindingId)>,
    node_names: FxHashSet<String>,
}

/// The names of trees and families, and of co-anchors.
type Selector = (Vec<(Names, String)>, Vec<String>);

#[derive(Default)]
pub(super) struct Resolver<'s> {
    pub(super) builder: GrammarBuilder,
    pub(super) roots: InitialRoots,
    pub(super) diagnostics: Diagnostics,
    pub(super) places: Places<'s>,
    trees: FxHashMap<String, TreeId>,
    /// For each tree, its root's label if it is auxiliary, and the names of its nodes.
    shapes: Vec<(Option<String>, FxHashSet<String>)>,
    tree_names: Vec<String>,
    pub(super) families: FxHashMap<String, Vec<TreeId>>,
    lemmas: FxHashMap<String, IndexMap<String, LemmaId, FxBuildHasher>>,
    bound: FxHashMap<Selector, Rc<Bound>>,
}

impl<'s> Resolver<'s> {
    /// Resolves `files`, as far as their errors allow.
    pub(super) fn resolve(mut files: Vec<(&'s Source, Declared)>) -> Self {
        let mut resolver = Self::default();
        for (source, declared) in &files {
            resolver.diagnostics.append(source.encoding_warnings());
            declared.trees.iter().for_each(|draft| resolver.declare_tree(source, draft));
        }
        if resolver.diagnostics.has_errors() {
            return resolver;
        }
        for (source, declared) in &mut files {
            resolver.add_trees(source, declared);
        }
        for (source, declared) in &files {
            declared
                .families
                .iter()
                .for_each(|(name, trees)| resolver.add_family(source, name, trees));
        }
        for (source, declared) in &files {
            resolver.refuse_two_weights(source, &declared.entries);
            declared.entries.iter().for_each(|entry| resolver.add_entry(source, entry, []));
        }
        for (source, declared) in &files {
            declared.forms.iter().for_each(|form| resolver.add_form(source, form));
        }
        resolver
    }

    fn error(&mut self, source: &Source, span: &Range<usize>, message: String) {
        self.diagnostics.push_with(Severity::Error, || source.error(span.clone(), message));
    }

    fn declare_tree(&mut self, source: &'s Source, draft: &Draft) {
        let Spanned { value: name, span } = &draft.name;
        if self.trees.insert(name.clone(), TreeId::new(self.shapes.len())).is_some() {
            self.error(source, span, format!("the tree {name} is declared twice"));
        }
        if let Some(Fault { span, message, .. }) = draft.fault() {
            self.error(source, &span, message);
        }
        let mut names = FxHashSet::default();
        for (node, span) in draft.nodes.iter().zip(&draft.spans) {
            if let Some(node) = node.name.as_ref().filter(|&node| !names.insert(node.clone())) {
                self.error(source, span, format!("two nodes of {name} are named {node}"));
            }
        }
        let root = draft.nodes.first().filter(|_| !draft.is_initial());
        self.shapes.push((root.map(|root| root.label.clone()), names));
        self.tree_names.push(name.clone());
        self.places.push((source, span.clone()));
        self.roots.note(draft);
    }

    fn add_trees(&mut self, source: &Source, declared: &mut Declared) {
        for (tree, node, names) in &declared.selections {
            let node = &mut declared.trees[*tree].nodes[*node];
            let mut allowed = Vec::new();
            for name in names {
                for tree in self.look_up(source, Names::Tree, name) {
                    allowed.push(tree);
                    if self.shapes[tree.index()].0.as_ref() != Some(&node.label) {
                        let (tree, label) = (&name.value, &node.label);
                        let message = format!(
                            "{tree} cannot adjoin here: it is no auxiliary tree for {label}"
                        );
                        let warning = || source.warning(name.span.clone(), message);
                        self.diagnostics.push_with(Severity::Warning, warning);
                    }
                }
            }
            node.constraint.allowed = Allowed::Only(allowed);
        }
        for Draft { name, nodes, equations, .. } in declared.trees.drain(..) {
            let tree = self.builder.add_tree(&name.value, nodes, &equations.list);
            if let Some(why) = self.builder.contradiction(tree) {
                self.error(
                    source,
                    &name.span,
                    format!("the features of {} clash: {why}", name.value),
                );
            }
        }
    }

    /// The trees that `name` stands for, if it is declared.
    fn find(&self, names: Names, name: &str) -> Option<&[TreeId]> {
        let family = self.families.get(name).filter(|_| names != Names::Tree);
        let tree = self.trees.get(name).filter(|_| names != Names::Family);
        family.map(Vec::as_slice).or(tree.map(std::slice::from_ref))
    }

    pub(super) fn look_up(&mut self, source: &Source, names: Names, name: &Spanned) -> Vec<TreeId> {
        self.find(names, &name.value).map(<[_]>::to_vec).unwrap_or_else(|| {
            let kind = match names {
                Names::Tree => "tree",
                Names::Family => "family",
                Names::Either => "tree or family",
            };
            self.error(source, &name.span, format!("the {kind} {} is not declared", name.value));
            Vec::new()
        })
    }

    fn add_family(&mut self, source: &Source, name: &Spanned, trees: &[Spanned]) {
        let trees: Vec<_> =
            trees.iter().flat_map(|tree| self.look_up(source, Names::Tree, tree)).collect();
        self.builder.set_family_count(self.families.len() + 1);
        if self.families.insert(name.value.clone(), trees).is_some() {
            self.error(source, &name.span, format!("the family {} is declared twice", name.value));
        }
    }

    /// The trees that are `named`, by the category of the anchor that its own word fills.
    fn trees_by_category(
        &mut self,
        source: &Source,
        named: &[&(Names, Spanned)],
        co_anchors: &[&str],
    ) -> IndexMap<String, Vec<TreeId>, FxBuildHasher> {
        let mut by_category = IndexMap::<_, Vec<_>, _>::default();
        for (names, name) in named {
            for tree in self.look_up(source, *names, name) {
                if let Some(category) = self.builder.anchor_category(tree, co_anchors) {
                    by_category.entry(category.to_owned()).or_default().push(tree);
                    continue;
                }
                let needs = match co_anchors {
                    [] => "exactly one anchor".to_owned(),
                    _ => format!("exactly one anchor besides {}", co_anchors.join(" and ")),
                };
                let tree = &self.tree_names[tree.index()];
                self.error(source, &name.span, format!("for this entry, {tree} must have {needs}"));
            }
        }
        by_category
    }

    /// Of entries that name the same trees and co-anchors, only the first gets any errors here.
    fn bind(
        &mut self,
        source: &Source,
        named: &[&(Names, Spanned)],
        co_anchors: &[&str],
    ) -> Rc<Bound> {
        let selector = (
            named.iter().map(|(names, name)| (*names, name.value.clone())).collect(),
            co_anchors.iter().map(|&node| node.to_owned()).collect(),
        );
        if let Some(bound) = self.bound.get(&selector) {
            return Rc::clone(bound);
        }
        let by_category = self.trees_by_category(source, named, co_anchors);
        let trees = by_category.values().flatten();
        let node_names = trees.flat_map(|tree| &self.shapes[tree.index()].1).cloned().collect();
        let bind =
            |(category, trees): (_, Vec<_>)| (category, self.builder.bind(&trees, co_anchors));
        let bindings = by_category.into_iter().map(bind).collect();
        Rc::clone(self.bound.entry(selector).or_insert(Rc::new(Bound { bindings, node_names })))
    }

    /// Checks the trees and nodes that `entry` names, and gives its bindings by category.
    fn bindings(
        &mut self,
        source: &Source,
        entry: &DeclaredEntry,
    ) -> IndexMap<String, Vec<BindingId>, FxBuildHasher> {
        let co_anchors: Vec<_> = entry.co_anchors.iter().map(|(node, _)| &node[..]).collect();
        let (large, small): (Vec<_>, Vec<_>) = entry.trees.iter().partition(|(names, name)| {
            self.find(*names, &name.value).is_some_and(|trees| trees.len() > SMALL_FAMILY)
        });
        let parts = large.chunks(1).chain([&small[..]]);
        let parts: Vec<_> = parts.map(|named| self.bind(source, named, &co_anchors)).collect();
        let mut bindings = IndexMap::<_, Vec<_>, _>::default();
        for (category, binding) in parts.iter().flat_map(|part| &part.bindings) {
            bindings.entry(category.clone()).or_default().push(*binding);
        }
        for Spanned { value: node, span } in entry.nodes.iter().filter(|_| !bindings.is_empty()) {
            if !parts.iter().any(|part| part.node_names.contains(node)) {
                self.error(source, span, format!("no tree of this entry has a node named {node}"));
            }
        }
        bindings
    }

    /// Fails for entries that say the same of a word or lemma and a tree or family but for the weight.
    fn refuse_two_weights(&mut self, source: &Source, entries: &[DeclaredEntry]) {
        if entries.iter().all(|entry| entry.weight.is_none()) {
            return;
        }
        let mut weights = FxHashMap::default();
        for entry in entries {
            let owners = match &entry.owner {
                Owner::Words(words) => words.iter().map(|(word, _)| (Some(word), None)).collect(),
                Owner::Lemma(lemma) => vec![(None, Some(lemma))],
                Owner::Default => vec![(None, None)],
            };
            let (weight, features) =
                (entry.weight.unwrap_or(1.0), format!("{:?}", entry.equations));
            for (owner, (_, name)) in
                owners.iter().flat_map(|owner| entry.trees.iter().map(move |tree| (owner, tree)))
            {
                let key = (*owner, &name.value, &entry.co_anchors, features.clone());
                let (first, at) = *weights.entry(key).or_insert((weight, name.span.start));
                if first != weight {
                    let (line, first) = (source.line_number(at), crate::weight::write(first));
                    self.error(
                        source,
                        &name.span,
                        format!("this entry is already on line {line}, with the weight {first}"),
                    );
                }
            }
        }
    }

    /// Adds `entry`, with `more` lists of equations than its own.
    pub(super) fn add_entry(
        &mut self,
        source: &Source,
        entry: &DeclaredEntry,
        more: impl IntoIterator<Item = Vec<Equation>>,
    ) {
        let bindings = self.bindings(source, entry);
        let mut features = vec![self.builder.add_description(&entry.equations)];
        entry.weight.into_iter().for_each(|weight| self.builder.weigh(features[0], weight));
        features.extend(more.into_iter().map(|equations| self.builder.add_description(&equations)));
        for (category, bindings) in &bindings {
            let builder = &mut self.builder;
            let lemma = match &entry.owner {
                Owner::Default => builder.default_lemma(category),
                Owner::Lemma(name) => {
                    let lemma = builder.lemma(name, category);
                    self.lemmas.entry(name.clone()).or_default().insert(category.clone(), lemma);
                    lemma
                }
                Owner::Words(words) => {
                    let lemma = builder.private_lemma("", category);
                    for (word, equations) in words {
                        let features = builder.add_description(equations);
                        builder.add_form(word, lemma, category, &[features]);
                    }
                    lemma
                }
            };
            for &binding in bindings {
                let co_anchors =
                    entry.co_anchors.iter().map(|(_, words)| CoAnchor::Words(words.clone()));
                let (co_anchors, features) = (co_anchors.collect(), features.clone());
                builder.add_entry(lemma, Entry { binding, co_anchors, features, filter: None });
            }
        }
    }

    fn add_form(&mut self, source: &Source, form: &Form) {
        let features = self.builder.add_description(&form.equations);
        form.weight.into_iter().for_each(|weight| self.builder.weigh(features, weight));
        let is_wanted = |category| form.category.as_ref().is_none_or(|wanted| wanted == category);
        let lemmas = self.lemmas.get(&form.lemma.value).into_iter().flatten();
        let lemmas: Vec<_> = lemmas.filter(|&(category, _)| is_wanted(category)).collect();
        for &(category, &lemma) in &lemmas {
            form.words
                .iter()
                .for_each(|word| self.builder.add_form(word, lemma, category, &[features]));
        }
        if lemmas.is_empty() {
            let category = form.category.as_ref().map_or(String::new(), |name| format!("/{name}"));
            let message = format!("the lemma \"{}\"{category} is not declared", form.lemma.value);
            self.error(source, &form.lemma.span, message);
        }
    }
}
