//! Counting for whatever can sum its own derivations more quickly than its forest is unfolded.

use spinal_deduce::{Budget, LimitReached};

use super::{Count, Estimate, exactly};
use crate::Semiring;

/// A set of derivations that sums itself.
pub trait Summable {
    /// The sum of one for each derivation.
    fn sum<S: Semiring>(&self, budget: &Budget) -> Result<S, LimitReached>;
}

/// The number of derivations. Its size is found first, in case no memory would hold it.
pub fn count_by(derivations: &impl Summable, budget: &Budget) -> Result<Count, LimitReached> {
    exactly(derivations.sum::<Estimate>(budget)?, || derivations.sum(budget), budget)
}
