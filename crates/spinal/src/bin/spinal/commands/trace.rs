//! `spinal trace`.

use std::num::NonZeroUsize;

use clap::Args;
use serde_json::json;
use spinal_lab::TraceCell;

use crate::arguments::RunArgs;
use crate::failure::{Result, Status};
use crate::output::Format;
use crate::render::{Table, phrase};
use crate::shared::Shared;

/// Show the automaton's configurations along one derivation
#[derive(Args)]
#[command(after_help = "Examples:
  spinal trace anbncndn.lig \"a b c d\"
  spinal trace nederhof.tag \"a d b e c\" -s lr-backtrack")]
pub(crate) struct ShowTrace {
    #[command(flatten)]
    run: RunArgs,
    /// Which derivation, features aside
    #[arg(long, value_name = "N", default_value = "1")]
    derivation: NonZeroUsize,
}

impl ShowTrace {
    pub(super) fn run(&self, shared: &Shared) -> Result {
        let mut output = shared.open(Format::TABULAR, &self.run.files())?;
        let grammar = self.run.grammar.load(shared)?;
        let sentence = self.run.sentences.read_one(&grammar, shared)?;
        let trace = self
            .run
            .strategies
            .parser(&grammar, shared)?
            .trace(&sentence, self.derivation.get() - 1)?;
        if trace.steps.is_empty() {
            shared.tell(&format!(
                "{}: rejected, so there is no run to show; `spinal parse` says why",
                phrase::words(&sentence.words)
            ));
            return output.finish(Status::No);
        }
        if shared.unifies(&grammar) {
            shared.tell(&"note: the automaton knows no features, so this derivation may be one that they reject");
        }
        let cell = |cell: &TraceCell| {
            cell.indices.as_ref().map_or_else(
                || cell.symbol.clone(),
                |indices| format!("{}[{}]", cell.symbol, indices.join(" ")),
            )
        };
        let mut table = Table::new(if trace.steps_look_ahead {
            &["stack", "input", "step"]
        } else {
            &["transition", "stack", "input"]
        });
        for step in &trace.steps {
            let stack = step.stack.iter().map(cell).collect::<Vec<_>>();
            output.json(|| json!({"step": step.step, "stack": stack, "read": step.position}))?;
            let rest = &trace.words[step.position..];
            let mut row = [
                step.step.clone(),
                stack.join(" "),
                if rest.is_empty() { String::new() } else { phrase::words(rest) },
            ];
            row.rotate_left(usize::from(trace.steps_look_ahead));
            table.push(row);
        }
        output.table(&table)?;
        output.finish(Status::of(trace.accepted))
    }
}
