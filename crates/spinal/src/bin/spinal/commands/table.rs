//! `spinal table`.

use std::collections::BTreeSet;

use clap::Args;
use serde_json::json;
use spinal_lab::{ItemKind, ItemRow, Naming, Request};

use crate::arguments::RunArgs;
use crate::failure::{Result, Status, usage};
use crate::output::Format;
use crate::render::Table;
use crate::render::phrase::{self, counted, yes_or_no};
use crate::shared::Shared;

/// Show the items for a sentence, each with its rule and antecedents
#[derive(Args)]
#[command(
    after_help = "Items are numbered from 0. An antecedent with a star is a condition: it must hold, but is no part
of the derivation.

Examples:
  spinal table anbncndn.lig \"a b c d\" --useful
  spinal table anbncndn.lig \"a b c d\" --why 12"
)]
pub(crate) struct ShowTable {
    #[command(flatten)]
    run: RunArgs,
    /// Show only the items that are part of a derivation, numbered among themselves
    #[arg(long)]
    useful: bool,
    /// Show how item N was derived: that item and all that it rests on
    #[arg(long, value_name = "N")]
    why: Option<usize>,
}

impl ShowTable {
    pub(super) fn run(&self, shared: &Shared) -> Result {
        let mut output = shared.open(Format::TABULAR, &self.run.files())?;
        let grammar = self.run.grammar.load(shared)?;
        let sentence = self.run.sentences.read_one(&grammar, shared)?;
        let parser = self.run.strategies.parser(&grammar, shared)?;
        let rows = parser.table(&sentence, Naming::Numbered)?;
        let outcome = parser.parse(&sentence, Request::default())?;
        let listed: Vec<usize> =
            (0..rows.len()).filter(|&place| rows[place].useful || !self.useful).collect();
        let number = |place: &usize| listed.binary_search(place).ok();
        let shown = match self.why.map(|why| (why, listed.get(why))) {
            None => listed.clone(),
            Some((_, Some(&place))) => {
                grounds(&rows, place).into_iter().filter(|place| number(place).is_some()).collect()
            }
            Some((why, None)) => {
                return usage(format!(
                    "there is no item {why}: the table has {}, numbered from 0",
                    counted(listed.len(), "item")
                ));
            }
        };
        let mut table = Table::new(
            &[">nr", "item", "rule", "transitions", "from", "useful"]
                [..if self.useful { 5 } else { 6 }],
        );
        for place in &shown {
            let row = &rows[*place];
            let [parts, conditions] = [&row.parts, &row.conditions]
                .map(|places| places.iter().filter_map(number).collect::<Vec<_>>());
            output.json(|| {
                json!({
                    "number": number(place),
                    "item": row.text,
                    "kind": if row.kind == ItemKind::Call { "call" } else { "return" },
                    "start": row.span.0, "end": row.span.1, "gap": row.gap, "useful": row.useful,
                    "rule": row.rule,
                    "transitions": row.transitions,
                    "parts": parts,
                    "conditions": conditions,
                })
            })?;
            let from: Vec<_> = parts
                .iter()
                .map(usize::to_string)
                .chain(conditions.iter().map(|number| format!("{number}*")))
                .collect();
            let cells = [
                phrase::or_dash(number(place)),
                row.text.clone(),
                row.rule.into(),
                row.transitions.join(" "),
                from.join(" "),
            ];
            table.push(
                cells.into_iter().chain((!self.useful).then(|| yes_or_no(row.useful).into())),
            );
        }
        output.table(&table)?;
        let count = |test: fn(&&ItemRow) -> bool| rows.iter().filter(test).count();
        let (calls, useful) = (count(|row| row.kind == ItemKind::Call), count(|row| row.useful));
        let (strategy, items) = (parser.strategy().name(), counted(rows.len(), "item"));
        output.line(format!(
            "\n{strategy}: {}; {items} ({calls} call, {} return), {useful} useful",
            phrase::verdict(&outcome),
            rows.len() - calls
        ))?;
        if outcome.featureless_derivations.is_some() {
            output.line(
                "Features are unified after this table is made, so they play no part in it.",
            )?;
        }
        output.finish(Status::of(outcome.accepted))
    }
}

/// An item and all that it rests on.
fn grounds(rows: &[ItemRow], place: usize) -> BTreeSet<usize> {
    let (mut found, mut unvisited) = (BTreeSet::from([place]), vec![place]);
    while let Some(place) = unvisited.pop() {
        unvisited.extend(
            rows[place]
                .parts
                .iter()
                .chain(&rows[place].conditions)
                .filter(|&&antecedent| found.insert(antecedent)),
        );
    }
    found
}
