//! Item tables in a versioned file, written and read as streams.

mod layout;
mod read;
mod stored;

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{Read, Write};
use std::path::Path;
use std::sync::Arc;

use flate2::Compression;
use flate2::write::GzEncoder;
use serde::Serialize;
use spinal_deduce::Budget;

use crate::compare::options_of;
use crate::parallel::{self, Share, Weighty};
use crate::{Cause, Error, Grammar, Listing, LoadOptions, Options, Parser, Sentence, Sentences};
use layout::MadeWith;
pub(crate) use stored::StoredTable;

/// Stored tables. Their items wait in a temporary file, so a snapshot of any size takes little memory.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Change, Diff, Grammar, Options, Parser, Sentence, Snapshot, Strategy};
/// let grammar = Grammar::from_text("S -> 'a' S 'b' | ε")?;
/// # let parser = Parser::new(&grammar, &Strategy::default(), &Options::new())?;
/// let sentences = [Ok(Sentence::from_words(["a", "b"]))];
/// let mut file = Vec::new();
/// let written = Snapshot::write(&[parser.clone()], sentences, true, &mut file)?;
/// let stored = Snapshot::read("in memory", &file[..], &Options::new())?;
/// for change in Diff::against(&stored, &[parser], stored.sentences(&grammar))? {
///     assert!(matches!(change?, Change::Paired(difference) if difference.same));
/// }
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Snapshot {
    made_with: MadeWith,
    pub(crate) tables: Vec<Arc<StoredTable>>,
}

/// How much [`Snapshot::write`] wrote.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Grammar, Options, Parser, Sentence, Snapshot, Strategy};
/// # let grammar = Grammar::from_text("S -> 'a' S 'b' | ε")?;
/// # let parser = Parser::new(&grammar, &Strategy::default(), &Options::new())?;
/// # let sentences = [Ok(Sentence::from_words(["a", "b"]))];
/// # let mut file = Vec::new();
/// # let written = Snapshot::write(&[parser.clone()], sentences, true, &mut file)?;
/// assert_eq!((written.tables, written.items), (1, parser.parse("a b")?.listing()?.size()));
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Written {
    /// The tables.
    pub tables: usize,
    /// Their items.
    pub items: u64,
}

impl Weighty for Listing {
    fn bytes(&self) -> usize {
        self.held
    }
}

impl Snapshot {
    /// Writes the table of each parser on each sentence, perhaps `compressed` with gzip. The first
    /// parser's options are stored with them. The monitor counts tables.
    pub fn write(
        parsers: &[Parser],
        sentences: impl Sentences,
        compressed: bool,
        mut file: impl Write,
    ) -> Result<Written, Error> {
        if compressed {
            let mut packed = GzEncoder::new(file, Compression::new(4));
            let written = write(parsers, sentences, &mut packed)?;
            return Ok(packed.finish().map(|_| written)?);
        }
        write(parsers, sentences, &mut file)
    }

    /// Reads and checks a whole file, compressed or not, within the options' limits.
    pub fn load(path: impl AsRef<Path>, options: &Options) -> Result<Self, Error> {
        Self::load_within(path.as_ref(), &options.budget())
    }

    pub(crate) fn load_within(path: &Path, budget: &Budget) -> Result<Self, Error> {
        let name = path.display().to_string();
        let file = File::open(path).map_err(|error| read::unreadable(&name, &error))?;
        read::snapshot(&name, file, budget)
    }

    /// [`Self::load`] for a stream, with a `name` for messages.
    pub fn read(name: &str, file: impl Read, options: &Options) -> Result<Self, Error> {
        read::snapshot(name, file, &options.budget())
    }

    /// Whether a file starts as a snapshot does, and not as a grammar.
    pub fn is_one(path: impl AsRef<Path>) -> bool {
        File::open(path).is_ok_and(read::starts_as_snapshot)
    }

    /// Its tables in turn.
    pub fn listings(&self) -> impl ExactSizeIterator<Item = Listing> {
        self.tables.iter().map(|table| table.listing(Budget::default()))
    }

