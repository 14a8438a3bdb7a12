//! Exact answers about prefixes, from an algorithm that shares nothing with the parsers it judges.
//!
//! A prefix is viable if the grammar has a sentence in `prefix · Σ*`. That intersection is built
//! from left to right, one column of facts for each word, and only for nonterminals that the words
//! so far call for. A question adds one more column, for all that comes after the prefix, and
//! throws it away. The worst case is O(n⁶); without indices it is Earley's O(n³).

mod column;
mod generate;
mod prefix;
mod trail;

use std::ops::Range;

use spinal_deduce::{Budget, LimitReached};

use super::exits::{Exits, SideChildren};
use super::{Effect, Nonterminal, NormalBody, NormalLig};
use crate::{DenseId, Input, Terminal, dense_id};

use column::{Column, Word};
pub use generate::Sentences;
pub use prefix::Prefix;

dense_id! {
    /// A place in a production. The first are numbered like the nonterminals, and end their
    /// productions.
    DotId
}

#[derive(Clone, Copy, Debug)]
enum Dot {
    Finished(Nonterminal),
    /// `effect` is `None` off the spine.
    Child {
        child: Nonterminal,
        effect: Option<Effect>,
        next: DotId,
    },
}

/// What one nonterminal can start with.
#[derive(Clone, Debug, Default)]
struct Entry {
    /// The first step of each production; for ε, that is the last.
    first_steps: Vec<DotId>,
    words: Vec<Terminal>,
    follows_a_pop: bool,
}

/// Answers which prefixes of an input some sentence starts with. Build it once for a grammar.
#[derive(Clone, Debug)]
pub struct Oracle {
    start: Nonterminal,
    steps: Vec<Dot>,
    entries: Vec<Entry>,
    /// For each terminal, the nonterminals that rewrite to it.
    preterminals: Vec<Vec<Nonterminal>>,
    /// The terminals, by the code points of their names.
    alphabet: Vec<Terminal>,
    exits: Exits,
}

/// Where an input leaves the language, and what could have come there.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnosis {
    /// The length of the longest prefix that some sentence starts with; 0 if there is no sentence.
    pub viable_prefix: usize,
    /// Whether that prefix is itself a sentence.
    pub is_sentence: bool,
    /// The words that follow that prefix in some sentence, in alphabetical order.
    pub next_words: Vec<Terminal>,
}

impl Oracle {
    /// Does the work that depends on the grammar alone. Its memory stays [held](Budget::hold).
    pub fn new(grammar: &NormalLig, budget: &Budget) -> Result<Self, LimitReached> {
        let exits = Exits::new(grammar, SideChildren::MustDeriveStrings, budget)?;
        let (nonterminals, terminals) =
            (&grammar.vocabulary.nonterminals, &grammar.vocabulary.terminals);
        let mut steps: Vec<Dot> = nonterminals.iter().map(|(id, _)| Dot::Finished(id)).collect();
        let mut entries = vec![Entry::default(); nonterminals.len()];
        let mut preterminals = vec![Vec::new(); terminals.len()];
        for production in grammar.productions.iter().filter(|it| exits.sides_derive_strings(it)) {
            let head = production.head.index();
            let mut next = DotId::new(head);
            match &production.body {
                NormalBody::Word(Some(word)) => {
                    entries[head].words.push(*word);
                    preterminals[word.index()].push(production.head);
                    continue;
                }
                NormalBody::Word(None) => {}
                NormalBody::Children { children, spine, effect } => {
                    entries[children[*spine].index()].follows_a_pop |=
                        matches!(effect, Effect::Pop(_));
                    for (place, &child) in children.iter().enumerate().rev() {
                        let effect = (place == *spine).then_some(*effect);
                        steps.push(Dot::Child { child, effect, next });
                        next = DotId::new(steps.len() - 1);
                    }
                }
            }
            entries[head].first_steps.push(next);
        }
        budget.hold(size_of_val(&steps[..]) + (entries.len() + preterminals.len()) * 96);
        budget.check_memory(0)?;
        let alphabet = terminals.alphabetical();
        Ok(Self { start: grammar.start, steps, entries, preterminals, alphabet, exits })
    }

    /// Whether the grammar has no sentence at all.
    pub fn is_language_empty(&self) -> bool {
        !self.exits.has(self.start, None)
    }

    /// The empty prefix, to which words can be added and from which they can be taken again.
    pub fn prefix(&self, budget: &Budget) -> Result<Prefix<'_>, LimitReached> {
        Prefix::new(self, budget)
    }

    /// The length of the longest prefix of `input` that some sentence starts with; 0 if there is no
    /// sentence.
    pub fn viable_prefix(&self, input: &Input, budget: &Budget) -> Result<usize, LimitReached> {
        Ok(Prefix::longest_viable(self, input, budget)?.len())
    }

    /// The longest viable prefix of `input`, with what can follow it.
    pub fn diagnose(&self, input: &Input, budget: &Budget) -> Result<Diagnosis, LimitReached> {
        let prefix = Prefix::longest_viable(self, input, budget)?;
        let next_words = prefix.next_words(budget)?;
        Ok(Diagnosis { viable_prefix: prefix.len(), is_sentence: prefix.is_sentence(), next_words })
    }

    /// Each stretch of `input` that a nonterminal derives from an empty stack, whether or not a
    /// sentence has use for it. They are sorted by nonterminal.
    pub fn phrases(
        &self,
        input: &Input,
        budget: &Budget,
    ) -> Result<Vec<(Nonterminal, Range<usize>)>, LimitReached> {
        let (mut columns, mut phrases) = (Vec::new(), Vec::new());
        for end in 0..=input.len() {
            let word = Word::AmongPhrases(end.checked_sub(1).map_or(&[], |last| input.at(last)));
            let column = Column::after(self, &columns, word, None, budget)?;
            phrases.extend(column.phrases().map(|(label, start)| (label, start as usize..end)));
            columns.push(column);
        }
        phrases.retain(|(_, words)| !words.is_empty());
        phrases.sort_unstable_by_key(|(label, words)| (*label, words.start, words.end));
        Ok(phrases)
    }

    /// The sentences of at most `max_length` words, each once: shortest first, then in
    /// alphabetical order. It ends after an error.
    pub fn sentences<'a>(&'a self, max_length: usize, budget: &'a Budget) -> Sentences<'a> {
        Sentences::new(self, max_length, budget)
    }

    /// The words that these nonterminals rewrite to, in alphabetical order.
    fn words_of(&self, nonterminals: impl Iterator<Item = Nonterminal>) -> Vec<Terminal> {
        let mut chosen = vec![false; self.alphabet.len()];
        for word in nonterminals.flat_map(|one| &self.entries[one.index()].words) {
            chosen[word.index()] = true;
        }
        self.alphabet.iter().copied().filter(|word| chosen[word.index()]).collect()
    }
}
