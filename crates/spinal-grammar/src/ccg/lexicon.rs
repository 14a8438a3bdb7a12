//! A lexicon with the rules that it is used with.

use std::sync::OnceLock;

use spinal_deduce::{Budget, LimitReached};

use super::{Category, Ranges, Rules};
use crate::{Grouped, Names, Terminal, Weights};

/// `word => category`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Entry {
    /// The word.
    pub word: Terminal,
    /// A place in [`Ccg::categories`].
    pub category: usize,
}

/// A combinatory categorial grammar.
#[derive(Clone, Debug)]
pub struct Ccg {
    /// The category of a sentence, which has no variable.
    pub start: Category,
    /// Its rules.
    pub rules: Rules,
    /// Its words.
    pub words: Names<Terminal>,
    /// The distinct categories of its entries.
    pub categories: Vec<Category>,
    /// Its entries, in the order written.
    pub entries: Vec<Entry>,
    /// The weight of each entry.
    pub weights: Weights,
    by_word: Grouped<usize>,
    ranges: OnceLock<Ranges>,
}

impl Ccg {
    /// A grammar without weights.
    pub fn new(
        start: Category,
        rules: Rules,
        words: Names<Terminal>,
        categories: Vec<Category>,
        entries: Vec<Entry>,
    ) -> Self {
        let numbered = entries.iter().enumerate();
        let pairs: Vec<_> = numbered.map(|(at, entry)| (entry.word, at)).collect();
        let (by_word, (weights, ranges)) = (Grouped::new(words.len(), &pairs), Default::default());
        Self { start, rules, words, categories, entries, weights, by_word, ranges }
    }

    /// The places in [`Self::entries`] of those for any of `words`, in order.
    pub(super) fn entries_for(&self, words: &[String]) -> Vec<usize> {
        let mut known: Vec<_> = words.iter().filter_map(|word| self.words.get(word)).collect();
        known.sort_unstable();
        known.dedup();
        let entries = known.iter().flat_map(|word| self.by_word.get(*word));
        let mut entries: Vec<_> = entries.copied().collect();
        entries.sort_unstable();
        entries
    }

    /// An entry as in `sleeps => S\NP`.
    pub fn show_entry(&self, place: usize) -> String {
        let Entry { word, category } = self.entries[place];
        format!("{} => {}", self.words.name(word), self.categories[category])
    }

    /// What type raising and the variables range over, which depends on no sentence.
    pub fn ranges(&self, budget: &Budget) -> Result<&Ranges, LimitReached> {
        if let Some(ranges) = self.ranges.get() {
            return Ok(ranges);
        }
        let ranges = Ranges::new(&self.categories, &self.rules, budget)?;
        Ok(self.ranges.get_or_init(|| ranges))
    }
}
