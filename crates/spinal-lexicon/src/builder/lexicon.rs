//! The part of a [`GrammarBuilder`] that collects the lexicon.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};
use smallvec::SmallVec;
use spinal_grammar::DenseId;
use spinal_grammar::tag::TreeId;

use super::GrammarBuilder;
use crate::lexicon::{
    Analysis, BindingId, BoundTree, CoAnchor, DescriptionId, Entry, Lemma, LemmaId, Lexicon, Suffix,
};

impl GrammarBuilder {
    /// An entry that no more lemmas have than this is no evidence of what is usual.
    const FEW_LEMMAS: usize = 100;

    /// The anchor of this name, or else the only one of this category.
    pub(super) fn anchor_named(&self, tree: TreeId, name: &str) -> Option<usize> {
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

    /// Adds the defaults of `category` to each of its lemmas that selects none of their trees.
    pub fn fall_back_on_defaults(&mut self, category: &str) {
        let Lexicon { defaults, lemmas, bindings, .. } = &mut self.lexicon;
        let Some((&category, default)) =
            self.symbols.get(category).and_then(|symbol| defaults.get_key_value(&symbol))
        else {
            return;
        };
        let usual = lemmas[default.index()].entries.clone();
        let trees = |entry: &Entry| bindings[entry.binding.index()].iter().map(|bound| bound.tree);
        let usual_trees: FxHashSet<_> = usual.iter().flat_map(trees).collect();
        for lemma in lemmas
            .iter_mut()
            .filter(|lemma| lemma.category == category && !lemma.entries.is_empty())
        {
            if !lemma.entries.iter().flat_map(trees).any(|tree| usual_trees.contains(&tree)) {
                lemma.entries.extend_from_slice(&usual);
            }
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
}
