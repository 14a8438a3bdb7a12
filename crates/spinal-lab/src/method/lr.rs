//! LR parsing of a TAG: its automaton tabulated, or run with backtracking.

use std::sync::Arc;

use spinal_automata::{Mark, Transitions};
use spinal_chart::{PaperItem, RuleSystem, TableReader, TableSize, WordReader};
use spinal_deduce::Budget;
use spinal_forest::{Count, Forest, Hypergraph};
use spinal_grammar::Input;
use spinal_grammar::tag::Tag;
use spinal_lr::{BacktrackError, Backtracked, LrAutomaton, LrInput, LrTable, backtrack};

use super::automaton::{self, AutomatonSource, Naming};
use super::{Method, Tabulation, Verdict};
use crate::front::{Action, Derivations, Label, Task};
use crate::table::Rows;
use crate::{Cause, Configuration, Error, Facility, Grammar, Options, StackCell, Trace};

/// The trees for a strategy that works on a TAG itself.
pub(crate) fn trees_for<'a>(
    strategy: &str,
    grammar: &'a Grammar,
    options: &Options,
) -> Result<&'a Tag, Error> {
    if options.reduce {
        return Err(Error::lacks(strategy, Facility::Reduction));
    }
    grammar.templates(strategy)
}

#[derive(Clone)]
pub(crate) struct Lr {
    table: Arc<LrTable>,
    /// The rules that tabulate its automaton; none for backtracking.
    rules: Option<RuleSystem>,
    is_lexicalised: bool,
}

impl Lr {
    pub(crate) fn tabulated(
        name: &str,
        grammar: &Grammar,
        options: &Options,
        budget: &Budget,
    ) -> Result<Box<dyn Method>, Error> {
        Ok(Box::new(Self {
            rules: Some(options.rules),
            ..Self::new(name, grammar, options, budget)?
        }))
    }

    pub(crate) fn backtracking(
        name: &str,
        grammar: &Grammar,
        options: &Options,
        budget: &Budget,
    ) -> Result<Box<dyn Method>, Error> {
        Ok(Box::new(Self::new(name, grammar, options, budget)?))
    }

    fn new(
        name: &str,
        grammar: &Grammar,
        options: &Options,
        budget: &Budget,
    ) -> Result<Self, Error> {
        let table = Arc::new(LrTable::new(trees_for(name, grammar, options)?.clone(), budget)?);
        Ok(Self { table, rules: None, is_lexicalised: grammar.is_lexicalised() })
    }
}

impl Method for Lr {
    fn tabulate(
        &self,
        task: &Arc<Task>,
        keep: bool,
        budget: &Budget,
    ) -> Result<Arc<dyn Tabulation>, Error> {
        let tag = task.grammar.tag().expect("this strategy was prepared for a TAG");
        let templates: Vec<_> =
            tag.trees().map(|(tree, _)| task.grammar.template_of(tree)).collect();
        let input = LrInput::anchored(self.table.clone(), tag.clone(), &templates, &task.input);
        if let Some(rules) = self.rules {
            return automaton::tabulate(input, task, rules, keep, budget);
        }
        let runs = backtrack(input, budget).map_err(|error| match error {
            BacktrackError::Limit(limit) => Error::from(limit),
            other => Cause::Endless { reason: other.to_string() }.into(),
        })?;
        // A small table is worth expanding, so that states have the numbers that it is shown with.
        let whole = (!self.is_lexicalised).then(|| self.table.clone());
        Ok(Arc::new(Runs { runs, task: task.clone(), whole }))
    }

    fn takes_lattice(&self, _: &Input) -> bool {
        self.rules.is_some()
    }

    /// The automaton offers the scans of its sentence's words only.
    fn reader(
        &self,
        every_word: &Input,
        budget: &Budget,
    ) -> Result<Option<Box<dyn WordReader<Error>>>, Error> {
        let Some(_) = self.rules else { return Ok(None) };
        let automaton = LrAutomaton::new(LrInput::plain(self.table.clone(), every_word));
        Ok(Some(Box::new(TableReader::new(automaton, budget)?)))
    }

    /// A parse that is still alive keeps the table as it was.
    fn lr_table(&mut self) -> Option<&mut LrTable> {
        Some(Arc::make_mut(&mut self.table))
    }
}

impl AutomatonSource for LrInput<'static> {
    type Automaton = LrAutomaton<'static>;
    const NAMES_AS_MET: bool = true;

    fn automaton(&self) -> Self::Automaton {
        LrAutomaton::new(self.clone())
    }

    fn action(&self, automaton: &Self::Automaton, mark: Mark) -> Option<Action> {
        automaton.event(mark).map(Action::Event)
    }

    fn write(
        &self,
        automaton: &Self::Automaton,
        item: &PaperItem,
        _: Naming,
    ) -> (String, Option<Arc<str>>) {
        (item.text(automaton, |symbol| automaton.symbol_name(symbol)), None)
    }

    fn is_dotted(&self) -> bool {
        false
    }
}

struct Runs {
    runs: Backtracked<'static>,
    task: Arc<Task>,
    whole: Option<Arc<LrTable>>,
}

impl Tabulation for Runs {
    fn verdict(&self) -> Verdict {
        Verdict {
            steps: self.runs.steps(),
            ..Verdict::new(self.runs.accepted(), self.runs.read(), &[])
        }
    }

    fn forest(self: Arc<Self>) -> Option<Derivations> {
        let (_, root) = self.runs.forest()?;
        let edges =
            move |node| self.runs.forest().map(|(graph, _)| graph.edges(node)).unwrap_or_default();
        Some(Forest::of_any(root, edges).map(Label::of_event))
    }

    fn count(&self, _: &Budget) -> Result<Count, Error> {
        Ok(self.runs.count().into())
    }

    fn size(&self, _: &Budget) -> Result<Option<TableSize>, Error> {
        Ok(None)
    }

    fn rows(&self, _: &Budget) -> Result<Option<Arc<dyn Rows>>, Error> {
        Ok(None)
    }

    fn trace(&self, derivation: usize, budget: &Budget) -> Result<Option<Trace>, Error> {
        if derivation > 0 {
            return Err(Error::lacks(&self.task.strategy, Facility::LaterTraces));
        }
        self.whole.iter().try_for_each(|table| table.expand_all(budget))?;
        let graph = self.whole.as_ref().map(|table| table.graph());
        let (mut steps, mut bytes) = (Vec::new(), 0);
        for row in self.runs.trace(graph.as_ref()) {
            bytes += 256 + row.stack.capacity();
            budget.check_memory(bytes)?;
            let stack = vec![StackCell { symbol: row.stack, indices: None }];
            steps.push(Configuration { step: row.step, stack, read: row.position });
        }
        let (words, accepted) = (self.task.words.clone(), self.runs.accepted());
        Ok(Some(Trace { words, accepted, steps_look_ahead: true, steps }))
    }
}
