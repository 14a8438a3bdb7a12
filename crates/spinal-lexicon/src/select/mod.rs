//! Anchoring: from a grammar and a sentence to the plain TAG that the sentence selects.

mod anchor;
mod assemble;
mod fit;
mod lookup;
mod preference;

use std::sync::Arc;

use rustc_hash::FxHashMap;
use spinal_deduce::{Budget, LimitReached};
use spinal_grammar::tag::{Tag, TreeId};
use spinal_grammar::{DenseId, Input, Terminal};

use crate::grammar::TagGrammar;
use crate::memory::Held;
pub(crate) use anchor::Reading;
use anchor::{Anchored, Order};
pub use lookup::Word;
use lookup::{Standing, Token};

/// Why a whole lexicon was not anchored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum WholeLexiconError {
    /// It is too large.
    #[error(
        "the lexicon is too large to anchor as a whole: its {words} words select over {most} trees"
    )]
    TooLarge {
        /// How many words it has.
        words: usize,
        /// The most trees that are allowed.
        most: usize,
    },
    /// The budget ran out.
    #[error(transparent)]
    Limit(#[from] LimitReached),
}

/// The trees that a sentence selects, as a plain TAG.
///
/// Each has the shape and labels of its template, node for node, and each of its sites admits the
/// selected instances of what the template's site admits. Entries that differ only in features
/// share one tree.
#[derive(Clone, Debug)]
pub struct Selection {
    pub(crate) grammar: TagGrammar,
    tag: Arc<Tag>,
    /// One for each tree, unless the grammar has no anchors.
    trees: Vec<Anchored>,
    tokens: Vec<Token>,
    input: Input,
    /// The position of each terminal that is tied to one.
    tied: FxHashMap<Terminal, usize>,
    order: Order,
    /// Whether a path of the input may come back to where it was.
    pub(crate) has_cycles: bool,
}

impl TagGrammar {
    /// The most trees that [`Self::select_all`] makes.
    const MOST_TREES: usize = 5_000;
    /// The most that [`Self::select_words`] does.
    const MOST_FOR_WORDS: usize = 200_000;

    /// Anchors the trees that `words` select and that can fit among them.
    pub fn select(&self, words: &[Word], budget: &Budget) -> Result<Selection, LimitReached> {
        self.anchor(words, true, budget)
    }

    /// Anchors all the trees that `words` select. The derivations are the same, but a rejected
    /// sentence keeps the trees that show how far it is right and what could come next.
    pub fn select_unpruned(
        &self,
        words: &[Word],
        budget: &Budget,
    ) -> Result<Selection, LimitReached> {
        self.anchor(words, false, budget)
    }

    fn anchor(
        &self,
        words: &[Word],
        prune: bool,
        budget: &Budget,
    ) -> Result<Selection, LimitReached> {
        let tokens = lookup::sentence(self, words, budget)?;
        if !self.is_lexicalised() {
            return self.selection(tokens, Vec::new(), budget);
        }
        let _tokens = Held::new(budget, tokens.iter().map(Token::bytes).sum());
        let mut trees = anchor::anchor(self, &tokens, Order::Sentence, usize::MAX, budget)?;
        let _trees = Held::new(budget, trees.iter().map(Anchored::bytes).sum());
        if prune {
            fit::keep_fitting(self, &tokens, &mut trees, budget)?;
        }
        self.selection(tokens, trees, budget)
    }

    fn selection(
        &self,
        tokens: Vec<Token>,
        trees: Vec<Anchored>,
        budget: &Budget,
    ) -> Result<Selection, LimitReached> {
        let (tag, input, anchors) = if self.is_lexicalised() {
            let (tag, input, anchors) = assemble::tied(self, &tokens, &trees, budget)?;
            (Arc::new(tag), input, anchors)
        } else {
            let mut input = Input::default();
            tokens.iter().for_each(|token| input.push(token.fixed));
            (Arc::clone(&self.tag), input, Vec::new())
        };
        let (grammar, tied) = (self.clone(), anchors.into_iter().zip(0..).collect());
        let (order, has_cycles) = (Order::Sentence, false);
        Ok(Selection { grammar, tag, trees, tokens, input, tied, order, has_cycles })
    }

    /// Anchors the trees for any path through a lattice with these distinct `words`, none of which
    /// is split. The selection's input has them in the order given.
    pub fn select_words(
        &self,
        words: &[Word],
        has_cycles: bool,
        budget: &Budget,
    ) -> Result<Selection, WholeLexiconError> {
        let (order, most) = (Order::Lattice, Self::MOST_FOR_WORDS);
        if !self.is_lexicalised() {
            return Ok(Selection { order, has_cycles, ..self.select(words, budget)? });
        }
        let tokens = lookup::tokens(self, words.iter().copied(), None, budget)?;
        let _tokens = Held::new(budget, tokens.iter().map(Token::bytes).sum());
        let trees = anchor::anchor(self, &tokens, order, most, budget)?;
        if trees.len() > most {
            return Err(WholeLexiconError::TooLarge { words: tokens.len(), most });
        }
        let _trees = Held::new(budget, trees.iter().map(Anchored::bytes).sum());
        Ok(Selection { order, has_cycles, ..self.selection(tokens, trees, budget)? })
    }

