//! `spinal report`.

use clap::Args;
use spinal::render::{Render, ReportOptions};

use crate::arguments::RunArgs;
use crate::failure::{Result, Status, usage};
use crate::lattices::LatticeArgs;
use crate::shared::{Shared, with};

/// Write one HTML page that shows it all; the default is the nine U-LIA strategies
#[derive(Args)]
#[command(after_help = "The page opens from disk and uses no network.

Examples:
  spinal report anbncndn.lig \"a a b b c c d d\" \"a b b c\" -o report.html
  spinal report nederhof.tag \"a d b e c\" -s nine,lr,lr-backtrack,single-wrap -o report.html")]
pub(crate) struct Report {
    #[command(flatten)]
    run: RunArgs,
    #[command(flatten, next_help_heading = None)]
    lattices: LatticeArgs,
    /// Draw the first N derivations of each sentence
    #[arg(long, value_name = "N", default_value_t = 3)]
    trees: usize,
    /// Put at most N items into the page, shared equally among its tables
    #[arg(long, value_name = "N", default_value_t = 120_000)]
    embed: usize,
    /// Test the correct-prefix property on every input of up to N words [default: as far as a
    /// tenth of the work of `prefix` allows]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=60_000))]
    max_length: Option<u16>,
}

impl Report {
    pub(super) fn run(&self, shared: &Shared) -> Result {
        if shared.output.is_none() {
            return usage("name the page with -o FILE.html; - is standard output");
        }
        if shared.recognize {
            return usage("a report shows counts, sizes and trees, which --recognize leaves out");
        }
        let mut output =
            shared.open(spinal::render::Report::FORMATS, &self.lattices.files(&self.run))?;
        let grammar = self.run.grammar.load(shared)?;
        let sentences = self
            .lattices
            .read(&self.run, 0, &grammar, shared)?
            .collect::<std::result::Result<Vec<_>, _>>()?;
        if sentences.is_empty() && self.lattices.status(Status::Yes) != Status::Yes {
            return Ok(Status::Faulty);
        }
        let extent = ReportOptions::default()
            .trees(self.trees)
            .items(self.embed)
            .style(&shared.style(shared.format));
        let extent = with(extent, self.max_length.map(usize::from), ReportOptions::max_length);
        let switches = [
            (shared.reduce, "--reduce"),
            (shared.restrict, "--restrict"),
            (shared.no_features, "--no-features"),
        ];
        let extent = switches
            .into_iter()
            .filter_map(|(on, name)| on.then_some(name))
            .fold(extent, ReportOptions::switch);
        let strategies = self.run.strategies.to_run("nine", shared)?;
        let report = spinal::render::Report::new(
            &grammar,
            &strategies,
            &sentences,
            &shared.options(),
            &extent,
        )?;
        report
            .disagreements
            .iter()
            .for_each(|sentence| shared.tell(&format!("{sentence}: the strategies disagree")));
        report.stopped.iter().for_each(|line| shared.tell(line));
        output.print(&report)?;
        output.finish(self.lattices.status(if report.stopped.is_empty() {
            Status::of(report.disagreements.is_empty())
        } else {
            Status::Limit
        }))
    }
}
