//! What some sentences say of a grammar's weights, as a value that can be stored and added up.

use std::collections::BTreeMap;
use std::path::Path;

use serde::{Deserialize, Serialize};
use spinal_formats::{Diagnostic, Source};

use crate::{Cause, Error};

/// The version of the file.
const FORMAT: u32 = 1;

/// Why a sentence says nothing of the weights.
///
/// ```
/// # use spinal_lab as spinal;
/// assert_eq!(spinal::LeftOutReason::NoParse.to_string(), "no parse");
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, thiserror::Error)]
#[serde(tag = "reason", rename_all = "snake_case")]
#[non_exhaustive]
pub enum LeftOutReason {
    /// It has no derivation.
    #[error("no parse")]
    NoParse,
    /// All its derivations weigh 0.
    #[error("its weight is 0")]
    ZeroWeight,
    /// The sum over its derivations diverges.
    #[error("its weight is infinite")]
    InfiniteWeight,
    /// Its parse passed a limit.
    #[error("{limit}")]
    Limit {
        /// Which.
        limit: String,
    },
}

/// A sentence that training leaves out.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Grammar, LeftOutReason, Options, Sentence, Strategy, Training};
/// let grammar = Grammar::from_text("S -> 'a' | 'b'")?;
/// let training = Training::new(&grammar, &Strategy::default(), &Options::new())?;
/// let counts = training.count(&[Sentence::from_words(["c"]).with_line(7)])?;
/// let left_out = &counts.left_out()[0];
/// assert_eq!((left_out.line, &left_out.reason), (Some(7), &LeftOutReason::NoParse));
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct LeftOut {
    /// Its line, if it has one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub line: Option<usize>,
    /// Its text.
    pub sentence: String,
    /// Why.
    #[serde(flatten)]
    pub reason: LeftOutReason,
}

/// Some sentences that were counted together.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub(super) struct Batch {
    /// A checksum of their lines and words.
    pub(super) sentences: u32,
    /// Which shard they are, from 1, and of how many.
    pub(super) shard: Option<(usize, usize)>,
}

/// The expected uses of each weight in some sentences. Serialised as JSON, it is the file that
/// [`Self::load`] reads.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{ExpectedCounts, Grammar, Options, Sentence, Strategy, Training};
/// let grammar = Grammar::from_text("S -> 'a' | 'b'")?;
/// let mut training = Training::new(&grammar, &Strategy::default(), &Options::new())?;
/// let [a, b] = ["a", "b"].map(|word| Sentence::from_words([word]));
/// let mut counts = training.count(&[a.clone(), a.clone()])?.of_shard(0, 2);
/// counts.merge(&training.count(&[a, b])?.of_shard(1, 2))?;
/// assert_eq!(counts.counts(), [3.0, 1.0]);
/// training.update(&counts)?;
/// assert_eq!(training.text(), "S -> 'a' [0.75] | 'b' [0.25]");
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ExpectedCounts {
    spinal_counts: u32,
    /// A checksum of the grammar, weights and all.
    pub(super) grammar: u32,
    batches: Vec<Batch>,
    pub(super) log_likelihood: f64,
    pub(super) sentences: u64,
    pub(super) words: u64,
    pub(super) left_out: Vec<LeftOut>,
    pub(super) counts: Vec<f64>,
}

fn unlike<T>(fault: impl Into<String>) -> Result<T, Error> {
    Err(Cause::UnlikeCounts { fault: fault.into() }.into())
}

impl ExpectedCounts {
    pub(super) fn new(grammar: u32, weights: usize, batch: Batch) -> Self {
        Self {
            spinal_counts: FORMAT,
            grammar,
            batches: vec![batch],
            log_likelihood: 0.0,
            sentences: 0,
            words: 0,
            left_out: Vec::new(),
            counts: vec![0.0; weights],
        }
    }

    /// Reads a file of them.
    pub fn load(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::read(&Source::read(path)?)
    }