    /// The names of its strategies, each once.
    pub fn strategies(&self) -> Vec<&str> {
        let (names, mut seen) =
            (self.tables.iter().map(|table| &*table.heading.strategy), BTreeSet::new());
        names.filter(|&name| seen.insert(name)).collect()
    }

    /// Its sentences, each as often as one strategy has it. Lattices are not stored, and give an error.
    pub fn sentences(&self, grammar: &Grammar) -> impl Sentences + use<> {
        let reader = grammar.reader().tagged(self.made_with.tagged);
        let of_first = self
            .tables
            .iter()
            .filter(|table| table.heading.strategy == self.tables[0].heading.strategy);
        let tables: Vec<_> = of_first.cloned().collect();
        let are_lattices = self.made_with.lattices;
        tables.into_iter().map(move |table| match are_lattices {
            true => Err(Cause::LatticesNotStored.into()),
            false => Ok(reader.read_argument(&table.heading.sentence)?),
        })
    }

    /// `given`, with the switches that were on when it was made.
    pub fn options(&self, given: &Options) -> Options {
        let (made, mut options) = (&self.made_with, given.clone());
        options.reduce |= made.reduce;
        options.restrict |= made.restrict;
        options.no_features |= made.no_features;
        options.only_useful |= made.useful;
        options
    }

    /// `given`, with the start symbol, root features and CCG rules that it was made with unless they are given.
    pub fn load_options(&self, given: &LoadOptions) -> LoadOptions {
        let mut options = given.clone();
        options.reading.start = options.reading.start.or_else(|| self.made_with.start.clone());
        options.reading.root_features =
            options.reading.root_features.or_else(|| self.made_with.root_features.clone());
        let rules = &mut options.reading.rules;
        rules.combinators = rules.combinators.take().or_else(|| self.made_with.combinators.clone());
        rules.degree = rules.degree.or(self.made_with.degree);
        rules.eisner |= self.made_with.eisner;
        options
    }

    /// Whether it holds only the items that are part of a derivation.
    pub fn is_only_useful(&self) -> bool {
        self.made_with.useful
    }
}

fn write(
    parsers: &[Parser],
    sentences: impl Sentences,
    file: &mut dyn Write,
) -> Result<Written, Error> {
    let options = options_of(parsers);
    let loaded =
        parsers.first().map(|first| first.grammar().origin().options.clone()).unwrap_or_default();
    let mut sentences = sentences.into_iter().peekable();
    let made_with = MadeWith {
        reduce: options.reduce,
        restrict: options.restrict,
        no_features: options.no_features,
        tagged: options.tagged,
        start: loaded.reading.start,
        root_features: loaded.reading.root_features,
        useful: options.only_useful,
        lattices: matches!(sentences.peek(), Some(Ok(first)) if first.lattice().is_some()),
        combinators: loaded.reading.rules.combinators,
        degree: loaded.reading.rules.degree,
        eisner: loaded.reading.rules.eisner,
    };
    let (jobs, parsers) = (parallel::each_with(sentences, parsers.len()), parsers.to_vec());
    let list = move |(sentence, parser): &(Sentence, usize), share: Share| {
        parsers[*parser].parse_within(sentence, 0, &share.budget())?.listing()
    };
    let (mut written, mut text) = (Written::default(), layout::file_start(&made_with));
    for done in parallel::counted(jobs, &options, Box::new(list)) {
        let listing = done?.1?;
        (written.tables, written.items) = (written.tables + 1, written.items + listing.size());
        text += &layout::table_start(&listing.heading, listing.size());
        for item in listing {
            layout::write_item(&item?, &mut text);
            if text.len() > stored::CHUNK_BYTES {
                file.write_all(text.as_bytes())?;
                text.clear();
            }
        }
        file.write_all((std::mem::take(&mut text) + layout::TABLE_END).as_bytes())?;
    }
    file.write_all((text + layout::FILE_END).as_bytes())?;
    Ok(written)
}
