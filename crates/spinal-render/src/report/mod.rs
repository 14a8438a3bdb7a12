//! One HTML page that shows a grammar, its strategies and its sentences.
//!
//! Each module gathers one part of the page's data, whose shape `web/types.d.ts` states. The scripts
//! in `web/` only draw it: every count on the page is made here, from whole tables.

mod difference;
mod grammar;
mod html;
pub mod live;
mod prefix;
mod sentence;
mod surprisal;
mod table;
mod trace;

use std::io;

use serde::Serialize;
use spinal_lab::{Comparison, Error, Grammar, LanguageModel, Options, Parser, Sentence, Strategy};

use crate::{Format, Printer, Render, Style};

/// How much a [`Report`] holds.
///
/// ```
/// # mod spinal { pub use {spinal_lab::*, spinal_render as render}; }
/// # use spinal::{Grammar, Options, Sentence, Strategy};
/// use spinal::render::{Report, ReportOptions};
///
/// # let grammar = Grammar::from_text("S -> 'a' S 'b' | ε")?;
/// # let (strategies, sentences) = (Strategy::named("nine")?, [Sentence::from_words(["a", "b"])]);
/// let extent = ReportOptions::default().trees(1).items(100).max_length(4);
/// let report = Report::new(&grammar, &strategies, &sentences, &Options::new(), &extent)?;
/// assert!(report.disagreements.is_empty());
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct ReportOptions {
    trees: usize,
    items: usize,
    max_length: Option<usize>,
    switches: Vec<String>,
    style: Style,
}

impl Default for ReportOptions {
    fn default() -> Self {
        Self {
            trees: 3,
            items: 120_000,
            max_length: None,
            switches: Vec::new(),
            style: Style::default(),
        }
    }
}

impl ReportOptions {
    /// The derivations drawn for each sentence, in place of 3.
    #[must_use]
    pub fn trees(self, trees: usize) -> Self {
        Self { trees, ..self }
    }

    /// The items put into the page, shared equally among its tables, in place of 120,000.
    #[must_use]
    pub fn items(self, items: usize) -> Self {
        Self { items, ..self }
    }

    /// Tests the correct-prefix property on every input of up to so many words, in place of a brief search.
    #[must_use]
    pub fn max_length(self, words: usize) -> Self {
        Self { max_length: Some(words), ..self }
    }

    /// A choice that the page says it was made with.
    #[must_use]
    pub fn switch(mut self, name: &str) -> Self {
        self.switches.push(name.into());
        self
    }

    /// The style whose verbosity, features and hints the page follows.
    #[must_use]
    pub fn style(self, style: &Style) -> Self {
        Self { style: Style { format: Format::Html, ..style.clone() }, ..self }
    }
}

/// A page that opens from disk and uses no network. A limit leaves out only the part that it stops.
///
/// ```
/// # mod spinal { pub use {spinal_lab::*, spinal_render as render}; }
/// # use spinal::{Grammar, Options, Sentence, Strategy};
/// use spinal::render::{Format, Report, Style, to_string};
///
/// let grammar = Grammar::from_text("S -> 'a' S 'b' | ε")?;
/// let (strategies, sentences) = (Strategy::named("nine")?, [Sentence::from_words(["a", "b"])]);
/// let report = Report::new(&grammar, &strategies, &sentences, &Options::new(), &Default::default())?;
/// assert!(to_string(&report, &Style::new(Format::Html))?.ends_with("</html>\n"));
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    page: String,
    /// A line for each part that a limit stopped.
    pub stopped: Vec<String>,
    /// The sentences on which the strategies disagree.
    pub disagreements: Vec<String>,
}

/// A part of the page, or in its place why there is none.
#[derive(Clone, Serialize)]
#[serde(untagged)]
enum Part<T> {
    Present(T),
    Absent { absent: String },
}

fn absent<T>(reason: impl Into<String>) -> Part<T> {
    Part::Absent { absent: reason.into() }
}

#[derive(Serialize)]
struct Data<'a> {
    version: &'a str,
    switches: &'a [String],
    usual: &'a str,
    strategies: Vec<StrategyData<'a>>,
    sentences: Vec<sentence::SentenceData>,
    grammar: grammar::GrammarData,
    prefix: Part<prefix::PrefixData>,
}

