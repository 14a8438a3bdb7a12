//! Parsing sentences, and editing a parser's grammar.

use std::fmt;

use spinal_lab::{Outcome, Request};

use crate::{Error, Grammar, Options, Parse, Strategy};

/// One strategy on one grammar. Make it once; threads may share it.
pub struct Parser {
    parser: spinal_lab::Parser,
    options: Options,
}

/// What an edit did to an LR table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TableUpdate {
    /// The expanded states that stay so.
    pub states_kept: usize,
    /// Those that went back to kernel form, to be expanded when a parse needs them.
    pub states_reset: usize,
}

fn table_update(update: spinal_lr::Update) -> TableUpdate {
    TableUpdate { states_kept: update.states_kept, states_reset: update.states_reset }
}

impl Parser {
    /// Does all the work that does not depend on the sentence.
    pub fn new(grammar: &Grammar, strategy: &Strategy, options: &Options) -> Result<Self, Error> {
        let parser = spinal_lab::Parser::new(&grammar.0, &strategy.0, options.settings)
            .map_err(Error::new)?;
        Ok(Self { parser, options: options.clone() })
    }

    /// Parses a sentence, which is split into words as the command splits it.
    pub fn parse(&self, sentence: &str) -> Result<Parse, Error> {
        self.run(sentence, Request { trees: self.options.trees, ..Request::default() })
            .map(Parse::new)
    }

    /// Whether a sentence has a derivation, which is quicker to find than how many.
    pub fn recognize(&self, sentence: &str) -> Result<bool, Error> {
        self.run(sentence, Request { recognize: true, ..Request::default() })
            .map(|outcome| outcome.accepted)
    }

    fn run(&self, sentence: &str, request: Request) -> Result<Outcome, Error> {
        let reader = self.parser.grammar().sentence_reader().tagged(self.options.tagged);
        self.parser
            .parse(&reader.read_argument(sentence).map_err(Error::new)?, request)
            .map_err(Error::new)
    }

    /// Moves to an edited grammar. Under `lr` and `lr-backtrack` only the affected states are redone.
    pub fn update(&mut self, grammar: &Grammar) -> Result<Option<TableUpdate>, Error> {
        Ok(self.parser.update(&grammar.0).map_err(Error::new)?.map(table_update))
    }

    /// Adds the tree `name` of `source` to the LR table. Both grammars are TAGs with no lexicon or features.
    ///
    /// ```
    /// use spinal::{Grammar, Options, Parser, Strategy};
    ///
    /// let grammar = Grammar::from_text(r#"alpha = (S "a")  left = (S "b" S*)"#)?;
    /// let mut parser = Parser::new(&grammar, &Strategy::named("lr")?[0], &Options::new())?;
    /// assert!(parser.recognize("b a")?);
    /// parser.remove_tree("left")?;
    /// assert!(!parser.recognize("b a")?);
    /// parser.add_tree(&grammar, "left")?;
    /// assert!(parser.recognize("b b a")?);
    /// parser.collect_states();
    /// # Ok::<(), spinal::Error>(())
    /// ```
    pub fn add_tree(&mut self, source: &Grammar, name: &str) -> Result<TableUpdate, Error> {
        self.parser.add_tree(&source.0, name).map(table_update).map_err(Error::new)
    }

    /// Removes the tree `name` from the LR table, and from every constraint.
    pub fn remove_tree(&mut self, name: &str) -> Result<TableUpdate, Error> {
        self.parser.remove_tree(name).map(table_update).map_err(Error::new)
    }

    /// Drops the LR states that edits cut off and no parse has found again, and counts them.
    pub fn collect_states(&mut self) -> usize {
        self.parser.collect_states()
    }
}

impl fmt::Debug for Parser {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_tuple("Parser")
            .field(&self.parser.grammar().name())
            .field(&self.parser.strategy().name())
            .finish()
    }
}
