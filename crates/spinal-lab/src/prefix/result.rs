//! What the correct-prefix experiment found, and on which inputs.

use serde::{Serialize, Serializer};
use spinal_deduce::Budget;

use crate::{Error, Strategy};

/// An input on which a strategy does not stop at the error.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Grammar, Options, PrefixExperiment, PrefixExtent, Strategy};
/// # let grammar = Grammar::from_text("S -> 'a' S 'b' | ε")?;
/// # let (strategies, options) = (Strategy::named("u-bu-bu,u-td-td")?, Options::new());
/// # let experiment = PrefixExperiment::search(&grammar, &strategies, PrefixExtent::UpTo(6), &options)?;
/// let witness = experiment.results[0].witness.as_ref().expect("bottom-up reads on");
/// assert_eq!(witness.read - witness.viable_prefix, witness.past());
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Witness {
    /// The words.
    #[serde(rename = "sentence", serialize_with = "spaced")]
    pub words: Vec<String>,
    /// How many the strategy reads.
    pub read: usize,
    /// How many some sentence starts with.
    pub viable_prefix: usize,
}

impl Witness {
    /// How many words are read past the viable prefix.
    pub fn past(&self) -> usize {
        self.read.saturating_sub(self.viable_prefix)
    }
}

/// What one strategy did.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Grammar, Options, PrefixExperiment, PrefixExtent, Strategy};
/// # let grammar = Grammar::from_text("S -> 'a' S 'b' | ε")?;
/// # let (strategies, options) = (Strategy::named("u-bu-bu,u-td-td")?, Options::new());
/// # let experiment = PrefixExperiment::search(&grammar, &strategies, PrefixExtent::UpTo(6), &options)?;
/// let top_down = &experiment.results[1];
/// assert!(top_down.witness.is_none() && top_down.exhaustive_to == Some(6));
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct PrefixResult {
    /// Its name.
    pub strategy: String,
    /// Whether the property holds on the inputs tried; none if a limit came before any witness.
    pub holds: Option<bool>,
    /// The shortest violation found. No input at all is a shorter one if it is at most one word
    /// longer than [`Self::exhaustive_to`].
    pub witness: Option<Witness>,
    /// The violation found that goes furthest past the error.
    pub furthest: Option<Witness>,
    /// Whether its authors claim the property, if they say.
    pub claimed: Option<bool>,
    /// Every input of up to this many words was covered; none if the sentences were given.
    pub exhaustive_to: Option<usize>,
    /// How many inputs were run in search of a witness. In a search, each stands for all that
    /// differ from it only by words that the grammar treats alike, or after its wrong word.
    pub inputs: u64,
    /// How many of those were longer than [`Self::exhaustive_to`].
    pub longer_inputs: u64,
    /// The number of words in the longest.
    pub longest_input: usize,
    /// The limit that stopped it, if one did. The other fields say what was found until then.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub limit: Option<Error>,
}

impl PrefixResult {
    pub(super) fn new(strategy: &Strategy, is_searched: bool) -> Self {
        Self {
            strategy: strategy.name().to_owned(),
            holds: None,
            witness: None,
            furthest: None,
            claimed: strategy.claims_correct_prefix(),
            exhaustive_to: is_searched.then_some(0),
            inputs: 0,
            longer_inputs: 0,
            longest_input: 0,
            limit: None,
        }
    }

    /// Counts `count` more inputs of `length` words, here and for whoever watches.
    pub(super) fn note_inputs(&mut self, count: usize, length: usize, budget: &Budget) {
        self.inputs += count as u64;
        self.longer_inputs += if self.exhaustive_to.is_some() { count as u64 } else { 0 };
        self.longest_input = self.longest_input.max(length);
        if let Some(monitor) = budget.monitor() {
            monitor.advance(count as u64);
        }
    }

    /// Notes that the inputs so far cover all of up to `length` words.
    pub(super) fn note_exhausted(&mut self, length: usize) {
        (self.exhaustive_to, self.longer_inputs) = (Some(length), 0);
    }

    pub(super) fn finish(self, limit: Option<Error>) -> Self {
        let is_known = self.witness.is_some() || limit.is_none();
        Self { holds: is_known.then_some(self.witness.is_none()), limit, ..self }
    }
}

fn spaced<S: Serializer>(words: &[String], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&words.join(" "))
}
