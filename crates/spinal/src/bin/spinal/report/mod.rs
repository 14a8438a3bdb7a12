//! The page of `spinal report`: finished runs in, one HTML file out.
//!
//! Each module gathers one part as JSON, whose shape `web/types.d.ts` states. The scripts in `web/`
//! only draw it: every count on the page is made here, from whole tables.

mod difference;
mod grammar;
mod html;
mod pool;
mod prefix;
mod sentence;
mod table;
mod trace;

use serde_json::{Value, json};
use spinal_lab::{DEFAULT_STRATEGY, Error, Grammar, Parser, Sentence, Strategy};

use crate::batch::Run;
use crate::failure::{Result, Status, cause};
use crate::shared::Shared;

/// What a report is about.
pub(crate) struct Subject<'a> {
    pub(crate) grammar: &'a Grammar,
    pub(crate) sentences: &'a [Sentence],
    pub(crate) parsers: &'a [Parser],
    /// The strategies that reached a limit before any sentence, with its message.
    pub(crate) unprepared: &'a [(Strategy, String)],
    /// For each sentence, a run of each parser.
    pub(crate) runs: &'a [Vec<Run<'a>>],
}

/// How much a report holds.
#[derive(Clone, Copy)]
pub(crate) struct Extent {
    /// The derivations drawn for each sentence.
    pub(crate) trees: usize,
    /// The items embedded of each table.
    pub(crate) items: usize,
    /// The longest input of the correct-prefix test, if the user chose it.
    pub(crate) max_length: Option<usize>,
}

/// What every part is gathered with, and the exit status so far.
struct Gatherer<'a> {
    shared: &'a Shared,
    extent: Extent,
    status: Status,
}

impl Gatherer<'_> {
    /// A part of the page, or in its place why there is none. `name` is for standard error.
    fn part(&mut self, name: &str, part: std::result::Result<Value, Error>) -> Value {
        match part {
            Ok(part) => part,
            Err(error) if error.is_limit() => self.stopped(name, &cause(&error)),
            Err(refusal) => absent(refusal.to_string()),
        }
    }

    fn stopped(&mut self, name: &str, limit: &str) -> Value {
        self.status = Status::Limit;
        self.shared.tell(&format!("{name} stopped: {limit}"));
        absent(format!("stopped: {limit}"))
    }

    /// The bound on a list that `--verbose` lifts.
    fn most(&self, usual: usize) -> usize {
        if self.shared.verbose { usize::MAX } else { usual }
    }
}

fn absent(reason: impl Into<String>) -> Value {
    json!({"absent": reason.into()})
}

/// The page, and the status: a limit anywhere, else whether the strategies agree.
pub(crate) fn page(subject: &Subject, extent: Extent, shared: &Shared) -> Result<(String, Status)> {
    let mut gatherer = Gatherer { shared, extent, status: Status::Yes };
    let mut strategies: Vec<_> = (subject.parsers.iter())
        .map(|parser| strategy(parser.strategy(), parser.is_restricted()))
        .collect();
    let stopped: Vec<_> = (subject.unprepared.iter())
        .map(|(strategy, limit)| gatherer.stopped(strategy.name(), limit))
        .collect();
    strategies.extend(subject.unprepared.iter().map(|(unprepared, _)| strategy(unprepared, false)));
    let sentences: Vec<_> = (subject.sentences.iter().zip(subject.runs))
        .map(|(sentence, runs)| gatherer.sentence(subject.grammar, sentence, runs, &stopped))
        .collect();
    let settings = shared.settings();
    let switches = [
        (settings.reduce, "--reduce"),
        (settings.restrict, "--restrict"),
        (settings.no_features, "--no-features"),
    ];
    let switches: Vec<_> = switches.iter().filter_map(|(on, name)| on.then_some(name)).collect();
    let mut data = json!({
        "version": env!("CARGO_PKG_VERSION"), "switches": switches, "usual": DEFAULT_STRATEGY,
        "strategies": strategies,
        "grammar": gatherer.grammar(subject.grammar), "prefix": gatherer.prefix(subject, &stopped)?,
    });
    data["sentences"] = sentences.into();
    Ok((html::document(subject.grammar.name(), &data), gatherer.status))
}

fn strategy(strategy: &Strategy, restricted: bool) -> Value {
    json!({
        "name": strategy.name(), "description": strategy.description(),
        "claimed": strategy.claims_correct_prefix(), "restricted": restricted,
    })
}
