//! Snapshots, and the differences between tables.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use serde_json::json;
use spinal::render::{Format, Printer, Render};
use spinal::{Change, Diff, DiffSummary, Error, Options, Parser};

use crate::choices::{Choices, Keywords};
use crate::grammar::Grammar;
use crate::job;
use crate::sentence::{Sentence, stream};
use crate::strategy::{Strategy, inner};
use crate::value::{Value, written};

fn sum(changes: &[Change], names: [&str; 2], most_items: usize) -> Result<DiffSummary, Error> {
    let mut summary = DiffSummary::new(names, most_items);
    changes.iter().try_for_each(|change| summary.add(change)).map(|()| summary)
}

/// The pairs of tables in JSON, and their sum in text.
fn difference(diff: Diff, names: [&str; 2], options: &Options) -> Result<Value, Error> {
    const LISTED: usize = 60;
    let changes: Vec<_> = diff.collect::<Result<_, _>>()?;
    let summary = sum(&changes, names, 0)?;
    let mut facts = json!(summary);
    facts["same"] = summary.is_empty().into();
    let print = move |printer: &mut Printer, _: &Options| match printer.format() {
        Format::Json => changes.iter().try_for_each(|change| printer.print(change)),
        _ => printer.print(&sum(
            &changes,
            summary.names.each_ref().map(|name| &name[..]),
            printer.most(LISTED),
        )?),
    };
    Ok(Value::new(DiffSummary::FORMATS, options, print).with_facts(move || facts.clone()))
}

/// One side of a difference: its name, its grammar and its strategies.
type Side = (String, Grammar, Vec<Strategy>);

#[pyfunction]
pub(crate) fn diff(
    old: Side,
    new: Side,
    sentences: Vec<Sentence>,
    keywords: &Keywords,
) -> PyResult<Value> {
    old.1.clone().job(keywords, move |_, choices| {
        let [left, right] = [&old, &new].map(|side| side.1.parsers(&side.2, &choices));
        let pairs: Vec<[Parser; 2]> = left?.into_iter().zip(right?).map(Into::into).collect();
        let diff = Diff::of_parsers(&pairs, stream(sentences))?;
        difference(diff, [&old.0, &new.0], &choices.options)
    })
}

/// A compressed snapshot's bytes.
#[pyfunction]
pub(crate) fn snapshot(
    grammar: Grammar,
    strategies: Vec<Strategy>,
    sentences: Vec<Sentence>,
    keywords: &Keywords,
) -> PyResult<Vec<u8>> {
    grammar.job(keywords, move |grammar, choices| {
        let parsers = grammar.parsers(&strategies, &choices)?;
        written(&choices.options, |buffer| {
            spinal::Snapshot::write(&parsers, stream(sentences), true, buffer).map(drop)
        })
    })
}

#[pyclass(frozen, from_py_object, module = "spinal._native")]
#[derive(Clone)]
pub(crate) struct Snapshot(Arc<spinal::Snapshot>);

#[pymethods]
impl Snapshot {
    /// The snapshot in a file, or in the `bytes` that stand for it.
    #[new]
    fn new(path: PathBuf, bytes: Option<&[u8]>, keywords: &Keywords) -> PyResult<Self> {
        let bytes = bytes.map(<[u8]>::to_vec);
        let read = move |options: &Options| match bytes {
            Some(bytes) => spinal::Snapshot::read(&path.to_string_lossy(), &bytes[..], options),
            None => spinal::Snapshot::load(path, options),
        };
        Ok(Self(job::run(keywords.py(), &Choices::new(keywords)?.options, read)?.into()))
    }

    fn strategies(&self) -> Vec<&str> {
        self.0.strategies()
    }

    /// A row for each table, whose parts are the tables' items.
    fn tables(&self) -> Value {
        let (snapshot, again) = (self.0.clone(), self.0.clone());
        let print = move |printer: &mut Printer, _: &Options| {
            let mut rows = Vec::new();
            for table in snapshot.listings() {
                let (sentence, strategy) = (table.sentence(), table.strategy());
                let (derivations, size) = (table.derivations(), table.size());
                printer.json(&json!({
                    "sentence": sentence, "strategy": strategy, "derivations": derivations, "size": size,
                }))?;
                rows.push(
                    [sentence, strategy, derivations, &size.to_string()].map(Into::into).into(),
                );
            }
            printer.grid(&["sentence", "strategy", ">derivations", ">items"], rows)
        };
        Value::new(Format::TABULAR, &Options::new(), print).with_parts(move |number, options| {
            let snapshot = again.clone();
            Ok(Value::new(&[Format::Json], options, move |printer, _| {
                let mut items = snapshot.listings().nth(number).into_iter().flatten();
                items.try_for_each(|item| printer.json(&item?))
            }))
        })
    }

    fn diff(&self, new: Self, names: [String; 2], keywords: &Keywords) -> PyResult<Value> {
        let old = self.clone();
        job::run(keywords.py(), &Choices::new(keywords)?.options, move |options| {
            let diff = Diff::of_snapshots(&old.0, &new.0, options)?;
            difference(diff, [&names[0], &names[1]], options)
        })
    }

    fn check(
        &self,
        grammar: Grammar,
        strategies: Vec<Strategy>,
        sentences: Option<Vec<Sentence>>,
        keywords: &Keywords,
    ) -> PyResult<Value> {
        let stored = self.0.clone();
        grammar.job(keywords, move |Grammar { inner: grammar, .. }, Choices { options, .. }| {
            let options = stored.options(&options);
            let parsers = Parser::each(grammar, &inner(strategies), &options);
            let parsers = parsers.collect::<Result<Vec<_>, _>>()?;
            let diff = match sentences {
                Some(given) => Diff::against(&stored, &parsers, stream(given)),
                None => Diff::against(&stored, &parsers, stored.sentences(grammar)),
            };
            difference(diff?, ["stored", "now"], &options)
        })
    }
}
