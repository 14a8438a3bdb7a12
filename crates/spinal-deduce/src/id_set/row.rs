//! A row of bits cut into 64-bit blocks, of which a sparse row stores only some.

/// A borrowed row.
#[derive(Clone, Copy)]
pub(crate) struct Row<'a> {
    /// The number of the first block.
    pub(crate) first: u32,
    /// The number of each block stored; empty if they are consecutive.
    pub(crate) places: &'a [u32],
    pub(crate) words: &'a [u64],
}

impl<'a> Row<'a> {
    #[inline]
    pub(crate) fn is_dense(self) -> bool {
        self.places.is_empty()
    }

    /// One past the number of the last block.
    #[inline]
    pub(crate) fn end(self) -> u32 {
        self.places.last().map_or(self.first + self.words.len() as u32, |last| last + 1)
    }

    /// Where in `words` a block is stored.
    #[inline]
    pub(crate) fn slot(self, block: u32) -> Option<usize> {
        if self.is_dense() {
            Some(block.wrapping_sub(self.first) as usize).filter(|&slot| slot < self.words.len())
        } else {
            self.places.binary_search(&block).ok()
        }
    }

    /// The bits of a block.
    #[inline]
    pub(crate) fn word(self, block: u32) -> u64 {
        self.slot(block).map_or(0, |slot| self.words[slot])
    }

    /// The blocks that have a bit set, rising.
    #[inline]
    pub(crate) fn blocks(self) -> impl Iterator<Item = (u32, u64)> + 'a {
        let place = move |slot| self.places.get(slot).copied().unwrap_or(self.first + slot as u32);
        self.words
            .iter()
            .enumerate()
            .filter(|(_, word)| **word != 0)
            .map(move |(slot, &word)| (place(slot), word))
    }

    /// ORs this row into `target`, a dense row that starts at block `first` and covers it.
    #[inline]
    pub(crate) fn or_into(self, target: &mut [u64], first: u32) {
        if self.is_dense() {
            let target = &mut target[(self.first - first) as usize..];
            target.iter_mut().zip(self.words).for_each(|(target, word)| *target |= word);
        } else {
            self.places
                .iter()
                .zip(self.words)
                .for_each(|(block, word)| target[(block - first) as usize] |= word);
        }
    }
}

/// The places of the bits set in `word`, rising.
#[inline]
pub(crate) fn bits(mut word: u64) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros())?;
        word &= word - 1;
        Some(bit)
    })
}

/// A row of two or more blocks, whose first and last have a bit set.
#[derive(Clone)]
pub(crate) struct OwnedRow {
    pub(crate) first: u32,
    pub(crate) places: Box<[u32]>,
    pub(crate) words: Box<[u64]>,
}

impl OwnedRow {
    /// A row is dense while that takes at most this many times the words that are not zero.
    const SPREAD: usize = 4;

    /// The row of these rising blocks, none zero.
    pub(crate) fn new(blocks: &[(u32, u64)]) -> Self {
        let first = blocks[0].0;
        let span = (blocks[blocks.len() - 1].0 - first) as usize + 1;
        if span > Self::SPREAD * blocks.len() {
            let places = blocks.iter().map(|&(place, _)| place).collect();
            return Self { first, places, words: blocks.iter().map(|&(_, word)| word).collect() };
        }
        let mut words = vec![0; span].into_boxed_slice();
        blocks.iter().for_each(|&(place, word)| words[(place - first) as usize] = word);
        Self { first, places: Box::default(), words }
    }

    #[inline]
    pub(crate) fn row(&self) -> Row<'_> {
        Row { first: self.first, places: &self.places, words: &self.words }
    }
}
