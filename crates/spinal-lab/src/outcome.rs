//! Parsing a sentence: the machine's run, and what is read from its table.

use std::time::{Duration, Instant};

use spinal_automata::{Mark, Transitions};
use spinal_chart::{Chart, MarkedForest, TableSize, run_of, single_wrap};
use spinal_deduce::{Limits, RuleStatistics};
use spinal_forest::{Count, Hypergraph, Proofs};
use spinal_formats::{Expectation, Sentence};
use spinal_grammar::DenseId;
use spinal_grammar::lig::{Lig, LigTree, ProductionId};
use spinal_grammar::tag::{Derivation, Event};
use spinal_lr::{LrAutomaton, backtrack};

use crate::batch::side_by_side;
use crate::task::{Machine, Task};
use crate::tree::TagAnalyses;
use crate::{Analysis, Error, Parser};

/// What is wanted of a parse beyond its verdict, count and table size.
#[derive(Clone, Copy, Debug, Default)]
pub struct Request {
    /// The verdict alone, so that no derivations are kept. Features still need them.
    pub recognize: bool,
    /// How many trees to list at most.
    pub trees: usize,
    /// Whether to count the useful items.
    pub useful: bool,
    /// Whether to find what clashed, where only features reject the sentence.
    pub clashes: bool,
    /// Whether a second thread is free to measure the table while its derivations are counted.
    pub spare_thread: bool,
}

/// The result of one strategy on one sentence.
#[derive(Clone, Debug, Default)]
pub struct Outcome {
    /// Whether the sentence has a derivation.
    pub accepted: bool,
    /// How many words the strategy read.
    pub read: usize,
    /// How many words there are, once the lexicon has split what it splits.
    pub words: usize,
    /// The number of derivations.
    pub derivations: Option<Count>,
    /// Where features were unified, the number before that.
    pub featureless_derivations: Option<Count>,
    /// The size of the table, if the strategy has one.
    pub size: Option<TableSize>,
    /// How many of its items are in a derivation, features aside. A limit that stops only this
    /// count leaves it out.
    pub useful_items: Option<u64>,
    /// The first derivations.
    pub analyses: Vec<Analysis>,
    /// Where only features reject the sentence, what clashed.
    pub clashes: Vec<String>,
    /// The words that the grammar has no use for.
    pub unknown_words: Vec<String>,
    /// The words that the lexicon lacks, and that took its defaults.
    pub guessed_words: Vec<String>,
    /// The work of each rule.
    pub statistics: Vec<RuleStatistics>,
    /// Rule applications, or steps of backtracking.
    pub steps: u64,
    /// The time to verdict and count. Sizes, useful items and trees are not in it.
    pub time: Duration,
}

impl Outcome {
    /// Call and return items together.
    pub fn items(&self) -> Option<u64> {
        self.size.map(|size| size.call_items + size.return_items)
    }

    /// Whether this is what a line of a test file expects. Without a count, the verdict decides.
    pub fn meets(&self, expectation: &Expectation) -> bool {
        let counts = |text: &str| match (text.parse::<Count>(), &self.derivations) {
            (Ok(expected), Some(found)) => expected == *found,
            (Ok(expected), None) => expected.is_zero() != self.accepted,
            (Err(_), _) => false,
        };
        match expectation {
            Expectation::Rejected => !self.accepted,
            Expectation::Derivations(digits) => counts(digits),
            Expectation::Infinite => counts("infinite"),
            _ => self.accepted,
        }
    }
}

impl Parser {
    /// Parses a sentence within the parser's limits.
    pub fn parse(&self, sentence: &Sentence, request: Request) -> Result<Outcome, Error> {
        self.parse_within(sentence, request, self.settings.limits)
    }

