//! A parser as a [`WordReader`], which is all that the search sees of it.

use spinal_chart::WordReader;
use spinal_deduce::Budget;
use spinal_grammar::{Names, Terminal};

use crate::{Error, Parser, Sentence};

/// A reader of `words`, the terminals of the parser's grammar, which has no lexicon.
pub(super) fn reader<'a>(
    parser: &'a Parser,
    words: &'a Names<Terminal>,
    budget: &Budget,
) -> Result<Box<dyn WordReader<Error> + 'a>, Error> {
    let every_word = words.iter().map(|(word, _)| word).collect();
    let own = parser.method.reader(&every_word, budget)?;
    Ok(own.unwrap_or_else(|| Box::new(Reparser { parser, words, read: Vec::new() })))
}

/// The reader for a method that has no automaton: each question is a parse from the start.
struct Reparser<'a> {
    parser: &'a Parser,
    words: &'a Names<Terminal>,
    read: Vec<Terminal>,
}

impl WordReader<Error> for Reparser<'_> {
    fn can_read(&mut self, word: Terminal, budget: &Budget) -> Result<bool, Error> {
        /// Setting a parse up takes time for each node of the grammar.
        const STEPS_PER_NODE: usize = 4;
        let words = self.read.iter().chain([&word]).map(|&word| self.words.name(word));
        let made = self.parser.tabulate(&Sentence::from_words(words), false, &budget.clone())?;
        let nodes = self.parser.grammar().front().templates().map_or(0, |tag| tag.nodes().len());
        budget.spend(made.verdict.steps as usize + 1 + STEPS_PER_NODE * nodes);
        Ok(made.verdict.read > self.read.len())
    }

    fn push(&mut self, word: Terminal, _: &Budget) -> Result<(), Error> {
        self.read.push(word);
        Ok(())
    }

    fn pop(&mut self) {
        self.read.pop();
    }
}
