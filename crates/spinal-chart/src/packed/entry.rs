//! The entries of the packed table, and the numbering of the heads and gaps in their rows.

use std::hash::{Hash, Hasher};

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};
use spinal_deduce::{IdSet, Item, ItemId, Semilattice};
use spinal_grammar::DenseId;
use spinal_grammar::lig::Index;

use crate::step::IndexPair;
use crate::{Head, Stretch};

/// The number of no head, and of no gap: the list is empty.
pub(super) const NONE: u32 = 0;
pub(super) const ONLY_NONE: IdSet = IdSet::of(NONE);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Key {
    /// All the paper's items with this `D,B,i,j`.
    Cell(Stretch),
    /// The heads that can lie directly beneath `head`, which was pushed at `position`.
    Under { head: u32, position: u32 },
    /// The cell `outer` with its gaps filled, for those gaps whose indices are `pair`.
    Unwound { outer: ItemId, pair: u32, start: u32, end: u32 },
}

/// Two multiplications in place of five. All keys of a hash table have the same end.
impl Hash for Key {
    #[inline]
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        let (high, low, start) = match *self {
            Self::Cell(cell) => (cell.bottom.index(), cell.top.index(), cell.start),
            Self::Under { head, .. } => (head as usize, 0, u32::MAX),
            Self::Unwound { outer, pair, .. } => (outer.index(), pair as usize, u32::MAX - 1),
        };
        hasher.write_u64((high as u64) << 32 | low as u64);
        hasher.write_u32(start);
    }
}

impl Item for Key {
    #[inline]
    fn stage(&self) -> u32 {
        match *self {
            Self::Cell(Stretch { end, .. }) | Self::Unwound { end, .. } => end,
            Self::Under { position, .. } => position,
        }
    }

    /// Short before long, so that a row is mostly final when it is used. Predictions come last, so
    /// that they hand on the heads of all their callers at once.
    #[inline]
    fn rank(&self) -> u32 {
        match *self {
            Self::Cell(Stretch { start, end, .. }) | Self::Unwound { start, end, .. } => {
                end.wrapping_sub(start).wrapping_sub(1)
            }
            Self::Under { .. } => 0,
        }
    }
}

/// The two rows of an entry. It is in the table once it has a head.
#[derive(Clone, Default)]
pub(crate) struct Rows {
    pub(super) heads: IdSet,
    pub(super) gaps: IdSet,
}

impl Rows {
    /// A cell whose list is still on its way up the stack, or empty.
    #[inline]
    pub(super) fn called(heads: IdSet) -> Self {
        Self { heads, gaps: ONLY_NONE }
    }
}

impl Semilattice for Rows {
    #[inline]
    fn join(&mut self, other: &Self) {
        self.heads.join(&other.heads);
        self.gaps.join(&other.gaps);
    }

    #[inline]
    fn minus(&self, known: &Self) -> Self {
        Self { heads: self.heads.minus(&known.heads), gaps: self.gaps.minus(&known.gaps) }
    }

    #[inline]
    fn is_bottom(&self) -> bool {
        self.heads.is_empty() && self.gaps.is_empty()
    }

    #[inline]
    fn holds(&self) -> bool {
        !self.heads.is_empty()
    }

    #[inline]
    fn is_large(&self) -> bool {
        self.heads.is_large() || self.gaps.is_large()
    }

    fn is_copy_of(&self, other: &Self) -> bool {
        self.heads.is_copy_of(&other.heads) && self.gaps.is_copy_of(&other.gaps)
    }

    fn facts(&self) -> usize {
        self.heads.len().max(self.gaps.len())
    }

    #[inline]
    fn heap_bytes(&self) -> usize {
        self.heads.heap_bytes() + self.gaps.heap_bytes()
    }
}

/// The heads met so far, numbered from 1 by rising position, so that a row of them is short.
#[derive(Default)]
pub(super) struct Heads {
    heads: IndexSet<Head, FxBuildHasher>,
    /// Each head's [`Key::Under`].
    under: Vec<ItemId>,
    by_index: Vec<IdSet>,
}

impl Heads {
    /// The number of `head`. `name` gives the id of a new head's entry.
    pub(super) fn number(&mut self, head: Head, name: impl FnOnce(Key) -> ItemId) -> u32 {
        let (place, new) = self.heads.insert_full(head);
        let number = place as u32 + 1;
        if new {
            self.under.push(name(Key::Under { head: number, position: head.position }));
            self.by_index.resize(self.by_index.len().max(head.index.index() + 1), IdSet::EMPTY);
            self.by_index[head.index.index()].insert(number);
        }
        number
    }

