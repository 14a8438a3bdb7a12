//! `spinal test`.

use std::path::PathBuf;

use clap::Args;
use spinal::render::{Format, Render, TestRun, TestTotals};
use spinal::{Comparison, ErrorKind, Expectation, Grammar, Parser};

use super::watch::Watcher;
use crate::arguments::{GrammarArgs, ReadingArgs, StrategyArgs};
use crate::failure::{Failure, Result, Status, usage};
use crate::output::Output;
use crate::shared::Shared;

/// Check each sentence of a file against what its line expects
#[derive(Args)]
#[command(
    after_help = "A line that starts `12 : ` expects that many derivations, one that starts `* ` a rejection, and
any other acceptance.

Examples:
  spinal test english.tag english.txt
  spinal test dutch.tag dutch.txt -s lr --watch"
)]
pub(crate) struct Test {
    #[command(flatten)]
    grammar: GrammarArgs,
    /// The sentences, one a line; - is standard input
    #[arg(help_heading = None)]
    file: PathBuf,
    #[command(flatten, next_help_heading = None)]
    reading: ReadingArgs,
    #[command(flatten, next_help_heading = None)]
    strategies: StrategyArgs,
    /// Run again whenever the grammar or the file is saved; an LR table is updated, not rebuilt
    #[arg(long, conflicts_with = "output")]
    watch: bool,
}

impl Test {
    pub(super) fn run(&self, shared: &Shared) -> Result {
        let files = [self.grammar.files(), self.strategies.files(), vec![&self.file]].concat();
        let mut output = shared.open(TestRun::FORMATS, &files)?;
        if self.watch {
            return self.keep_watching(&mut output, shared);
        }
        let grammar = self.grammar.load(shared)?;
        let status = self.test(&mut output, &grammar, &self.parsers(&grammar, shared)?, shared)?;
        output.finish(status)
    }

    fn parsers(&self, grammar: &Grammar, shared: &Shared) -> Result<Vec<Parser>> {
        self.strategies.parsers(
            shared.default_strategy(false),
            grammar,
            &shared.options().explain(shared.format == Format::Text),
            shared,
        )
    }

    fn test(
        &self,
        output: &mut Output,
        grammar: &Grammar,
        parsers: &[Parser],
        shared: &Shared,
    ) -> Result {
        let sentences = self.reading.read_file(
            &self.file,
            grammar,
            &shared.options().expectations(true),
            shared,
        )?;
        let (file, mut totals, mut owes_note) =
            (self.file.display().to_string(), TestTotals::default(), shared.recognize);
        for comparison in Comparison::each(parsers, sentences) {
            let runs = comparison?.runs;
            if owes_note
                && matches!(
                    runs[0].sentence.expectation(),
                    Expectation::Derivations(_) | Expectation::Infinite
                )
            {
                shared.tell(
                    &"note: with --recognize, only the verdict of an expected count is checked",
                );
                owes_note = false;
            }
            runs.iter().for_each(|run| totals.add(run));
            TestRun::each(&runs, &file).try_for_each(|run| output.print(&run))?;
            output.flush()?;
        }
        output.print(&totals)?;
        Ok(if totals.stopped > 0 { Status::Limit } else { Status::of(totals.failed == 0) })
    }

    fn keep_watching(&self, output: &mut Output, shared: &Shared) -> Result {
        if self.file == std::path::Path::new("-") {
            return usage("standard input cannot be watched; name a file");
        }
        self.strategies.select(shared.default_strategy(false))?;
        let (mut watcher, mut parsers) = (Watcher::default(), Vec::new());
        watcher.add(&[self.grammar.files(), vec![&self.file]].concat());
        loop {
            match self.test_again(output, &mut parsers, &mut watcher, shared) {
                Err(Failure::Library(error)) if error.kind() == ErrorKind::Output => {
                    return Err(error.into());
                }
                Err(failure) => shared.tell(&failure),
                Ok(_) => {}
            }
            output.flush()?;
            shared.tell(&"watching for changes; Ctrl-C stops");
            watcher.wait();
        }
    }

    fn test_again(
        &self,
        output: &mut Output,
        parsers: &mut Vec<Parser>,
        watcher: &mut Watcher,
        shared: &Shared,
    ) -> Result {
        let grammar = self.grammar.load(shared)?;
        watcher.add(grammar.files());
        for parser in parsers.iter_mut() {
            parser.update(&grammar)?.iter().try_for_each(|update| shared.aside().print(update))?;
        }
        if parsers.is_empty() {
            *parsers = self.parsers(&grammar, shared)?;
        }
        let status = self.test(output, &grammar, parsers, shared)?;
        parsers.iter_mut().for_each(|parser| _ = parser.collect_states());
        Ok(status)
    }
}
