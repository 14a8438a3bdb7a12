//! The part of a [`GrammarBuilder`] that collects the lexicon.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};
use smallvec::SmallVec;
use spinal_grammar::DenseId;
use spinal_grammar::tag::TreeId;

use super::GrammarBuilder;
use crate::equation::Symbol;
use crate::lexicon::{
    Analysis, BindingId, BoundTree, CoAnchor, DescriptionId, Entry, FormReading, Guess, Lemma,
    LemmaId, Lexicon,
};

impl GrammarBuilder {
    /// An entry that no more lemmas have than this is no evidence of what is usual.
    const FEW_LEMMAS: usize = 100;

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

    /// The lemma of this name and category, if there is one.
    pub fn find_lemma(&self, name: &str, category: &str) -> Option<LemmaId> {
        let category = self.symbols.get(category)?;
        let mut namesakes = self.lemma_ids.get(name)?.iter().copied();
        namesakes.find(|&id| self.lexicon.lemma(id).category == category)
    }

    /// The lemma of this name and category, which is added if it is new.
    pub fn lemma(&mut self, name: &str, category: &str) -> LemmaId {
        if let Some(id) = self.find_lemma(name, category) {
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
        self.push_lemma(Lemma {
            name: name.into(),
            category,
            entries: Vec::new(),
            is_derived: false,
        })
    }

    fn push_lemma(&mut self, lemma: Lemma) -> LemmaId {
        *self.lexicon.category_sizes.entry(lemma.category).or_default() += 1;
        self.lexicon.lemmas.push(lemma);
        LemmaId::new(self.lexicon.lemmas.len() - 1)
    }

    /// A lemma with those entries of `lemma` that are to be kept, or `lemma` if there are none.
    pub fn narrowed_lemma(&mut self, lemma: LemmaId, keep: impl Fn(&Entry) -> bool) -> LemmaId {
        let mut narrowed = Lemma { is_derived: true, ..self.lexicon.lemma(lemma).clone() };
        narrowed.entries.retain(keep);
        if narrowed.entries.is_empty() { lemma } else { self.push_lemma(narrowed) }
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

    /// The readings of `form` whose lemmas have this category.
    pub fn form_readings(&self, form: &str, category: &str) -> Vec<FormReading> {
        let category = self.symbols.get(category);
        let all = self.lexicon.forms.get(form).into_iter().flatten();
        let wanted = all.filter(|one| Some(self.lexicon.lemma(one.lemma).category) == category);
        let stated = |Analysis { lemma, tag, features }: &Analysis| FormReading {
            lemma: *lemma,
            tag: self.symbols.name(*tag).to_owned(),
            features: features.to_vec(),
        };
        wanted.map(stated).collect()
    }

    /// Lets sentences use `tag` for a category, as its forms may.
    pub fn add_part_of_speech(&mut self, tag: &str, category: &str) {
        let (tag, category) = (self.symbols.intern(tag), self.symbols.intern(category));
        self.lexicon.categories.entry(tag).or_insert(category);
    }

    fn part_of_speech(&self, tag: &str) -> Option<Symbol> {
        self.symbols.get(tag).filter(|tag| self.lexicon.categories.contains_key(tag))
    }

    /// Lets a tag of another tag set stand for those of `meanings` that the lexicon has by now.
    /// An unknown word takes the first.
    pub fn add_foreign_tag<'a>(&mut self, tag: &str, meanings: impl Iterator<Item = &'a str>) {
        let meanings = meanings.filter_map(|meaning| self.part_of_speech(meaning)).collect();
        self.lexicon.foreign_tags.insert(self.symbols.intern(tag), meanings);
    }

    /// Adds a reading for the unknown words that have this tag and this ending, which may be empty.
    /// Those for which there is none have no features.
    pub fn add_guess(&mut self, tag: &str, ending: &str, features: &[DescriptionId]) {
        let (tag, ending) = (self.symbols.intern(tag), ending.to_owned());
        self.lexicon.guesses.push(Guess { tag, ending, features: features.into() });
    }

    /// Takes an unknown word with a capital, in the category of `tag`, to have that tag.
    pub fn set_name_tag(&mut self, tag: &str) {
        self.lexicon.name_tag = self.part_of_speech(tag);
    }

    /// Says that no unknown word has this ending, and that written apart it joins the word before.
    pub fn add_bound_ending(&mut self, ending: &str) {
        self.lexicon.bound_endings.push(ending.to_owned());
    }
}
