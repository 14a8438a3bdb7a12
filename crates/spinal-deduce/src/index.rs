//! Indexes for joins: lists of entries by key, linked through one arena so that a key costs no allocation.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::ItemId;

const END: u32 = u32::MAX;

/// A place in one of some [`Lists`]. It borrows nothing, so a rule may add entries as it walks;
/// it does not meet those.
#[derive(Clone, Copy, Debug)]
pub struct Cursor(u32);

impl Cursor {
    /// The next entry of the list, newest first.
    #[inline]
    pub fn next<T: Copy>(&mut self, lists: &Lists<T>) -> Option<T> {
        let &(entry, next) = lists.links.get(self.0 as usize)?;
        self.0 = next;
        Some(entry)
    }
}

/// An index whose keys are small numbers, such as those of items, and need no hashing.
#[derive(Clone, Debug)]
pub struct Lists<T> {
    heads: Vec<u32>,
    links: Vec<(T, u32)>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self { heads: Vec::new(), links: Vec::new() }
    }
}

impl<T: Copy> Lists<T> {
    /// Files `entry` under `key`.
    #[inline]
    pub fn insert(&mut self, key: usize, entry: T) {
        if key >= self.heads.len() {
            self.heads.resize(key + 64, END);
        }
        let next = std::mem::replace(&mut self.heads[key], self.links.len() as u32);
        self.links.push((entry, next));
    }

    /// The start of the list under `key`.
    #[inline]
    pub fn cursor(&self, key: usize) -> Cursor {
        Cursor(self.heads.get(key).copied().unwrap_or(END))
    }

    /// The entries under `key`, newest first.
    #[inline]
    pub fn get(&self, key: usize) -> impl Iterator<Item = T> + use<'_, T> {
        let mut cursor = self.cursor(key);
        std::iter::from_fn(move || cursor.next(self))
    }

    /// The number of entries under all keys.
    pub fn entry_count(&self) -> usize {
        self.links.len()
    }

    /// Keeps the first `entries` that were filed, which must be those under the first `keys`.
    pub fn truncate(&mut self, keys: usize, entries: usize) {
        self.heads.truncate(keys);
        self.links.truncate(entries);
    }

    /// Forgets everything.
    pub fn clear(&mut self) {
        self.heads.clear();
        self.links.clear();
    }

    /// The memory that it takes.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.heads[..]) + size_of_val(&self.links[..])
    }
}

/// An index with keys of any type.
#[derive(Clone, Debug)]
pub struct JoinIndex<K, T = ItemId> {
    numbers: FxHashMap<K, u32>,
    lists: Lists<T>,
}

impl<K, T> Default for JoinIndex<K, T> {
    fn default() -> Self {
        Self { numbers: FxHashMap::default(), lists: Lists::default() }
    }
}

impl<K: Eq + Hash, T: Copy> JoinIndex<K, T> {
    /// Files `entry` under `key`.
    #[inline]
    pub fn insert(&mut self, key: K, entry: T) {
        let fresh = self.numbers.len() as u32;
        let number = *self.numbers.entry(key).or_insert(fresh);
        self.lists.insert(number as usize, entry);
    }

    /// The start of the list under `key`, to be walked with [`Self::next`].
    #[inline]
    pub fn cursor(&self, key: &K) -> Cursor {
        self.numbers.get(key).map_or(Cursor(END), |&number| self.lists.cursor(number as usize))
    }

    /// The entry at `cursor`, which moves on.
    #[inline]
    pub fn next(&self, cursor: &mut Cursor) -> Option<T> {
        cursor.next(&self.lists)
    }

    /// The entries under `key`, newest first.
    #[inline]
    pub fn get(&self, key: &K) -> impl Iterator<Item = T> + use<'_, K, T> {
        let mut cursor = self.cursor(key);
        std::iter::from_fn(move || self.next(&mut cursor))
    }

    /// Forgets everything, in time proportional to what was filed.
    pub fn clear(&mut self) {
        let used = self.numbers.len();
        self.numbers.clear();
        self.numbers.shrink_to(4 * used);
        self.lists.clear();
    }

    /// About how much memory it takes.
    pub fn bytes(&self) -> usize {
        self.numbers.capacity() * (size_of::<(K, u32)>() + 1) + self.lists.bytes()
    }
}
