//! The union of many sets, built in one reusable row.

use super::IdSet;

/// Gathers a union without allocating for each operand.
#[derive(Default)]
pub struct Union {
    /// The only operand so far, which the result can share.
    only: IdSet,
    /// A dense row from block 0, zero outside `touched`.
    words: Vec<u64>,
    touched: Option<(u32, u32)>,
}

impl Union {
    /// Adds the members of `set`.
    #[inline]
    pub fn add(&mut self, set: &IdSet) {
        if self.touched.is_none() {
            if self.only.is_empty() {
                return self.only = set.clone();
            }
            if self.only.is_same(set) {
                return;
            }
            let only = std::mem::take(&mut self.only);
            self.or(&only);
        }
        self.or(set);
    }

    #[inline]
    fn or(&mut self, set: &IdSet) {
        if set.is_empty() {
            return;
        }
        let row = set.row();
        let (first, end) = self.touched.unwrap_or((row.first, row.end()));
        self.touched = Some((first.min(row.first), end.max(row.end())));
        if self.words.len() < row.end() as usize {
            self.words.resize(row.end() as usize, 0);
        }
        row.or_into(&mut self.words, 0);
    }

    /// The union of all that was added since the last call.
    pub fn take(&mut self) -> IdSet {
        let Some((first, end)) = self.touched.take() else {
            return std::mem::take(&mut self.only);
        };
        let words = self.words[first as usize..end as usize].iter_mut().map(std::mem::take);
        IdSet::from_blocks((first..end).zip(words))
    }
}
