//! What collections take, for the budget.

use std::collections::HashMap;

use spinal_deduce::Budget;

/// Bytes that count in every check of a budget until this is dropped.
pub(crate) struct Held<'a>(&'a Budget, usize);

impl<'a> Held<'a> {
    pub(crate) fn new(budget: &'a Budget, bytes: usize) -> Self {
        budget.hold(bytes);
        Self(budget, bytes)
    }
}

impl Drop for Held<'_> {
    fn drop(&mut self) {
        self.0.release(self.1);
    }
}

/// What the allocator adds to each block.
pub(crate) const BLOCK: usize = 16;

/// A hash table counts twice: while it grows, it and its successor are both there.
pub(crate) fn table<K, V, S>(table: &HashMap<K, V, S>) -> usize {
    2 * table.capacity() * (size_of::<(K, V)>() + 1) * 8 / 7
}

/// One member of an indexed set or map: itself, its hash and its share of the table.
pub(crate) const fn indexed<T>() -> usize {
    size_of::<T>() + 5 * size_of::<usize>()
}

/// A list with a block of its own.
pub(crate) fn list<T>(list: &[T]) -> usize {
    size_of_val(list) + BLOCK
}
