//! A grammar joined to a strategy, with all that can be prepared before a sentence is known.

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;
use std::time::Instant;

use spinal_deduce::Budget;
use spinal_lr::{EditError, LrTable};

use crate::front::tag::Plain;
use crate::front::{Selecting, Task};
use crate::method::Method;
use crate::method::lr::trees_for;
use crate::parallel::{self, Weighty};
use crate::parse::{Made, Wanted};
use crate::{
    Automaton, Cause, Error, Facility, Grammar, Options, Parse, Sentence, Strategy, TableUpdate,
    Trace,
};

/// One strategy on one grammar. Make it once; it is cheap to clone, and threads may share it.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Grammar, Options, Parser, Strategy};
/// let grammar = Grammar::from_text("S -> 'a' S 'b' | ε")?;
/// let parser = Parser::new(&grammar, &Strategy::default(), &Options::new())?;
/// assert!(parser.recognize("a a b b")? && !parser.parse("a b b")?.accepted());
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone)]
pub struct Parser {
    grammar: Grammar,
    strategy: Strategy,
    pub(crate) options: Options,
    pub(crate) method: Box<dyn Method>,
    /// The bytes of what was prepared, which count against every sentence.
    prepared: usize,
}

impl Parser {
    /// Does all the work that does not depend on the sentence.
    pub fn new(grammar: &Grammar, strategy: &Strategy, options: &Options) -> Result<Self, Error> {
        Self::within(grammar, strategy, options, &options.budget())
    }

    pub(crate) fn within(
        grammar: &Grammar,
        strategy: &Strategy,
        options: &Options,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let before = budget.held();
        let method = strategy.prepare(grammar, options, budget)?;
        Ok(Self {
            grammar: grammar.clone(),
            strategy: strategy.clone(),
            options: options.clone(),
            method,
            prepared: budget.held().saturating_sub(before),
        })
    }

    /// A parser for each strategy, prepared side by side. Collect them to stop at the first error.
    pub fn each(
        grammar: &Grammar,
        strategies: &[Strategy],
        options: &Options,
    ) -> impl Iterator<Item = Result<Self, Error>> + use<> {
        let (grammar, chosen, jobs) =
            (grammar.clone(), options.clone(), Vec::from(strategies).into_iter().map(Ok));
        let prepare = move |strategy: &Strategy, share: parallel::Share| {
            Self::within(&grammar, strategy, &chosen, &share.budget())
        };
        parallel::in_order(Box::new(jobs), options, Box::new(prepare)).map(|done| done?.1)
    }

    /// The same parser under other options, such as a new monitor after one was cancelled. What it
    /// prepared is kept, unless they change the grammar or the rules.
    ///
    /// ```
    /// # use spinal_lab as spinal;
    /// # use spinal::{Grammar, Options, Parser, Strategy};
    /// let grammar = Grammar::from_text("S -> S S | 'a'")?;
    /// let parser = Parser::new(&grammar, &Strategy::default(), &Options::new().max_items(100))?;
    /// assert!(parser.parse("a a a a a a a a a").is_err());
    /// assert!(parser.with_options(&Options::new())?.parse("a a a a a a a a a").is_ok());
    /// # Ok::<(), spinal::Error>(())
    /// ```
    pub fn with_options(&self, options: &Options) -> Result<Self, Error> {
        match self.options.prepare_alike(options) {
            true => Ok(Self { options: options.clone(), ..self.clone() }),
            false => Self::new(&self.grammar, &self.strategy, options),
        }
    }

    /// Its grammar.
    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    /// Its strategy.
    pub fn strategy(&self) -> &Strategy {
        &self.strategy
    }

    /// Whether it finds only the derivations with at most one wrapping adjunction on each spine.
    pub fn is_restricted(&self) -> bool {
        self.method.is_restricted()
    }

    /// Whether its grammar has features, and it does not leave them aside.
    pub fn unifies(&self) -> bool {
        self.grammar.has_features() && !self.options.no_features
    }

    /// Parses a sentence, which is split into words as the command splits it.
    pub fn parse(&self, sentence: &str) -> Result<Parse, Error> {
        self.parse_sentence(&self.grammar.sentence(sentence, &self.options)?)
    }

    /// Parses a sentence that is already split.
    pub fn parse_sentence(&self, sentence: &Sentence) -> Result<Parse, Error> {
        self.parse_within(sentence, self.options.trees.unwrap_or(0), &self.options.budget())
    }

    /// Whether a sentence has a derivation, which is quicker to find than how many.
    pub fn recognize(&self, sentence: &str) -> Result<bool, Error> {
        Ok(self
            .recognize_within(
                &self.grammar.sentence(sentence, &self.options)?,
                &self.options.budget(),
            )?
            .0)
    }

    /// The automaton's run for the derivation with this number, from 0. Features play no part.
    pub fn trace(&self, sentence: &Sentence, derivation: usize) -> Result<Trace, Error> {
        let budget = self.options.budget();
        self.tabulate(sentence, true, &budget)?.trace(derivation, &budget)
    }

