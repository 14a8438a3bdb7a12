//! Strategies side by side on many sentences: whether they agree, and their totals.

use std::sync::Arc;
use std::time::Duration;

use serde::Serialize;

use crate::parallel::{self, Share};
use crate::{Error, Options, Parser, Run, Sentence, Weight};

/// Sentences as they come: from a file, a pipe, or a list mapped with `Ok`.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Comparison, Grammar, Options, Parser, Strategy};
/// let grammar = Grammar::from_text("S -> 'a' S 'b' | ε")?;
/// # let parser = Parser::new(&grammar, &Strategy::default(), &Options::new())?;
/// let sentences = ["a b", "a"].map(|text| grammar.sentence(text, &Options::new()));
/// assert_eq!(Comparison::each(&[parser], sentences).count(), 2);
/// # Ok::<(), spinal::Error>(())
/// ```
pub trait Sentences:
    IntoIterator<Item = Result<Sentence, Error>, IntoIter: Send + 'static>
{
}

impl<T: IntoIterator<Item = Result<Sentence, Error>, IntoIter: Send + 'static>> Sentences for T {}

/// The options of a batch, which are those of its first parser.
pub(crate) fn options_of(parsers: &[Parser]) -> Options {
    parsers.first().map_or_else(Options::new, |first| first.options.clone())
}

/// The runs of some strategies on one sentence.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Comparison, Grammar, Options, Parser, Strategy};
/// let grammar = Grammar::from_text("S -> 'a' S 'b' | ε")?;
/// let (options, strategies) = (Options::new(), Strategy::named("u-bu-bu,u-td-td")?);
/// let parsers: Vec<_> = Parser::each(&grammar, &strategies, &options).collect::<Result<_, _>>()?;
/// let comparison = Comparison::new(&parsers, &grammar.sentence("a a b b", &options)?)?;
/// assert!(comparison.agrees() && comparison.runs[1].items() < comparison.runs[0].items());
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Debug, Serialize)]
#[serde(transparent)]
#[non_exhaustive]
pub struct Comparison {
    /// One for each parser.
    pub runs: Vec<Run>,
}

impl Comparison {
    /// Runs each parser on `sentence`.
    pub fn new(parsers: &[Parser], sentence: &Sentence) -> Result<Self, Error> {
        Self::each(parsers, [Ok(sentence.clone())]).next().unwrap_or(Ok(Self { runs: Vec::new() }))
    }

    /// Runs each parser on each sentence, on all threads and within one limit of memory.
    ///
    /// A sentence is answered without waiting for the next, and only a few are in memory at a time.
    /// A limit ends one run. The monitor counts runs.
    pub fn each<S: Sentences>(
        parsers: &[Parser],
        sentences: S,
    ) -> impl Iterator<Item = Result<Self, Error>> + Send + use<S> {
        let (parsers, options): (Arc<[Parser]>, _) = (parsers.into(), options_of(parsers));
        let (shared, jobs) =
            (parsers.clone(), parallel::each_with(sentences.into_iter(), parsers.len()));
        let work = move |(sentence, parser): &(Sentence, usize), share: Share| {
            Run::within(&shared[*parser], sentence, share)
        };
        let mut done = parallel::counted(jobs, &options, Box::new(work));
        std::iter::from_fn(move || {
            let mut runs = Vec::new();
            for parser in parsers.iter() {
                match done
                    .next()?
                    .and_then(|((sentence, _), run)| Run::or_stopped(run, parser, &sentence))
                {
                    Ok(run) => runs.push(run),
                    Err(error) => return Some(Err(error)),
                }
            }
            (!runs.is_empty()).then_some(Ok(Self { runs }))
        })
    }

    /// Whether no run reached a limit.
    pub fn is_finished(&self) -> bool {
        self.runs.iter().all(|run| run.limit.is_none())
    }