#[derive(Serialize)]
struct StrategyData<'a> {
    name: &'a str,
    description: &'a str,
    claimed: Option<bool>,
    restricted: bool,
}

/// What every part is gathered with, and what has gone wrong so far.
struct Gatherer<'a> {
    grammar: &'a Grammar,
    parsers: &'a [Parser],
    /// For the strategies that reached a limit before any sentence, and that come last, why.
    unprepared: Vec<String>,
    /// There is none if the grammar has no weights.
    model: Option<Result<LanguageModel, Error>>,
    options: &'a Options,
    extent: &'a ReportOptions,
    /// The items embedded of each table.
    room: usize,
    report: Report,
}

impl Gatherer<'_> {
    /// `name` is for the list of what was stopped.
    fn part<T>(&mut self, name: &str, part: Result<T, Error>) -> Part<T> {
        match part {
            Ok(part) => Part::Present(part),
            Err(limit) if limit.is_limit() => absent(self.stopped(name, &limit)),
            Err(refusal) => absent(refusal.to_string()),
        }
    }

    fn stopped(&mut self, name: &str, limit: &Error) -> String {
        let reason = format!("stopped: {}", self.extent.style.explain(limit));
        self.report.stopped.push(format!("{name} {reason}"));
        reason
    }
}

impl Report {
    /// Runs each strategy on each sentence, and gathers all that the page shows.
    pub fn new(
        grammar: &Grammar,
        strategies: &[Strategy],
        sentences: &[Sentence],
        options: &Options,
        extent: &ReportOptions,
    ) -> Result<Self, Error> {
        let options =
            &options.clone().recognize(false).only_useful(false).trees(0).count_useful(true);
        let (mut parsers, mut unprepared) = (Vec::new(), Vec::new());
        for (strategy, parser) in strategies.iter().zip(Parser::each(grammar, strategies, options))
        {
            match parser {
                Err(limit) if limit.is_limit() => unprepared.push((strategy, limit)),
                parser => parsers.push(parser?),
            }
        }
        // Every run is timed before anything is listed, so that listing slows none.
        let comparisons: Vec<_> =
            Comparison::each(&parsers, Vec::from(sentences).into_iter().map(Ok))
                .collect::<Result<_, _>>()?;
        let (room, report) = (
            extent.items / (sentences.len() * parsers.len()).max(1),
            Self { page: String::new(), stopped: Vec::new(), disagreements: Vec::new() },
        );
        let mut gatherer = Gatherer {
            grammar,
            parsers: &parsers,
            unprepared: Vec::new(),
            model: surprisal::model(grammar, options),
            options,
            extent,
            room,
            report,
        };
        gatherer.unprepared = unprepared
            .iter()
            .map(|(strategy, limit)| gatherer.stopped(strategy.name(), limit))
            .collect();
        let prepared = parsers.iter().map(|parser| (parser.strategy(), parser.is_restricted()));
        let strategies = prepared
            .chain(unprepared.iter().map(|&(strategy, _)| (strategy, false)))
            .map(|(strategy, restricted)| StrategyData {
                name: strategy.name(),
                description: strategy.description(),
                claimed: strategy.claims_correct_prefix(),
                restricted,
            });
        let usual = Strategy::default();
        let data = Data {
            version: env!("CARGO_PKG_VERSION"),
            switches: &extent.switches,
            usual: usual.name(),
            strategies: strategies.collect(),
            sentences: sentences
                .iter()
                .enumerate()
                .map(|(place, one)| gatherer.sentence(one, comparisons.get(place)))
                .collect(),
            grammar: gatherer.grammar(),
            prefix: gatherer.prefix(sentences),
        };
        let page =
            html::document(grammar.name(), &serde_json::to_string(&data).map_err(io::Error::from)?);
        Ok(Self { page, ..gatherer.report })
    }
}

impl Render for Report {
    const FORMATS: &[Format] = &[Format::Text, Format::Html];

    fn render(&self, printer: &mut Printer) -> Result<(), Error> {
        printer.raw(&self.page)
    }
}
