//! Values grouped by a dense id, in one vector.

use spinal_grammar::DenseId;

pub(crate) struct Grouped<T> {
    starts: Vec<u32>,
    values: Vec<T>,
}

impl<T: Copy> Grouped<T> {
    /// A counting sort, which keeps each key's values in the order given.
    pub(crate) fn new(key_count: usize, pairs: &[(impl DenseId, T)]) -> Self {
        let mut starts = vec![0; key_count + 1];
        pairs.iter().for_each(|(key, _)| starts[key.index()] += 1);
        (1..starts.len()).for_each(|key| starts[key] += starts[key - 1]);
        let mut values: Vec<T> = pairs.iter().map(|&(_, value)| value).collect();
        for &(key, value) in pairs.iter().rev() {
            starts[key.index()] -= 1;
            values[starts[key.index()] as usize] = value;
        }
        Self { starts, values }
    }

    #[inline]
    pub(crate) fn get(&self, key: impl DenseId) -> &[T] {
        &self.values[self.starts[key.index()] as usize..self.starts[key.index() + 1] as usize]
    }

    /// All the values, by rising key.
    pub(crate) fn into_values(self) -> Vec<T> {
        self.values
    }
}
