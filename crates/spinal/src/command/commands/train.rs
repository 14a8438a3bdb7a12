//! `spinal train`.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::Args;
use spinal::render::{Format, Render};
use spinal::{ExpectedCounts, Grammar, Iteration, LeftOut, LeftOutReason, Sentence, Training};

use crate::arguments::RunArgs;
use crate::failure::{Result, Status, usage};
use crate::output::{Interrupts, Output, protect};
use crate::shared::{Shared, with};

/// Fit a grammar's weights to sentences, by expectation maximisation
///
/// The grammar is written to -o FILE after each iteration, so an interrupt keeps the last.
#[derive(Args)]
#[command(after_help = "Examples:
  spinal train dutch.tag --input sentences.txt --iterations 5 -o trained.tag
  spinal train dutch.tag --input sentences.txt --shard 1/2 --counts -o 1.json
  spinal train dutch.tag --input sentences.txt --shard 2/2 --counts -o 2.json
  spinal train dutch.tag --merge 1.json 2.json -o trained.tag")]
pub(crate) struct Train {
    #[command(flatten)]
    run: RunArgs,
    /// The number of iterations [default: 10]
    #[arg(long, help_heading = None, value_name = "N")]
    iterations: Option<NonZeroUsize>,
    /// Add this to each expected count, so that what the sentences lack keeps some weight
    #[arg(long, help_heading = None, value_name = "COUNT", value_parser = count)]
    smoothing: Option<f64>,
    /// Write the sentences' expected counts in place of a grammar
    #[arg(long, help_heading = None, conflicts_with_all = ["iterations", "smoothing"])]
    counts: bool,
    /// Make one iteration from these files of --counts, in place of sentences
    #[arg(long, help_heading = None, value_name = "FILE", num_args = 1..)]
    #[arg(conflicts_with_all = ["iterations", "counts", "sentences", "input", "shard"])]
    merge: Vec<PathBuf>,
}

fn count(text: &str) -> std::result::Result<f64, &'static str> {
    let count = text.parse().ok().filter(|count| (0.0..f64::INFINITY).contains(count));
    count.ok_or("a count is a number that is not negative")
}

impl Train {
    pub(super) fn run(&self, shared: &Shared) -> Result {
        let mut inputs = self.run.files();
        inputs.extend(self.merge.iter().map(PathBuf::as_path));
        if shared.recognize {
            return usage("training needs the derivations, which --recognize leaves out");
        }
        protect(shared.output.as_deref(), &inputs)?;
        if self.counts {
            let output = open(shared, Format::Json)?;
            return self.write_counts(output, shared);
        }
        if shared.output.as_deref().is_none_or(|path| path == "-") {
            return usage("name the file for the trained grammar with -o FILE");
        }
        // A place that cannot be written is found before any work.
        let mut file = Some(open(shared, Format::Text)?);
        let mut log = shared.on_standard_output().open(Iteration::FORMATS, &inputs)?;
        let (grammar, mut training) = self.begin(shared)?;
        let is_merging = !self.merge.is_empty();
        let sentences = if is_merging { Vec::new() } else { self.sentences(&grammar, shared)? };
        let iterations = self.iterations.map_or(if is_merging { 1 } else { 10 }, usize::from);
        let (interrupts, mut status, mut named) = (Interrupts::new()?, Status::Yes, Vec::new());
        for _ in 0..iterations {
            let counts = if is_merging { self.merged()? } else { training.count(&sentences)? };
            let iteration = training.update(&counts)?;
            if iteration.left_out != named {
                status = status.max(name(&iteration.left_out, shared));
                named.clone_from(&iteration.left_out);
            }
            if iteration.sentences == 0 {
                shared.tell(&"no sentence is left to learn from");
                return log.finish(status.max(Status::No));
            }
            let mut file = file.take().map_or_else(|| open(shared, Format::Text), Ok)?;
            file.grammar(training.text().into())?;
            file.save(&interrupts)?;
            log.print(&iteration)?;
            log.flush()?;
        }
        log.finish(status)
    }

    fn begin(&self, shared: &Shared) -> Result<(Grammar, Training)> {
        let grammar = self.run.grammar.load(shared)?;
        let [strategy] = &self.run.strategies.to_run("auto", shared)?[..] else {
            return usage("this command takes one strategy; name it with -s");
        };
        let training = Training::new(&grammar, strategy, &shared.options())?;
        if grammar.is_lexicalised() {
            shared.tell(
                &"note: the sites of the unanchored trees are trained, and the lexicon keeps its \
                  weights; to train the words too, start from `spinal convert --to tag`",
            );
        }
        Ok((grammar, with(training, self.smoothing, Training::smoothing)))
    }

    fn sentences(&self, grammar: &Grammar, shared: &Shared) -> Result<Vec<Sentence>> {
        Ok(self.run.sentences.read(grammar, shared)?.collect::<std::result::Result<_, _>>()?)
    }

    fn write_counts(&self, mut output: Output, shared: &Shared) -> Result {
        let (grammar, training) = self.begin(shared)?;
        let counts = training.count(&self.sentences(&grammar, shared)?)?;
        let shard = self.run.sentences.reading.shard();
        let counts = with(counts, shard, |counts, (part, of)| counts.of_shard(part, of));
        output.json(&counts)?;
        output.finish(name(counts.left_out(), shared))
    }

    fn merged(&self) -> Result<ExpectedCounts> {
        let (first, others) = (&self.merge[0], &self.merge[1..]);
        let mut all = ExpectedCounts::load(first)?;
        for path in others {
            all.merge(&ExpectedCounts::load(path)?).or_else(|fault| {
                usage(format!("cannot add {} to the files before it: {fault}", path.display()))
            })?;
        }
        Ok(all)
    }
}

/// The output that `-o` names, whatever the format of the iterations' lines.
fn open(shared: &Shared, format: Format) -> Result<Output> {
    Output::open(shared.output.as_deref(), shared.style(format), &shared.progress)
}

/// Names the sentences on standard error. Only those that passed a limit make the command fail.
fn name(left_out: &[LeftOut], shared: &Shared) -> Status {
    let _ = shared.aside().print(left_out);
    let is_stopped = |one: &LeftOut| matches!(one.reason, LeftOutReason::Limit { .. });
    if left_out.iter().any(is_stopped) { Status::Limit } else { Status::Yes }
}
