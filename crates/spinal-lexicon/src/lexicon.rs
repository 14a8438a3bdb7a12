//! The lexicon: forms lead to lemmas, lemmas to entries, and entries to trees.

use indexmap::{IndexMap, IndexSet};
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;
use spinal_grammar::tag::TreeId;
use spinal_grammar::{DenseId, Weights, dense_id};

use crate::equation::Symbol;

dense_id! {
    /// A lemma of one category.
    pub LemmaId
}
dense_id! {
    /// A list of equations that words or entries share.
    pub DescriptionId
}
dense_id! {
    /// Some trees, each with the anchor that every word of an entry fills.
    pub BindingId
}

/// What may fill an anchor other than the entry's own.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum CoAnchor {
    /// Any of these words.
    Words(Vec<String>),
    /// Any form of this lemma, with its features; or else the lemma's own spelling.
    Lemma(LemmaId),
}

/// One use of a lemma.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Entry {
    /// Its trees. The lemma fills the binding's first anchor.
    pub binding: BindingId,
    /// What fills the other anchors, in the binding's order.
    pub co_anchors: Vec<CoAnchor>,
    /// What it adds to the features of each tree.
    pub features: Vec<DescriptionId>,
    /// Features that also pick among the trees, even when features are off.
    pub filter: Option<DescriptionId>,
}

#[derive(Clone, Debug)]
pub(crate) struct Lemma {
    pub(crate) name: Box<str>,
    pub(crate) category: Symbol,
    pub(crate) entries: Vec<Entry>,
    /// Whether it only repeats some entries of another.
    pub(crate) is_derived: bool,
}

/// One way to read a word form, as a reader of lexicons states it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FormReading {
    /// Its lemma.
    pub lemma: LemmaId,
    /// Its part of speech.
    pub tag: String,
    /// What it adds to the features of its anchor.
    pub features: Vec<DescriptionId>,
}

/// One way to read a word form.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Analysis {
    pub(crate) lemma: LemmaId,
    /// Its part of speech, which may be finer than the lemma's category.
    pub(crate) tag: Symbol,
    pub(crate) features: SmallVec<[DescriptionId; 4]>,
}

/// A tree, and the place in preorder of the anchor that each word of an entry fills.
#[derive(Clone, Debug)]
pub(crate) struct BoundTree {
    pub(crate) tree: TreeId,
    pub(crate) anchors: SmallVec<[usize; 2]>,
}

/// A reading for the unknown words that have this tag and this ending.
#[derive(Clone, Debug)]
pub(crate) struct Guess {
    pub(crate) tag: Symbol,
    pub(crate) ending: String,
    pub(crate) features: SmallVec<[DescriptionId; 4]>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Lexicon {
    pub(crate) forms: IndexMap<Box<str>, Vec<Analysis>, FxBuildHasher>,
    pub(crate) lemmas: Vec<Lemma>,
    /// The weight of each entry or form, by the number of its description.
    pub(crate) weights: Weights,
    pub(crate) bindings: Vec<Vec<BoundTree>>,
    /// Trees whose only anchor an entry leaves empty, with that entry's features.
    pub(crate) silent: Vec<(TreeId, Vec<DescriptionId>)>,
    /// The words that entries name as co-anchors.
    pub(crate) co_anchor_words: IndexSet<Box<str>, FxBuildHasher>,
    /// The category of every part of speech.
    pub(crate) categories: FxHashMap<Symbol, Symbol>,
    /// How many lemmas each category has.
    pub(crate) category_sizes: FxHashMap<Symbol, usize>,
    /// By category, the lemma whose entries serve those that have none.
    pub(crate) defaults: IndexMap<Symbol, LemmaId, FxBuildHasher>,
    /// The categories that no word is guessed to have unless its tag says so.
    pub(crate) closed: Vec<Symbol>,
    pub(crate) guesses: Vec<Guess>,
    /// The part of speech that a capital suggests for an unknown word of its category.
    pub(crate) name_tag: Option<Symbol>,
    /// The parts of speech that each tag of another tag set stands for, the usual one first.
    pub(crate) foreign_tags: FxHashMap<Symbol, Vec<Symbol>>,
    /// Endings that only the listed forms have, though a sentence may write them apart.
    pub(crate) bound_endings: Vec<String>,
}

impl Lexicon {
    pub(crate) fn lemma(&self, id: LemmaId) -> &Lemma {
        &self.lemmas[id.index()]
    }

    /// The entries of a lemma, and the defaults of its category if it has none but as a later
    /// word of an idiom.
    pub(crate) fn entries(&self, lemma: LemmaId) -> impl Iterator<Item = &Entry> {
        let Lemma { category, entries, .. } = self.lemma(lemma);
        let leads = |entry: &Entry| {
            let is_first = |tree: &BoundTree| tree.anchors.iter().min() == tree.anchors.first();
            self.bindings[entry.binding.index()].first().is_none_or(is_first)
        };
        let default = self.defaults.get(category).filter(|_| !entries.iter().any(leads));
        entries.iter().chain(default.into_iter().flat_map(|&default| &self.lemma(default).entries))
    }
}
