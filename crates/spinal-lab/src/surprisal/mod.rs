//! A grammar as a language model: the weights of prefixes, surprisal, and the likeliest next words.

mod next;
mod result;
mod tables;

use std::sync::Arc;
use std::time::{Duration, Instant};

use spinal_chart::forward::{Forecast, Plan};
use spinal_deduce::Budget;
use spinal_grammar::{Names, Terminal};

use crate::front::Selecting;
use crate::parallel::{self, Share};
use crate::{Cause, Error, Grammar, Options, Sentence, Sentences, Strategy, Weight};
pub use result::{NextWord, Surprisal};
use tables::Tables;

/// Why the prefixes of a grammar cannot be weighed. Its text says what to do.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Cause, Grammar, LanguageModel, Obstacle, Options, Strategy};
/// let grammar = Grammar::from_text("S -> S S [2] | 'a'")?;
/// let error = LanguageModel::new(&grammar, &Strategy::default(), &Options::new()).unwrap_err();
/// assert!(matches!(error.details(), Cause::NoSurprisal { obstacle: Obstacle::Divergence, .. }));
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Obstacle {
    /// The sum over all sentences is infinite.
    #[error(
        "its total weight diverges, so no sentence has a probability; make the alternatives of each \
         nonterminal or site add up to 1 or less, or a CCG's entries lighter"
    )]
    Divergence,
    /// It is infinite because no weight is stated.
    #[error(
        "it states no weights, so each of its infinitely many derivations weighs 1, and their total \
         diverges; write a probability after each alternative, as in `S -> \"a\" S [0.3] | \"b\" [0.7]`, \
         or train the grammar on sentences"
    )]
    NoWeights,
    /// Features rule out derivations in a way that no sum can follow.
    #[error(
        "a prefix weighs the sum over all its continuations, and features may rule out any of them; \
         write the features that matter into the categories, or leave all features aside"
    )]
    Features,
    /// Any word may follow a prefix, and the `words` select over `most` `things`.
    #[error(
        "any word may follow a prefix, so the whole lexicon is needed, and its {words} words \
         select over {most} {things}; keep only the entries that the study needs, or let one word stand \
         for each class of words"
    )]
    #[non_exhaustive]
    #[allow(missing_docs, reason = "each field is explained with its variant")]
    LexiconTooLarge { words: usize, most: usize, things: &'static str },
    /// The input is a lattice.
    #[error("a lattice has no one sequence of words; give each of its sentences by itself")]
    Lattice,
}

impl Obstacle {
    fn to(self, grammar: &Grammar) -> Error {
        Cause::NoSurprisal { grammar: grammar.name().into(), obstacle: self }.into()
    }
}

/// A grammar's distribution over sentences, read from left to right. Make it once; it is cheap to
/// clone, and threads may share it.
///
/// Every strategy gives the same numbers. `auto` finds all of a sentence's in one pass, and any
/// other makes a table for each prefix.
///
/// ```
/// # use spinal_lab as spinal;
/// use spinal::{Grammar, LanguageModel, Options, Strategy};
///
/// let grammar = Grammar::from_text("S -> S S [0.6] | 'a' [0.4]")?;
/// let model = LanguageModel::new(&grammar, &Strategy::named("auto")?[0], &Options::new())?;
/// assert_eq!(model.total_weight().to_string(), "0.666667");
/// assert_eq!(model.surprisal("a a")?.prefix_weights[2].to_string(), "0.266667");
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone)]
pub struct LanguageModel {
    grammar: Grammar,
    strategy: Strategy,
    options: Options,
    prepared: Arc<Prepared>,
    tables: Option<Arc<Tables>>,
}

struct Prepared {
    plan: Plan,
    words: Names<Terminal>,
    /// They count against every sentence.
    bytes: usize,
}

impl Prepared {
    fn new(grammar: &Grammar, options: &Options, budget: &Budget) -> Result<Self, Error> {
        let refusal = |obstacle: Obstacle| obstacle.to(grammar);
        if grammar.has_features() && !options.no_features {
            return Err(refusal(Obstacle::Features));
        }
        let whole = grammar.whole(budget).map_err(|error| match *error.details() {
            Cause::LexiconTooLarge { words, most, things } => {
                refusal(Obstacle::LexiconTooLarge { words, most, things })
            }
            _ => error,
        })?;
        let lowered = whole.front().lower_with_weights(budget)?;
        let normal =
            lowered.expect("a grammar with no lexicon has one LIG").normal(false, budget)?;
        let before = budget.held();
        let plan = Plan::new(&normal, budget)?.ok_or_else(|| {
            refusal(if grammar.is_weighted() { Obstacle::Divergence } else { Obstacle::NoWeights })
        })?;
        Ok(Self { plan, words: normal.vocabulary.terminals, bytes: budget.held() - before })
    }

    /// The weights of the prefixes and then of the sentence, up to the first that is zero. The
    /// next words, if any are wanted, go into `result`.
    fn read(&self, result: &mut Surprisal, budget: &Budget) -> Result<Vec<Weight>, Error> {
        let words: Vec<_> = result.words.iter().map(|word| self.words.get(word)).collect();
        let (mut weights, mut ahead) = (vec![self.plan.total()], words.iter());
        let note = |forecast: &Forecast| {
            if result.most_next > 0 {
                let (next, entropy) = next::likeliest(forecast, result.most_next, &self.words);
                budget.hold(80 * next.len());
                result.next.push(next);
                result.next_entropies.push(Some(entropy));
            }
            // After the last word comes the end.
            let wanted = ahead.next().map_or(Some(None), |word| word.map(Some));
            let found = forecast.iter().find(|(word, _)| Some(*word) == wanted);
            weights.push(found.map_or(Weight::ZERO, |&(_, weight)| weight));
        };
        self.plan.read(&words, note, budget)?;
        if result.most_next > 0 {
            result.next.resize(words.len() + 1, Vec::new());
            result.next_entropies.resize(words.len() + 1, None);
        }
        Ok(weights)
    }
}

