//! The values that items carry.

/// A join-semilattice whose least element is its [`Default`].
pub trait Semilattice: Clone + Default {
    /// Grows `self` to the least value above both.
    fn join(&mut self, other: &Self);

    /// What `self` adds to `known`: joined to `known`, it gives what `self` would.
    fn minus(&self, known: &Self) -> Self;

    /// Whether this is the least element.
    fn is_bottom(&self) -> bool;

    /// Whether an item with this value is in the table. Until then it gathers values unseen.
    fn holds(&self) -> bool {
        !self.is_bottom()
    }

    /// Whether it is so large that equal values should share their memory.
    fn is_large(&self) -> bool {
        false
    }

    /// True only if the two are equal, and answered at once.
    fn is_copy_of(&self, _other: &Self) -> bool {
        false
    }

    /// How many facts the value stands for, for the limit on items.
    fn facts(&self) -> usize {
        1
    }

    /// The heap memory that it takes, divided among the values that share it.
    fn heap_bytes(&self) -> usize {
        0
    }
}

impl Semilattice for bool {
    fn join(&mut self, other: &Self) {
        *self |= other;
    }

    fn minus(&self, known: &Self) -> Self {
        *self && !known
    }

    fn is_bottom(&self) -> bool {
        !self
    }
}
