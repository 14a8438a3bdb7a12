//! `spinal trace`.

use std::num::NonZeroUsize;

use clap::Args;
use spinal::Trace;
use spinal::render::Render;

use crate::arguments::RunArgs;
use crate::failure::{Result, Status};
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
        let mut output = shared.open(Trace::FORMATS, &self.run.files())?;
        let grammar = self.run.grammar.load(shared)?;
        let sentence = self.run.sentences.read_one(&grammar, shared)?;
        let parser = self.run.strategies.parser(&grammar, &shared.options(), shared)?;
        let trace = parser.trace(&sentence, self.derivation.get() - 1)?;
        if trace.steps.is_empty() {
            shared.tell(
                &"the sentence is rejected, so there is no run to show; `spinal parse` says why",
            );
            return output.finish(Status::No);
        }
        if parser.unifies() {
            shared.tell(&"note: the automaton knows no features, so this derivation may be one that they reject");
        }
        output.print(&trace)?;
        output.finish(Status::of(trace.accepted))
    }
}
