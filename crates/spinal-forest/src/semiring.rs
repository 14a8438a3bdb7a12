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

/// Values to sum derivations in: alternatives add, and the parts of a derivation multiply.
///
/// Both operations must be associative and commutative, since each strategy takes the parts in its
/// own order, and `times` must distribute over `plus`.
///
/// ```
/// # use spinal_forest::ClosedSemiring as Semiring;
/// /// The fewest productions in a derivation.
/// #[derive(Clone, PartialEq)]
/// struct Fewest(u64);
///
/// impl Semiring for Fewest {
///     fn zero() -> Self { Self(u64::MAX) }
///     fn one() -> Self { Self(0) }
///     fn plus(&self, other: &Self) -> Self { Self(self.0.min(other.0)) }
///     fn times(&self, other: &Self) -> Self { Self(self.0.saturating_add(other.0)) }
///     fn star(&self) -> Option<Self> { Some(Self::one()) }
/// }
/// ```
pub trait ClosedSemiring: Clone + PartialEq {
    /// The value of no derivation.
    fn zero() -> Self;
    /// The value of a derivation with no parts.
    fn one() -> Self;
    /// The value of two alternatives.
    fn plus(&self, other: &Self) -> Self;
    /// The value of two parts together.
    fn times(&self, other: &Self) -> Self;

    /// `1 + x + x² + …`, if that has a sum. It is needed only for infinitely many derivations.
    fn star(&self) -> Option<Self> {
        None
    }

    /// The value of a sum that diverges, if there is one.
    fn infinite() -> Option<Self> {
        None
    }

    /// How large it is beside `whole`. Cycles are solved in steps until this is below 1e-16 for
    /// each; by default, until they change nothing.
    fn share_of(&self, whole: &Self) -> f64 {
        if whole.plus(self) == *whole { 0.0 } else { 1.0 }
    }
}
