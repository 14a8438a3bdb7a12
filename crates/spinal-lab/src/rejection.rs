//! Why a sentence was rejected, from the exact oracle and not from the strategy that ran.

use std::sync::Arc;

use serde::{Serialize, Serializer};
use spinal_deduce::Budget;
use spinal_grammar::Input;

use crate::front::{Selected, Selecting, Task};
use crate::oracle::WordOracle;
use crate::parse::Made;
use crate::{Cause, Error, Grammar, Sentence};

/// The cause of a rejection. Positions count from 0, and are serialised counting from 1.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Grammar, Options, Parser, Reason, Strategy};
/// let grammar = Grammar::from_text("S -> 'a' S 'b' | ε")?;
/// # let parser = Parser::new(&grammar, &Strategy::default(), &Options::new())?;
/// let rejection = parser.parse("a b b")?.rejection()?.expect("rejected");
/// assert!(matches!(rejection.reason, Reason::WrongWord { position: 2, .. }));
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[serde(tag = "reason", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Reason {
    /// The grammar has no use for a word.
    #[non_exhaustive]
    UnknownWord {
        /// Where it is.
        #[serde(serialize_with = "from_one")]
        position: usize,
        /// The word.
        word: String,
        /// Known words that are spelled nearly alike.
        near: Vec<String>,
    },
    /// The grammar knows a word, but has no tree for it, or none under its tag.
    #[non_exhaustive]
    UnusableWord {
        /// Where it is.
        #[serde(serialize_with = "from_one")]
        position: usize,
        /// The word.
        word: String,
    },
    /// Some sentence starts with all the words.
    Unfinished,
    /// No sentence has this word after the ones before it.
    #[non_exhaustive]
    WrongWord {
        /// Where it is.
        #[serde(serialize_with = "from_one")]
        position: usize,
        /// The word.
        word: String,
    },
    /// The grammar has no sentence.
    EmptyLanguage,
    /// There are derivations, but none whose features unify.
    #[non_exhaustive]
    Features {
        /// What clashes.
        clashes: Vec<String>,
    },
    /// There are derivations, but none with at most one wrapping adjunction on each spine.
    Restricted,
}

fn from_one<S: Serializer>(position: &usize, serializer: S) -> Result<S::Ok, S::Error> {
    (position + 1).serialize(serializer)
}

/// A rejection explained.
///
/// ```
/// # use spinal_lab as spinal;
/// # use spinal::{Grammar, Options, Parser, Strategy};
/// let grammar = Grammar::from_text("S -> 'a' S 'b' | ε")?;
/// # let parser = Parser::new(&grammar, &Strategy::default(), &Options::new())?;
/// let rejection = parser.parse("a b b")?.rejection()?.expect("rejected");
/// assert_eq!((rejection.viable_prefix, rejection.could_end), (2, true));
/// # Ok::<(), spinal::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Rejection {
    /// Its cause.
    #[serde(flatten)]
    pub reason: Reason,
    /// The length of the longest prefix that some sentence starts with, features aside.
    pub viable_prefix: usize,
    /// Exactly the words that can follow that prefix, in alphabetical order. They are not looked
    /// for where only features reject.
    pub next_words: Vec<String>,
    /// Whether that prefix is itself a sentence.
    pub could_end: bool,
    /// Whether all this is relative to the trees that the sentence selects from a large lexicon.
    pub relative_to_selection: bool,
    /// Whether there are features, which may rule out some of the next words.
    #[serde(skip)]
    pub features_aside: bool,
}

/// All that an explanation needs of a parse, so that the table can be dropped first.
pub(crate) struct Rejected {
    grammar: Grammar,
    sentence: Sentence,
    task: Arc<Task>,
    is_restricted: bool,
    /// Where only features reject.
    clashes: Option<Vec<String>>,
}

/// An oracle, the sentence in its terminals, and the selection that it is of if it is not the whole grammar's.
type Judge = (Arc<WordOracle>, Input, Option<Arc<dyn Selected>>);

impl Rejected {
    pub(crate) fn new(made: &Made, budget: &Budget) -> Result<Self, Error> {
        let Made { grammar, sentence, task, table, is_restricted, .. } = made;
        let clashes = table
            .clone()
            .forest()
            .map(|forest| task.grammar.clashes(&forest, budget))
            .transpose()?;
        Ok(Self {
            grammar: grammar.clone(),
            sentence: sentence.clone(),
            task: task.clone(),
            is_restricted: *is_restricted,
            clashes,
        })
    }

    pub(crate) fn explain(self, budget: &Budget) -> Result<Rejection, Error> {
        let (task, features_aside) = (&self.task, self.task.grammar.unifies());
        if let Some(clashes) = self.clashes {
            return Ok(Rejection {
                reason: Reason::Features { clashes },
                viable_prefix: task.words.len(),
                next_words: Vec::new(),
                could_end: true,
                relative_to_selection: false,
                features_aside,
            });
        }
        let (oracle, input, selection) = self.judge(budget)?;
        let diagnosis = oracle.oracle.diagnose(&input, budget)?;
        let position = diagnosis.viable_prefix;
        let reason = if let Some(&position) = task.unknown.first() {
            self.unknown(position)
        } else if oracle.oracle.is_language_empty() {
            Reason::EmptyLanguage
        } else if let Some(word) = task.words.get(position) {
            Reason::WrongWord { position, word: word.clone() }
        } else if !diagnosis.is_sentence {
            Reason::Unfinished
        } else if self.is_restricted {
            Reason::Restricted
        } else {
            return Err(
                task.blame("rejects a sentence of the grammar, so its rules are wrong".into())
            );
        };
        let mut next_words = match &selection {
            Some(selection) => diagnosis
                .next_words
                .iter()
                .map(|&word| selection.word_of(word).to_owned())
                .collect(),
            None => oracle.words(&diagnosis.next_words),
        };
        next_words.sort();
        next_words.dedup();
        Ok(Rejection {
            reason,
            viable_prefix: position,
            next_words,
            could_end: diagnosis.is_sentence,
            relative_to_selection: selection.is_some(),
            features_aside,
        })
    }

    fn unknown(&self, position: usize) -> Reason {
        let (word, known) = (self.task.words[position].clone(), self.grammar.words());
        if known.contains(&&*word)
            || (self.grammar.is_lexicalised() && known.contains(&&*word.to_lowercase()))
        {
            return Reason::UnusableWord { position, word };
        }
        Reason::UnknownWord { position, near: near_spellings(&word, known), word }
    }

    /// The whole grammar judges, unless its lexicon is too large, or took tags or defaults into account.
    fn judge(&self, budget: &Budget) -> Result<Judge, Error> {
        let (grammar, task) = (&self.grammar, &self.task);
        let is_special = grammar.is_lexicalised()
            && (self.sentence.tags().is_some() || !task.guessed.is_empty());
        match (!is_special).then(|| grammar.oracle(budget)) {
            Some(Ok(oracle)) => {
                let lower_case = |word: &String| {
                    oracle.terminals.get(&word.to_lowercase()).filter(|_| grammar.is_lexicalised())
                };
                let mut input = Input::default();
                task.words.iter().for_each(|word| {
                    input.push(oracle.terminals.get(word).or_else(|| lower_case(word)))
                });
                Ok((oracle, input, None))
            }
            Some(Err(error)) if !matches!(error.details(), Cause::LexiconTooLarge { .. }) => {
                Err(error)
            }
            _ => {
                // The trees that were dropped as unfit are the ones that show how far the sentence is right.
                let own = grammar.front().select(
                    &self.sentence,
                    Selecting { unify: false, prune: false },
                    budget,
                )?;
                Ok((
                    Arc::new(WordOracle::new(&own.grammar.lower(budget)?, budget)?),
                    own.input,
                    Some(own.grammar),
                ))
            }
        }
    }
}

/// The nearest few of `known`, if they are within a third of the word's letters or differ in case.
fn near_spellings(word: &str, known: Vec<&str>) -> Vec<String> {
    const SHOWN: usize = 3;
    let (word, letters) = (word.to_lowercase(), word.chars().count());
    let allowed = (letters + 1) / 3;
    let alike_in_length =
        known.into_iter().filter(|other| other.chars().count().abs_diff(letters) <= allowed);
    let mut near: Vec<_> = alike_in_length
        .map(|other| (strsim::osa_distance(&word, &other.to_lowercase()), other))
        .collect();
    near.retain(|&(distance, _)| distance <= allowed.min(3));
    near.sort_unstable();
    near.into_iter().take(SHOWN).map(|(_, other)| other.to_owned()).collect()
}
