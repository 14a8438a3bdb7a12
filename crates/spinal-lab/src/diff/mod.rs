//! How two sets of tables differ, whether each is stored or comes from a parser.

mod difference;
mod groups;
mod summary;

use std::collections::{BTreeMap, VecDeque};
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};

use serde::Serialize;
use spinal_deduce::Budget;

use crate::compare::options_of;
use crate::parallel::{self, Share, Weighty};
use crate::snapshot::StoredTable;
use crate::{Cause, Error, Listing, Options, Parser, Sentence, Sentences, Snapshot};
pub use difference::{Difference, Tally};
pub use groups::Group;
pub use summary::{ChangedTable, DiffSummary};

/// One of the two things compared.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Change, Diff, Grammar, Options, Parser, Sentence, Side, Snapshot, Strategy};
/// # let grammar = Grammar::from_text("S -> 'a' S 'b' | ε")?;
/// # let parser = Parser::new(&grammar, &Strategy::default(), &Options::new())?;
/// # let sentences = [Ok(Sentence::from_words(["a", "b"]))];
/// # let mut file = Vec::new();
/// # let written = Snapshot::write(&[parser.clone()], sentences, true, &mut file)?;
/// # let stored = Snapshot::read("in memory", &file[..], &Options::new())?;
/// // `stored` has the table of `a b` alone.
/// let other = [Ok(Sentence::from_words(["a"]))];
/// for change in Diff::against(&stored, &[parser], other)? {
///     let Change::Unpaired(table) = change? else { unreachable!() };
///     assert_eq!(table.only_in == Side::Left, table.sentence == "a b");
/// }
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Side {
    /// The first, or the old.
    Left,
    /// The second, or the new.
    Right,
}

/// A table that only one side has.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Change, Diff, Grammar, Options, Parser, Sentence, Snapshot, Strategy};
/// # let grammar = Grammar::from_text("S -> 'a' S 'b' | ε")?;
/// # let parser = Parser::new(&grammar, &Strategy::default(), &Options::new())?;
/// # let sentences = [Ok(Sentence::from_words(["a", "b"]))];
/// # let mut file = Vec::new();
/// # let written = Snapshot::write(&[parser.clone()], sentences, true, &mut file)?;
/// # let stored = Snapshot::read("in memory", &file[..], &Options::new())?;
/// // `stored` has the table of `a b` alone.
/// let other = [Ok(Sentence::from_words(["a"]))];
/// for change in Diff::against(&stored, &[parser], other)? {
///     let Change::Unpaired(table) = change? else { unreachable!() };
///     assert!(["a", "a b"].contains(&&*table.sentence));
/// }
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Unpaired {
    /// The sentence.
    pub sentence: String,
    /// The strategy.
    pub strategy: String,
    same: bool,
    /// The side that has it.
    pub only_in: Side,
}

/// One step of a [`Diff`].
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Change, Diff, Grammar, Options, Parser, Sentence, Strategy};
/// # let parser = |text| Parser::new(&Grammar::from_text(text)?, &Strategy::default(), &Options::new());
/// # let [old, new] = [parser("S -> 'a'")?, parser("S -> 'a' | S 'b'")?];
/// # let sentences = [Ok(Sentence::from_words(["a", "b"]))];
/// let change = Diff::of_parsers(&[[old, new]], sentences)?.next().expect("one pair")?;
/// assert!(matches!(change, Change::Paired(difference) if !difference.same));
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Debug, Serialize)]
#[serde(untagged)]
pub enum Change {
    /// Two tables, which may be the same.
    Paired(Box<Difference>),
    /// A table with no partner.
    Unpaired(Unpaired),
}

impl Weighty for Change {
    fn bytes(&self) -> usize {
        match self {
            Self::Paired(difference) => difference.bytes(),
            Self::Unpaired(_) => 0,
        }
    }
}

