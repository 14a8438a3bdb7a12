//! `spinal generate`.

use std::ops::ControlFlow;

use clap::Args;
use serde_json::json;
use spinal_lab::experiment::generate;
use spinal_lab::{DEFAULT_STRATEGY, Parser, Strategy};

use crate::arguments::GrammarArgs;
use crate::failure::{Result, Status};
use crate::output::Format;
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
        let mut output = shared.open(&[Format::Json], &self.grammar.files())?;
        let parser = Parser::new(
            &self.grammar.load(shared)?,
            &Strategy::select(DEFAULT_STRATEGY, &[])?[0],
            shared.settings(),
        )?;
        let (mut listed, mut written) = (0, Ok(()));
        generate(&parser, self.max_length.into(), |sentence| {
            let line = if sentence.words.is_empty() { "ε".into() } else { sentence.to_string() };
            written = output
                .line(line)
                .and_then(|()| output.json(|| json!({"sentence": sentence.to_string()})))
                .and_then(|()| output.flush());
            listed += 1;
            if written.is_err() || self.limit.is_some_and(|limit| listed == limit.get()) {
                ControlFlow::Break(())
            } else {
                ControlFlow::Continue(())
            }
        })?;
        written?;
        if listed == 0 {
            shared.tell(&format!("the grammar has no sentence of up to {} words", self.max_length));
        }
        output.finish(Status::of(listed > 0))
    }
}