    /// Parses a sentence within other limits.
    pub fn parse_within(
        &self,
        sentence: &Sentence,
        request: Request,
        limits: Limits,
    ) -> Result<Outcome, Error> {
        let started = Instant::now();
        let task = Task::new(self, sentence, limits)?;
        let words = |positions: Vec<usize>| {
            positions.into_iter().map(|position| task.words[position].clone()).collect()
        };
        let outcome = Outcome {
            words: task.words.len(),
            unknown_words: words(task.unknown_words()),
            guessed_words: words(
                task.selection.iter().flat_map(|selection| selection.guessed_words()).collect(),
            ),
            ..Outcome::default()
        };
        let keep = !request.recognize || self.unifies();
        let mut run = Run { task: &task, request, keep, started, outcome };
        match task.machine()? {
            Machine::Compiled(compiled) => {
                let lig = task.tag().is_none().then(|| compiled.grammar.lig());
                run.tabulate(&compiled.automaton, lig, |_, mark| compiled.grammar.event(mark))?;
            }
            Machine::Lr(input) => {
                run.tabulate(LrAutomaton::new(input), None, LrAutomaton::event)?
            }
            Machine::LrBacktrack(input, _) => {
                let runs = backtrack(input, &task.budget)?;
                run.note_verdict(runs.accepted(), runs.read(), &[]);
                run.outcome.steps = runs.steps();
                run.read_tag_forest(runs.forest(), runs.count().into())?;
            }
            Machine::SingleWrap(tag) => {
                run.single_wrap(single_wrap::parse(tag, &task.input, keep, &task.budget)?)?
            }
        }
        if request.recognize {
            // Some strategies come by these anyway, but all must answer alike.
            return Ok(Outcome {
                derivations: None,
                featureless_derivations: None,
                size: None,
                ..run.outcome
            });
        }
        Ok(run.outcome)
    }
}

struct Run<'a> {
    task: &'a Task<'a>,
    request: Request,
    /// Whether derivations are needed.
    keep: bool,
    started: Instant,
    outcome: Outcome,
}

