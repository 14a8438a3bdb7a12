//! A prefix that grows and shrinks by a word at a time.

use spinal_deduce::{Budget, LimitReached};

use super::Oracle;
use super::column::{Column, Word};
use super::trail::Trail;
use crate::{Input, Terminal};

/// Some words, with what the [`Oracle`] knows of them. Adding a word does only that word's work.
#[derive(Clone, Debug)]
pub struct Prefix<'a> {
    oracle: &'a Oracle,
    /// One more than there are words.
    columns: Vec<Column>,
}

impl<'a> Prefix<'a> {
    pub(super) fn new(oracle: &'a Oracle, budget: &Budget) -> Result<Self, LimitReached> {
        Ok(Self { oracle, columns: vec![Column::after(oracle, &[], Word::Start, None, budget)?] })
    }

    /// Asks at doubling lengths and then bisects, since each question costs a column.
    pub(super) fn longest_viable(
        oracle: &'a Oracle,
        input: &Input,
        budget: &Budget,
    ) -> Result<Self, LimitReached> {
        let mut prefix = Self::new(oracle, budget)?;
        let (mut good, mut bad) = (0, input.len() + 1);
        while good + 1 < bad {
            let doubling = bad > input.len();
            let length =
                if doubling { (2 * good + 1).min(input.len()) } else { good.midpoint(bad) };
            while prefix.len() < length {
                prefix.push(input.at(prefix.len()), budget)?;
            }
            if prefix.is_viable_up_to(length, budget)? {
                good = length;
            } else {
                bad = length;
            }
        }
        prefix.columns.truncate(good + 1);
        Ok(prefix)
    }

    /// The number of words.
    pub fn len(&self) -> usize {
        self.columns.len() - 1
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// Adds a word that matches any of `terminals`. After an error the prefix is as it was.
    pub fn push(&mut self, terminals: &[Terminal], budget: &Budget) -> Result<(), LimitReached> {
        self.extend(Word::OneOf(terminals), None, budget)
    }

    /// Takes off the last word, if there is one.
    pub fn pop(&mut self) {
        self.columns.truncate(self.len().max(1));
    }

    /// Whether the words are a sentence.
    pub fn is_sentence(&self) -> bool {
        self.columns[self.len()].goal(self.oracle).is_some()
    }

    /// Whether some sentence starts with the words.
    pub fn is_viable(&self, budget: &Budget) -> Result<bool, LimitReached> {
        self.is_viable_up_to(self.len(), budget)
    }

    /// Exactly the words that come next in some sentence, in alphabetical order.
    pub fn next_words(&self, budget: &Budget) -> Result<Vec<Terminal>, LimitReached> {
        let mut trail = Trail::new(self.len());
        let rest =
            Column::after(self.oracle, &self.columns, Word::AnyAndMore, Some(&mut trail), budget)?;
        Ok(self.oracle.words_of(trail.readers_under(rest.goal(self.oracle).flatten())))
    }

    /// The words that come next in some sentence of exactly `length` words.
    pub(super) fn next_words_towards(
        &mut self,
        length: usize,
        budget: &Budget,
    ) -> Result<Vec<Terminal>, LimitReached> {
        let words = self.len();
        let mut trail = Trail::new(words);
        let filled =
            (words..length).try_for_each(|_| self.extend(Word::Any, Some(&mut trail), budget));
        let goal = self.columns[self.len()].goal(self.oracle).flatten();
        self.columns.truncate(words + 1);
        filled.map(|()| self.oracle.words_of(trail.readers_under(goal)))
    }

    pub(super) fn extend(
        &mut self,
        word: Word<'_>,
        trail: Option<&mut Trail>,
        budget: &Budget,
    ) -> Result<(), LimitReached> {
        self.columns.push(Column::after(self.oracle, &self.columns, word, trail, budget)?);
        Ok(())
    }

    fn is_viable_up_to(&self, length: usize, budget: &Budget) -> Result<bool, LimitReached> {
        let (oracle, last) = (self.oracle, &self.columns[length]);
        if last.goal(oracle).is_some() || last.is_dead_end() {
            return Ok(last.goal(oracle).is_some());
        }
        let rest = Column::after(oracle, &self.columns[..=length], Word::AnyAndMore, None, budget)?;
        Ok(rest.goal(oracle).is_some())
    }
}
