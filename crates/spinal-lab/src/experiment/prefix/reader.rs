//! Each strategy as a [`WordReader`], which is all that the search sees of it.

use spinal_chart::{TableReader, WordReader};
use spinal_deduce::Budget;
use spinal_formats::Sentence;
use spinal_grammar::{Input, Names, Terminal};
use spinal_lr::{LrAutomaton, LrInput};

use crate::parser::Prepared;
use crate::{Error, Outcome, Parser, Request};

/// Lends `search` a reader of `words`, the terminals of the parser's grammar, which has no lexicon.
pub(super) fn with_reader(
    parser: &Parser,
    words: &Names<Terminal>,
    budget: &Budget,
    search: impl FnOnce(&mut dyn WordReader<Error>) -> Result<(), Error>,
) -> Result<(), Error> {
    match &parser.prepared {
        Prepared::Compiled(compiled) => search(&mut TableReader::new(&compiled.automaton, budget)?),
        Prepared::Lr(table) => {
            // The automaton offers the scans of its sentence's words only.
            let every_word: Input = words.iter().map(|(word, _)| word).collect();
            let automaton = LrAutomaton::new(LrInput::plain(table, &every_word));
            search(&mut TableReader::new(automaton, budget)?)
        }
        _ => search(&mut Reparser { parser, words, read: Vec::new() }),
    }
}

pub(super) fn recognize(parser: &Parser, sentence: &Sentence) -> Result<Outcome, Error> {
    parser.parse(sentence, Request { recognize: true, ..Request::default() })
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
        let words = self.read.iter().chain([&word]).map(|&word| self.words.name(word).to_owned());
        let outcome = recognize(self.parser, &Sentence::from_words(words.collect::<Vec<_>>()))?;
        let nodes = self.parser.grammar().templates().map_or(0, |tag| tag.nodes().len());
        budget.spend(outcome.steps as usize + STEPS_PER_NODE * nodes);
        budget.check_time()?;
        Ok(outcome.read > self.read.len())
    }

    fn push(&mut self, word: Terminal, _: &Budget) -> Result<(), Error> {
        self.read.push(word);
        Ok(())
    }

    fn pop(&mut self) {
        self.read.pop();
    }
}