    /// Whether the runs that finished give one verdict and one count.
    pub fn agrees(&self) -> bool {
        let mut answers = self.runs.iter().filter_map(|run| {
            Some(((run.accepted?, &run.derivations), run.weight.map_or(0.0, Weight::ln)))
        });
        let is_close = |one: f64, other: f64| one == other || (one - other).abs() < 1e-6;
        answers.next().is_none_or(|first| {
            answers.all(|(answer, ln)| answer == first.0 && is_close(ln, first.1))
        })
    }
}

/// One strategy's sums in [`Totals`].
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Comparison, Grammar, Options, Parser, Strategy, Totals};
/// # let grammar = Grammar::from_text("S -> 'a' S 'b' | ε")?;
/// # let (options, strategies) = (Options::new(), Strategy::named("u-bu-bu,u-td-td")?);
/// # let parsers: Vec<_> = Parser::each(&grammar, &strategies, &options).collect::<Result<_, _>>()?;
/// # let mut totals = Totals::default();
/// # totals.add(&Comparison::new(&parsers, &grammar.sentence("a a b b", &options)?)?);
/// let best = &totals.ranked()[0];
/// assert_eq!((best.rank, &*best.strategy, best.accepted), (Some(1), "u-td-td", 1));
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Debug, Default, Serialize)]
#[non_exhaustive]
pub struct Total {
    /// Its place by rising number of items, from 1; equals share one.
    pub rank: Option<usize>,
    /// The strategy.
    pub strategy: String,
    /// How many sentences it accepted.
    pub accepted: usize,
    /// Its items, if it has a table and they were counted.
    pub items: Option<u64>,
    /// Its useful items, likewise.
    pub useful_items: Option<u64>,
    /// Its time.
    #[serde(skip)]
    pub time: Duration,
}

/// Sums over the sentences that every strategy finished.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Comparison, Grammar, Options, Parser, Strategy, Totals};
/// let grammar = Grammar::from_text("S -> 'a' S 'b' | ε")?;
/// # let (options, strategies) = (Options::new(), Strategy::named("u-bu-bu,u-td-td")?);
/// # let parsers: Vec<_> = Parser::each(&grammar, &strategies, &options).collect::<Result<_, _>>()?;
/// let mut totals = Totals::default();
/// totals.add(&Comparison::new(&parsers, &grammar.sentence("a a b b", &options)?)?);
/// assert_eq!((totals.sentences(), totals.ranked().len()), (1, 2));
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Totals {
    sentences: usize,
    totals: Vec<Total>,
}

impl Totals {
    /// Adds one sentence, unless a run reached a limit.
    pub fn add(&mut self, comparison: &Comparison) {
        let new = |run: &Run| Total { strategy: run.strategy.clone(), ..Total::default() };
        self.totals.extend(comparison.runs.iter().skip(self.totals.len()).map(new));
        if !comparison.is_finished() {
            return;
        }
        self.sentences += 1;
        let sum =
            |total: Option<u64>, more: Option<u64>| more.map(|more| more + total.unwrap_or(0));
        for (total, run) in self.totals.iter_mut().zip(&comparison.runs) {
            total.accepted += usize::from(run.accepted == Some(true));
            total.items = sum(total.items, run.items());
            total.useful_items = sum(total.useful_items, run.useful_items);
            total.time += run.time;
        }
    }

    /// How many sentences are in the sums.
    pub fn sentences(&self) -> usize {
        self.sentences
    }

    /// The sums by rank. Time plays no part, so the order is the same on every run.
    pub fn ranked(&self) -> Vec<Total> {
        let rank = |items| {
            1 + self
                .totals
                .iter()
                .filter(|other| other.items.is_some_and(|other| other < items))
                .count()
        };
        let mut ranked: Vec<_> = self
            .totals
            .iter()
            .map(|total| Total { rank: total.items.map(rank), ..total.clone() })
            .collect();
        ranked.sort_by_key(|total| total.rank.unwrap_or(usize::MAX));
        ranked
    }
}
