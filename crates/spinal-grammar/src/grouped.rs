//! Values grouped by a dense id, in one vector.

use crate::DenseId;

/// Values by key. Each key's values are in the order given.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Grouped<T> {
    starts: Vec<u32>,
    values: Vec<T>,
}

impl<T: Copy> Grouped<T> {
    /// From pairs of a key and a value.
    pub fn new(key_count: usize, pairs: &[(impl DenseId, T)]) -> Self {
        Self::sort(key_count, pairs, |&(key, value)| (key.index(), value))
    }

    /// From values that tell their keys.
    pub fn by<K: DenseId>(key_count: usize, values: &[T], key: impl Fn(&T) -> K) -> Self {
        Self::sort(key_count, values, |value| (key(value).index(), *value))
    }

    /// A counting sort.
    fn sort<E>(key_count: usize, entries: &[E], pair: impl Fn(&E) -> (usize, T)) -> Self {
        let mut starts = vec![0; key_count + 1];
        entries.iter().for_each(|entry| starts[pair(entry).0] += 1);
        (1..starts.len()).for_each(|key| starts[key] += starts[key - 1]);
        let mut values: Vec<T> = entries.iter().map(|entry| pair(entry).1).collect();
        for (key, value) in entries.iter().rev().map(pair) {
            starts[key] -= 1;
            values[starts[key] as usize] = value;
        }
        Self { starts, values }
    }

    /// The values of one key.
    #[inline]
    pub fn get(&self, key: impl DenseId) -> &[T] {
        &self.values[self.starts[key.index()] as usize..self.starts[key.index() + 1] as usize]
    }

    /// All the values, by rising key.
    pub fn values(&self) -> &[T] {
        &self.values
    }

    /// The same, as a vector.
    pub fn into_values(self) -> Vec<T> {
        self.values
    }
}
