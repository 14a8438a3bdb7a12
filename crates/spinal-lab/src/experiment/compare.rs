//! Strategies side by side: whether they agree, and their totals over many sentences.

use std::time::Duration;

use crate::Outcome;

/// Whether all give one verdict and one count.
pub fn agree<'a>(outcomes: impl IntoIterator<Item = &'a Outcome>) -> bool {
    let mut answers = outcomes.into_iter().map(|outcome| (outcome.accepted, &outcome.derivations));
    answers.next().is_none_or(|first| answers.all(|answer| answer == first))
}

/// One strategy's sums over the sentences that every strategy finished.
#[derive(Clone, Debug, Default)]
pub struct Totals {
    /// The strategy.
    pub strategy: String,
    /// The number of sentences.
    pub sentences: usize,
    /// How many it accepted.
    pub accepted: usize,
    /// Its items, if it has a table and they were counted.
    pub items: Option<u64>,
    /// Its useful items, likewise.
    pub useful_items: Option<u64>,
    /// Its time.
    pub time: Duration,
}

impl Totals {
    /// Adds one sentence.
    pub fn add(&mut self, outcome: &Outcome) {
        let sum =
            |total: Option<u64>, more: Option<u64>| more.map(|more| more + total.unwrap_or(0));
        self.sentences += 1;
        self.accepted += usize::from(outcome.accepted);
        self.items = sum(self.items, outcome.items());
        self.useful_items = sum(self.useful_items, outcome.useful_items);
        self.time += outcome.time;
    }

    /// The totals by rising number of items, each with its rank; equals share one. Time plays no
    /// part, so the order is the same on every run.
    pub fn ranked(totals: &[Self]) -> Vec<(Option<usize>, &Self)> {
        let rank = |items| {
            1 + totals.iter().filter(|other| other.items.is_some_and(|other| other < items)).count()
        };
        let mut ranked: Vec<_> =
            totals.iter().map(|total| (total.items.map(rank), total)).collect();
        ranked.sort_by_key(|(rank, _)| rank.unwrap_or(usize::MAX));
        ranked
    }
}