    /// The automaton that the strategy's schema makes; under a lexicon, the one for `sentence`.
    pub fn automaton(&self, sentence: Option<&Sentence>) -> Result<Automaton, Error> {
        let budget = self.options.budget();
        let task = sentence.map(|sentence| self.task(sentence, &budget)).transpose()?;
        let automaton = self.method.automaton(task.as_ref(), &budget)?;
        automaton.ok_or_else(|| Error::lacks(self.strategy.name(), Facility::Transitions))
    }

    fn task(&self, sentence: &Sentence, budget: &Budget) -> Result<Task, Error> {
        let how = Selecting { unify: self.unifies(), prune: true };
        let task = match sentence.lattice() {
            None => self.grammar.front().select(sentence, how, budget)?,
            Some(lattice) => crate::lattice::task(self.grammar.front(), lattice, how, budget)?,
        };
        Ok(Task { strategy: self.strategy.name().into(), ..task })
    }

    pub(crate) fn tabulate(
        &self,
        sentence: &Sentence,
        keep: bool,
        budget: &Budget,
    ) -> Result<Arc<Made>, Error> {
        budget.check_time()?;
        let (started, before) = (Instant::now(), budget.held());
        budget.hold(self.prepared);
        let task = Arc::new(self.task(sentence, budget)?);
        if sentence.lattice().is_some() && !self.method.takes_lattice(&task.input) {
            return Err(Error::lacks(self.strategy.name(), Facility::Lattices));
        }
        let table = self.method.tabulate(&task, keep, budget)?;
        Ok(Arc::new(Made {
            grammar: self.grammar.clone(),
            options: self.options.clone(),
            sentence: sentence.clone(),
            task,
            verdict: table.verdict(),
            way: table.way().or(self.method.way()),
            table,
            is_restricted: self.is_restricted(),
            started,
            work: budget.steps(),
            held: budget.held() - before,
        }))
    }

    pub(crate) fn parse_within(
        &self,
        sentence: &Sentence,
        trees: usize,
        budget: &Budget,
    ) -> Result<Parse, Error> {
        let made = self.tabulate(sentence, true, budget)?;
        let mut parse = Parse::new(made.clone(), Wanted::ALL, budget)?;
        parse.size = made.size(budget)?;
        parse.with_trees(trees, budget)
    }

    /// The verdict. No derivations are kept unless features need them.
    pub(crate) fn recognize_within(
        &self,
        sentence: &Sentence,
        budget: &Budget,
    ) -> Result<(bool, Arc<Made>), Error> {
        let made = self.tabulate(sentence, self.unifies(), budget)?;
        Ok((
            if self.unifies() { made.forest(budget)?.is_some() } else { made.verdict.accepted },
            made,
        ))
    }

    /// Moves to an edited grammar. Under `lr` and `lr-backtrack` only the affected states are redone.
    /// After an error the parser is as it was.
    pub fn update(&mut self, grammar: &Grammar) -> Result<Option<TableUpdate>, Error> {
        let Some(table) = self.method.lr_table() else {
            *self = Self::new(grammar, &self.strategy, &self.options)?;
            return Ok(None);
        };
        let trees = trees_for(self.strategy.name(), grammar, &self.options)?.clone();
        let update = table.update(trees, &self.options.budget())?;
        self.grammar = grammar.clone();
        Ok(Some(update))
    }

    /// Adds the tree `name` of `source` to the LR table. Both grammars are TAGs with no lexicon or features.
    ///
    /// ```
    /// # use spinal_lab as spinal;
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
        let trees =
            source.front().templates().filter(|_| is_plain(source)).ok_or(Cause::NotEditable)?;
        self.edit(|table, budget| table.add_tree(trees, name, budget))
    }

    /// Removes the tree `name` from the LR table, and from every constraint.
    pub fn remove_tree(&mut self, name: &str) -> Result<TableUpdate, Error> {
        self.edit(|table, budget| table.remove_tree(name, budget))
    }

    /// Drops the LR states that edits cut off and no parse has found again, and counts them.
    pub fn collect_states(&mut self) -> usize {
        self.method.lr_table().map_or(0, LrTable::collect)
    }

    fn edit(
        &mut self,
        change: impl FnOnce(&mut LrTable, &Budget) -> Result<TableUpdate, EditError>,
    ) -> Result<TableUpdate, Error> {
        let table =
            self.method.lr_table().filter(|_| is_plain(&self.grammar)).ok_or(Cause::NotEditable)?;
        let update = change(table, &self.options.budget()).map_err(|error| match error {
            EditError::Limit(limit) => Cause::Limit(limit),
            EditError::NoSuchTree(name) => Cause::NoSuchTree { name },
            EditError::NameTaken(name) => Cause::NameTaken { name },
        })?;
        self.grammar = self.grammar.derived(Arc::new(Plain(Arc::new(table.tag().clone()))));
        Ok(update)
    }
}

fn is_plain(grammar: &Grammar) -> bool {
    !grammar.is_lexicalised() && !grammar.has_features()
}

impl Weighty for Parser {}

impl fmt::Debug for Parser {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_tuple("Parser")
            .field(&self.grammar.name())
            .field(&self.strategy.name())
            .finish()
    }
}

// All that these share is either never changed or filled in whole.
impl UnwindSafe for Parser {}
impl RefUnwindSafe for Parser {}
impl UnwindSafe for Grammar {}
impl RefUnwindSafe for Grammar {}
impl UnwindSafe for Strategy {}
impl RefUnwindSafe for Strategy {}
