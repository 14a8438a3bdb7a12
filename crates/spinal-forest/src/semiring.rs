//! What derivations are summed in.

use spinal_deduce::{Budget, LimitReached};

/// Values for derivations: alternatives add, and parts multiply.
pub trait Semiring: Clone {
    /// No derivation.
    fn zero() -> Self;
    /// The derivation of nothing.
    fn one() -> Self;
    /// The value of a node that is a part of its own derivations.
    fn cyclic() -> Self;
    /// Adds `left` times `right` to `self`.
    fn add_product(&mut self, left: &Self, right: &Self);

    /// [`Self::add_product`], for values so large that one product may pass a limit.
    #[inline]
    fn try_add_product(
        &mut self,
        left: &Self,
        right: &Self,
        _: &Budget,
    ) -> Result<(), LimitReached> {
        self.add_product(left, right);
        Ok(())
    }

    /// `self` times `other`.
    #[inline]
    fn times(&self, other: &Self, budget: &Budget) -> Result<Self, LimitReached> {
        let mut product = Self::zero();
        product.try_add_product(self, other, budget)?;
        Ok(product)
    }

    /// The heap memory that it takes.
    fn heap_bytes(&self) -> usize {
        0
    }
}