    pub(super) fn find(&self, head: Head) -> Option<u32> {
        self.heads.get_index_of(&head).map(|place| place as u32 + 1)
    }

    pub(super) fn get(&self, number: u32) -> Option<Head> {
        Some(self.heads[number.checked_sub(1)? as usize])
    }

    #[inline]
    pub(super) fn under(&self, number: u32) -> ItemId {
        self.under[number as usize - 1]
    }

    /// Those of `heads` whose index is `index`.
    #[inline]
    pub(super) fn with_index(&self, heads: &IdSet, index: Index) -> IdSet {
        self.by_index.get(index.index()).map_or(IdSet::EMPTY, |with| with.intersection(heads))
    }

    pub(super) fn count(&self) -> usize {
        self.heads.len()
    }

    /// Keeps the first `count`.
    pub(super) fn truncate(&mut self, count: usize) {
        self.under.truncate(count);
        let indices = self.heads.drain(count..).map(|head| head.index.index());
        truncate_rows(&mut self.by_index, indices, count);
    }

    pub(super) fn bytes(&self) -> usize {
        self.heads.len() * 56
    }
}

/// The gaps met so far, numbered from 1 by rising end. A gap is a cell and a pair of indices.
#[derive(Default)]
pub(super) struct Gaps {
    numbers: FxHashMap<(ItemId, u32), u32>,
    cells: Vec<(ItemId, u32)>,
    /// For each gap, the heads that have it: those under which its cell can be run.
    heads: Vec<IdSet>,
    pairs: IndexSet<IndexPair, FxBuildHasher>,
    by_pair: Vec<IdSet>,
}

impl Gaps {
    pub(super) fn pair_number(&mut self, pair: IndexPair) -> u32 {
        let (place, new) = self.pairs.insert_full(pair);
        if new {
            self.by_pair.push(IdSet::EMPTY);
        }
        place as u32
    }

    pub(super) fn pair(&self, number: u32) -> IndexPair {
        self.pairs[number as usize]
    }

    /// The number of a gap, which `heads` are now known to have.
    pub(super) fn open(&mut self, cell: ItemId, pair: IndexPair, heads: &IdSet) -> u32 {
        let pair = self.pair_number(pair);
        let number = *self.numbers.entry((cell, pair)).or_insert_with(|| {
            self.cells.push((cell, pair));
            self.heads.push(IdSet::EMPTY);
            self.by_pair[pair as usize].insert(self.cells.len() as u32);
            self.cells.len() as u32
        });
        self.heads[number as usize - 1].join(heads);
        number
    }

    /// The number that the next new gap will have.
    pub(super) fn next_number(&self) -> u32 {
        self.cells.len() as u32 + 1
    }

    /// The cell of a gap, and the number of its pair.
    #[inline]
    pub(super) fn get(&self, number: u32) -> (ItemId, u32) {
        self.cells[number as usize - 1]
    }

    #[inline]
    pub(super) fn heads(&self, number: u32) -> &IdSet {
        static OF_NONE: IdSet = ONLY_NONE;
        number.checked_sub(1).map_or(&OF_NONE, |place| &self.heads[place as usize])
    }

    /// Those of `gaps` whose indices are the pair with this number.
    #[inline]
    pub(super) fn with_pair(&self, gaps: &IdSet, pair: u32) -> IdSet {
        self.by_pair[pair as usize].intersection(gaps)
    }

    pub(super) fn count(&self) -> usize {
        self.cells.len()
    }

    /// Keeps the first `count`.
    pub(super) fn truncate(&mut self, count: usize) {
        self.heads.truncate(count);
        let pairs = self.cells.drain(count..).inspect(|gap| _ = self.numbers.remove(gap));
        truncate_rows(&mut self.by_pair, pairs.map(|(_, pair)| pair as usize), count);
    }

    pub(super) fn bytes(&self) -> usize {
        self.cells.len() * 96 + self.pairs.len() * 64
    }
}

/// Takes the numbers above `last` out of the rows at `places`, which may repeat.
fn truncate_rows(rows: &mut [IdSet], places: impl Iterator<Item = usize>, last: usize) {
    let places: IdSet = places.map(|place| place as u32).collect();
    for place in places.iter() {
        let row = &mut rows[place as usize];
        *row = row.minus(&row.iter_from(last as u32 + 1).collect());
    }
}
