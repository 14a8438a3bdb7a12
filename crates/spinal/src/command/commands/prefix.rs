//! `spinal prefix`.

use clap::Args;
use spinal::render::Render;
use spinal::{PrefixExperiment, PrefixExtent};

use crate::arguments::RunArgs;
use crate::failure::{Result, Status};
use crate::shared::Shared;

/// Test whether strategies stop at the first wrong word; the default is all fifteen
#[derive(Args)]
#[command(after_help = "Examples:
  spinal prefix dutch.tag
  spinal prefix anbncndn.lig --max-length 8
  spinal prefix anbncndn.lig --reduce
  spinal prefix anbncndn.lig \"a b b c\" -s early-pop,r-earley-bu")]
pub(crate) struct Prefix {
    #[command(flatten)]
    run: RunArgs,
    /// With no sentences: try every input of up to this many words [default: as many as a fixed
    /// amount of work allows, and then some longer inputs]
    #[arg(long, value_name = "N", conflicts_with_all = ["sentences", "input"])]
    #[arg(value_parser = clap::value_parser!(u16).range(1..=60_000))]
    max_length: Option<u16>,
}

impl Prefix {
    pub(super) fn run(&self, shared: &Shared) -> Result {
        let mut output = shared.open(PrefixExperiment::FORMATS, &self.run.files())?;
        let (grammar, options) = (self.run.grammar.load(shared)?, shared.options());
        let strategies = self.run.strategies.to_run("all", shared)?;
        let extent =
            self.max_length.map_or(PrefixExtent::Usual, |length| PrefixExtent::UpTo(length.into()));
        let experiment = match self.run.sentences.are_given() {
            true => PrefixExperiment::on(
                &grammar,
                &strategies,
                self.run.sentences.read(&grammar, shared)?,
                &options,
            )?,
            false => PrefixExperiment::search(&grammar, &strategies, extent, &options)?,
        };
        let mut status = Status::Yes;
        for result in &experiment.results {
            result.limit.iter().for_each(|limit| shared.tell_stopped(&result.strategy, limit));
            status = status.max(if result.limit.is_some() {
                Status::Limit
            } else {
                Status::of(result.witness.is_none())
            });
        }
        output.print(&experiment)?;
        output.finish(status)
    }
}
