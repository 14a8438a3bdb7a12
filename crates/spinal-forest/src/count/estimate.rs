//! Cheaper counts, which are exact for all but large numbers and say when they are not.
//!
//! Each line `A -> B B` of a grammar can square the count, so a short grammar has counts that no
//! memory holds. Their size is therefore found before any is worked out.

use spinal_deduce::{Budget, LimitReached};

use super::exact::Count;
use crate::Semiring;

/// With more, the arithmetic alone would take many minutes.
const MOST_DIGITS: u64 = 50_000_000;
/// The number, its digits, and the room that multiplying and dividing take.
const BYTES_PER_DIGIT: f64 = 5.0;

/// The count that `estimate` found, or else the one that `exact` works out, if that can be done.
pub(crate) fn exactly(
    estimate: Estimate,
    exact: impl FnOnce() -> Result<Count, LimitReached>,
    budget: &Budget,
) -> Result<Count, LimitReached> {
    let digits = match estimate {
        Estimate::Exact(count) => return Ok(count),
        Estimate::Bits(bits) => bits * std::f64::consts::LOG10_2,
    };
    if digits > MOST_DIGITS as f64 {
        return Err(LimitReached::Fixed { most: MOST_DIGITS, what: "digits in a count" });
    }
    budget.briefly(|| {
        budget.hold((digits * BYTES_PER_DIGIT) as usize);
        budget.check_memory(0)?;
        exact()?.spelled(budget)
    })
}

/// A count, or its binary logarithm once arithmetic on it is no longer quick.
#[derive(Clone)]
pub(crate) enum Estimate {
    Exact(Count),
    Bits(f64),
}

impl Estimate {
    const MOST_BITS: u64 = 1 << 15;

    /// The logarithm of a finite count.
    fn bits(&self) -> f64 {
        match self {
            Self::Bits(bits) => *bits,
            Self::Exact(count) => match count.big() {
                Some(big) => {
                    let dropped = big.bits() - 64;
                    (u64::try_from(big >> dropped).unwrap_or(u64::MAX) as f64).log2()
                        + dropped as f64
                }
                None => (count.to_u64().unwrap_or(0) as f64).log2(),
            },
        }
    }

    fn is(&self, test: fn(&Count) -> bool) -> bool {
        matches!(self, Self::Exact(count) if test(count))
    }

    #[cold]
    fn add_inexact_product(&mut self, left: &Self, right: &Self) {
        if left.is(Count::is_zero) || right.is(Count::is_zero) {
            return;
        }
        if [&*self, left, right].iter().any(|one| one.is(Count::is_infinite)) {
            return *self = Self::cyclic();
        }
        let (sum, product) = (self.bits(), (left.bits() + right.bits()).min(f64::MAX));
        let (larger, smaller) = (sum.max(product), sum.min(product));
        *self = Self::Bits(larger + (1.0 + (smaller - larger).exp2()).log2());
    }
}

impl Semiring for Estimate {
    fn zero() -> Self {
        Self::Exact(Count::ZERO)
    }

    fn one() -> Self {
        Self::Exact(Count::one())
    }

    fn cyclic() -> Self {
        Self::Exact(Count::INFINITE)
    }

    #[inline]
    fn add_product(&mut self, left: &Self, right: &Self) {
        let (Self::Exact(sum), Self::Exact(left), Self::Exact(right)) = (&mut *self, left, right)
        else {
            return self.add_inexact_product(left, right);
        };
        sum.add_product(left, right);
        if sum.big().is_some_and(|big| big.bits() > Self::MOST_BITS) {
            *self = Self::Bits(self.bits());
        }
    }

    fn heap_bytes(&self) -> usize {
        match self {
            Self::Exact(count) => count.heap_bytes(),
            Self::Bits(_) => 0,
        }
    }
}

/// A count that sticks at its maximum, which so means "too large, or infinite".
#[derive(Clone, Copy)]
pub(crate) struct Capped(u128);

impl Capped {
    pub(crate) fn exact(self) -> Option<Count> {
        (self.0 < u128::MAX).then(|| Count::from_big(self.0.into()))
    }
}

impl Semiring for Capped {
    fn zero() -> Self {
        Self(0)
    }

    fn one() -> Self {
        Self(1)
    }

    fn cyclic() -> Self {
        Self(u128::MAX)
    }

    #[inline]
    fn add_product(&mut self, left: &Self, right: &Self) {
        // One factor fits a word, or the product is too large.
        let product = match (u64::try_from(left.0), u64::try_from(right.0)) {
            (Ok(word), _) => right.0.saturating_mul(word.into()),
            (_, Ok(word)) => left.0.saturating_mul(word.into()),
            _ => u128::MAX,
        };
        self.0 = self.0.saturating_add(product);
    }
}
