//! `spinal test`.

use std::path::PathBuf;

use clap::Args;
use serde_json::json;
use spinal_lab::{DEFAULT_STRATEGY, Expectation, Grammar, Parser};

use super::parse::reasons;
use super::watch::Watcher;
use crate::arguments::{GrammarArgs, ReadingArgs, StrategyArgs};
use crate::batch::Batch;
use crate::failure::{Failure, Result, Status, usage};
use crate::output::{Format, Output, Tone};
use crate::render::phrase::{self, counted};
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
        let mut output = shared.open(&[Format::Json], &files)?;
        if self.watch {
            return self.keep_watching(&mut output, shared);
        }
        let grammar = self.grammar.load(shared)?;
        let parsers = self.strategies.parsers(DEFAULT_STRATEGY, &grammar, shared)?;
        let status = self.test(&mut output, &grammar, &parsers, shared)?;
        output.finish(status)
    }

    fn test(
        &self,
        output: &mut Output,
        grammar: &Grammar,
        parsers: &[Parser],
        shared: &Shared,
    ) -> Result {
        let sentences =
            self.reading.shard(self.reading.read_file(&self.file, grammar, true, shared)?);
        let explain = |sentence: &spinal_lab::Sentence| sentence.expectation.is_acceptance();
        let explain: fn(&_) -> bool =
            if shared.recognize || !output.is_text() { |_| false } else { explain };
        let is_count = |expectation: &Expectation| {
            matches!(expectation, Expectation::Derivations(_) | Expectation::Infinite)
        };
        if shared.recognize && sentences.iter().any(|sentence| is_count(&sentence.expectation)) {
            shared
                .tell(&"note: with --recognize, only the verdict of an expected count is checked");
        }
        let (mut passed, mut failed, mut stopped) = (0, 0, 0);
        let status = Batch { parsers, sentences: &sentences, request: shared.request(), explain }
            .run(output, |output, runs| {
            let mut gravest = Status::Yes;
            for run in &runs {
                let status = run.status(|outcome| outcome.meets(&run.sentence.expectation));
                let expected = expected(&run.sentence.expectation);
                output.json(|| {
                    let mut fields = run.json(shared);
                    (fields["expected"], fields["passed"]) =
                        (json!(expected), json!(status == Status::Yes));
                    fields
                })?;
                *match status {
                    Status::Yes => &mut passed,
                    Status::No => &mut failed,
                    Status::Limit | Status::Faulty => &mut stopped,
                } += 1;
                gravest = gravest.max(status);
                let place = format!("{}:{}", self.file.display(), run.sentence.line.unwrap_or(0));
                let (sentence, strategy) = (
                    phrase::words(&run.sentence.words),
                    if parsers.len() > 1 {
                        format!(" ({})", run.strategy())
                    } else {
                        String::new()
                    },
                );
                if status != Status::Yes {
                    let expected = if is_count(&run.sentence.expectation) {
                        counted(&expected, "derivation")
                    } else {
                        format!("to be {expected}")
                    };
                    output.toned(
                        Tone::Bad,
                        format!(
                            "{place}: {sentence}: expected {expected}, but {}{strategy}",
                            run.verdict()
                        ),
                    )?;
                    reasons(run, shared)
                        .iter()
                        .try_for_each(|line| output.line(format!("  {line}")))?;
                } else if shared.verbose {
                    output.line(format!(
                        "{place}: {sentence}: {}, as expected{strategy}",
                        run.verdict()
                    ))?;
                }
            }
            Ok(gravest)
        })?;
        let stopped =
            if stopped > 0 { format!(", {stopped} stopped at a limit") } else { String::new() };
        output.toned(
            Tone::of(status == Status::Yes),
            format!("{passed} passed, {failed} failed{stopped}"),
        )?;
        Ok(status)
    }

    fn keep_watching(&self, output: &mut Output, shared: &Shared) -> Result {
        if self.file == std::path::Path::new("-") {
            return usage("standard input cannot be watched; name a file");
        }
        self.strategies.select(DEFAULT_STRATEGY)?;
        let mut watcher = Watcher::default();
        watcher.add(&[self.grammar.files(), vec![&self.file]].concat());
        let mut parsers = Vec::new();
        loop {
            match self.test_again(output, &mut parsers, &mut watcher, shared) {
                Err(failure @ Failure::Lab(_)) => shared.tell(&failure),
                other => drop(other?),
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
            if let Some(update) = parser.update(&grammar)? {
                let (added, removed, kept, reset) = (
                    update.trees_added,
                    update.trees_removed,
                    update.states_kept,
                    update.states_reset,
                );
                shared.tell(&format!(
                    "LR table: {} added, {removed} removed; {} kept, {reset} to redo",
                    counted(added, "tree"),
                    counted(kept, "state")
                ));
            }
        }
        if parsers.is_empty() {
            *parsers = self.strategies.parsers(DEFAULT_STRATEGY, &grammar, shared)?;
        }
        let status = self.test(output, &grammar, parsers, shared)?;
        parsers.iter_mut().for_each(|parser| _ = parser.collect_states());
        Ok(status)
    }
}

/// `accepted`, `rejected`, `infinite` or a number.
fn expected(expectation: &Expectation) -> String {
    expectation.to_string()
}
