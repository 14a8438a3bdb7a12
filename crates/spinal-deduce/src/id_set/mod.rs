//! Sets of small numbers as rows of bits: in place while they fit one block, else shared on the
//! heap, dense or sparse as suits them. A clone costs no copy, so rules hand sets on freely.

mod ranked;
mod row;
mod union;

use std::fmt;
use std::sync::Arc;

use smallvec::SmallVec;

use crate::Semilattice;
pub use ranked::RankedSet;
use row::{OwnedRow, Row, bits};
pub use union::Union;

/// A set of `u32`.
#[derive(Clone)]
pub struct IdSet(Storage);

#[derive(Clone)]
enum Storage {
    Block { place: u32, word: u64 },
    Shared(Arc<OwnedRow>),
}

impl IdSet {
    /// The set of nothing.
    pub const EMPTY: Self = Self(Storage::Block { place: 0, word: 0 });

    /// The set of `member` alone.
    #[inline]
    pub const fn of(member: u32) -> Self {
        Self(Storage::Block { place: member / 64, word: 1 << (member % 64) })
    }

    fn from_blocks(rising: impl Iterator<Item = (u32, u64)>) -> Self {
        let mut blocks = SmallVec::<[(u32, u64); 64]>::new();
        rising.filter(|&(_, word)| word != 0).for_each(|block| blocks.push(block));
        match blocks[..] {
            [] => Self::EMPTY,
            [(place, word)] => Self(Storage::Block { place, word }),
            _ => Self(Storage::Shared(Arc::new(OwnedRow::new(&blocks)))),
        }
    }

    #[inline]
    fn row(&self) -> Row<'_> {
        match &self.0 {
            Storage::Block { place, word } => {
                Row { first: *place, places: &[], words: std::slice::from_ref(word) }
            }
            Storage::Shared(row) => row.row(),
        }
    }

    /// Whether it has no member.
    #[inline]
    pub fn is_empty(&self) -> bool {
        matches!(self.0, Storage::Block { word: 0, .. })
    }

    /// The number of members.
    #[inline]
    pub fn len(&self) -> usize {
        self.row().words.iter().map(|word| word.count_ones() as usize).sum()
    }

    /// Whether `member` is in it.
    #[inline]
    pub fn contains(&self, member: u32) -> bool {
        self.row().word(member / 64) >> (member % 64) & 1 == 1
    }

    /// The members, rising.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = u32> + '_ {
        self.row().blocks().flat_map(|(place, word)| bits(word).map(move |bit| place * 64 + bit))
    }

    /// The members from `least` on, rising.
    #[inline]
    pub fn iter_from(&self, least: u32) -> impl Iterator<Item = u32> + '_ {
        let blocks = self.row().blocks().skip_while(move |&(place, _)| place < least / 64);
        blocks
            .flat_map(|(place, word)| bits(word).map(move |bit| place * 64 + bit))
            .skip_while(move |&member| member < least)
    }

    /// A number that sets have in common only if they are equal, for as long as both live unchanged.
    #[inline]
    pub fn identity(&self) -> (u32, u64) {
        match &self.0 {
            Storage::Block { place, word } => (*place, *word),
            Storage::Shared(row) => (u32::MAX, Arc::as_ptr(row).addr() as u64),
        }
    }

    #[inline]
    fn is_same(&self, other: &Self) -> bool {
        self.identity() == other.identity()
    }

    /// Whether `other` has all its members.
    #[inline]
    pub fn is_subset(&self, other: &Self) -> bool {
        let larger = other.row();
        self.is_same(other)
            || self.row().blocks().all(|(place, word)| word & !larger.word(place) == 0)
    }

    /// The blocks of the intersection, found by walking the shorter row.
    #[inline]
    fn common_blocks<'a>(&'a self, other: &'a Self) -> impl Iterator<Item = (u32, u64)> + 'a {
        let (one, other) = (self.row(), other.row());
        let (short, long) =
            if one.words.len() <= other.words.len() { (one, other) } else { (other, one) };
        short.blocks().map(move |(place, word)| (place, word & long.word(place)))
    }

    /// Whether they have a member in common.
    #[inline]
    pub fn intersects(&self, other: &Self) -> bool {
        self.common_blocks(other).any(|(_, word)| word != 0)
    }

    /// How many members they have in common.
    #[inline]
    pub fn intersection_len(&self, other: &Self) -> usize {
        self.common_blocks(other).map(|(_, word)| word.count_ones() as usize).sum()
    }

    /// The members that they have in common.
    #[inline]
    pub fn intersection(&self, other: &Self) -> Self {
        if self.is_same(other) { self.clone() } else { self.intersection_of_distinct(other) }
    }

    fn intersection_of_distinct(&self, other: &Self) -> Self {
        match (self.is_subset(other), other.is_subset(self)) {
            (true, _) => self.clone(),
            (_, true) => other.clone(),
            _ => Self::from_blocks(self.common_blocks(other)),
        }
    }

    /// The members that pass `test`.
    pub fn filter(&self, mut test: impl FnMut(u32) -> bool) -> Self {
        Self::from_blocks(self.row().blocks().map(|(place, word)| {
            let passing = bits(word).filter(|bit| test(place * 64 + bit));
            (place, passing.fold(0, |word, bit| word | 1 << bit))
        }))
    }

    /// Adds `member`.
    pub fn insert(&mut self, member: u32) {
        self.join(&Self::of(member));
    }

    fn join_distinct(&mut self, other: &Self) {
        if other.is_subset(self) {
            return;
        }
        if self.is_subset(other) {
            return *self = other.clone();
        }
        let added = other.row();
        if let Storage::Shared(shared) = &mut self.0
            && added.blocks().all(|(place, _)| shared.row().slot(place).is_some())
        {
            let owned = Arc::make_mut(shared);
            for (place, word) in added.blocks() {
                let slot = owned.row().slot(place).expect("just found");
                owned.words[slot] |= word;
            }
            return;
        }
        let (mut ours, mut theirs) = (self.row().blocks().peekable(), added.blocks().peekable());
        let merged = Self::from_blocks(std::iter::from_fn(move || {
            let place =
                ours.peek().into_iter().chain(theirs.peek()).map(|&(place, _)| place).min()?;
            let here = |block: &(u32, u64)| block.0 == place;
            let words = ours.next_if(here).into_iter().chain(theirs.next_if(here));
            Some((place, words.fold(0, |all, (_, word)| all | word)))
        }));
        *self = merged;
    }
}

