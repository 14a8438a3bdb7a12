//! Weights from sentences, by expectation maximisation.
//!
//! After each update the grammar's own text is rewritten and read again. So what is parsed is always
//! what a file would hold, and training that is resumed from that file goes on as if never stopped.

mod counts;
mod parameters;

use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use serde::Serialize;
use spinal_deduce::Budget;

use crate::parallel::{self, Share, Weighty};
use crate::weights::Weighted;
use crate::{Cause, Error, Grammar, Options, Parser, Sentence, Strategy};
use counts::Batch;
pub use counts::{ExpectedCounts, LeftOut, LeftOutReason};
use parameters::Parameters;

/// A grammar whose weights are being fitted to sentences.
///
/// Productions are normalised by left side, and a TAG gets a distribution at each site. The limits of
/// the options apply to each sentence. Their monitor counts the different sentences of an iteration,
/// and if it cancels one, or any other error ends one, the weights stay those of the last.
///
/// ```
/// # use spinal_lab as spinal;
/// use spinal::{Grammar, Options, Sentence, Strategy, Training};
///
/// let grammar = Grammar::from_text("S -> 'a' S | 'a'  # one or more")?;
/// let mut training = Training::new(&grammar, &Strategy::named("auto")?[0], &Options::new())?;
/// let corpus = [Sentence::from_words(["a"]), Sentence::from_words(["a"; 7])];
/// let (first, second) = (training.iterate(&corpus)?, training.iterate(&corpus)?);
/// assert!(first.log_likelihood < second.log_likelihood);
/// assert_eq!(training.text(), "S -> 'a' S [0.75] | 'a' [0.25]  # one or more");
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone)]
pub struct Training {
    parameters: Arc<Parameters>,
    weights: Vec<f64>,
    text: String,
    /// For the grammar of that text.
    parser: Parser,
    smoothing: f64,
    iterations: usize,
}

/// One update of the weights, and how well those before it fitted.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Grammar, Options, Sentence, Strategy, Training};
/// let grammar = Grammar::from_text("S -> 'a' | 'b'")?;
/// let mut training = Training::new(&grammar, &Strategy::default(), &Options::new())?;
/// let first = training.iterate(&[Sentence::from_words(["a"]), Sentence::from_words(["c"])])?;
/// assert_eq!((first.iteration, first.sentences, first.unparsed), (1, 1, 1));
/// assert_eq!(first.log_likelihood, 0.5f64.ln());
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Iteration {
    /// Its number, from 1.
    pub iteration: usize,
    /// The natural logarithm of the product of the sentences' weights, before the update.
    pub log_likelihood: f64,
    /// How many sentences that is of.
    pub sentences: u64,
    /// The words in them.
    pub words: u64,
    /// How many others were left out.
    pub unparsed: usize,
    /// Those others.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub left_out: Vec<LeftOut>,
}

/// One sentence's log weight and the mean uses of some weights, or why it has none.
type Evidence = Result<(f64, Vec<(usize, f64)>), LeftOutReason>;

impl Weighty for Evidence {
    fn bytes(&self) -> usize {
        self.as_ref().map_or(0, |(_, means)| size_of_val(&means[..]))
    }
}

fn checksum<T: AsRef<str>>(texts: impl IntoIterator<Item = T>) -> u32 {
    let mut sum = flate2::Crc::new();
    texts.into_iter().for_each(|text| sum.update(text.as_ref().as_bytes()));
    sum.sum()
}

impl Training {
    /// Starts from the weights of `grammar`. Where those of a left side or a site add up to more
    /// than 1 they are scaled down, so that the likelihood never falls.
    pub fn new(grammar: &Grammar, strategy: &Strategy, options: &Options) -> Result<Self, Error> {
        if options.no_features && grammar.front().feature_grammar().is_some() {
            let reason = "without their features its productions cannot be told apart";
            return Err(Cause::Untrainable { grammar: grammar.name().into(), reason }.into());
        }
        let (parameters, weights) = Parameters::of(grammar, &options.budget())?;
        let (text, parser) = weighed(&parameters, &weights, strategy, options)?;
        let parameters = Arc::new(parameters);
        Ok(Self { parameters, weights, text, parser, smoothing: 0.0, iterations: 0 })
    }

    /// Adds `count` to each expected count, so that what the sentences lack keeps some weight. The
    /// likelihood may then fall. What is not positive and finite adds nothing.
    #[must_use]
    pub fn smoothing(self, count: f64) -> Self {
        Self { smoothing: if count.is_finite() { count.max(0.0) } else { 0.0 }, ..self }
    }

    /// The grammar with the present weights.
    pub fn grammar(&self) -> &Grammar {
        self.parser.grammar()
    }

    /// Its text, which is that of the given grammar but for the weights.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// [`Self::count`], and then [`Self::update`].
    pub fn iterate(&mut self, sentences: &[Sentence]) -> Result<Iteration, Error> {
        self.update(&self.count(sentences)?)
    }

