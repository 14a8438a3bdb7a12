//! `spinal generate`.

use std::ops::ControlFlow;

use clap::Args;
use spinal::Sentence;
use spinal::render::Render;

use crate::arguments::GrammarArgs;
use crate::failure::{Result, Status};
use crate::shared::Shared;

/// List a grammar's sentences, shortest first
#[derive(Args)]
#[command(after_help = "Examples:
  spinal generate anbncndn.lig --max-length 12
  spinal generate english.tag --max-length 3 --limit 10")]
pub(crate) struct Generate {
    #[command(flatten)]
    grammar: GrammarArgs,
    /// The most words in a sentence
    #[arg(long, help_heading = None, value_name = "N", default_value_t = 8)]
    #[arg(value_parser = clap::value_parser!(u16).range(..=60_000))]
    max_length: u16,
    /// Stop after this many sentences
    #[arg(long, help_heading = None, value_name = "N")]
    limit: Option<std::num::NonZeroUsize>,
}

impl Generate {
    pub(super) fn run(&self, shared: &Shared) -> Result {
        let (mut output, mut listed) = (shared.open(Sentence::FORMATS, &self.grammar.files())?, 0);
        let list = |sentence: Sentence| {
            listed += 1;
            match output.print(&sentence).and_then(|()| output.flush()) {
                Ok(()) if self.limit.is_none_or(|limit| listed < limit.get()) => {
                    ControlFlow::Continue(())
                }
                written => ControlFlow::Break(written),
            }
        };
        self.grammar
            .load(shared)?
            .generate(self.max_length.into(), &shared.options(), list)?
            .transpose()?;
        if listed == 0 {
            shared.tell(&format!("the grammar has no sentence of up to {} words", self.max_length));
        }
        output.finish(Status::of(listed > 0))
    }
}
