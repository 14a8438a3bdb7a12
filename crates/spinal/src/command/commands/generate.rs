//! `spinal generate`.

use std::num::NonZeroUsize;
use std::ops::ControlFlow;

use clap::Args;
use spinal::render::Render;
use spinal::{Grammar, RandomSentences, Sentence};

use crate::arguments::GrammarArgs;
use crate::failure::{Result, Status};
use crate::output::Output;
use crate::shared::{Shared, with};

/// List a grammar's sentences, shortest first, or draw them at random
#[derive(Args)]
#[command(after_help = "Examples:
  spinal generate anbncndn.lig --max-length 12
  spinal generate english.tag --max-length 3 --limit 10
  spinal generate telescope.tag --random 10 --seed 7")]
pub(crate) struct Generate {
    #[command(flatten)]
    grammar: GrammarArgs,
    /// The most words in a sentence [default: 8; with --random no bound, or 100 under features]
    #[arg(long, help_heading = None, value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u16).range(..=60_000))]
    max_length: Option<u16>,
    /// Stop after this many sentences
    #[arg(long, help_heading = None, value_name = "N")]
    limit: Option<NonZeroUsize>,
    /// Draw this many sentences, each with the probability that the weights give it
    #[arg(long, help_heading = None, value_name = "N", conflicts_with = "limit")]
    random: Option<usize>,
    /// With --random: the same seed gives the same sentences
    #[arg(long, help_heading = None, value_name = "S", requires = "random", default_value_t = 0)]
    seed: u64,
}

impl Generate {
    pub(super) fn run(&self, shared: &Shared) -> Result {
        let mut output = shared.open(Sentence::FORMATS, &self.grammar.files())?;
        let grammar = self.grammar.load(shared)?;
        let Some(count) = self.random else { return self.list(&grammar, output, shared) };
        let drawn = grammar.random_sentences(self.seed, &shared.options())?;
        let drawn = with(drawn, self.max_length.map(usize::from), RandomSentences::max_length);
        for sentence in drawn.take(count) {
            output.print(&sentence?)?;
        }
        output.finish(Status::Yes)
    }

    fn list(&self, grammar: &Grammar, mut output: Output, shared: &Shared) -> Result {
        let (max_length, mut listed) = (self.max_length.unwrap_or(8), 0);
        let list = |sentence: Sentence| {
            listed += 1;
            match output.print(&sentence).and_then(|()| output.flush()) {
                Ok(()) if self.limit.is_none_or(|limit| listed < limit.get()) => {
                    ControlFlow::Continue(())
                }
                written => ControlFlow::Break(written),
            }
        };
        grammar.generate(max_length.into(), &shared.options(), list)?.transpose()?;
        if listed == 0 {
            shared.tell(&format!("the grammar has no sentence of up to {max_length} words"));
        }
        output.finish(Status::of(listed > 0))
    }
}
