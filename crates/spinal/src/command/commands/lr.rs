//! `spinal lr`.

use std::path::PathBuf;

use clap::Args;
use spinal::lr::LrTable;
use spinal::render::{Format, Render};

use crate::arguments::{GrammarArgs, load};
use crate::failure::{Result, Status};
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
        let files: Vec<_> =
            self.grammar.files().into_iter().chain(self.update.as_deref()).collect();
        let mut output = shared.open(LrTable::FORMATS, &files)?;
        let (grammar, options) = (self.grammar.load(shared)?, shared.options());
        let new = self
            .update
            .as_ref()
            .map(|path| load(path, &self.grammar.options(), shared))
            .transpose()?;
        let mut table = LrTable::new(&grammar, &options)?;
        new.map(|new| table.update(&new, &options)).transpose()?;
        let has_states = shared.format != Format::Dot;
        let one =
            self.state.filter(|_| has_states).map(|number| table.state(number)).transpose()?;
        output.print(&table)?;
        let all = (self.states && has_states).then(|| table.states(true));
        all.into_iter().flatten().chain(one).try_for_each(|state| output.print(&state))?;
        output.finish(Status::Yes)
    }
}
