//! What a language model says of one sentence.

use std::f64::consts::LN_2;
use std::time::Duration;

use serde::{Serialize, Serializer};

use crate::parallel::Weighty;
use crate::{Error, Sentence, Weight};

/// How likely a sentence is, word by word. If a limit was reached, its lists of numbers are empty.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Grammar, LanguageModel, Options, Strategy};
/// let grammar = Grammar::from_text("S -> 'a' S [0.25] | 'b' [0.75]")?;
/// # let model = LanguageModel::new(&grammar, &Strategy::named("auto")?[0], &Options::new())?;
/// let result = model.surprisal("a b a")?;
/// assert!((result.surprisals[0].unwrap() - 2.0).abs() < 1e-12);
/// // No sentence goes on after `b`, so the end has no surprisal at all.
/// assert_eq!(result.surprisals[2..], [Some(f64::INFINITY), None]);
/// assert_eq!(result.impossible(), Some(2));
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Surprisal {
    /// The sentence.
    #[serde(serialize_with = "crate::run::as_text")]
    pub sentence: Sentence,
    /// The strategy.
    pub strategy: String,
    /// The sentence's line.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub line: Option<usize>,
    /// The words that positions count. A token of the sentence may have been split.
    pub words: Vec<String>,
    /// The limit that was reached.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limit: Option<Error>,
    /// For 0 to all of the words, the sum over the sentences that start with them.
    #[serde(rename = "log_prefix_weights", skip_serializing_if = "Vec::is_empty")]
    pub prefix_weights: Vec<Weight>,
    /// The sum over the sentence's derivations.
    #[serde(rename = "log_weight", skip_serializing_if = "Option::is_none")]
    pub weight: Option<Weight>,
    /// In bits, for each word and then the end. It is infinite for the first that no sentence
    /// allows, and after that there is none.
    #[serde(serialize_with = "bits", skip_serializing_if = "Vec::is_empty")]
    pub surprisals: Vec<Option<f64>>,
    /// The words that the grammar lacks.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub unknown_words: Vec<String>,
    /// If [`Options::next_words`](crate::Options::next_words) asked for any: after 0 to all of the
    /// words, the likeliest next ones. Equal ones are in the order of their spelling, the end first.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub next: Vec<Vec<NextWord>>,
    /// Beside those, the entropy in bits of all next words, unless the prefix weighs nothing.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub next_entropies: Vec<Option<f64>>,
    /// How many next words were asked for.
    #[serde(skip)]
    pub most_next: usize,
    /// The time that it took, without the model's preparation.
    #[serde(skip)]
    pub time: Duration,
}

/// A word that can follow a prefix.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Grammar, LanguageModel, Options, Strategy};
/// let grammar = Grammar::from_text("S -> 'a' S [0.25] | ε [0.75]")?;
/// let options = Options::new().next_words(2);
/// let model = LanguageModel::new(&grammar, &Strategy::named("auto")?[0], &options)?;
/// let [end, word] = &model.surprisal("a")?.next[1][..] else { panic!("two were asked for") };
/// assert_eq!((end.word.as_deref(), word.word.as_deref()), (None, Some("a")));
/// assert!((word.probability - 0.25).abs() < 1e-12);
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct NextWord {
    /// The word, or none for the end of the sentence.
    pub word: Option<String>,
    /// Its probability after the prefix.
    pub probability: f64,
    /// The same as a surprisal in bits, which does not underflow.
    pub surprisal: f64,
}

fn bits<S: Serializer>(all: &[Option<f64>], serializer: S) -> Result<S::Ok, S::Error> {
    #[derive(Serialize)]
    #[serde(untagged)]
    enum Bits {
        Finite(f64),
        Infinite(&'static str),
    }
    let one =
        |bits: f64| if bits.is_finite() { Bits::Finite(bits) } else { Bits::Infinite("infinite") };
    serializer.collect_seq(all.iter().map(|bits| bits.map(one)))
}

/// The surprisal of going from one weight to another. What is certain has 0, whatever the rounding.
pub(super) fn between(before: Weight, after: Weight) -> f64 {
    const ROUNDING: f64 = 1e-13;
    let bits = -(after / before).ln() / LN_2;
    if bits < ROUNDING { 0.0 } else { bits }
}

impl Surprisal {
    /// The place, from 0, of the first word that no sentence allows, or that of the end if the
    /// words only begin a sentence. Sentences that weigh nothing do not count.
    pub fn impossible(&self) -> Option<usize> {
        self.surprisals.iter().position(|bits| bits.is_none_or(f64::is_infinite))
    }

    /// The sentence's weight over the grammar's total.
    pub fn probability(&self) -> Option<Weight> {
        Some(self.weight? / *self.prefix_weights.first()?)
    }

    /// The sum of the surprisals, which is that of the whole sentence.
    pub fn bits(&self) -> Option<f64> {
        self.probability().map(|probability| between(Weight::ONE, probability))
    }

    /// Takes the weights of the prefixes and then of the sentence. Those left out are zero.
    pub(super) fn weigh(&mut self, mut weights: Vec<Weight>) {
        weights.resize(self.words.len() + 2, Weight::ZERO);
        let surprisal = |pair: &[Weight]| (!pair[0].is_zero()).then(|| between(pair[0], pair[1]));
        self.surprisals = weights.windows(2).map(surprisal).collect();
        (self.weight, self.prefix_weights) = (weights.pop(), weights);
    }
}

impl Weighty for Surprisal {
    fn bytes(&self) -> usize {
        192 * self.words.len() + 80 * self.next.iter().map(Vec::len).sum::<usize>()
    }
}
