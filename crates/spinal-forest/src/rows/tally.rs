//! The counts of one item's facts, in the order of its members.

use std::ops::Range;

use smallvec::SmallVec;
use spinal_deduce::{IdSet, RankedSet};

use crate::Semiring;

/// Consecutive members. Their counts are consecutive in every tally that has them all, so they are
/// added as slices, which the compiler does with vector instructions.
#[derive(Clone, Copy)]
pub(super) struct Run {
    /// The first of them.
    pub(super) member: u32,
    /// Its place in the tally.
    pub(super) place: u32,
    pub(super) length: u32,
}

impl Run {
    #[inline]
    pub(super) fn places(self) -> Range<usize> {
        self.place as usize..(self.place + self.length) as usize
    }

    /// The longest parts of it whose `marks`, which are by place, are `wanted`.
    #[inline]
    pub(super) fn parts_marked(self, marks: &[u32], wanted: u32, mut visit: impl FnMut(Self)) {
        let (marks, mut from) = (&marks[self.places()], 0);
        while let Some(skipped) = marks[from..].iter().position(|&mark| mark == wanted) {
            let start = from + skipped;
            from = start + marks[start..].iter().take_while(|&&mark| mark == wanted).count();
            let (start, length) = (start as u32, (from - start) as u32);
            visit(Self { member: self.member + start, place: self.place + start, length });
        }
    }
}

pub(super) struct Tally<S> {
    members: RankedSet,
    pub(super) runs: SmallVec<[Run; 1]>,
    pub(super) counts: Vec<S>,
}

impl<S> Default for Tally<S> {
    fn default() -> Self {
        Self { members: RankedSet::default(), runs: SmallVec::new(), counts: Vec::new() }
    }
}

impl<S: Semiring> Tally<S> {
    pub(super) fn zeros(set: &IdSet) -> Self {
        let (members, mut runs, mut place) = (RankedSet::new(set), SmallVec::new(), 0);
        members.for_each_run(|member, length| {
            runs.push(Run { member, place, length });
            place += length;
        });
        Self { members, runs, counts: vec![S::zero(); place as usize] }
    }

    #[inline]
    pub(super) fn place(&self, member: u32) -> usize {
        self.members.place(member)
    }

    /// Where the members of another tally's `run` are in this one.
    #[inline]
    pub(super) fn own(&self, run: Run) -> Run {
        Run { place: self.place(run.member) as u32, ..run }
    }

    pub(super) fn count(&self, member: u32) -> &S {
        &self.counts[self.place(member)]
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.runs[..])
            + size_of_val(&self.counts[..])
            + self.counts.iter().map(S::heap_bytes).sum::<usize>()
    }
}
