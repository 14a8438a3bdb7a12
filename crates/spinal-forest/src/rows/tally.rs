//! The counts of one item's facts, in the order of its members.

use spinal_deduce::{IdSet, RankedSet};

use crate::Semiring;

pub(super) struct Tally<S> {
    pub(super) members: RankedSet,
    /// The members in turn, which are quicker to read so than as bits.
    pub(super) listed: Vec<u32>,
    pub(super) counts: Vec<S>,
}

impl<S> Default for Tally<S> {
    fn default() -> Self {
        Self { members: RankedSet::default(), listed: Vec::new(), counts: Vec::new() }
    }
}

impl<S: Semiring> Tally<S> {
    pub(super) fn zeros(set: &IdSet) -> Self {
        let mut listed = Vec::with_capacity(set.len());
        set.iter().for_each(|member| listed.push(member));
        Self { members: RankedSet::new(set), counts: vec![S::zero(); listed.len()], listed }
    }

    pub(super) fn count(&self, member: u32) -> &S {
        &self.counts[self.members.place(member)]
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.listed[..])
            + size_of_val(&self.counts[..])
            + self.counts.iter().map(S::heap_bytes).sum::<usize>()
    }
}