    fn checksum(&self) -> u32 {
        let options = &self.parameters.grammar.origin().options.reading;
        let mut features = self.parser.unifies().to_string();
        if options.rules != Default::default() {
            features += &format!("{:?}", options.rules);
        }
        checksum(
            [&self.text, &features].into_iter().chain(&options.start).chain(&options.root_features),
        )
    }

    /// The expected counts of `sentences` under the present weights, found on the options' threads.
    pub fn count(&self, sentences: &[Sentence]) -> Result<ExpectedCounts, Error> {
        let mut copies = IndexMap::<_, Vec<usize>, FxBuildHasher>::default();
        for (place, sentence) in sentences.iter().enumerate() {
            // A lattice has no words to be known by.
            let key = (sentence.words(), sentence.tags(), sentence.lattice().map(|_| place));
            copies.entry(key).or_default().push(place);
        }
        let jobs: Vec<_> = copies.values().map(|places| Ok(sentences[places[0]].clone())).collect();
        let (parser, parameters) = (self.parser.clone(), self.parameters.clone());
        let work = move |sentence: &Sentence, share: Share| {
            evidence(&parser, &parameters, sentence, &share.budget())
        };
        let done =
            parallel::counted(Box::new(jobs.into_iter()), &self.parser.options, Box::new(work));
        let lines = sentences.iter().map(|one| format!("{} {one}\n", one.line().unwrap_or(0)));
        let batch = Batch { sentences: checksum(lines), shard: None };
        let mut all = ExpectedCounts::new(self.checksum(), self.parameters.count(), batch);
        let mut left_out = Vec::new();
        for (done, places) in done.zip(copies.values()) {
            let (sentence, evidence) = match done? {
                (sentence, Err(limit)) if limit.ends_one_run() => {
                    (sentence, Err(LeftOutReason::Limit { limit: limit.to_string() }))
                }
                (sentence, evidence) => (sentence, evidence?),
            };
            match evidence {
                Err(reason) => left_out.extend(places.iter().map(|&place| (place, reason.clone()))),
                Ok((log_weight, means)) => {
                    let times = places.len() as f64;
                    all.log_likelihood += times * log_weight;
                    all.sentences += places.len() as u64;
                    all.words += (places.len() * sentence.words().len()) as u64;
                    means.into_iter().for_each(|(number, mean)| all.counts[number] += times * mean);
                }
            }
        }
        left_out.sort_by_key(|&(place, _)| place);
        all.left_out.extend(left_out.into_iter().map(|(place, reason)| {
            let sentence = &sentences[place];
            LeftOut { line: sentence.line(), sentence: sentence.to_string(), reason }
        }));
        Ok(all)
    }

    /// Moves to the weights that make `counts` likeliest. They must be of the present weights.
    pub fn update(&mut self, counts: &ExpectedCounts) -> Result<Iteration, Error> {
        counts.check_grammar(self.checksum(), self.parameters.count())?;
        counts.check_shards()?;
        let smoothed = counts.counts.iter().map(|count| (count + self.smoothing).min(f64::MAX));
        let weights = self.parameters.maximise(smoothed, &self.weights);
        (self.text, self.parser) =
            weighed(&self.parameters, &weights, self.parser.strategy(), &self.parser.options)?;
        (self.weights, self.iterations) = (weights, self.iterations + 1);
        Ok(Iteration {
            iteration: self.iterations,
            log_likelihood: counts.log_likelihood,
            sentences: counts.sentences,
            words: counts.words,
            unparsed: counts.left_out.len(),
            left_out: counts.left_out.clone(),
        })
    }
}

/// The grammar's text with `weights`, and a parser for what that is read as.
fn weighed(
    parameters: &Parameters,
    weights: &[f64],
    strategy: &Strategy,
    options: &Options,
) -> Result<(String, Parser), Error> {
    let (given, text) = (&parameters.grammar, parameters.write(weights));
    let reading = given.origin().options.clone().format(parameters.text.format());
    let grammar = Grammar::from_text_with(given.name(), &text, &reading).ok();
    let grammar = grammar.filter(|grammar| grammar.rule_names() == given.rule_names());
    let reason = "with weights its text would be read differently, so it must be converted first";
    let grammar =
        grammar.ok_or_else(|| Cause::Untrainable { grammar: given.name().into(), reason })?;
    Ok((text, Parser::new(&grammar, strategy, options)?))
}

fn evidence(
    parser: &Parser,
    parameters: &Parameters,
    sentence: &Sentence,
    budget: &Budget,
) -> Result<Evidence, Error> {
    let made = parser.tabulate(sentence, true, budget)?;
    let Some(forest) = made.forest(budget)? else { return Ok(Err(LeftOutReason::NoParse)) };
    let uses = Weighted::new(&made, &forest, budget)?.uses(budget)?;
    let numbered = |(action, mean)| Some((parameters.number(&*made.task.grammar, action)?, mean));
    Ok(match uses.means() {
        Some(means) => Ok((uses.total.ln(), means.filter_map(numbered).collect())),
        None if uses.total.is_zero() => Err(LeftOutReason::ZeroWeight),
        None => Err(LeftOutReason::InfiniteWeight),
    })
}