    /// Anchors every known word, tied to no position: the terminals are the words themselves.
    /// The selection has an empty input, and its features serve for any sentence.
    pub fn select_all(&self, budget: &Budget) -> Result<Selection, WholeLexiconError> {
        let mut selection = self.select(&[], budget)?;
        if self.is_lexicalised() {
            let tokens = lookup::tokens(self, self.known_words().map(Word::plain), None, budget)?;
            let most = Self::MOST_TREES;
            selection.trees = anchor::anchor(self, &tokens, Order::Any, most, budget)?;
            if selection.trees.len() > most {
                return Err(WholeLexiconError::TooLarge { words: tokens.len(), most });
            }
            selection.tag = Arc::new(assemble::whole(self, &tokens, &selection.trees, budget)?);
        }
        Ok(selection)
    }
}

impl Selection {
    /// The anchored trees, named as in `nx0Vnx1[likes]`. Where a word is repeated, its terminals
    /// carry its place, as in `the#4`.
    pub fn tag(&self) -> &Tag {
        &self.tag
    }

    /// The same, to be kept without a copy.
    pub fn shared_tag(&self) -> &Arc<Tag> {
        &self.tag
    }

    /// Whether its trees come from a lexicon.
    pub fn is_lexicalised(&self) -> bool {
        self.grammar.is_lexicalised()
    }

    /// The sentence, in the terminals of [`Self::tag`].
    pub fn input(&self) -> &Input {
        &self.input
    }

    /// The word at each position of [`Self::input`]. They are not always those given: a lexicon
    /// splits off the punctuation and clitics that it knows, and may join `n't` to its verb.
    pub fn words(&self) -> impl ExactSizeIterator<Item = &str> {
        self.tokens.iter().map(|token| &token.text[..])
    }

    /// The word that a terminal stands for, without its place.
    pub fn word_of(&self, terminal: Terminal) -> &str {
        match self.tied.get(&terminal) {
            Some(&position) => &self.tokens[position].text,
            None => self.tag.terminals().name(terminal),
        }
    }

    /// About how much memory it takes beyond its grammar, for a budget to hold.
    pub fn bytes(&self) -> usize {
        let nodes = if self.grammar.is_lexicalised() { self.tag.nodes().len() } else { 0 };
        self.tokens
            .iter()
            .map(Token::bytes)
            .chain(self.trees.iter().map(Anchored::bytes))
            .sum::<usize>()
            + nodes * assemble::NODE_BYTES
    }

    fn standing(&self, standing: Standing) -> impl Iterator<Item = usize> {
        (0..self.tokens.len()).filter(move |&position| self.tokens[position].standing == standing)
    }

    /// The positions of the words that the grammar has no use for.
    pub fn unknown_words(&self) -> impl Iterator<Item = usize> {
        self.standing(Standing::Unknown)
    }

    /// The positions of the words that the lexicon lacks, and that took its defaults.
    pub fn guessed_words(&self) -> impl Iterator<Item = usize> {
        self.standing(Standing::Guessed)
    }

    /// The tree of [`TagGrammar::templates`] that `tree` is an instance of.
    pub fn template_of(&self, tree: TreeId) -> TreeId {
        self.trees.get(tree.index()).map_or(tree, |anchored| anchored.template)
    }

    /// The position of the word whose entry selected `tree`, unless it has no anchor.
    pub fn head_of(&self, tree: TreeId) -> Option<usize> {
        self.trees.get(tree.index())?.head
    }

    /// Whether `terminal` is that word.
    pub fn is_head(&self, tree: TreeId, terminal: Terminal) -> bool {
        self.head_of(tree).is_some_and(|head| self.tied.get(&terminal) == Some(&head))
    }

    /// What each entry and analysis of `tree` adds to its features.
    pub(crate) fn readings(&self, tree: TreeId) -> &[Reading] {
        const NOTHING: &[Reading] = &[Reading::new()];
        self.trees.get(tree.index()).map_or(NOTHING, |anchored| &anchored.readings)
    }

    /// The same trees tied to no position, and a sentence that has the same featureless
    /// derivations under them. A word that comes with two tags is spelled `word/POS` in both.
    pub fn untied(&self, budget: &Budget) -> Result<(Tag, Vec<String>), LimitReached> {
        if self.grammar.is_lexicalised() && !self.tokens.is_empty() {
            return assemble::untied(&self.grammar, &self.tokens, &self.trees, budget);
        }
        Ok((self.tag().clone(), self.words().map(str::to_owned).collect()))
    }
}
