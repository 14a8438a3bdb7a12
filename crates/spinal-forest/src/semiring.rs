//! What derivations are summed in, and the exact count.

use std::fmt;
use std::str::FromStr;

use num_bigint::{BigUint, ParseBigIntError};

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

    /// `self` times `other`.
    fn times(&self, other: &Self) -> Self {
        let mut product = Self::zero();
        product.add_product(self, other);
        product
    }

    /// The heap memory that it takes.
    fn heap_bytes(&self) -> usize {
        0
    }
}

/// A number of derivations: a natural number of any size, or infinite.
///
/// It is written, and parsed, as decimal digits or `infinite`.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Count(Size);

/// `Big` is only for what `Small` cannot hold, so that the derived comparisons are right.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Size {
    Small(u64),
    Big(BigUint),
    Infinite,
}

impl Count {
    /// No derivation.
    pub const ZERO: Self = Self(Size::Small(0));
    /// Infinitely many.
    pub const INFINITE: Self = Self(Size::Infinite);

    /// Whether there is no derivation.
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Size::Small(0))
    }

    /// Whether there are infinitely many.
    pub fn is_infinite(&self) -> bool {
        matches!(self.0, Size::Infinite)
    }

    /// The number, if it fits.
    pub fn to_u64(&self) -> Option<u64> {
        match self.0 {
            Size::Small(number) => Some(number),
            Size::Big(_) | Size::Infinite => None,
        }
    }

    pub(crate) fn from_big(number: BigUint) -> Self {
        Self(u64::try_from(&number).map_or(Size::Big(number), Size::Small))
    }
}

impl From<u64> for Count {
    fn from(number: u64) -> Self {
        Self(Size::Small(number))
    }
}

impl Semiring for Count {
    fn zero() -> Self {
        Self::ZERO
    }

    fn one() -> Self {
        Self::from(1)
    }

    fn cyclic() -> Self {
        Self::INFINITE
    }

    fn add_product(&mut self, left: &Self, right: &Self) {
        if let (Size::Small(sum), Size::Small(left), Size::Small(right)) =
            (&mut self.0, &left.0, &right.0)
            && let Some(total) =
                left.checked_mul(*right).and_then(|product| product.checked_add(*sum))
        {
            *sum = total;
            return;
        }
        let product = match (&left.0, &right.0) {
            (Size::Small(0), _) | (_, Size::Small(0)) => return,
            (Size::Infinite, _) | (_, Size::Infinite) => return *self = Self::INFINITE,
            (Size::Small(left), Size::Small(right)) => BigUint::from(*left) * right,
            (Size::Small(small), Size::Big(big)) | (Size::Big(big), Size::Small(small)) => {
                big * small
            }
            (Size::Big(left), Size::Big(right)) => left * right,
        };
        match &mut self.0 {
            Size::Small(sum) => *self = Self::from_big(product + *sum),
            Size::Big(sum) => *sum += product,
            Size::Infinite => {}
        }
    }

    fn heap_bytes(&self) -> usize {
        match &self.0 {
            Size::Big(number) => number.bits() as usize / 8 + 16,
            Size::Small(_) | Size::Infinite => 0,
        }
    }
}

impl fmt::Display for Count {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Size::Small(number) => number.fmt(formatter),
            Size::Big(number) => number.fmt(formatter),
            Size::Infinite => formatter.pad("infinite"),
        }
    }
}

/// As text, since JSON's numbers are too small.
impl serde::Serialize for Count {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// Text that is neither decimal digits nor `infinite`.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("a count is a natural number or `infinite`")]
pub struct ParseCountError(#[source] ParseBigIntError);

impl FromStr for Count {
    type Err = ParseCountError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        if text == "infinite" {
            return Ok(Self::INFINITE);
        }
        text.parse().map(Self::from_big).map_err(ParseCountError)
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
        let product = match (u64::try_from(left.0), u64::try_from(right.0)) {
            (Ok(left), Ok(right)) => u128::from(left) * u128::from(right),
            _ => left.0.saturating_mul(right.0),
        };
        self.0 = self.0.saturating_add(product);
    }
}