/// Where a table comes from.
enum Origin {
    Stored(Arc<StoredTable>),
    Fresh(Box<(Parser, Sentence)>),
}

impl Origin {
    fn fresh(parser: &Parser, sentence: Sentence) -> Self {
        Self::Fresh(Box::new((parser.clone(), sentence)))
    }

    /// Its sentence and strategy.
    fn names(&self) -> (String, &str) {
        match self {
            Self::Stored(table) => (table.heading.sentence.clone(), &table.heading.strategy),
            Self::Fresh(fresh) => (fresh.1.to_string(), fresh.0.strategy().name()),
        }
    }

    fn listing(&self, budget: impl Fn() -> Budget) -> Result<Listing, Error> {
        match self {
            Self::Stored(table) => Ok(table.listing(budget())),
            Self::Fresh(fresh) => {
                fresh.0.parse_within(&fresh.1, 0, &budget())?.listing_within(budget())
            }
        }
    }
}

enum Job {
    Pair([Origin; 2]),
    Alone(Origin, Side),
}

impl Job {
    /// `spent` counts against the time limit.
    fn run(&self, share: Share, spent: Duration) -> Result<Change, Error> {
        let [left, right] = match self {
            Self::Pair(origins) => origins,
            Self::Alone(origin, only_in) => {
                let (sentence, strategy) = origin.names();
                return Ok(Change::Unpaired(Unpaired {
                    sentence,
                    strategy: strategy.into(),
                    same: false,
                    only_in: *only_in,
                }));
            }
        };
        let left = left.listing(|| share.budget().after(spent))?;
        let right = right.listing(|| {
            let budget = share.budget().after(spent);
            budget.hold(left.held);
            budget
        })?;
        Ok(Change::Paired(Box::new(Difference::new(left, right)?)))
    }
}

/// Pairs each of `right` with a stored table of its sentence: one of its strategy, or else one of a
/// strategy that is not among `strategies`, those of the right side.
fn pair_up(
    stored: &Snapshot,
    strategies: Vec<String>,
    mut right: Box<dyn Iterator<Item = Result<Origin, Error>> + Send>,
) -> impl Iterator<Item = Result<Job, Error>> + use<> {
    let (mut unpaired, mut places) = (BTreeMap::new(), BTreeMap::<_, VecDeque<_>>::new());
    for (place, table) in stored.tables.iter().enumerate() {
        places.entry(table.heading.sentence.clone()).or_default().push_back(place);
        unpaired.insert(place, table.clone());
    }
    std::iter::from_fn(move || {
        let Some(next) = right.next() else {
            return unpaired
                .pop_first()
                .map(|(_, table)| Ok(Job::Alone(Origin::Stored(table), Side::Left)));
        };
        Some(next.map(|origin| {
            let (sentence, strategy) = origin.names();
            let partner = places.get_mut(&sentence).and_then(|places| {
                let of = |place: &usize| &unpaired[place].heading.strategy;
                let exact = places.iter().position(|place| of(place) == strategy);
                let found = exact
                    .or_else(|| places.iter().position(|place| !strategies.contains(of(place))));
                unpaired.remove(&places.remove(found?)?)
            });
            match partner {
                Some(table) => Job::Pair([Origin::Stored(table), origin]),
                None => Job::Alone(origin, Side::Right),
            }
        }))
    })
}

/// The differences between two sets of tables, as a stream. The monitor counts tables.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Diff, Grammar, Options, Parser, Sentence, Strategy};
/// let parser = |text| Parser::new(&Grammar::from_text(text)?, &Strategy::default(), &Options::new());
/// let [old, new] = [parser("S -> 'a'")?, parser("S -> 'a' | S 'b'")?];
/// let sentences = [Ok(Sentence::from_words(["a", "b"]))];
/// let changes: Vec<_> = Diff::of_parsers(&[[old, new]], sentences)?.collect::<Result<_, _>>()?;
/// assert_eq!(changes.len(), 1);
/// # Ok::<(), spinal::Error>(())
/// ```
pub struct Diff(Box<dyn Iterator<Item = Result<Change, Error>> + Send>);

