//! What the next word allows. It is worked out when a word is first met, so a large lexicon costs nothing.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;
use spinal_deduce::{Budget, LimitReached};
use spinal_grammar::{DenseId, Input, Terminal};

use super::Plan;

pub(super) struct Lookahead {
    /// The nonterminals that can start with the word.
    starts: FixedBitSet,
    /// The categories after which it can come.
    follows: FixedBitSet,
}

impl Lookahead {
    /// For a word that matches these terminals, and for the end of the input if it `may_end`.
    fn new(plan: &Plan, word: &[Terminal], may_end: bool) -> Self {
        let mut starts = FixedBitSet::with_capacity(plan.nonterminals as usize);
        let mut follows = FixedBitSet::with_capacity(plan.categories());
        let terminals = word.iter().filter(|one| one.index() < plan.terminals.index());
        let scans = terminals.flat_map(|&terminal| plan.scans_over.get(terminal));
        // First the states that go on with the word within their own productions.
        let mut found: Vec<_> = scans.map(|step| step.from).collect();
        while let Some(state) = found.pop() {
            if follows.put(state.index()) {
                continue;
            }
            if let Some(head) = plan.begun_by(state) {
                starts.insert(head.index());
                found.extend(plan.calls_over.get(head).iter().map(|step| step.from));
            }
            let skips = plan.calls_to.get(state).iter();
            let skips = skips.filter(|step| plan.nullable[step.over.index()]);
            found.extend(skips.map(|step| step.from));
        }
        // Then whatever can end a category that the word can follow.
        if may_end {
            follows.insert(plan.start.index());
        }
        found.extend(follows.ones().map(|category| category as u32));
        while let Some(category) = found.pop() {
            for step in plan.calls_to.get(category) {
                let before = plan.nullable[step.over.index()].then_some(step.from);
                let ends = [step.over].into_iter().chain(before);
                found.extend(ends.filter(|end| !follows.put(end.index())));
            }
        }
        Self { starts, follows }
    }

    #[inline]
    pub(super) fn starts(&self, nonterminal: u32) -> bool {
        self.starts.contains(nonterminal.index())
    }

    #[inline]
    pub(super) fn follows(&self, category: u32) -> bool {
        self.follows.contains(category.index())
    }
}

/// The lookahead of each column of one input.
pub(super) struct Lookaheads {
    pub(super) columns: Vec<Arc<Lookahead>>,
    /// For each category the last column in which it can end, or 0.
    pub(super) last_end: Vec<u32>,
    pub(super) bytes: usize,
}

impl Lookaheads {
    pub(super) fn new(plan: &Plan, input: &Input, budget: &Budget) -> Result<Self, LimitReached> {
        let mut last_end = vec![0; plan.categories()];
        let (mut columns, mut bytes) = (Vec::new(), size_of_val(&last_end[..]) + 8 * input.len());
        let mut met = FxHashMap::default();
        let mut ends_later = FixedBitSet::with_capacity(plan.categories());
        for column in (0..=input.len()).rev() {
            let (word, may_end) = (input.at(column), input.end_at(column as u32).is_some());
            let lookahead = met.entry((word, may_end)).or_insert_with(|| {
                let shared = match (word, may_end) {
                    ([], true) => plan.lookaheads.first(),
                    ([only], false) => plan.lookaheads.get(only.index() + 1),
                    _ => None,
                };
                let make = || Arc::new(Lookahead::new(plan, word, may_end));
                let lookahead = shared.map_or_else(make, |shared| shared.get_or_init(make).clone());
                let new = lookahead.follows.difference(&ends_later);
                new.for_each(|category| last_end[category] = column as u32);
                ends_later.union_with(&lookahead.follows);
                bytes += plan.categories() / 4 + 128;
                budget.spend(plan.categories() / 8);
                lookahead
            });
            columns.push(lookahead.clone());
            budget.check_memory(bytes)?;
        }
        columns.reverse();
        Ok(Self { columns, last_end, bytes })
    }
}
