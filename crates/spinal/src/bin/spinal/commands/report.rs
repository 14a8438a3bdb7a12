//! `spinal report`.

use clap::Args;
use spinal_lab::{Parser, Request, batch};

use crate::arguments::RunArgs;
use crate::batch::{Batch, unless_limit};
use crate::failure::{Result, Status, usage};
use crate::report::{self, Extent};
use crate::shared::Shared;

/// Write one HTML page that shows it all; the default is the nine U-LIA strategies
#[derive(Args)]
#[command(after_help = "The page opens from disk and uses no network.

Examples:
  spinal report anbncndn.lig \"a a b b c c d d\" \"a b b c\" -o report.html
  spinal report nederhof.tag \"a d b e c\" -s nine,lr,lr-backtrack,single-wrap -o report.html")]
pub(crate) struct Report {
    #[command(flatten)]
    run: RunArgs,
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
        let mut output = shared.open(&[], &self.run.files())?;
        let grammar = self.run.grammar.load(shared)?;
        let sentences = self.run.sentences.read(&grammar, shared)?;
        let (strategies, settings) =
            (self.run.strategies.to_run("nine", shared)?, shared.settings());
        let prepared = batch::collect(&strategies, |strategy| {
            unless_limit(Parser::new(&grammar, strategy, settings))
        })?;
        let (mut parsers, mut unprepared) = (Vec::new(), Vec::new());
        for (strategy, parser) in strategies.into_iter().zip(prepared) {
            match parser {
                Ok(parser) => parsers.push(parser),
                Err(limit) => unprepared.push((strategy, limit)),
            }
        }
        // Every run is timed before anything is listed, so that listing slows none.
        let (request, mut runs) = (Request { useful: true, ..Request::default() }, Vec::new());
        Batch { parsers: &parsers, sentences: &sentences, request, explain: |_| false }.run(
            &mut output,
            |_, of_sentence| {
                runs.push(of_sentence);
                Ok(Status::Yes)
            },
        )?;
        runs.resize_with(sentences.len(), Vec::new);
        let extent = Extent {
            trees: self.trees,
            items: self.embed / (sentences.len() * parsers.len()).max(1),
            max_length: self.max_length.map(usize::from),
        };
        let subject = report::Subject {
            grammar: &grammar,
            sentences: &sentences,
            parsers: &parsers,
            unprepared: &unprepared,
            runs: &runs,
        };
        let (page, status) = report::page(&subject, extent, shared)?;
        output.raw(&page)?;
        output.finish(status)
    }
}