impl Diff {
    /// With `started`, the time limit is that of all jobs together.
    fn new(
        jobs: impl Iterator<Item = Result<Job, Error>> + Send + 'static,
        options: &Options,
        started: Option<Instant>,
    ) -> Self {
        let work = move |job: &Job, share: Share| {
            job.run(share, started.map_or(Duration::ZERO, |at| at.elapsed()))
        };
        Self(Box::new(
            parallel::counted(Box::new(jobs), options, Box::new(work)).map(|done| done?.1),
        ))
    }

    /// Two snapshot files, within one limit of time. Tables are paired by sentence and strategy, and
    /// then by sentence alone.
    pub fn of_files(
        left: impl AsRef<Path>,
        right: impl AsRef<Path>,
        options: &Options,
    ) -> Result<Self, Error> {
        let (started, budget) = (Instant::now(), options.budget());
        let left = Snapshot::load_within(left.as_ref(), &budget)?;
        Self::of_stored(&left, &Snapshot::load_within(right.as_ref(), &budget)?, options, started)
    }

    /// [`Self::of_files`] for snapshots that were read.
    pub fn of_snapshots(
        left: &Snapshot,
        right: &Snapshot,
        options: &Options,
    ) -> Result<Self, Error> {
        Self::of_stored(left, right, options, Instant::now())
    }

    fn of_stored(
        left: &Snapshot,
        right: &Snapshot,
        options: &Options,
        started: Instant,
    ) -> Result<Self, Error> {
        if left.is_only_useful() != right.is_only_useful() {
            return Err(Cause::UnlikeTables.into());
        }
        let strategies = right.strategies().into_iter().map(str::to_owned).collect();
        let tables = right.tables.clone().into_iter().map(|table| Ok(Origin::Stored(table)));
        Ok(Self::new(pair_up(left, strategies, Box::new(tables)), options, Some(started)))
    }

    /// A snapshot, on the left, and what `parsers` make of `sentences` now.
    pub fn against(
        stored: &Snapshot,
        parsers: &[Parser],
        sentences: impl Sentences,
    ) -> Result<Self, Error> {
        let (options, parsers) = (options_of(parsers), parsers.to_vec());
        if stored.is_only_useful() != options.only_useful {
            return Err(Cause::UnlikeTables.into());
        }
        let strategies = parsers.iter().map(|parser| parser.strategy().name().into()).collect();
        let jobs = parallel::each_with(sentences.into_iter(), parsers.len());
        let fresh = jobs.map(move |job| {
            job.map(|(sentence, parser)| Origin::fresh(&parsers[parser], sentence))
        });
        Ok(Self::new(pair_up(stored, strategies, Box::new(fresh)), &options, None))
    }

    /// Each pair of parsers on each sentence: two strategies, or two versions of a grammar. The
    /// right side splits a sentence anew, since its grammar may have other words.
    pub fn of_parsers(pairs: &[[Parser; 2]], sentences: impl Sentences) -> Result<Self, Error> {
        let (options, pairs) = (options_of(pairs.as_flattened()), pairs.to_vec());
        if pairs
            .as_flattened()
            .iter()
            .any(|parser| parser.options.only_useful != options.only_useful)
        {
            return Err(Cause::UnlikeTables.into());
        }
        let jobs = parallel::each_with(sentences.into_iter(), pairs.len()).map(move |job| {
            let (sentence, pair) = job?;
            let [left, right] = &pairs[pair];
            let anew = right.grammar().reader().resplit(&sentence);
            Ok(Job::Pair([Origin::fresh(left, sentence), Origin::fresh(right, anew)]))
        });
        Ok(Self::new(jobs, &options, None))
    }
}

impl Iterator for Diff {
    type Item = Result<Change, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        self.0.next()
    }
}
