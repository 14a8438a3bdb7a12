//! The counts of one item's facts, in the order of its members.

use smallvec::SmallVec;

use crate::id_set::bits;
use crate::{IdSet, Semiring};

/// A set that can say at once how many members come before a given one.
#[derive(Default)]
pub(super) struct Ranked {
    pub(super) set: IdSet,
    /// How many members come before each stored block.
    before: SmallVec<[u32; 4]>,
}

impl Ranked {
    /// The place of `member`.
    #[inline]
    pub(super) fn place(&self, member: u32) -> usize {
        let row = self.set.row();
        let slot = row.slot(member / 64).expect("a step names a fact that was not derived");
        (self.before[slot] + (row.words[slot] & ((1 << (member % 64)) - 1)).count_ones()) as usize
    }

    /// Calls `visit(place in subset, place here, member)` for each member of `subset`.
    #[inline]
    pub(super) fn for_each_place(&self, subset: &IdSet, mut visit: impl FnMut(usize, usize, u32)) {
        let row = self.set.row();
        let mut from = 0;
        for (block, word) in subset.row().blocks() {
            let slot = row.slot(block).expect("a step hands on a member that was not derived");
            let (before, ours) = (self.before[slot], row.words[slot]);
            for bit in bits(word) {
                visit(
                    from,
                    (before + (ours & ((1 << bit) - 1)).count_ones()) as usize,
                    block * 64 + bit,
                );
                from += 1;
            }
        }
    }
}

pub(super) struct Tally<S> {
    pub(super) members: Ranked,
    pub(super) counts: Vec<S>,
}

impl<S> Default for Tally<S> {
    fn default() -> Self {
        Self { members: Ranked::default(), counts: Vec::new() }
    }
}

impl<S: Semiring> Tally<S> {
    pub(super) fn zeros(set: &IdSet) -> Self {
        let (mut before, mut total) = (SmallVec::new(), 0);
        for word in set.row().words {
            before.push(total);
            total += word.count_ones();
        }
        Self {
            members: Ranked { set: set.clone(), before },
            counts: vec![S::zero(); total as usize],
        }
    }

    pub(super) fn count(&self, member: u32) -> &S {
        &self.counts[self.members.place(member)]
    }

    pub(super) fn bytes(&self) -> usize {
        size_of_val(&self.counts[..]) + self.counts.iter().map(S::heap_bytes).sum::<usize>()
    }
}
