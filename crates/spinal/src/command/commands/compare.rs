//! `spinal compare`.

use clap::Args;
use spinal::render::{Brief, Format, Render};
use spinal::{Comparison, Totals};

use crate::arguments::RunArgs;
use crate::failure::{Result, Status};
use crate::lattices::LatticeArgs;
use crate::shared::Shared;

/// Run strategies side by side; the default is the nine U-LIA ones
#[derive(Args)]
#[command(after_help = "Examples:
  spinal compare anbncndn.lig \"a a b b c c d d\"
  spinal compare dutch.tag --input sentences.txt -s all,lr,single-wrap")]
pub(crate) struct Compare {
    #[command(flatten)]
    run: RunArgs,
    #[command(flatten, next_help_heading = None)]
    lattices: LatticeArgs,
}

impl Compare {
    pub(super) fn run(&self, shared: &Shared) -> Result {
        let mut output = shared.open(Comparison::FORMATS, &self.lattices.files(&self.run))?;
        let grammar = self.run.grammar.load(shared)?;
        let sentences = self.lattices.read(&self.run, 0, &grammar, shared)?;
        let options = shared.options().count_useful(true);
        let parsers = self.run.strategies.parsers("nine", &grammar, &options, shared)?;
        let (mut status, mut totals, mut count, mut brief) =
            (Status::Yes, Totals::default(), 0, None);
        for comparison in Comparison::each(&parsers, sentences) {
            let comparison = comparison?;
            let answer = if comparison.is_finished() {
                Status::of(comparison.agrees())
            } else {
                Status::Limit
            };
            (status, count) = (status.max(answer), count + 1);
            totals.add(&comparison);
            if shared.format == Format::Text && answer == Status::Yes && !shared.verbose {
                output.print(&Brief(&comparison))?;
                brief = Some(comparison);
            } else {
                output.print(&comparison)?;
            }
            output.flush()?;
        }
        // Only now is it known that a pipe held one sentence alone.
        brief.iter().filter(|_| count == 1).try_for_each(|only| output.print(&only.runs[..]))?;
        if count > 1 && !matches!(shared.format, Format::Csv | Format::Json) {
            output.print(&totals)?;
        }
        if grammar.is_lexicalised() && !self.lattices.are_given() {
            let parts = if grammar.has_anchors() { "trees" } else { "entries" };
            output.line(format!("`read` is relative to the {parts} that a sentence selects."))?;
        }
        output.finish(self.lattices.status(status))
    }
}
