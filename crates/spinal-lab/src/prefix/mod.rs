//! The correct-prefix experiment: how far a strategy reads, against the oracle's error position.
//!
//! A strategy reads from left to right, so what it does on an input is settled on the way to its
//! first wrong word. It is therefore enough to ask, after each viable prefix, whether the words that
//! it can read are those that the oracle allows. Features play no part.
//!
//! `viable` has the oracle's answers, `reader` the strategy's, and `search` compares them.

mod reader;
mod result;
mod search;
mod viable;

use serde::Serialize;
use spinal_deduce::Budget;

pub use result::{PrefixResult, Witness};
pub use search::PrefixExtent;

use crate::front::Selecting;
use crate::oracle::WordOracle;
use crate::parallel::{self, Share, Weighty};
use crate::{Error, Grammar, Options, Parser, Sentence, Sentences, Strategy};
use viable::ViablePrefixes;

/// How far each of some strategies reads. The monitor counts the inputs run.
///
/// The limits are those of one strategy's whole search, or of one given sentence. A limit is no
/// error: that strategy's result has it, beside what was found before.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Grammar, Options, PrefixExperiment, PrefixExtent, Strategy};
/// let grammar = Grammar::from_text("S -> 'a' S 'b' | ε")?;
/// let (strategies, options) = (Strategy::named("u-bu-bu,u-td-td")?, Options::new());
/// let experiment = PrefixExperiment::search(&grammar, &strategies, PrefixExtent::UpTo(6), &options)?;
/// assert_eq!([0, 1].map(|place| experiment.results[place].holds), [Some(false), Some(true)]);
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Debug, Serialize)]
#[serde(transparent)]
#[non_exhaustive]
pub struct PrefixExperiment {
    /// One for each strategy.
    pub results: Vec<PrefixResult>,
    /// How far the search was to go; none if the sentences were given.
    #[serde(skip)]
    pub extent: Option<PrefixExtent>,
    /// Whether the grammar has features, which play no part.
    #[serde(skip)]
    pub features_aside: bool,
    /// Whether each sentence was judged by the trees that it selects.
    #[serde(skip)]
    pub by_selection: bool,
}

/// The inputs on which strategies are tried, with all that they can share.
enum Inputs {
    /// Shortest first, each with its viable prefix.
    Given(Vec<(Sentence, usize)>),
    Searched(Box<ViablePrefixes>, PrefixExtent),
}

impl Weighty for PrefixResult {}

impl PrefixExperiment {
    /// Tries the strings over the grammar's words, shortest first, as far as `extent` says.
    pub fn search(
        grammar: &Grammar,
        strategies: &[Strategy],
        extent: PrefixExtent,
        options: &Options,
    ) -> Result<Self, Error> {
        let budget = &options.budget();
        let whole = grammar.whole(budget)?;
        let normal = whole.lower(budget)?.normal(false, budget)?;
        let representatives = match whole.front().templates() {
            Some(tag) => tag.representative_words(budget)?,
            None => normal.representative_words(budget)?,
        };
        let inputs = Inputs::Searched(
            Box::new(ViablePrefixes::new(&normal, representatives, budget)?),
            extent,
        );
        let results = inputs.try_each(whole, strategies, options)?;
        Ok(Self {
            results,
            extent: Some(extent),
            features_aside: grammar.has_features(),
            by_selection: false,
        })
    }

    /// Tries these sentences. Under a lexicon, each is judged by the trees that it selects.
    pub fn on(
        grammar: &Grammar,
        strategies: &[Strategy],
        sentences: impl Sentences,
        options: &Options,
    ) -> Result<Self, Error> {
        let (mut inputs, held) = (Vec::new(), options.budget());
        for sentence in sentences {
            let (sentence, budget) = (sentence?, &options.budget());
            crate::lattice::refuse(&sentence, "the correct-prefix test")?;
            held.hold(256 + 64 * sentence.words().len());
            budget.check_memory(held.held())?;
            let task = grammar.front().select(
                &sentence,
                Selecting { unify: false, prune: true },
                budget,
            )?;
            let oracle = match grammar.is_lexicalised() {
                true => WordOracle::new(&task.grammar.lower(budget)?, budget)?.into(),
                false => grammar.oracle(budget)?,
            };
            inputs.push((sentence, oracle.oracle.viable_prefix(&task.input, budget)?));
        }
        inputs.sort_by_key(|(sentence, _)| sentence.words().len());
        let results = Inputs::Given(inputs).try_each(grammar.clone(), strategies, options)?;
        Ok(Self {
            results,
            extent: None,
            features_aside: grammar.has_features(),
            by_selection: grammar.is_lexicalised(),
        })
    }
}

impl Inputs {
    fn try_each(
        self,
        grammar: Grammar,
        strategies: &[Strategy],
        options: &Options,
    ) -> Result<Vec<PrefixResult>, Error> {
        let featureless = options.clone().no_features(true);
        let try_one = move |strategy: &Strategy, share: Share| {
            let (mut result, budget) =
                (PrefixResult::new(strategy, matches!(self, Self::Searched(..))), share.budget());
            let parser = Parser::within(&grammar, strategy, &featureless, &budget);
            match parser.and_then(|parser| self.fill(&mut result, &parser, share, &budget)) {
                Err(limit) if limit.is_limit() && !share.falls_short(&limit) => {
                    Ok(result.finish(Some(limit)))
                }
                ended => ended.map(|()| result.finish(None)),
            }
        };
        options.monitor.begin(None);
        let jobs = Box::new(Vec::from(strategies).into_iter().map(Ok));
        parallel::in_order(jobs, options, Box::new(try_one)).map(|done| done?.1).collect()
    }

    fn fill(
        &self,
        result: &mut PrefixResult,
        parser: &Parser,
        share: Share,
        budget: &Budget,
    ) -> Result<(), Error> {
        match self {
            Self::Searched(viable, extent) => {
                let mut reader = reader::reader(parser, viable.words(), budget)?;
                search::search(viable, &mut *reader, *extent, result, budget)
            }
            Self::Given(inputs) => inputs.iter().try_for_each(|(sentence, viable_prefix)| {
                let made = parser.tabulate(sentence, false, &share.budget())?;
                result.note_inputs(1, sentence.words().len(), budget);
                if made.verdict.read != *viable_prefix {
                    let (words, read) = (made.task.words.clone(), made.verdict.read);
                    let witness = Witness { words, read, viable_prefix: *viable_prefix };
                    if result.furthest.as_ref().is_none_or(|one| one.past() < witness.past()) {
                        result.furthest = Some(witness.clone());
                    }
                    result.witness.get_or_insert(witness);
                }
                Ok(())
            }),
        }
    }
}
