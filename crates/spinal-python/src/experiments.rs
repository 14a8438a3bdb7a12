//! The experiments, each as the command of its name does it.

use std::sync::Arc;

use pyo3::prelude::*;
use serde_json::json;
use spinal::lr::{LrTable, State};
use spinal::render::{Brief, Format, Printer, Render, Report, ReportOptions, TestRun, TestTotals};
use spinal::{
    Automaton, Comparison, Growth, Options, PrefixExperiment, PrefixExtent, Totals, Trace,
};

use crate::choices::{Choices, Keywords, style};
use crate::grammar::Grammar;
use crate::runs::each;
use crate::sentence::{Sentence, stream};
use crate::strategy::{Strategy, inner};
use crate::value::Value;

/// In text, several sentences give their totals, and the tables of only those that went wrong.
#[pyfunction]
pub(crate) fn compare(
    grammar: Grammar,
    strategies: Vec<Strategy>,
    sentences: Vec<Sentence>,
    keywords: &Keywords,
) -> PyResult<Value> {
    /// More sentences than this get no line each.
    const LISTED: usize = 20;
    grammar.job(keywords, move |grammar, mut choices| {
        choices.options = choices.options.count_useful(true);
        let (all, mut totals) =
            (each(grammar, &strategies, sentences, &choices)?, Totals::default());
        all.iter().for_each(|comparison| totals.add(comparison));
        let facts =
            json!({ "agrees": all.iter().all(Comparison::agrees), "totals": totals.ranked() });
        let print = move |printer: &mut Printer, _: &Options| {
            if all.len() == 1 || printer.format() != Format::Text {
                return all.iter().try_for_each(|comparison| printer.print(comparison));
            }
            for comparison in &all {
                match comparison.agrees() && comparison.is_finished() {
                    true if all.len() > printer.most(LISTED) => {}
                    true => printer.print(&Brief(comparison))?,
                    false => printer.print(comparison)?,
                }
            }
            printer.print(&totals)
        };
        let value = Value::new(Comparison::FORMATS, &choices.options, print);
        Ok(value.with_facts(move || facts.clone()))
    })
}

#[pyfunction]
pub(crate) fn test(
    grammar: Grammar,
    strategies: Vec<Strategy>,
    sentences: Vec<Sentence>,
    file: String,
    keywords: &Keywords,
) -> PyResult<Value> {
    grammar.job(keywords, move |grammar, choices| {
        let all = each(grammar, &strategies, sentences, &choices)?;
        let mut totals = TestTotals::default();
        all.iter().flat_map(|comparison| &comparison.runs).for_each(|run| totals.add(run));
        let TestTotals { passed, failed, stopped, .. } = totals;
        let value = Value::new(TestRun::FORMATS, &choices.options, move |printer, _| {
            let mut runs = all.iter().flat_map(|one| TestRun::each(&one.runs, &file));
            runs.try_for_each(|run| printer.print(&run))?;
            printer.print(&totals)
        });
        Ok(value
            .with_facts(move || json!({ "passed": passed, "failed": failed, "stopped": stopped })))
    })
}

#[pyfunction]
pub(crate) fn trace(
    grammar: Grammar,
    strategy: Strategy,
    sentence: Sentence,
    derivation: usize,
    keywords: &Keywords,
) -> PyResult<Value> {
    grammar.job(keywords, move |grammar, choices| {
        let trace = grammar.parser(strategy, &choices)?.trace(&sentence.0, derivation)?;
        let accepted = trace.accepted;
        let value = Value::of::<Trace>(trace, &choices.options);
        Ok(value.with_facts(move || json!({ "accepted": accepted })))
    })
}

#[pyfunction]
pub(crate) fn transitions(
    grammar: Grammar,
    strategy: Strategy,
    sentence: Option<Sentence>,
    keywords: &Keywords,
) -> PyResult<Value> {
    grammar.job(keywords, move |grammar, choices| {
        let parser = grammar.parser(strategy, &choices)?;
        let automaton = parser.automaton(sentence.as_ref().map(|sentence| &sentence.0))?;
        let facts = json!({ "productions": automaton.productions, "symbols": automaton.symbols });
        Ok(Value::of::<Automaton>(automaton, &choices.options).with_facts(move || facts.clone()))
    })
}

#[pyfunction]
pub(crate) fn prefix(
    grammar: Grammar,
    strategies: Vec<Strategy>,
    sentences: Option<Vec<Sentence>>,
    longest: Option<usize>,
    keywords: &Keywords,
) -> PyResult<Value> {
    grammar.job(keywords, move |Grammar { inner: grammar, .. }, choices| {
        let (strategies, options) = (inner(strategies), &choices.options);
        let extent = longest.map_or(PrefixExtent::Usual, PrefixExtent::UpTo);
        let experiment = match sentences {
            Some(given) => PrefixExperiment::on(grammar, &strategies, stream(given), options),
            None => PrefixExperiment::search(grammar, &strategies, extent, options),
        }?;
        experiment.results.iter().try_for_each(|result| choices.heed(result.limit.as_ref()))?;
        Ok(Value::of::<PrefixExperiment>(experiment, options))
    })
}

#[pyfunction]
pub(crate) fn growth(
    grammar: Grammar,
    strategies: Vec<Strategy>,
    pattern: String,
    sizes: Vec<usize>,
    keywords: &Keywords,
) -> PyResult<Value> {
    grammar.job(keywords, move |grammar, choices| {
        let (pattern, mut growths) = (pattern.parse()?, Vec::new());
        for parser in grammar.parsers(&strategies, &choices)? {
            let growth = Growth::measure(&parser, &pattern, &sizes)?;
            choices.heed(growth.limit.as_ref())?;
            growths.push(growth);
        }
        let print = move |printer: &mut Printer, _: &Options| printer.print(&growths[..]);
        Ok(Value::new(<[Growth]>::FORMATS, &choices.options, print))
    })
}

/// Its parts are its states.
#[pyfunction]
pub(crate) fn lr_table(
    grammar: Grammar,
    update: Option<Grammar>,
    keywords: &Keywords,
) -> PyResult<Value> {
    grammar.job(keywords, move |grammar, Choices { options, .. }| {
        let mut table = LrTable::new(&grammar.inner, &options)?;
        update.map(|new| table.update(&new.inner, &options)).transpose()?;
        let table = Arc::new(table);
        Ok(Value::of::<LrTable>(table.clone(), &options).with_parts(move |number, options| {
            Ok(Value::of::<State>(table.state(number)?, options))
        }))
    })
}

#[pyfunction]
pub(crate) fn report(
    grammar: Grammar,
    strategies: Vec<Strategy>,
    sentences: Vec<Sentence>,
    extent: (usize, usize, Option<usize>),
    look: &Keywords,
    keywords: &Keywords,
) -> PyResult<Value> {
    let (trees, items, longest) = extent;
    let look = style(Default::default(), look)?;
    let extent = ReportOptions::default().trees(trees).items(items).style(&look);
    let extent = longest.into_iter().fold(extent, ReportOptions::max_length);
    grammar.job(keywords, move |grammar, Choices { options, preparation, .. }| {
        let extent = preparation.iter().fold(extent, |extent, name| extent.switch(name));
        let sentences: Vec<_> = sentences.into_iter().map(|sentence| sentence.0).collect();
        let page = Report::new(&grammar.inner, &inner(strategies), &sentences, &options, &extent)?;
        let facts = json!({ "stopped": page.stopped, "disagreements": page.disagreements });
        Ok(Value::of::<Report>(page, &options).with_facts(move || facts.clone()))
    })
}