impl LanguageModel {
    /// Does all the work that does not depend on the sentence, or says what [stands in the way](Obstacle).
    pub fn new(grammar: &Grammar, strategy: &Strategy, options: &Options) -> Result<Self, Error> {
        let prepared = Arc::new(Prepared::new(grammar, options, &options.budget())?);
        let tables = Tables::new(grammar, strategy, options)?.map(Arc::new);
        let (grammar, strategy, options) = (grammar.clone(), strategy.clone(), options.clone());
        Ok(Self { grammar, strategy, options, prepared, tables })
    }

    /// The same model under another strategy, with the work that they share not done again.
    pub fn under(&self, strategy: &Strategy) -> Result<Self, Error> {
        let tables = Tables::new(&self.grammar, strategy, &self.options)?.map(Arc::new);
        Ok(Self { strategy: strategy.clone(), tables, ..self.clone() })
    }

    /// [`Self::under`] with other options too, such as a new monitor after one was cancelled.
    pub fn with_options(&self, strategy: &Strategy, options: &Options) -> Result<Self, Error> {
        match self.options.prepare_alike(options) {
            true => Self { options: options.clone(), ..self.clone() }.under(strategy),
            false => Self::new(&self.grammar, strategy, options),
        }
    }

    /// Its grammar.
    pub fn grammar(&self) -> &Grammar {
        &self.grammar
    }

    /// Its strategy.
    pub fn strategy(&self) -> &Strategy {
        &self.strategy
    }

    /// The sum over all sentences, by which a weight is divided to give a probability.
    pub fn total_weight(&self) -> Weight {
        self.prepared.plan.total()
    }

    /// Reads a sentence, which is split into words as the command splits it.
    pub fn surprisal(&self, sentence: &str) -> Result<Surprisal, Error> {
        self.surprisal_of(&self.grammar.sentence(sentence, &self.options)?)
    }

    /// Reads a sentence that is already split. Its tags, if it has any, play no part.
    pub fn surprisal_of(&self, sentence: &Sentence) -> Result<Surprisal, Error> {
        self.within(sentence, &self.options.budget())
    }

    fn begun(&self, sentence: &Sentence) -> Surprisal {
        Surprisal {
            sentence: sentence.clone(),
            strategy: self.strategy.name().into(),
            line: sentence.line(),
            words: sentence.words().to_vec(),
            limit: None,
            prefix_weights: Vec::new(),
            weight: None,
            surprisals: Vec::new(),
            unknown_words: Vec::new(),
            next: Vec::new(),
            next_entropies: Vec::new(),
            most_next: self.options.next_words,
            time: Duration::ZERO,
        }
    }

    fn within(&self, sentence: &Sentence, budget: &Budget) -> Result<Surprisal, Error> {
        if sentence.lattice().is_some() {
            return Err(Obstacle::Lattice.to(&self.grammar));
        }
        let (started, mut result) = (Instant::now(), self.begun(sentence));
        budget.hold(self.prepared.bytes);
        if self.grammar.has_anchors() {
            let how = Selecting { unify: false, prune: false };
            let task = budget.briefly(|| self.grammar.front().select(sentence, how, budget))?;
            result.words = task.words;
        }
        let unknown = result.words.iter().filter(|word| self.prepared.words.get(word).is_none());
        result.unknown_words = unknown.cloned().collect();
        let weights = match &self.tables {
            None => self.prepared.read(&mut result, budget)?,
            Some(tables) => {
                (result.most_next > 0)
                    .then(|| self.prepared.read(&mut result, budget))
                    .transpose()?;
                tables.weights(&result.words, budget)?
            }
        };
        result.weigh(weights);
        Ok(Surprisal { time: started.elapsed(), ..result })
    }
}

impl Surprisal {
    /// Has each model read each sentence, on all threads and within one limit of memory.
    ///
    /// A sentence is answered without waiting for the next, and only a few are in memory at a time.
    /// A limit ends one result, which [has it](Self::limit). The monitor counts results.
    pub fn each<S: Sentences>(
        models: &[LanguageModel],
        sentences: S,
    ) -> impl Iterator<Item = Result<Self, Error>> + Send + use<S> {
        let options = models.first().map_or_else(Options::new, |first| first.options.clone());
        let jobs = parallel::each_with(sentences.into_iter(), models.len());
        let models: Arc<[LanguageModel]> = models.into();
        let shared = models.clone();
        let work = move |(sentence, model): &(Sentence, usize), share: Share| {
            shared[*model].within(sentence, &share.budget())
        };
        parallel::counted(jobs, &options, Box::new(work)).map(move |done| match done? {
            ((sentence, model), Err(limit)) if limit.ends_one_run() => {
                Ok(Self { limit: Some(limit), ..models[model].begun(&sentence) })
            }
            (_, result) => result,
        })
    }
}

impl std::fmt::Debug for LanguageModel {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (grammar, strategy) = (self.grammar.name(), self.strategy.name());
        formatter.debug_tuple("LanguageModel").field(&grammar).field(&strategy).finish()
    }
}
