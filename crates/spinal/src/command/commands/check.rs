//! `spinal check`.

use clap::Args;
use spinal::Summary;
use spinal::render::Render;

use crate::arguments::GrammarArgs;
use crate::failure::{Result, Status};
use crate::shared::Shared;

/// Show a grammar's sizes, warnings and classes
#[derive(Args)]
#[command(after_help = "Examples:\n  spinal check dead-stack.lig\n  spinal check dutch.tag")]
pub(crate) struct Check {
    #[command(flatten)]
    grammar: GrammarArgs,
}

impl Check {
    pub(super) fn run(&self, shared: &Shared) -> Result {
        let mut output = shared.open(Summary::FORMATS, &self.grammar.files())?;
        let grammar = self.grammar.load(&shared.verbosely())?;
        output.print(&grammar.summary(&shared.options())?)?;
        output.finish(Status::Yes)
    }
}
