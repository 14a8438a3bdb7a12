//! The places of a set's members, for keeping a vector of values beside it.

use smallvec::SmallVec;

use super::{IdSet, bits};

/// A set that can say at once how many members come before a given one.
#[derive(Default)]
pub struct RankedSet {
    set: IdSet,
    /// How many members come before each stored block.
    before: SmallVec<[u32; 4]>,
}

impl RankedSet {
    /// Ranks the members of `set`.
    pub fn new(set: &IdSet) -> Self {
        let (mut before, mut total) = (SmallVec::new(), 0);
        for word in set.row().words {
            before.push(total);
            total += word.count_ones();
        }
        Self { set: set.clone(), before }
    }

    /// The members.
    #[inline]
    pub fn set(&self) -> &IdSet {
        &self.set
    }

    /// The place of `member`, which must be one.
    #[inline]
    pub fn place(&self, member: u32) -> usize {
        let row = self.set.row();
        let slot = row.slot(member / 64).expect("not a member");
        (self.before[slot] + (row.words[slot] & ((1 << (member % 64)) - 1)).count_ones()) as usize
    }

    /// Calls `visit(place in subset, place here, member)` for each member of `subset`, which
    /// must be one.
    #[inline]
    pub fn for_each_place(&self, subset: &IdSet, mut visit: impl FnMut(usize, usize, u32)) {
        let row = self.set.row();
        let mut from = 0;
        for (block, word) in subset.row().blocks() {
            let slot = row.slot(block).expect("not a subset");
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
