//! Running parsers over sentences side by side, with a progress bar and results in input order.

use std::io::IsTerminal;
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use serde_json::{Value, json};
use spinal_lab::batch::{SharedMemory, in_order};
use spinal_lab::{Error, Outcome, Parser, Rejection, Request, Sentence};

use crate::failure::{Result, Status, cause};
use crate::output::Output;
use crate::render::phrase;
use crate::shared::Shared;

/// One strategy on one sentence.
pub(crate) struct Run<'a> {
    pub(crate) sentence: &'a Sentence,
    pub(crate) parser: &'a Parser,
    /// The outcome, or the message of the limit that stopped it.
    pub(crate) result: std::result::Result<Outcome, String>,
    /// Why it was rejected, if that was asked and could be found within the limits.
    pub(crate) rejection: Option<Rejection>,
}

impl Run<'_> {
    pub(crate) fn strategy(&self) -> &str {
        self.parser.strategy().name()
    }

    /// The status that `answer` gives, unless a limit was reached.
    pub(crate) fn status(&self, answer: impl FnOnce(&Outcome) -> bool) -> Status {
        self.result.as_ref().map_or(Status::Limit, |outcome| Status::of(answer(outcome)))
    }

    /// `accepted, 2 derivations`, `rejected` or `stopped: …`.
    pub(crate) fn verdict(&self) -> String {
        self.result.as_ref().map_or_else(|limit| format!("stopped: {limit}"), phrase::verdict)
    }

    /// The fields that `parse`, `compare` and `test` share.
    pub(crate) fn json(&self, shared: &Shared) -> Value {
        let mut fields = json!({
            "sentence": self.sentence.to_string(),
            "strategy": self.strategy(),
            "accepted": null,
        });
        let mut set = |name: &str, value: Option<Value>| {
            value.into_iter().for_each(|value| fields[name] = value)
        };
        match &self.result {
            Err(limit) => set("limit", Some(json!(limit))),
            Ok(outcome) => {
                let words = |words: &[String]| (!words.is_empty()).then(|| json!(words));
                set("accepted", Some(json!(outcome.accepted)));
                set("read", Some(json!(outcome.read)));
                set("call_items", outcome.size.map(|size| json!(size.call_items)));
                set("return_items", outcome.size.map(|size| json!(size.return_items)));
                set(
                    "derivations",
                    outcome.derivations.as_ref().map(|count| json!(count.to_string())),
                );
                set(
                    "featureless_derivations",
                    outcome.featureless_derivations.as_ref().map(|count| json!(count.to_string())),
                );
                set("useful_items", outcome.useful_items.map(Value::from));
                set("unknown_words", words(&outcome.unknown_words));
                set("guessed_words", words(&outcome.guessed_words));
                set("seconds", shared.times.then(|| json!(outcome.time.as_secs_f64())));
            }
        }
        set("restricted", self.parser.is_restricted().then_some(json!(true)));
        set("line", self.sentence.line.map(Value::from));
        fields
    }
}

/// What to run.
pub(crate) struct Batch<'a> {
    pub(crate) parsers: &'a [Parser],
    pub(crate) sentences: &'a [Sentence],
    pub(crate) request: Request,
    /// Which rejected sentences to explain.
    pub(crate) explain: fn(&Sentence) -> bool,
}

impl<'a> Batch<'a> {
    /// Hands `take` each sentence's runs, and returns the gravest status that it gives. A limit
    /// ends one run; any other error ends the batch.
    pub(crate) fn run(
        &self,
        output: &mut Output,
        mut take: impl FnMut(&mut Output, Vec<Run<'a>>) -> Result,
    ) -> Result {
        let jobs: Vec<_> = self
            .sentences
            .iter()
            .flat_map(|sentence| self.parsers.iter().map(move |parser| (sentence, parser)))
            .collect();
        let (memory, progress) = (SharedMemory::default(), Progress::new(jobs.len()));
        let (mut runs, mut status) = (Vec::new(), Status::Yes);
        let mut step = |run: std::result::Result<Run<'a>, Error>| -> Result<()> {
            runs.push(run?);
            progress.advance();
            if runs.len() == self.parsers.len() {
                let written = progress.bar.suspend(|| {
                    take(output, std::mem::take(&mut runs))
                        .and_then(|status| output.flush().map(|()| status))
                });
                status = status.max(written?);
            }
            Ok(())
        };
        let work =
            |&(sentence, parser): &(&'a Sentence, &'a Parser)| self.one(sentence, parser, &memory);
        let flow = in_order(&jobs, work, |_, run| {
            step(run).err().map_or(ControlFlow::Continue(()), ControlFlow::Break)
        });
        progress.bar.finish_and_clear();
        flow.break_value().map_or(Ok(status), Err)
    }

    fn one(
        &self,
        sentence: &'a Sentence,
        parser: &'a Parser,
        memory: &SharedMemory,
    ) -> std::result::Result<Run<'a>, Error> {
        let (explain, limits) = ((self.explain)(sentence), parser.settings().limits);
        // Nine runs would otherwise leave one of two threads idle for a fifth of the time.
        let is_last = self.sentences.last().is_some_and(|last| std::ptr::eq(last, sentence))
            && self.parsers.last().is_some_and(|last| std::ptr::eq(last, parser));
        let spare_thread = is_last && rayon::current_num_threads() > 1;
        let request = Request { clashes: explain, spare_thread, ..self.request };
        let result = unless_limit(
            memory.run(limits, |limits| parser.parse_within(sentence, request, limits)),
        )?;
        let rejection = match &result {
            Ok(outcome) if explain && !outcome.accepted => unless_limit(
                memory.run(limits, |limits| parser.explain(sentence, outcome, limits)),
            )?
            .ok(),
            _ => None,
        };
        Ok(Run { sentence, parser, result, rejection })
    }
}

/// Sets a limit apart, as its message, from the errors that end a command.
pub(crate) fn unless_limit<T>(
    result: std::result::Result<T, Error>,
) -> std::result::Result<std::result::Result<T, String>, Error> {
    match result {
        Err(error) if error.is_limit() => Ok(Err(cause(&error))),
        other => other.map(Ok),
    }
}

/// A bar on a terminal's standard error, once a batch has shown itself to be long.
struct Progress {
    bar: ProgressBar,
    started: Instant,
}

impl Progress {
    fn new(runs: usize) -> Self {
        let bar = ProgressBar::with_draw_target(Some(runs as u64), ProgressDrawTarget::hidden());
        if let Ok(style) = ProgressStyle::with_template("[{bar:40}] {pos}/{len} runs, {eta} left") {
            bar.set_style(style.progress_chars("=> "));
        }
        Self { bar, started: Instant::now() }
    }

    fn advance(&self) {
        if self.bar.is_hidden()
            && self.started.elapsed() > Duration::from_millis(500)
            && std::io::stderr().is_terminal()
        {
            self.bar.set_draw_target(ProgressDrawTarget::stderr());
        }
        self.bar.inc(1);
    }
}
