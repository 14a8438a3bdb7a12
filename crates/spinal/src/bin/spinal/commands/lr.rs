//! `spinal lr`.

use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::Args;
use serde_json::{Value, json};
use spinal_lab::Grammar;
use spinal_lr::{LrTable, Rebuilt, State, Statistics};

use crate::arguments::GrammarArgs;
use crate::failure::{Result, Status, usage};
use crate::output::{Format, Output};
use crate::render::phrase::{counted, milliseconds};
use crate::shared::Shared;

/// Build the LR table of a TAG: its sizes, conflicts and states
#[derive(Args)]
#[command(after_help = "Examples:
  spinal lr nederhof.tag --states
  spinal lr nederhof.tag --format dot -o states.dot
  spinal lr counting.tag --update copying.tag")]
pub(crate) struct Lr {
    #[command(flatten)]
    grammar: GrammarArgs,
    /// Print every state, with its kernel, closure and actions
    #[arg(long, help_heading = None)]
    states: bool,
    /// Print this state
    #[arg(long, help_heading = None, value_name = "N", conflicts_with = "states")]
    state: Option<usize>,
    /// Update the table to this grammar, and say what was kept and what redone
    #[arg(long, help_heading = None, value_name = "NEW")]
    update: Option<PathBuf>,
}

impl Lr {
    pub(super) fn run(&self, shared: &Shared) -> Result {
        let files: Vec<&Path> =
            self.grammar.files().into_iter().chain(self.update.as_deref()).collect();
        let mut output = shared.open(&[Format::Json, Format::Dot], &files)?;
        let (grammar, budget) = (self.grammar.load(shared)?, shared.budget());
        let new =
            self.update.as_ref().map(|path| self.grammar.load_from(path, shared)).transpose()?;
        let trees = |grammar: &Grammar| {
            grammar.templates().cloned().map_or_else(
                || usage(format!("an LR table needs a TAG, and {} is a LIG", grammar.name())),
                Ok,
            )
        };
        let started = Instant::now();
        let mut table = LrTable::new(trees(&grammar)?, &budget)?;
        table.expand_all(&budget)?;
        let built = started.elapsed();
        let rebuilt = new
            .as_ref()
            .map(|new| -> Result<_> { Ok(table.update_all(trees(new)?, &budget)?) })
            .transpose()?;
        let updated = started.elapsed() - built;
        let graph = table.graph();
        if output.format == Format::Dot {
            graph.write_dot(output.writer())?;
            return output.finish(Status::Yes);
        }
        let statistics = graph.statistics();
        let one = self.state.map(|number| graph.state(number).ok_or(number)).transpose();
        let one = one.or_else(|number| {
            usage(format!(
                "there is no state {number}: the table has {}, numbered from 0",
                statistics.states
            ))
        })?;
        output.json(|| {
            let mut fields = sizes_json(&statistics);
            rebuilt.iter().for_each(|rebuilt| fields["update"] = update_json(rebuilt));
            if shared.times {
                fields["seconds"] = json!(built.as_secs_f64());
            }
            fields
        })?;
        sizes(&mut output, &statistics)?;
        output.line(format!("built in    {} ms", milliseconds(built)))?;
        if let Some(Rebuilt { update, kept, redone, new, collected, .. }) = rebuilt {
            output.line(format!(
                "updated in  {} ms: {} added, {} removed",
                milliseconds(updated),
                counted(update.trees_added, "tree"),
                update.trees_removed
            ))?;
            output.line(format!(
                "            {} kept, {redone} redone, {new} new, {collected} dropped",
                counted(kept, "state")
            ))?;
        }
        for state in graph.states().take(if self.states { usize::MAX } else { 0 }).chain(one) {
            output.json(|| state_json(&state))?;
            output.line(format!("\n{}", state.to_string().trim_end()))?;
        }
        output.finish(Status::Yes)
    }
}

fn sizes(output: &mut Output, table: &Statistics) -> Result<()> {
    let gotos = format!(
        "{} after adjunction, {} at feet, {} after substitution",
        table.adjunction_gotos, table.foot_gotos, table.substitution_gotos
    );
    output.line(format!("states      {}", table.states))?;
    output.line(format!(
        "entries     {}: {}, {}, and gotos:",
        table.entries(),
        counted(table.shifts, "shift"),
        counted(table.reductions, "reduction")
    ))?;
    output.line(format!("            {gotos}"))?;
    output.line(format!(
        "conflicts   in {}: {} shift-reduce, {} reduce-reduce",
        counted(table.conflicts, "state"),
        table.shift_reduce_conflicts,
        table.reduce_reduce_conflicts
    ))?;
    output.line(format!("bytes       {}", table.bytes))
}

fn sizes_json(table: &Statistics) -> Value {
    json!({
        "states": table.states,
        "entries": table.entries(),
        "shifts": table.shifts,
        "reductions": table.reductions,
        "gotos": table.adjunction_gotos + table.foot_gotos + table.substitution_gotos,
        "conflicts": table.conflicts,
        "bytes": table.bytes,
    })
}

fn update_json(Rebuilt { update, kept, redone, new, collected, .. }: &Rebuilt) -> Value {
    json!({
        "trees_added": update.trees_added,
        "trees_removed": update.trees_removed,
        "kept": kept,
        "redone": redone,
        "new": new,
        "dropped": collected,
    })
}

fn state_json(state: &State) -> Value {
    let gotos: Vec<_> =
        state.gotos.iter().map(|goto| json!({"on": goto.label, "to": goto.target})).collect();
    json!({
        "state": state.number,
        "kernel": state.kernel,
        "closure": state.closure,
        "gotos": gotos,
        "reductions": state.reductions,
        "accepting": state.accepting,
    })
}
