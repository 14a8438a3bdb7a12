//! The places of a set's members, for keeping a vector of values beside it.

use smallvec::SmallVec;

use super::IdSet;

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

    /// The place of `member`, which must be one.
    #[inline]
    pub fn place(&self, member: u32) -> usize {
        let row = self.set.row();
        let slot = row.slot(member / 64).expect("not a member");
        (self.before[slot] + (row.words[slot] & ((1 << (member % 64)) - 1)).count_ones()) as usize
    }

    /// Calls `visit(first, length)` for each longest run of consecutive members, rising.
    #[inline]
    pub fn for_each_run(&self, mut visit: impl FnMut(u32, u32)) {
        let (mut first, mut end) = (0, 0);
        for (block, mut word) in self.set.row().blocks() {
            while word != 0 {
                let start = word.trailing_zeros();
                if 64 * block + start != end {
                    (first < end).then(|| visit(first, end - first));
                    first = 64 * block + start;
                }
                end = 64 * block + start + (word >> start).trailing_ones();
                word &= word.wrapping_add(1 << start);
            }
        }
        (first < end).then(|| visit(first, end - first));
    }
}
