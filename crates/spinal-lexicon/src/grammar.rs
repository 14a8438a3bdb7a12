//! A TAG as linguists write it: unanchored trees, a lexicon and features.

use std::sync::Arc;

use spinal_grammar::tag::{NodeId, NodeKind, Tag, TagWeights, TreeId};
use spinal_grammar::{DenseId, Names, Terminal};

use crate::equation::{self, Description, Equation, Symbol};
use crate::lexicon::Lexicon;

/// What a tree has beyond its shape. Nodes are given by their place in preorder.
#[derive(Clone, Debug)]
pub(crate) struct Template {
    /// Sorted, so that a name is found quickly.
    pub(crate) names: Vec<(Symbol, usize)>,
    pub(crate) anchors: Vec<usize>,
    pub(crate) substitution_sites: Vec<usize>,
    pub(crate) node_count: usize,
    pub(crate) equations: Description,
    /// Whether the lexicon made it from another tree, by leaving an anchor empty.
    pub(crate) is_derived: bool,
}

/// A tree-adjoining grammar with its lexicon and features, if it has them. Its clones share all
/// that is large.
#[derive(Clone, Debug)]
pub struct TagGrammar {
    pub(crate) tag: Arc<Tag>,
    pub(crate) templates: Arc<[Template]>,
    pub(crate) symbols: Arc<Names<Symbol>>,
    pub(crate) descriptions: Arc<[Description]>,
    pub(crate) root_features: Arc<Description>,
    pub(crate) families: usize,
    pub(crate) lexicon: Arc<Lexicon>,
    /// The terminals below this number are fixed words, and the rest are parts of speech.
    pub(crate) fixed_words: usize,
}

/// How large a grammar is, as its files state it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sizes {
    /// Elementary trees.
    pub trees: usize,
    /// Their nodes, not counting the words that go below anchors.
    pub nodes: usize,
    /// Tree families.
    pub families: usize,
    /// Entries, defaults included.
    pub entries: usize,
}

impl TagGrammar {
    /// Every tree, unanchored. An anchor is an inner node over one word, whose terminal is its
    /// part of speech: `<V>`, with primes if a fixed word is spelled so.
    pub fn templates(&self) -> &Tag {
        &self.tag
    }

    /// Whether any tree has an anchor. If none has, [`Self::templates`] is the grammar.
    pub fn is_lexicalised(&self) -> bool {
        self.fixed_words < self.tag.terminals().len()
    }

    /// Whether there is any feature to unify.
    pub fn has_features(&self) -> bool {
        !self.root_features.is_empty()
            || self.descriptions.iter().any(|equations| !equations.is_empty())
            || self.templates.iter().any(|template| !template.equations.is_empty())
    }

    /// Whether a tree, a site or an entry has a weight.
    pub fn is_weighted(&self) -> bool {
        self.tag.weights.are_stated() || self.lexicon.weights.are_stated()
    }

    /// Replaces the weights of its trees and sites.
    pub fn set_weights(&mut self, weights: TagWeights) {
        Arc::make_mut(&mut self.tag).weights = weights;
    }

    /// Replaces what is demanded of a sentence's root, which is `Place::Node(0, Side::Top)`.
    pub fn set_root_features(&mut self, equations: &[Equation]) {
        self.root_features = equation::intern(Arc::make_mut(&mut self.symbols), equations).into();
    }

    /// Every word that the grammar knows by its spelling, once.
    pub fn known_words(&self) -> impl Iterator<Item = &str> {
        let Lexicon { forms, co_anchor_words, .. } = &*self.lexicon;
        let fixed = self.tag.terminals().iter().take(self.fixed_words).map(|(_, word)| word);
        let others = fixed
            .filter(|&word| !co_anchor_words.contains(word))
            .chain(co_anchor_words.iter().map(|word| &**word));
        forms.keys().map(|form| &**form).chain(others.filter(|&word| !forms.contains_key(word)))
    }

    /// How large it is.
    pub fn sizes(&self) -> Sizes {
        let trees = self.templates.iter().filter(|template| !template.is_derived);
        let lemmas = self.lexicon.lemmas.iter().filter(|lemma| !lemma.is_derived);
        Sizes {
            trees: trees.clone().count(),
            nodes: trees.map(|template| template.node_count - template.anchors.len()).sum(),
            families: self.families,
            entries: lemmas.map(|lemma| lemma.entries.len()).sum(),
        }
    }

    /// Whether `tag` stands for any of the lexicon's parts of speech.
    pub fn knows_tag(&self, tag: &str) -> bool {
        !self.parts_of_speech(tag).is_empty()
    }

    /// The lexicon's parts of speech that a sentence's tag stands for, the usual one first.
    pub(crate) fn parts_of_speech(&self, tag: &str) -> Vec<Symbol> {
        let Some(tag) = self.symbols.get(tag) else { return Vec::new() };
        if self.lexicon.categories.contains_key(&tag) {
            return vec![tag];
        }
        self.lexicon.foreign_tags.get(&tag).cloned().unwrap_or_default()
    }

    /// The terminal of the fixed word spelled so.
    pub(crate) fn fixed_word(&self, spelling: &str) -> Option<Terminal> {
        self.tag.terminals().get(spelling).filter(|word| word.index() < self.fixed_words)
    }

    /// The words of a template, left to right: a fixed one, or `None` below an anchor.
    pub(crate) fn words_of(&self, tree: TreeId) -> impl Iterator<Item = Option<Terminal>> {
        let word = |node: NodeId| match self.tag.node(node).kind {
            NodeKind::Word(word) => Some((word.index() < self.fixed_words).then_some(word)),
            _ => None,
        };
        self.tag.tree(tree).nodes().filter_map(word)
    }
}
