//! Anchoring: from a grammar and a sentence to the plain TAG that the sentence selects.

mod anchor;
mod assemble;
mod fit;
mod lookup;

use std::sync::Arc;

use spinal_deduce::{Budget, LimitReached};
use spinal_grammar::tag::{Tag, TreeId};
use spinal_grammar::{DenseId, Input, Terminal};

use crate::TagGrammar;
use anchor::{Anchored, Order, Reading};
use lookup::{Standing, Token};

/// A word of a sentence, with its part of speech if that is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Word<'a> {
    /// Its spelling.
    pub text: &'a str,
    /// Its part of speech.
    pub tag: Option<&'a str>,
}

impl<'a> Word<'a> {
    /// A word with no part of speech.
    pub fn plain(text: &'a str) -> Self {
        Self { text, tag: None }
    }

    /// Reads `word/POS`. Without something on both sides of the last slash, it is all the word.
    pub fn tagged(text: &'a str) -> Self {
        match text.rsplit_once('/') {
            Some((text, tag)) if !text.is_empty() && !tag.is_empty() => {
                Self { text, tag: Some(tag) }
            }
            _ => Self::plain(text),
        }
    }
}

/// Why a whole lexicon was not anchored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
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
}

impl TagGrammar {
    /// The most trees that [`Self::select_all`] makes.
    const MOST_TREES: usize = 5_000;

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
        let tokens = lookup::tokens(self, words);
        if !self.is_lexicalised() {
            let mut input = Input::default();
            tokens.iter().for_each(|token| input.push(token.fixed));
            let tag = Arc::clone(&self.tag);
            return Ok(Selection { grammar: self.clone(), tag, trees: Vec::new(), tokens, input });
        }
        let mut trees = anchor::anchor(self, &tokens, Order::Sentence, usize::MAX, budget)?;
        if prune {
            fit::keep_fitting(self, &tokens, &mut trees, budget)?;
        }
        let (tag, input) = assemble::tied(self, &tokens, &trees, budget)?;
        Ok(Selection { grammar: self.clone(), tag: Arc::new(tag), trees, tokens, input })
    }

    /// Anchors every known word, tied to no position: the terminals are the words themselves.
    /// The selection has an empty input, and its features serve for any sentence.
    pub fn select_all(&self, budget: &Budget) -> Result<Selection, WholeLexiconError> {
        let mut selection = self.select(&[], budget)?;
        if self.is_lexicalised() {
            let words: Vec<_> = self.known_words().map(Word::plain).collect();
            let tokens = lookup::tokens(self, &words);
            let most = Self::MOST_TREES;
            selection.trees = anchor::anchor(self, &tokens, Order::Any, most, budget)?;
            if selection.trees.len() > most {
                return Err(WholeLexiconError::TooLarge { words: words.len(), most });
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

    /// The sentence, in the terminals of [`Self::tag`].
    pub fn input(&self) -> &Input {
        &self.input
    }

    /// The word at each position of [`Self::input`]. There may be more than were given, since a
    /// lexicon may split off a clitic such as `'s`.
    pub fn words(&self) -> impl ExactSizeIterator<Item = &str> {
        self.tokens.iter().map(|token| &token.text[..])
    }

    /// The word that a terminal stands for, without its place.
    pub fn word_of(&self, terminal: Terminal) -> &str {
        let name = self.tag.terminals().name(terminal);
        let tied = name.rsplit_once('#').and_then(|(word, place)| {
            let position = place.trim_end_matches('\'').parse::<usize>().ok()?.checked_sub(1)?;
            let is_there = self.tokens.get(position)?.text == word;
            (is_there && self.input.at(position).contains(&terminal)).then_some(word)
        });
        tied.unwrap_or(name)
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
