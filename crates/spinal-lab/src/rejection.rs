//! Why a sentence was rejected, from the exact oracle and not from the strategy that ran.

use std::sync::Arc;

use spinal_deduce::{Budget, Limits};
use spinal_formats::Sentence;
use spinal_grammar::lig::Oracle;
use spinal_grammar::{Input, Names, Terminal};

use crate::grammar::words_of;
use crate::lowered::Lowered;
use crate::task::Task;
use crate::{Error, Outcome, Parser};

/// The cause of a rejection. Positions count from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Reason {
    /// The grammar has no use for a word.
    UnknownWord {
        /// Where it is.
        position: usize,
        /// The word.
        word: String,
        /// Known words that are spelled nearly alike.
        near: Vec<String>,
    },
    /// The grammar knows a word, but has no tree for it, or none under its tag.
    UnusableWord {
        /// Where it is.
        position: usize,
        /// The word.
        word: String,
    },
    /// Some sentence starts with all the words.
    Unfinished,
    /// No sentence has this word after the ones before it.
    WrongWord {
        /// Where it is.
        position: usize,
        /// The word.
        word: String,
    },
    /// The grammar has no sentence.
    EmptyLanguage,
    /// There are derivations, but none whose features unify.
    Features(Vec<String>),
    /// There are derivations, but none that `--restrict` keeps.
    Restricted,
}

/// A rejection explained.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rejection {
    /// Its cause.
    pub reason: Reason,
    /// The length of the longest prefix that some sentence starts with, features aside.
    pub viable_prefix: usize,
    /// Exactly the words that can follow that prefix, in alphabetical order. They are not looked
    /// for where only features reject.
    pub next_words: Vec<String>,
    /// Whether that prefix is itself a sentence.
    pub could_end: bool,
    /// Whether all this is relative to the trees that the sentence selects from a large lexicon.
    pub relative: bool,
    /// Whether there are features, which may rule out some of the next words.
    pub features_aside: bool,
}

/// An oracle with the spellings of its terminals.
pub(crate) struct WordOracle {
    pub(crate) oracle: Oracle,
    pub(crate) terminals: Names<Terminal>,
}

impl WordOracle {
    pub(crate) fn new(grammar: &Lowered, budget: &Budget) -> Result<Self, Error> {
        Ok(Self {
            oracle: Oracle::new(&grammar.normal, budget)?,
            terminals: grammar.normal.vocabulary.terminals.clone(),
        })
    }

    pub(crate) fn words(&self, terminals: &[Terminal]) -> Vec<String> {
        terminals.iter().map(|&terminal| self.terminals.name(terminal).to_owned()).collect()
    }
}

impl Parser {
    /// Why this parser rejected `sentence` with `outcome`.
    pub fn explain(
        &self,
        sentence: &Sentence,
        outcome: &Outcome,
        limits: Limits,
    ) -> Result<Rejection, Error> {
        if outcome.featureless_derivations.as_ref().is_some_and(|count| !count.is_zero()) {
            let reason = Reason::Features(outcome.clashes.clone());
            return Ok(Rejection {
                reason,
                viable_prefix: outcome.words,
                next_words: Vec::new(),
                could_end: true,
                relative: false,
                features_aside: true,
            });
        }
        let task = Task::new(self, sentence, limits)?;
        let whole = self.whole_oracle(&task, sentence)?;
        let (oracle, input, selection) = match (whole, self.grammar.rich()) {
            (Some((oracle, input)), _) => (oracle, input, None),
            (None, Some(grammar)) => {
                // The trees that were dropped as unfit are the ones that show how far the sentence is right.
                let selection = grammar.select_unpruned(&words_of(sentence), &task.budget)?;
                let lowered = Lowered::of_tag(selection.tag(), false, &task.budget)?;
                (
                    Arc::new(WordOracle::new(&lowered, &task.budget)?),
                    selection.input().clone(),
                    Some(selection),
                )
            }
            (None, None) => unreachable!("only a lexicon can be too large"),
        };
        let diagnosis = oracle.oracle.diagnose(&input, &task.budget)?;
        let position = diagnosis.viable_prefix;
        let reason = if let Some(&position) = task.unknown_words().first() {
            let word = task.words[position].clone();
            let known = self.grammar.words();
            if known.contains(&&*word)
                || (self.grammar.is_lexicalised() && known.contains(&&*word.to_lowercase()))
            {
                Reason::UnusableWord { position, word }
            } else {
                Reason::UnknownWord { position, near: near_spellings(&word, known), word }
            }
        } else if oracle.oracle.is_language_empty() {
            Reason::EmptyLanguage
        } else if let Some(word) = task.words.get(position) {
            Reason::WrongWord { position, word: word.clone() }
        } else if !diagnosis.is_sentence {
            Reason::Unfinished
        } else if self.is_restricted() {
            Reason::Restricted
        } else {
            return Err(Error::Usage(format!(
                "{} rejects a sentence of the grammar, so its schema is wrong",
                self.strategy.name()
            )));
        };
        let mut next_words = match &selection {
            Some(selection) => diagnosis
                .next_words
                .iter()
                .map(|&terminal| selection.word_of(terminal).to_owned())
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
            relative: selection.is_some(),
            features_aside: self.unifies(),
        })
    }

    /// The oracle of the whole grammar with the sentence in its terminals, unless the lexicon is
    /// too large for that, or took tags or defaults into account.
    fn whole_oracle(
        &self,
        task: &Task,
        sentence: &Sentence,
    ) -> Result<Option<(Arc<WordOracle>, Input)>, Error> {
        let guessed = task
            .selection
            .as_ref()
            .is_some_and(|selection| selection.guessed_words().next().is_some());
        if self.grammar.is_lexicalised() && (sentence.tags.is_some() || guessed) {
            return Ok(None);
        }
        if self.oracle.get().is_none() {
            let oracle = match Lowered::new(&self.grammar, false, &task.budget) {
                Err(Error::Usage(_)) => return Ok(None),
                lowered => Arc::new(WordOracle::new(&lowered?, &task.budget)?),
            };
            self.oracle.get_or_init(|| oracle);
        }
        let oracle = self.oracle.wait();
        let lower_case = |word: &String| {
            oracle.terminals.get(&word.to_lowercase()).filter(|_| self.grammar.is_lexicalised())
        };
        let mut input = Input::default();
        task.words
            .iter()
            .for_each(|word| input.push(oracle.terminals.get(word).or_else(|| lower_case(word))));
        Ok(Some((oracle.clone(), input)))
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
