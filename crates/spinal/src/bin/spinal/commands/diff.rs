//! `spinal diff`.

use std::collections::BTreeMap;
use std::path::Path;

use clap::Args;
use serde_json::json;
use spinal_lab::experiment::{Difference, Snapshot, TableDifference, diff};
use spinal_lab::{DEFAULT_STRATEGY, Source};

use super::snapshot::tables;
use crate::arguments::RunArgs;
use crate::failure::{Result, Status, usage};
use crate::output::{Format, Output, Tone};
use crate::render::phrase::counted;
use crate::shared::Shared;

/// Show the items that only one of two snapshots, or of two strategies, has
#[derive(Args)]
#[command(
    override_usage = "spinal diff OLD.ron NEW.ron
       spinal diff GRAMMAR SENTENCE... -s A,B",
    after_help = "Examples:
  spinal diff before.ron after.ron
  spinal diff anbncndn.lig \"a b c d\" -s u-earley-earley,r-earley-bu"
)]
pub(crate) struct Diff {
    #[command(flatten)]
    run: RunArgs,
}

impl Diff {
    pub(super) fn run(&self, shared: &Shared) -> Result {
        let RunArgs { grammar, sentences, strategies } = &self.run;
        if !strategies.are_given() {
            let paths = match &sentences.sentences[..] {
                [new]
                    if Path::new(new).exists()
                        || grammar.grammar.extension().is_some_and(|ending| ending == "ron") =>
                {
                    [&grammar.grammar, Path::new(new)]
                }
                _ => {
                    return usage(
                        "give two snapshots, or a grammar and a sentence with two strategies: -s A,B",
                    );
                }
            };
            let mut output = shared.open(&[Format::Json], &paths)?;
            let (old, new) = (
                Snapshot::read(&Source::read(paths[0])?)?,
                Snapshot::read(&Source::read(paths[1])?)?,
            );
            let [old_name, new_name] = paths.map(|path| path.display().to_string());
            let status =
                show(&mut output, &diff(&old.tables, &new.tables), [&old_name, &new_name], shared)?;
            return output.finish(status);
        }
        let mut output = shared.open(&[Format::Json], &self.run.files())?;
        let grammar = grammar.load(shared)?;
        let (sentences, parsers) = (
            sentences.read(&grammar, shared)?,
            strategies.parsers(DEFAULT_STRATEGY, &grammar, shared)?,
        );
        let [left, right] = &parsers[..] else {
            return usage(format!("diff takes two strategies, not {}: -s A,B", parsers.len()));
        };
        let difference =
            diff(&tables(&parsers[..1], &sentences)?, &tables(&parsers[1..], &sentences)?);
        let status = show(
            &mut output,
            &difference,
            [left, right].map(|parser| parser.strategy().name()),
            shared,
        )?;
        output.finish(status)
    }
}

/// Writes a summary of each table, and then its items. `names` are those of the two sides.
pub(super) fn show(
    output: &mut Output,
    difference: &Difference,
    names: [&str; 2],
    shared: &Shared,
) -> Result {
    for (side, unmatched) in difference.unmatched.iter().enumerate() {
        for (sentence, strategy) in unmatched {
            output.json(|| {
                json!({
                    "sentence": sentence,
                    "strategy": strategy,
                    "same": false,
                    "only_in": (["left", "right"][side]),
                })
            })?;
            output
                .toned(Tone::Bad, format!("\"{sentence}\", {strategy}: only in {}", names[side]))?;
        }
    }
    for table in &difference.tables {
        output.json(|| {
            let groups = table.groups.iter().map(|group| {
                json!({
                    "rule": group.rule,
                    "start": group.span.0,
                    "end": group.span.1,
                    "left": group.only[0],
                    "right": group.only[1],
                })
            });
            json!({
                "sentence": table.sentence,
                "strategies": table.strategies,
                "same": table.is_empty(),
                "derivations": table.derivations,
                "items": table.sizes,
                "projected": table.projected,
                "common": table.common,
                "only": table.only(),
                "groups": groups.collect::<Vec<_>>(),
            })
        })?;
        summary(output, table, names)?;
    }
    for table in difference.tables.iter().filter(|table| !table.groups.is_empty()) {
        items(output, table, names, if shared.verbose { usize::MAX } else { 60 })?;
    }
    Ok(Status::of(difference.is_empty()))
}

fn summary(output: &mut Output, table: &TableDifference, [left, right]: [&str; 2]) -> Result<()> {
    let ([only_left, only_right], [one, other]) = (table.only(), &table.strategies);
    let strategy = if one == other {
        format!(", {one}")
    } else if one == left {
        String::new()
    } else {
        format!(", {one} and {other}")
    };
    let verdict = if table.is_empty() {
        "no difference".into()
    } else {
        format!("{only_left} only in {left}, {only_right} only in {right}")
    };
    output.toned(
        Tone::of(table.is_empty()),
        format!("\"{}\"{strategy}: {verdict}; {} in common", table.sentence, table.common),
    )?;
    if table.projected {
        output.line(format!(
            "  compared on production, dot, span and gap; the whole tables have {} and {} items",
            table.sizes[0], table.sizes[1]
        ))?;
    }
    if table.derivations[0] != table.derivations[1] {
        output.line(format!(
            "  derivations: {} in {left}, {} in {right}",
            table.derivations[0], table.derivations[1]
        ))?;
    }
    let mut by_rule = BTreeMap::<&str, [usize; 2]>::new();
    for group in &table.groups {
        let counts = by_rule.entry(&group.rule).or_default();
        *counts = [0, 1].map(|side| counts[side] + group.only[side].len());
    }
    let by_rule: Vec<_> =
        by_rule.iter().map(|(rule, [left, right])| format!("{rule} -{left} +{right}")).collect();
    if by_rule.is_empty() {
        Ok(())
    } else {
        output.line(format!("  by rule: {}", by_rule.join(", ")))
    }
}

fn items(
    output: &mut Output,
    table: &TableDifference,
    [left, right]: [&str; 2],
    most: usize,
) -> Result<()> {
    output.line("")?;
    output.toned(Tone::Heading, format!("\"{}\": - {left}, + {right}", table.sentence))?;
    let mut shown = 0;
    for group in &table.groups {
        let signed = group.only[0]
            .iter()
            .map(|item| (Tone::Bad, '-', item))
            .chain(group.only[1].iter().map(|item| (Tone::Good, '+', item)));
        for (place, (tone, sign, item)) in signed.take(most - shown).enumerate() {
            if place == 0 {
                output
                    .line(format!("{}, from {} to {}", group.rule, group.span.0, group.span.1))?;
            }
            output.toned(tone, format!("  {sign} {item}"))?;
            shown += 1;
        }
    }
    let more = table.only().iter().sum::<usize>() - shown;
    if more > 0 {
        output.line(format!("and {} (--verbose lists them)", counted(more, "more item")))
    } else {
        Ok(())
    }
}
