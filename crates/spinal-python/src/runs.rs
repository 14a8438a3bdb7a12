//! Parsing one sentence, whose forest is kept, or many, of which only the answers are.

use pyo3::prelude::*;
use serde_json::json;
use spinal::render::{Format, Printer, Render, Style, to_string};
use spinal::{Comparison, Error, Options, Parse, Table, Weight};

use crate::choices::{Choices, Keywords};
use crate::error::{as_json, hint};
use crate::grammar::Grammar;
use crate::job;
use crate::sentence::{Sentence, stream};
use crate::strategy::Strategy;
use crate::trees::{Trees, shown};
use crate::value::Value;

/// A run's JSON without its trees, those trees, and the limit that stopped it.
type Answer = (String, Vec<Value>, Option<String>);

fn answer(run: &spinal::Run, options: &Options) -> Result<Answer, Error> {
    let fields = to_string(&run.clone().without_trees(), &Style::new(Format::Json).hints(hint))?;
    let trees = run.trees().into_iter().flatten().map(|tree| Ok(shown(tree?, options, ())));
    Ok((fields, trees.collect::<Result<_, Error>>()?, run.limit.as_ref().map(as_json)))
}

/// Most formats of a run are those of its trees.
fn formats(has_trees: bool) -> &'static [Format] {
    if has_trees { spinal::Run::FORMATS } else { &[Format::Text, Format::Json] }
}

/// A run with its parse, unless a limit stopped it or only its verdict was wanted.
#[pyclass(frozen, module = "spinal._native")]
pub(crate) struct Run {
    run: spinal::Run,
    options: Options,
}

#[pyfunction]
pub(crate) fn parse(
    grammar: Grammar,
    strategy: Strategy,
    sentence: Sentence,
    keywords: &Keywords,
) -> PyResult<(Answer, Run)> {
    grammar.job(keywords, move |grammar, mut choices| {
        choices.options = choices.options.keep_parse(true);
        let run = grammar.parser(strategy, &choices)?.run(&sentence.0)?;
        choices.heed(run.limit.as_ref())?;
        Ok((answer(&run, &choices.options)?, Run { run, options: choices.options }))
    })
}

impl Run {
    fn ask<T: Send + 'static>(
        &self,
        py: Python,
        options: &Options,
        question: impl FnOnce(Parse, &Options) -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let parse = self.parse().clone();
        job::run(py, options, move |options| question(parse.with_options(options), options))
    }

    fn parse(&self) -> &Parse {
        self.run.parse().expect("Python asks nothing of a run that has no parse")
    }
}

#[pymethods]
impl Run {
    /// As the command prints it: a rejection with its cause, and a picture with a tree at least.
    fn shown(&self) -> Value {
        /// A tree over more words than this is no use unasked.
        const LONGEST_DRAWN: usize = 60;
        let run = self.run.clone();
        Value::new(formats(run.parse().is_some()), &self.options, move |printer, options| {
            let (mut run, parse) = (run.clone(), run.parse().map(|one| one.with_options(options)));
            let Some(parse) = parse else { return printer.print(&run) };
            if run.rejection.is_none() && !parse.accepted() {
                // As in the command, a limit that stops only the explanation leaves it out.
                run.rejection = parse.rejection().ok().flatten();
            }
            let wants_tree = match printer.format() {
                Format::Json => false,
                Format::Text => run.matches.is_none() && run.words.len() <= LONGEST_DRAWN,
                _ => true,
            };
            if wants_tree && run.trees().is_none() {
                run = run.with_trees(parse, 1);
            }
            printer.print(&run)
        })
    }

    fn trees(&self) -> Trees {
        Trees::new(self.parse(), &self.options)
    }

    fn rejection(&self, py: Python) -> PyResult<Option<Value>> {
        self.ask(py, &self.options, |parse, options| {
            Ok(parse.rejection()?.map(|why| Value::of::<spinal::Rejection>(why, options)))
        })
    }

    fn table(&self, py: Python, useful: bool) -> PyResult<Value> {
        let options = self.options.clone().only_useful(useful);
        self.ask(py, &options, |parse, options| Ok(table(parse.table()?, options)))
    }

    fn log_best_weight(&self, py: Python) -> PyResult<f64> {
        self.ask(py, &self.options, |parse, _| parse.best_weight().map(Weight::ln))
    }

    fn expected_counts(&self, py: Python) -> PyResult<Option<Vec<f64>>> {
        self.ask(py, &self.options, |parse, _| parse.expected_counts())
    }
}

/// Its parts are the proofs of its items.
fn table(whole: Table, options: &Options) -> Value {
    let mut facts = json!(whole.summary());
    facts["length"] = whole.rows().len().into();
    Value::of::<Table>(whole.clone(), options)
        .with_facts(move || facts.clone())
        .with_parts(move |number, options| Ok(table(whole.why(number)?, options)))
}

/// The comparison of each sentence, on all threads.
pub(crate) fn each(
    grammar: &Grammar,
    strategies: &[Strategy],
    sentences: Vec<Sentence>,
    choices: &Choices,
) -> Result<Vec<Comparison>, Error> {
    let heeded = |comparison: Result<Comparison, Error>| {
        let comparison = comparison?;
        comparison.runs.iter().try_for_each(|run| choices.heed(run.limit.as_ref()))?;
        Ok(comparison)
    };
    Comparison::each(&grammar.parsers(strategies, choices)?, stream(sentences))
        .map(heeded)
        .collect()
}

#[pyfunction]
pub(crate) fn parse_all(
    grammar: Grammar,
    strategy: Strategy,
    sentences: Vec<Sentence>,
    keywords: &Keywords,
) -> PyResult<(Vec<Answer>, Value)> {
    grammar.job(keywords, move |grammar, choices| {
        let all = each(grammar, &[strategy], sentences, &choices)?;
        let runs: Vec<_> = all.into_iter().flat_map(|comparison| comparison.runs).collect();
        let answers = runs.iter().map(|run| answer(run, &choices.options));
        let answers = answers.collect::<Result<_, _>>()?;
        let formats = formats(runs.iter().any(|run| run.trees().is_some()));
        let print = move |printer: &mut Printer, _: &Options| match printer.format() {
            Format::Text => overview(printer, &runs),
            _ => runs.iter().try_for_each(|run| printer.print(run)),
        };
        Ok((answers, Value::new(formats, &choices.options, print)))
    })
}

/// A row for each sentence.
fn overview(printer: &mut Printer, runs: &[spinal::Run]) -> Result<(), Error> {
    let is_weighted = runs.iter().any(|run| run.weight.is_some());
    let columns = if is_weighted { 5 } else { 4 };
    let row = |run: &spinal::Run| {
        let verdict = run.accepted.map_or("stopped", |yes| if yes { "yes" } else { "no" });
        let cells = [
            run.line.map(|line| line.to_string()),
            Some(run.sentence.to_string()),
            Some(verdict.into()),
            run.derivations.as_ref().map(ToString::to_string),
            run.weight.as_ref().map(ToString::to_string),
        ];
        cells.into_iter().take(columns).map(|cell| cell.unwrap_or("-".into())).collect()
    };
    let titles = [">line", "sentence", "accepted", ">derivations", ">weight"];
    printer.grid(&titles[..columns], runs.iter().map(row))?;
    let accepted = runs.iter().filter(|run| run.accepted == Some(true)).count();
    printer.line(format!("{accepted} of {} accepted", runs.len()))
}
