//! Indexes for joins: lists of entries by key, linked through one arena so that a key costs no allocation.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::ItemId;

const END: u32 = u32::MAX;

/// A place in one of some [`Lists`]. It borrows nothing, so a rule may add entries as it walks;
/// it does not meet those.
#[derive(Clone, Copy, Debug)]
pub struct Cursor(u32);

/// Joins a rule's trigger with its other antecedent: runs the body for each entry that a
/// [`JoinIndex`] or [`Lists`] has under a key, newest first.
///
/// Unlike a loop over `get`, it leaves the body free to change the system that owns the index.
///
/// ```
/// let mut index = spinal_deduce::JoinIndex::default();
/// index.insert("odd", 1);
/// spinal_deduce::join!(index, &"odd", |number| index.insert("even", number + 1));
/// assert!(index.get(&"even").eq([2]));
/// ```
#[macro_export]
macro_rules! join {
    ($index:expr, $key:expr, |$entry:pat_param| $body:expr) => {{
        let mut cursor = $index.cursor($key);
        while let Some($entry) = $index.next(&mut cursor) {
            $body;
        }
    }};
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

    /// The entry at `cursor`, which moves on.
    #[inline]
    pub fn next(&self, cursor: &mut Cursor) -> Option<T> {
        let &(entry, next) = self.links.get(cursor.0 as usize)?;
        cursor.0 = next;
        Some(entry)
    }

    /// The entries under `key`, newest first.
    #[inline]
    pub fn get(&self, key: usize) -> impl Iterator<Item = T> + use<'_, T> {
        let mut cursor = self.cursor(key);
        std::iter::from_fn(move || self.next(&mut cursor))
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
        self.lists.next(cursor)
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