impl Run<'_> {
    fn note_verdict(&mut self, accepted: bool, read: usize, statistics: &[RuleStatistics]) {
        (self.outcome.accepted, self.outcome.read) = (accepted, read);
        self.outcome.steps = statistics.iter().map(|rule| rule.applications).sum();
        self.outcome.statistics = statistics.to_vec();
        self.outcome.time = self.started.elapsed();
    }

    fn note_count(&mut self, count: &Count) {
        (self.outcome.accepted, self.outcome.derivations) = (!count.is_zero(), Some(count.clone()));
        self.outcome.time = self.started.elapsed();
    }

    /// `lig` is the grammar if it is a LIG; for a TAG, `event` says what the marks mean.
    fn tabulate<T: Transitions + Sync>(
        &mut self,
        automaton: T,
        lig: Option<&Lig>,
        event: impl Fn(&T, Mark) -> Option<Event>,
    ) -> Result<(), Error> {
        let Task { parser, input, budget, .. } = self.task;
        if !self.keep {
            let (accepted, read) =
                Chart::recognize(automaton, input, parser.settings.rules, budget)?;
            self.note_verdict(accepted, read, &[]);
            return Ok(());
        }
        let chart = Chart::parse(automaton, input, parser.settings.rules, budget)?;
        self.note_verdict(chart.accepted(), chart.read(), chart.statistics());
        let Request { recognize, useful, spare_thread, .. } = self.request;
        let is_worth_a_thread = spare_thread && self.started.elapsed() > Duration::from_millis(1);
        let (chart, own_budget) = (&chart, budget.clone());
        let measure = move || {
            let size = (!recognize).then(|| chart.size(&own_budget)).transpose()?;
            let useful_items = (useful && !recognize).then(|| chart.useful_items(&own_budget));
            Ok((size, useful_items.and_then(Result::ok)))
        };
        let read_forest = || {
            let count = chart.count(budget)?;
            match lig {
                Some(lig) => self.read_lig_forest(chart, lig, &count),
                None => self.read_tag_forest(
                    MarkedForest::new(chart, |mark| event(chart.automaton(), mark)),
                    count,
                ),
            }
        };
        (self.outcome.size, self.outcome.useful_items) =
            side_by_side(is_worth_a_thread, read_forest, measure)?;
        Ok(())
    }

    fn single_wrap(&mut self, parse: single_wrap::Parse) -> Result<(), Error> {
        let budget = &self.task.budget;
        self.note_verdict(parse.accepted, parse.read, &parse.statistics);
        let (Some(chart), Some(tag)) = (&parse.chart, self.task.tag()) else { return Ok(()) };
        self.read_tag_forest(chart.root().map(|root| (chart, root)), chart.count(budget)?)?;
        // It works bottom-up, so every item is something found and none is a call.
        self.outcome.size = Some(TableSize { call_items: 0, return_items: parse.items as u64 });
        if self.request.useful {
            self.outcome.useful_items =
                chart.rows(tag, true, budget).ok().map(|rows| rows.len() as u64);
        }
        Ok(())
    }

    fn read_lig_forest<T: Transitions>(
        &mut self,
        chart: &Chart<T>,
        lig: &Lig,
        count: &Count,
    ) -> Result<(), Error> {
        self.note_count(count);
        let Some(goal) = chart.goal() else { return Ok(()) };
        let mut bytes = 0;
        for proof in
            Proofs::new(chart.forest(), goal, count, &self.task.budget).take(self.request.trees)
        {
            let marks = run_of(&proof?)
                .into_iter()
                .filter_map(|transition| chart.automaton().mark(transition));
            let completed: Vec<_> = marks.map(|mark| ProductionId::new(mark.index())).collect();
            let tree =
                LigTree::from_postorder(lig, &completed).map_err(|fault| self.misread(&fault))?;
            self.list(Analysis::of_lig(lig, &tree), &mut bytes)?;
        }
        Ok(())
    }

    /// `count` is the forest's own, which features may then lower.
    fn read_tag_forest<G: Hypergraph<Label = Option<Event>>>(
        &mut self,
        forest: Option<(G, G::Node)>,
        count: Count,
    ) -> Result<(), Error> {
        self.note_count(&count);
        let selection = self.task.selection.as_ref().filter(|_| self.task.parser.unifies());
        self.outcome.featureless_derivations = selection.map(|_| count.clone());
        let Some((forest, root)) = forest else { return Ok(()) };
        let Some(selection) = selection else { return self.list_tag_trees(forest, root, &count) };
        let budget = &self.task.budget;
        let Some(unified) = selection.unify(&forest, root, budget)? else {
            self.note_count(&Count::ZERO);
            if self.request.clashes {
                self.outcome.clashes = selection
                    .clashes(&forest, root, budget)?
                    .iter()
                    .map(ToString::to_string)
                    .collect();
            }
            return Ok(());
        };
        let count = spinal_forest::count(&unified, unified.root(), budget)?;
        self.note_count(&count);
        self.list_tag_trees(&unified, unified.root(), &count)
    }

    fn list_tag_trees<G: Hypergraph<Label = Option<Event>>>(
        &mut self,
        forest: G,
        root: G::Node,
        count: &Count,
    ) -> Result<(), Error> {
        let Some(tag) = self.task.tag() else { return Ok(()) };
        let (mut analyses, mut bytes) = (TagAnalyses::new(tag, self.task), 0);
        for proof in Proofs::new(forest, root, count, &self.task.budget).take(self.request.trees) {
            let derivation =
                Derivation::from_proof(tag, &proof?).map_err(|fault| self.misread(&fault))?;
            self.list(analyses.next(&derivation)?, &mut bytes)?;
        }
        Ok(())
    }

    fn list(&mut self, analysis: Analysis, bytes: &mut usize) -> Result<(), Error> {
        *bytes += analysis.bytes();
        self.outcome.analyses.push(analysis);
        Ok(self.task.budget.check_memory(*bytes)?)
    }

    fn misread(&self, fault: &dyn std::fmt::Display) -> Error {
        let strategy = self.task.parser.strategy.name();
        Error::Usage(format!(
            "a run of {strategy} is no derivation: {fault}; check what its rules say under `completes`"
        ))
    }
}
