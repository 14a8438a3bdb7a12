//! The searches that explain a rejection.
//!
//! Each may cost far more than the verdict, so they have an allowance of steps and are given up
//! past it. Steps, unlike time, are the same on every run.

use std::sync::Arc;

use spinal_deduce::{Budget, LimitReached};
use spinal_grammar::Input;

use super::spelling::near_spellings;
use super::{Fragment, Reason, Rejection, fragments};
use crate::front::{Selecting, Task};
use crate::oracle::WordOracle;
use crate::parse::Made;
use crate::{Cause, Error, Grammar, Sentence};

/// The allowance beyond the verdict's own steps, which takes up to a fifth of a second.
const STEPS_FOR_ANY: u64 = 2_000_000;
const STEPS_FOR_A_WORD: u64 = 500;

/// All that an explanation needs of a parse, so that the table can be dropped first.
pub(crate) struct Rejected {
    grammar: Grammar,
    sentence: Sentence,
    task: Arc<Task>,
    is_restricted: bool,
    /// The steps left to find the reason, and those for the parts of the sentence.
    for_reason: u64,
    for_parts: u64,
    /// Where only features reject.
    clashes: Option<Vec<String>>,
    /// Whether it is certain that features are not to blame.
    has_no_derivation: bool,
}

/// How far a sentence is right, features aside.
#[derive(Default)]
struct Viable {
    length: usize,
    is_sentence: bool,
    next_words: Vec<String>,
    is_language_empty: bool,
}

/// What `search` finds with the steps that are left of an `allowance`.
fn attempt<T>(
    allowance: &mut u64,
    budget: &Budget,
    search: impl FnOnce(&Budget) -> Result<T, Error>,
) -> Result<Option<T>, Error> {
    let budget = budget.allowing(*allowance);
    let found = search(&budget);
    *allowance = allowance.saturating_sub(budget.steps());
    match found {
        Err(error) if matches!(error.details(), Cause::Limit(LimitReached::Fixed { .. })) => {
            Ok(None)
        }
        found => found.map(Some),
    }
}

impl Rejected {
    pub(crate) fn new(made: &Made, budget: &Budget) -> Result<Self, Error> {
        let Made { grammar, sentence, task, table, is_restricted, verdict, work, .. } = made;
        let extra = STEPS_FOR_ANY + STEPS_FOR_A_WORD * task.words.len() as u64;
        // Parts are found as the verdict was, but with no tree left out.
        let (mut for_reason, for_parts) = (verdict.steps + extra, 3 * work + extra);
        let featureless = match task.grammar.unifies() && table.is_unified() {
            // A feature grammar finds its clashes with no forest.
            true if task.grammar.selection().is_none() => None,
            true => attempt(&mut for_reason, budget, |budget| {
                task.grammar.featureless(&task.input, budget)
            })?,
            false => Some(table.clone().forest()),
        };
        let mut clashes = None;
        if let Some(Some(forest)) = &featureless {
            // Unification takes several small steps where parsing takes one.
            let found = attempt(&mut (3 * for_reason), budget, |budget| {
                task.grammar.clashes(forest, budget)
            });
            clashes = Some(found?.unwrap_or_default());
        }
        Ok(Self {
            grammar: grammar.clone(),
            sentence: sentence.clone(),
            task: task.clone(),
            is_restricted: *is_restricted,
            for_reason,
            for_parts,
            clashes,
            has_no_derivation: matches!(featureless, Some(None)),
        })
    }

    pub(crate) fn explain(self, budget: &Budget) -> Result<Rejection, Error> {
        let (words, unify) = (&self.task.words, self.task.grammar.unifies());
        // The trees that were dropped as unfit are the ones that show how far the sentence is right.
        let own = self.grammar.front().select(
            &self.sentence,
            Selecting { unify, prune: false },
            budget,
        )?;
        let (reason, viable, relative_to_selection) = match self.clashes.clone() {
            Some(clashes) => {
                let all = Viable { length: words.len(), is_sentence: true, ..Viable::default() };
                (Reason::Features { clashes }, Some(all), false)
            }
            None => {
                let whole = self.whole_oracle(budget)?;
                let search = |budget: &Budget| self.viable(whole.as_deref(), &own, budget);
                let viable = match whole.is_none() && own.grammar.fits_order() {
                    true => None,
                    false => attempt(&mut { self.for_reason }, budget, search)?,
                };
                (self.reason(viable.as_ref(), budget)?, viable, whole.is_none())
            }
        };
        let (prefix_unknown, viable) = (viable.is_none(), viable.unwrap_or_default());
        let mut rejection = Rejection {
            reason,
            viable_prefix: viable.length,
            next_words: viable.next_words,
            could_end: viable.is_sentence,
            relative_to_selection,
            prefix_unknown,
            fragments: Vec::new(),
            stranded_words: Vec::new(),
            guessed_start: None,
            other_starts: Vec::new(),
            barren: Vec::new(),
            features_aside: unify,
        };
        if rejection.reason != Reason::Restricted {
            self.add_pieces(&mut rejection, &own, budget)?;
        }
        if self.task.unknown.is_empty() {
            let search = |budget: &Budget| own.grammar.barren(&own.input, budget);
            rejection.barren =
                attempt(&mut { self.for_parts }, budget, search)?.unwrap_or_default();
        }
        Ok(rejection)
    }

