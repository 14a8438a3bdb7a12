//! The report's parts one at a time, for a page that asks for them as its reader goes.
//!
//! This is for `spinal-serve`, whose `web/types.d.ts` states the data, and is no promise to others.

use std::collections::BTreeMap;

use indexmap::IndexSet;
use serde_json::{Value, json};
use spinal_lab::{
    Difference, Error, Expectation, Grammar, Options, Parse, Parser, Reason, Run, Sentence,
    Strategy, Table,
};

use super::sentence::{Analysis, Size};
use super::{Gatherer, Report, ReportOptions, absent, difference, html, surprisal, table, trace};
use crate::views::run;
use crate::{Style, phrase};

/// The items that come with a chart. The others are asked for by cell.
const ITEMS_AT_FIRST: usize = 1000;
const ITEMS_OF_A_CELL: usize = 10_000;
const MOST_STEPS: usize = 20_000;

/// The styles and scripts, each after its name.
pub fn files() -> impl Iterator<Item = (&'static str, &'static str)> {
    html::STYLES.iter().chain(html::MODULES).copied()
}

/// What a run found, without its table.
pub fn outcome(run: &Run, style: &Style) -> Value {
    let verdict = run::verdict(run, style);
    if run.limit.is_some() {
        return json!({ "absent": verdict });
    }
    let expectation = run.sentence.expectation();
    // Features and a search that was given up leave the place of the error open.
    let is_placed = |why: &spinal_lab::Rejection| {
        !why.prefix_unknown && !matches!(why.reason, Reason::Features { .. } | Reason::Restricted)
    };
    json!({
        "verdict": verdict,
        "accepted": run.accepted,
        "derivations": run.derivations,
        "expected": (*expectation != Expectation::Accepted).then(|| expectation.to_string()),
        "passed": run.passed(),
        "restricted": run.restricted,
        "words": run.words,
        "guessed": run.guessed_words,
        "read": run.read,
        "size": Size::of(run),
        "ms": phrase::milliseconds(run.time),
        "rejection": run.rejection.as_ref().map(|why| Analysis::rejected(why, style)),
        "untaken": run::not_taken(run, style),
        "placed": run.rejection.as_ref().is_some_and(is_placed),
    })
}

/// What the parts for one grammar are made with.
#[derive(Debug)]
pub struct Parts<'a> {
    grammar: &'a Grammar,
    options: &'a Options,
    extent: ReportOptions,
}

impl<'a> Parts<'a> {
    /// Parts that follow `style`.
    pub fn new(grammar: &'a Grammar, options: &'a Options, style: &Style) -> Self {
        Self { grammar, options, extent: ReportOptions::default().style(style) }
    }

    fn gatherer<'g>(&'g self, parsers: &'g [Parser]) -> Gatherer<'g> {
        Gatherer {
            grammar: self.grammar,
            parsers,
            unprepared: Vec::new(),
            model: None,
            options: self.options,
            extent: &self.extent,
            room: ITEMS_AT_FIRST,
            report: Report { page: String::new(), stopped: Vec::new(), disagreements: Vec::new() },
        }
    }

    /// The map of a table, and its first items.
    pub fn chart(&self, parser: &Parser, sentence: &Sentence, parse: &Parse, all: &Table) -> Value {
        json!({
            "words": parse.words(),
            "table": table::gather(all, parse, ITEMS_AT_FIRST),
            "numbered": self.gatherer(&[]).numbered(parser, sentence),
        })
    }

    /// The items of one cell of that map, and `item` among them.
    pub fn cell(&self, parse: &Parse, all: &Table, cell: [usize; 2], item: Option<usize>) -> Value {
        json!({ "table": table::of_cell(all, parse, cell, item, ITEMS_OF_A_CELL) })
    }

    /// What only one of two tables has: in all, by cell of a map, and by production.
    pub fn changes(&self, before: &Parse, now: &Parse) -> Result<Value, Error> {
        // An edit may change how a sentence is split.
        let longer = if before.words().len() > now.words().len() { before } else { now };
        let found = Difference::new(before.listing()?, now.listing()?)?;
        let (map, mut cells) = (table::Map::of(longer), BTreeMap::<_, [usize; 2]>::new());
        for group in found.groups() {
            let group = group?;
            let [lost, gained] = cells.entry(map.cell(group.start, group.end)).or_default();
            (*lost, *gained) = (*lost + group.left.len(), *gained + group.right.len());
        }
        let cells =
            cells.iter().map(|(&[row, column], &[lost, gained])| [row, column, lost, gained]);
        let mut texts = IndexSet::new();
        Ok(json!({
            "words": longer.words(),
            "band": map.band,
            "states": map.states,
            "cells": Vec::from_iter(cells),
            "derivations": found.derivations,
            "productions": Vec::from_iter(&found.productions),
            "difference": difference::pair(&found, difference::MOST_LISTED, &mut texts)?,
            "texts": Vec::from_iter(texts),
        }))
    }

    /// The derivation with this number, from 0, if there are so many.
    pub fn tree(&self, parse: &Parse, number: usize) -> Result<Value, Error> {
        let mut last = None;
        for (place, tree) in parse.all_trees().enumerate().take(number.saturating_add(1)) {
            last = Some((place, tree?));
        }
        Ok(json!({
            "derivations": parse.derivations(),
            "number": last.as_ref().map(|(place, _)| place),
            "tree": last.map(|(place, tree)| self.gatherer(&[]).drawn(place, &tree)),
        }))
    }

    /// The automaton's run on the first derivation.
    pub fn run(&self, parser: &Parser, sentence: &Sentence, parse: &Parse) -> Result<Value, Error> {
        let trace = trace::gather(parser, parse, sentence, MOST_STEPS)?;
        Ok(json!({ "words": parse.words(), "trace": trace }))
    }

    /// The correct-prefix matrix. `sentences` stand in for the search under a large lexicon.
    pub fn prefix(&self, strategies: &[Strategy], sentences: &[Sentence]) -> Result<Value, Error> {
        let parsers: Vec<_> =
            Parser::each(self.grammar, strategies, self.options).collect::<Result<_, _>>()?;
        let claim = |strategy: &Strategy| json!({ "name": strategy.name(), "claimed": strategy.claims_correct_prefix() });
        Ok(json!({
            "strategies": Vec::from_iter(strategies.iter().map(claim)),
            "prefix": self.gatherer(&parsers).prefix(sentences),
        }))
    }

    /// The surprisal of each word.
    pub fn surprisal(&self, sentence: &Sentence) -> Value {
        let model = surprisal::model(self.grammar, self.options);
        let part = Gatherer { model, ..self.gatherer(&[]) }.surprisal("", sentence);
        json!(part.unwrap_or_else(|| absent("the grammar has no weights")))
    }

    /// The grammar's facts and rules, or under a lexicon those that `sentence` selects.
    pub fn facts(&self, sentence: Option<&Sentence>) -> Value {
        let mut gatherer = self.gatherer(&[]);
        let selection = sentence.map_or(Ok(None), |sentence| gatherer.selection(sentence));
        json!({ "selection": gatherer.part("", selection), "grammar": gatherer.grammar() })
    }
}