    /// Reads the text of such a file. Messages call it `name`.
    pub fn from_json(name: &str, text: &str) -> Result<Self, Error> {
        Self::read(&Source::from_text(name, text))
    }

    fn read(source: &Source) -> Result<Self, Error> {
        #[derive(Deserialize)]
        struct Version {
            spinal_counts: u32,
        }
        let fault = |message: String| Diagnostic::error(message).in_file(source.name());
        let damaged =
            |error| fault(format!("this is no file of expected counts, or a damaged one: {error}"));
        let Version { spinal_counts } = serde_json::from_str(source.text()).map_err(damaged)?;
        if spinal_counts != FORMAT {
            let message = format!(
                "these counts are in format {spinal_counts}, and this version reads format {FORMAT}"
            );
            return Err(fault(message).into());
        }
        let counts: Self = serde_json::from_str(source.text()).map_err(damaged)?;
        let mut shards = counts.batches.iter().filter_map(|batch| batch.shard);
        if counts.counts.iter().any(|&count| count < 0.0) {
            Err(fault("a count is negative".into()).into())
        } else if let Some((part, of)) = shards.find(|&(part, of)| part == 0 || part > of) {
            Err(fault(format!("there is no shard {part}/{of}")).into())
        } else {
            Ok(counts)
        }
    }

    /// Notes that its sentences are that [shard](crate::SentenceStream::shard) of a corpus, so that
    /// an update can tell if another is missing.
    #[must_use]
    pub fn of_shard(mut self, part: usize, of: usize) -> Self {
        self.batches.iter_mut().for_each(|batch| batch.shard = Some((part + 1, of)));
        self
    }

    /// Adds those of other sentences, under the same grammar and weights.
    pub fn merge(&mut self, other: &Self) -> Result<(), Error> {
        other.check_grammar(self.grammar, self.counts.len())?;
        if other.batches.iter().any(|batch| self.batches.contains(batch)) {
            return unlike("the counts of these sentences were given already");
        }
        self.batches.extend(&other.batches);
        self.log_likelihood += other.log_likelihood;
        self.sentences = self.sentences.saturating_add(other.sentences);
        self.words = self.words.saturating_add(other.words);
        self.left_out.extend_from_slice(&other.left_out);
        self.left_out.sort_by_key(|left_out| left_out.line);
        for (sum, count) in self.counts.iter_mut().zip(&other.counts) {
            *sum = (*sum + count).min(f64::MAX);
        }
        Ok(())
    }

    pub(super) fn check_grammar(&self, checksum: u32, weights: usize) -> Result<(), Error> {
        match (self.grammar, self.counts.len()) == (checksum, weights) {
            true => Ok(()),
            false => unlike("the counts are of another grammar, or of other weights"),
        }
    }

    /// Several corpora may be cut into as many shards, so each shard must be there equally often.
    pub(super) fn check_shards(&self) -> Result<(), Error> {
        let mut given = BTreeMap::<_, BTreeMap<_, usize>>::new();
        for (part, of) in self.batches.iter().filter_map(|batch| batch.shard) {
            *given.entry(of).or_default().entry(part).or_default() += 1;
        }
        for (of, parts) in given {
            if let Some(part) = (1..=of).find(|part| parts.get(part) < parts.values().max()) {
                return unlike(format!("the counts of shard {part}/{of} are missing"));
            }
        }
        Ok(())
    }

    /// For each production, in the file's order, its expected uses in all sentences together. For a
    /// TAG they are by site and then by choice, at the sites that get a `%site` line.
    pub fn counts(&self) -> &[f64] {
        &self.counts
    }

    /// The natural logarithm of the product of the sentences' weights.
    pub fn log_likelihood(&self) -> f64 {
        self.log_likelihood
    }

    /// How many sentences were counted.
    pub fn sentences(&self) -> u64 {
        self.sentences
    }

    /// The others.
    pub fn left_out(&self) -> &[LeftOut] {
        &self.left_out
    }
}
