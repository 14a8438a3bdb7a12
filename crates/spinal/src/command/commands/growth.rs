//! `spinal growth`.

use clap::Args;
use spinal::render::Render;
use spinal::{Growth, GrowthPattern};

use crate::arguments::{GrammarArgs, StrategyArgs, USUAL};
use crate::failure::{Result, Status};
use crate::shared::Shared;

/// Measure items and time as n grows in a pattern, and fit the exponent
#[derive(Args)]
#[command(
    after_help = "Steps are applications of rules; one of the packed rules handles a whole row of gaps.

Examples:
  spinal growth anbncndn.lig \"a^n b^n c^n d^n\"
  spinal growth dense-wrap.tag \"a^n\" --sizes 4,8,12 -s single-wrap --format svg -o growth.svg"
)]
pub(crate) struct MeasureGrowth {
    #[command(flatten)]
    grammar: GrammarArgs,
    /// Words and (groups), each perhaps with ^n, ^3, ^2n or ^(2n+1)
    #[arg(help_heading = None)]
    pattern: String,
    #[command(flatten, next_help_heading = None)]
    strategies: StrategyArgs,
    /// Measure up to twelve evenly spaced values of n, ending with this one
    #[arg(long, value_name = "N", default_value_t = 12, value_parser = clap::value_parser!(u16).range(1..))]
    max_n: u16,
    /// Measure these values of n
    #[arg(long, value_name = "N,N,...", value_delimiter = ',', conflicts_with = "max_n")]
    sizes: Vec<usize>,
}

impl MeasureGrowth {
    pub(super) fn run(&self, shared: &Shared) -> Result {
        let mut output = shared
            .open(<[Growth]>::FORMATS, &[self.grammar.files(), self.strategies.files()].concat())?;
        let pattern: GrowthPattern = self.pattern.parse()?;
        let grammar = self.grammar.load(shared)?;
        let mut sizes = if self.sizes.is_empty() {
            (1..=12).map(|step| (usize::from(self.max_n) * step).div_ceil(12)).collect()
        } else {
            self.sizes.clone()
        };
        sizes.sort_unstable();
        sizes.dedup();
        // One after another, so that the times are not those of a shared processor.
        let (mut growths, mut status) = (Vec::new(), Status::Yes);
        for parser in self.strategies.parsers(USUAL, &grammar, &shared.options(), shared)? {
            let growth = Growth::measure(&parser, &pattern, &sizes)?;
            if let Some(limit) = &growth.limit {
                shared.tell_stopped(
                    &format!("{} at n = {}", growth.strategy, sizes[growth.points.len()]),
                    limit,
                );
                status = Status::Limit;
            }
            growths.push(growth);
        }
        output.print(&growths[..])?;
        output.finish(status)
    }
}
