//! The sentences of a grammar in order, one length at a time.
//!
//! The walk enters a prefix only if a sentence of exactly that length starts with it, so the time
//! from one sentence to the next is polynomial.

use spinal_deduce::{Budget, LimitReached};

use super::column::Word;
use super::{Oracle, Prefix};
use crate::Terminal;

/// The iterator of [`Oracle::sentences`].
#[derive(Debug)]
pub struct Sentences<'a> {
    oracle: &'a Oracle,
    max_length: usize,
    budget: &'a Budget,
    state: State<'a>,
}

#[derive(Debug)]
enum State<'a> {
    NotBegun,
    Walking(Walk<'a>),
    Ended,
}

#[derive(Debug)]
struct Walk<'a> {
    /// As many arbitrary words as the sentences now listed have.
    blanks: Prefix<'a>,
    prefix: Prefix<'a>,
    words: Vec<Terminal>,
    /// For each position up to the one after `words`, the words not yet tried there.
    choices: Vec<std::vec::IntoIter<Terminal>>,
}

impl<'a> Sentences<'a> {
    pub(super) fn new(oracle: &'a Oracle, max_length: usize, budget: &'a Budget) -> Self {
        Self { oracle, max_length, budget, state: State::NotBegun }
    }

    fn advance(&mut self) -> Result<Option<Vec<Terminal>>, LimitReached> {
        let (mut walk, just_begun) = match std::mem::replace(&mut self.state, State::Ended) {
            State::Ended => return Ok(None),
            State::Walking(walk) => (walk, false),
            State::NotBegun => {
                let prefix = self.oracle.prefix(self.budget)?;
                (Walk { blanks: prefix.clone(), prefix, words: vec![], choices: vec![] }, true)
            }
        };
        let sentence = match just_begun && walk.prefix.is_sentence() {
            true => Some(Vec::new()),
            false => walk.next_sentence(self.max_length, self.budget)?,
        };
        if sentence.is_some() {
            self.state = State::Walking(walk);
        }
        Ok(sentence)
    }
}

impl Iterator for Sentences<'_> {
    type Item = Result<Vec<Terminal>, LimitReached>;

    fn next(&mut self) -> Option<Self::Item> {
        self.advance().transpose()
    }
}

impl Walk<'_> {
    fn next_sentence(
        &mut self,
        max_length: usize,
        budget: &Budget,
    ) -> Result<Option<Vec<Terminal>>, LimitReached> {
        loop {
            budget.check_time()?;
            match self.choices.last_mut().map(Iterator::next) {
                Some(Some(last)) if self.words.len() + 1 == self.blanks.len() => {
                    return Ok(Some([&self.words[..], &[last]].concat()));
                }
                Some(Some(word)) => {
                    self.words.push(word);
                    self.prefix.push(&[word], budget)?;
                    self.open_position(budget)?;
                }
                Some(None) => {
                    self.choices.pop();
                    self.words.pop();
                    self.prefix.pop();
                }
                None if self.blanks.len() == max_length || !self.blanks.is_viable(budget)? => {
                    return Ok(None);
                }
                None => {
                    self.blanks.extend(Word::Any, None, budget)?;
                    if self.blanks.is_sentence() {
                        self.open_position(budget)?;
                    }
                }
            }
        }
    }

    fn open_position(&mut self, budget: &Budget) -> Result<(), LimitReached> {
        let mut words = self.prefix.next_words(budget)?;
        // Some word leads to the right length, so a lone candidate needs no dearer test.
        if words.len() > 1 {
            words = self.prefix.next_words_towards(self.blanks.len(), budget)?;
        }
        self.choices.push(words.into_iter());
        Ok(())
    }
}
