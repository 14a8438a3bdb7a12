//! The exact count.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::str::FromStr;
use std::sync::Arc;

use num_bigint::{BigUint, ParseBigIntError};
use spinal_deduce::{Budget, LimitReached};

use super::huge;
use crate::Semiring;

/// A number of derivations: a natural number of any size, or infinite.
///
/// It is written, and parsed, as decimal digits or `infinite`.
///
/// ```
/// # use spinal_forest::Count;
/// let huge: Count = "100000000000000000000".parse().expect("digits");
/// assert!(huge.to_u64().is_none() && Count::from(7) < huge && huge < Count::INFINITE);
/// ```
#[derive(Clone, Debug)]
pub struct Count(Size);

#[derive(Clone, Debug)]
enum Size {
    Small(u64),
    /// Only what `Small` cannot hold.
    Big(BigUint),
    /// A huge one with its digits. They take long to find, and printing has no budget.
    Spelled(Arc<(BigUint, String)>),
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
            Size::Big(_) | Size::Spelled(_) | Size::Infinite => None,
        }
    }

    pub(super) fn big(&self) -> Option<&BigUint> {
        match &self.0 {
            Size::Big(number) => Some(number),
            Size::Spelled(spelled) => Some(&spelled.0),
            Size::Small(_) | Size::Infinite => None,
        }
    }

    /// What it is compared by.
    fn key(&self) -> (bool, Option<&BigUint>, Option<u64>) {
        (self.is_infinite(), self.big(), self.to_u64())
    }

    /// The same number, which will now print at once.
    pub(super) fn spelled(self, budget: &Budget) -> Result<Self, LimitReached> {
        let Size::Big(number) = self.0 else { return Ok(self) };
        let digits = huge::decimal(&number, budget)?;
        Ok(Self(Size::Spelled(Arc::new((number, digits)))))
    }

    fn add_big(&mut self, number: BigUint) {
        match &mut self.0 {
            Size::Small(sum) => *self = Self::from_big(number + *sum),
            Size::Big(sum) => *sum += number,
            Size::Spelled(sum) => *self = Self::from_big(number + &sum.0),
            Size::Infinite => {}
        }
    }

    pub(super) fn from_big(number: BigUint) -> Self {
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
        if left.is_zero() || right.is_zero() {
            return;
        }
        match (left.key(), right.key()) {
            ((_, Some(left), _), (_, Some(right), _)) => self.add_big(left * right),
            ((_, Some(big), _), (.., Some(small))) | ((.., Some(small)), (_, Some(big), _)) => {
                self.add_big(big * small);
            }
            ((.., Some(left)), (.., Some(right))) => self.add_big(BigUint::from(left) * right),
            _ => *self = Self::INFINITE,
        }
    }

    fn try_add_product(
        &mut self,
        left: &Self,
        right: &Self,
        budget: &Budget,
    ) -> Result<(), LimitReached> {
        match left.big().zip(right.big()) {
            Some((left, right)) => self.add_big(huge::product(left, right, budget)?),
            None => self.add_product(left, right),
        }
        budget.spend(self.heap_bytes() / 64);
        budget.check_time()
    }

    fn heap_bytes(&self) -> usize {
        self.big().map_or(0, |number| number.bits() as usize / 8 + 16)
    }
}

impl PartialEq for Count {
    fn eq(&self, other: &Self) -> bool {
        self.key() == other.key()
    }
}

impl Eq for Count {}

impl PartialOrd for Count {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Count {
    fn cmp(&self, other: &Self) -> Ordering {
        self.key().cmp(&other.key())
    }
}

impl Hash for Count {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.key().hash(hasher);
    }
}

impl fmt::Display for Count {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Size::Small(number) => number.fmt(formatter),
            Size::Big(number) => number.fmt(formatter),
            Size::Spelled(spelled) => formatter.pad_integral(true, "", &spelled.1),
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