impl Semilattice for IdSet {
    #[inline]
    fn join(&mut self, other: &Self) {
        if self.is_empty() {
            *self = other.clone();
        } else if !other.is_empty() && !self.is_same(other) {
            self.join_distinct(other);
        }
    }

    #[inline]
    fn minus(&self, known: &Self) -> Self {
        if self.is_subset(known) {
            return Self::EMPTY;
        }
        if !self.intersects(known) {
            return self.clone();
        }
        let known = known.row();
        Self::from_blocks(
            self.row().blocks().map(|(place, word)| (place, word & !known.word(place))),
        )
    }

    #[inline]
    fn is_bottom(&self) -> bool {
        self.is_empty()
    }

    #[inline]
    fn is_large(&self) -> bool {
        matches!(&self.0, Storage::Shared(row) if row.words.len() >= 64)
    }

    #[inline]
    fn is_copy_of(&self, other: &Self) -> bool {
        self.is_same(other)
    }

    fn facts(&self) -> usize {
        self.len()
    }

    #[inline]
    fn heap_bytes(&self) -> usize {
        let Storage::Shared(row) = &self.0 else { return 0 };
        let bytes = 96 + size_of_val(&*row.places) + size_of_val(&*row.words);
        bytes.div_ceil(Arc::strong_count(row))
    }
}

impl Default for IdSet {
    fn default() -> Self {
        Self::EMPTY
    }
}

impl PartialEq for IdSet {
    fn eq(&self, other: &Self) -> bool {
        self.is_same(other) || self.row().blocks().eq(other.row().blocks())
    }
}

impl Eq for IdSet {}

impl fmt::Debug for IdSet {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_set().entries(self.iter()).finish()
    }
}

impl FromIterator<u32> for IdSet {
    fn from_iter<I: IntoIterator<Item = u32>>(members: I) -> Self {
        let mut members: Vec<u32> = members.into_iter().collect();
        members.sort_unstable();
        let blocks = members.chunk_by(|one, other| one / 64 == other / 64);
        Self::from_blocks(blocks.map(|block| {
            (block[0] / 64, block.iter().fold(0, |word, member| word | 1 << (member % 64)))
        }))
    }
}
