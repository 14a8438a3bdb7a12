//! `spinal compile`.

use clap::Args;
use spinal::Automaton;
use spinal::render::Render;

use crate::arguments::{GrammarArgs, StrategyArgs};
use crate::failure::{Result, Status};
use crate::shared::Shared;

/// Show the transitions that a schema makes of a grammar
#[derive(Args)]
#[command(
    after_help = "Examples:\n  spinal compile anbncndn.lig\n  spinal compile anbncndn.lig -s r-td-bu --format latex"
)]
pub(crate) struct Compile {
    #[command(flatten)]
    grammar: GrammarArgs,
    #[command(flatten, next_help_heading = None)]
    strategies: StrategyArgs,
    /// With a lexicon: compile the trees or entries that this sentence selects
    #[arg(long)]
    sentence: Option<String>,
    /// The words of --sentence are written word/POS
    #[arg(long, requires = "sentence")]
    tagged: bool,
}

impl Compile {
    pub(super) fn run(&self, shared: &Shared) -> Result {
        let mut output = shared
            .open(Automaton::FORMATS, &[self.grammar.files(), self.strategies.files()].concat())?;
        let (grammar, options) = (self.grammar.load(shared)?, shared.options().tagged(self.tagged));
        let sentence =
            self.sentence.as_ref().map(|text| grammar.sentence(text, &options)).transpose()?;
        output.print(
            &self.strategies.parser(&grammar, &options, shared)?.automaton(sentence.as_ref())?,
        )?;
        output.finish(Status::Yes)
    }
}
