//! The automaton's configurations along one derivation: its run, read off the forest and replayed.

use spinal_automata::{Configuration, Transitions};
use spinal_chart::{Chart, run_of};
use spinal_forest::Proofs;
use spinal_formats::Sentence;
use spinal_lr::{LrAutomaton, LrTable, backtrack};

use crate::task::{Machine, Task};
use crate::{Error, Parser};

/// An element of the main stack.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TraceCell {
    /// Its symbol.
    pub symbol: String,
    /// Its list of indices, with the top last; none in the notation of `lr-backtrack`.
    pub indices: Option<Vec<String>>,
}

/// A configuration.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TraceStep {
    /// The transition that led to it; for `lr-backtrack`, the step taken from it.
    pub step: String,
    /// The stack, with the top last.
    pub stack: Vec<TraceCell>,
    /// The number of words read.
    pub position: usize,
}

/// One run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Trace {
    /// The words that positions count.
    pub words: Vec<String>,
    /// Whether it accepts, features aside. Of a rejected sentence only `lr-backtrack` has a run to show.
    pub accepted: bool,
    /// Whether each step names what is done next, as Nederhof writes it, and not what was done.
    pub steps_look_ahead: bool,
    /// Its configurations.
    pub steps: Vec<TraceStep>,
}

impl Parser {
    /// The run of the derivation with this number, from 0, among those before features.
    pub fn trace(&self, sentence: &Sentence, derivation: usize) -> Result<Trace, Error> {
        let task = Task::new(self, sentence, self.settings.limits)?;
        match task.machine()? {
            Machine::Compiled(compiled) => task.replay(&compiled.automaton, derivation),
            Machine::Lr(input) => task.replay(LrAutomaton::new(input), derivation),
            Machine::LrBacktrack(_, _) if derivation > 0 => {
                Err(task.lacks("trace but that of its first run; lr has one for each derivation"))
            }
            Machine::LrBacktrack(input, table) => {
                let runs = backtrack(input, &task.budget)?;
                // A small table is worth expanding, so that states have the numbers that `spinal lr` shows.
                let whole: Option<&LrTable> = (!self.grammar.is_lexicalised()).then_some(table);
                let graph = whole
                    .map(|table| table.expand_all(&task.budget).map(|()| table.graph()))
                    .transpose()?;
                let steps = runs.trace(graph.as_ref()).map(|row| TraceStep {
                    step: row.step,
                    stack: vec![TraceCell { symbol: row.stack, indices: None }],
                    position: row.position,
                });
                Ok(Trace {
                    words: task.words.clone(),
                    accepted: runs.accepted(),
                    steps_look_ahead: true,
                    steps: steps.collect(),
                })
            }
            Machine::SingleWrap(_) => {
                Err(task.lacks("automaton to trace; `spinal table --useful` shows its proof"))
            }
        }
    }
}

impl Task<'_> {
    fn replay<T: Transitions>(&self, automaton: T, derivation: usize) -> Result<Trace, Error> {
        let mut chart =
            Chart::parse(automaton, &self.input, self.parser.settings.rules, &self.budget)?;
        let mut trace = Trace {
            words: self.words.clone(),
            accepted: chart.accepted(),
            steps_look_ahead: false,
            steps: Vec::new(),
        };
        let Some(goal) = chart.goal() else { return Ok(trace) };
        let count = chart.count(&self.budget)?;
        let mut proofs = Proofs::new(chart.forest(), goal, &count, &self.budget).enumerate();
        let Some((_, proof)) =
            proofs.find(|(number, proof)| *number == derivation || proof.is_err())
        else {
            return Err(Error::Usage(format!(
                "there is no derivation {}: the sentence has {count}",
                derivation + 1
            )));
        };
        let run = run_of(&proof?);
        let automaton = chart.automaton_mut();
        let (mut configuration, mut bytes) = (Configuration::initial(automaton), 0);
        for transition in [None].into_iter().chain(run.into_iter().map(Some)) {
            let applies = transition
                .is_none_or(|transition| configuration.take(automaton, &self.input, transition));
            assert!(applies, "the forest holds only runs of the automaton");
            let cells = configuration.stack().iter().map(|cell| TraceCell {
                symbol: automaton.symbol_name(cell.symbol),
                indices: Some(
                    cell.indices.iter().map(|&index| automaton.index_name(index)).collect(),
                ),
            });
            let step = transition
                .map(|transition| automaton.transition_name(transition))
                .unwrap_or_default();
            trace.steps.push(TraceStep {
                step,
                stack: cells.collect(),
                position: configuration.position(),
            });
            bytes += configuration
                .stack()
                .iter()
                .map(|cell| 96 + 64 * cell.indices.len())
                .sum::<usize>();
            self.budget.check_memory(bytes)?;
        }
        Ok(trace)
    }
}