    fn reason(&self, viable: Option<&Viable>, budget: &Budget) -> Result<Reason, Error> {
        let task = &self.task;
        if let Some(&position) = task.unknown.first() {
            return Ok(self.unknown(position));
        }
        let Some(viable) = viable else { return Ok(Reason::NoDerivation) };
        Ok(if viable.is_language_empty {
            Reason::EmptyLanguage
        } else if let Some(word) = task.words.get(viable.length) {
            Reason::WrongWord { position: viable.length, word: word.clone() }
        } else if !viable.is_sentence {
            Reason::Unfinished
        } else if self.is_restricted {
            Reason::Restricted
        } else if !self.has_no_derivation {
            let search = |budget: &Budget| task.grammar.clashes_by_parsing(budget);
            let clashes = attempt(&mut { self.for_parts }, budget, search)?;
            Reason::Features { clashes: clashes.flatten().unwrap_or_default() }
        } else {
            return Err(
                task.blame("rejects a sentence of the grammar, so its rules are wrong".into())
            );
        })
    }

    fn unknown(&self, position: usize) -> Reason {
        let (word, known) = (self.task.words[position].clone(), self.grammar.words());
        if known.contains(&&*word)
            || (self.grammar.has_anchors() && known.contains(&&*word.to_lowercase()))
        {
            return Reason::UnusableWord { position, word };
        }
        Reason::UnknownWord { position, near: near_spellings(&word, known), word }
    }

    /// The whole grammar judges, unless its lexicon is too large, or took tags or defaults into account.
    fn whole_oracle(&self, budget: &Budget) -> Result<Option<Arc<WordOracle>>, Error> {
        if self.grammar.is_lexicalised() && !self.grammar.has_anchors() {
            // Only making the LIG of a whole CCG shows how large it is.
            let made =
                attempt(&mut { STEPS_FOR_ANY }, budget, |budget| self.grammar.oracle(budget));
            if made.is_ok_and(|oracle| oracle.is_none()) {
                return Ok(None);
            }
        }
        let is_special = self.grammar.has_anchors()
            && (self.sentence.tags().is_some() || !self.task.guessed.is_empty());
        match (!is_special).then(|| self.grammar.oracle(budget)) {
            Some(Err(error)) if matches!(error.details(), Cause::LexiconTooLarge { .. }) => {
                Ok(None)
            }
            oracle => oracle.transpose(),
        }
    }

    /// By the oracle of the `whole` grammar, or else by that of the sentence's `own` trees.
    fn viable(
        &self,
        whole: Option<&WordOracle>,
        own: &Task,
        budget: &Budget,
    ) -> Result<Viable, Error> {
        let judge = |oracle: &WordOracle, input, spell: &dyn Fn(&[_]) -> Vec<String>| {
            let diagnosis = oracle.oracle.diagnose(input, budget)?;
            let mut next_words = spell(&diagnosis.next_words);
            next_words.sort();
            next_words.dedup();
            Ok(Viable {
                length: diagnosis.viable_prefix,
                is_sentence: diagnosis.is_sentence,
                next_words,
                is_language_empty: oracle.oracle.is_language_empty(),
            })
        };
        let Some(whole) = whole else {
            let spell =
                |words: &[_]| words.iter().map(|&word| own.grammar.word_of(word).into()).collect();
            return judge(
                &WordOracle::new(&own.grammar.lower(budget)?, budget)?,
                &own.input,
                &spell,
            );
        };
        let lower_case = |word: &String| {
            whole.terminals.get(&word.to_lowercase()).filter(|_| self.grammar.has_anchors())
        };
        let mut input = Input::default();
        for word in &self.task.words {
            input.push(whole.terminals.get(word).or_else(|| lower_case(word)));
        }
        judge(whole, &input, &|words| whole.words(words))
    }

    /// Adds what the parts of the sentence tell.
    fn add_pieces(
        &self,
        rejection: &mut Rejection,
        own: &Task,
        budget: &Budget,
    ) -> Result<(), Error> {
        let search = |budget: &Budget| own.grammar.pieces(&self.grammar, &own.input, budget);
        let pieces = attempt(&mut { self.for_parts }, budget, search)?.unwrap_or_default();
        let words = &own.words;
        if !pieces.start.is_empty() {
            rejection.fragments = fragments::fewest(words, &pieces.phrases);
        }
        if self.grammar.is_lexicalised() && own.unknown.is_empty() {
            let word = |&position: &usize| Fragment::new(words, position..position + 1, None);
            rejection.stranded_words = pieces.stranded.iter().map(word).collect();
        }
        if self.grammar.origin().start_is_guessed {
            let whole = pieces.phrases.iter().filter(|(_, spanned)| spanned.len() == words.len());
            let mut others: Vec<_> = whole.map(|&(category, _)| category).collect();
            others.retain(|&category| category != pieces.start);
            others.sort_unstable();
            others.dedup();
            rejection.guessed_start = (!others.is_empty()).then(|| pieces.start.to_owned());
            rejection.other_starts = others.into_iter().map(str::to_owned).collect();
        }
        Ok(())
    }
}
