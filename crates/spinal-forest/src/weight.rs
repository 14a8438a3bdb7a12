//! Numbers that are not negative, with an exponent too wide to underflow or overflow.

use std::f64::consts::{LN_2, LN_10};
use std::fmt;
use std::ops::{Add, Div, Mul};

use crate::{ClosedSemiring, Semiring};

/// The weight of a derivation, or a sum of such: zero, positive or infinite.
///
/// It has the precision of an `f64` and no practical bound on its exponent. It prints six digits,
/// and is serialised as its natural logarithm: `null` for 0, and `"infinite"` for infinity.
///
/// ```
/// # use spinal_forest as spinal;
/// let tiny = spinal::Weight::new(1e-300) * spinal::Weight::new(1e-300);
/// assert_eq!((tiny.to_string().as_str(), tiny.to_f64()), ("1e-600", 0.0));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, PartialOrd)]
pub struct Weight {
    /// The power of [`STEP`]: a whole number, or infinite for zero and infinity. Most weights
    /// that are added have the same scale, which makes a sum as quick as a plain one.
    scale: f64,
    /// At least 1 / √STEP and less than √STEP, so that each number has one form.
    digits: f64,
}

// No part of it is ever NaN.
impl Eq for Weight {}

const fn power_of_two(exponent: i64) -> f64 {
    f64::from_bits(((1023 + exponent) as u64) << 52)
}

const STEP: f64 = power_of_two(512);
const LN_STEP: f64 = 512.0 * LN_2;
const LOW: f64 = power_of_two(-256);
const HIGH: f64 = power_of_two(256);
/// Costs are multiples of this, so that below 8,192 their sums are exact in any order.
const COST_UNIT: f64 = power_of_two(-40);

impl Weight {
    /// The weight of no derivation.
    pub const ZERO: Self = Self { scale: f64::NEG_INFINITY, digits: 1.0 };
    /// The weight of what has none stated.
    pub const ONE: Self = Self { scale: 0.0, digits: 1.0 };
    /// A sum that diverges.
    pub const INFINITE: Self = Self { scale: f64::INFINITY, digits: 1.0 };

    /// The weight `value`. What is not positive gives zero.
    pub fn new(value: f64) -> Self {
        match value {
            f64::INFINITY => Self::INFINITE,
            _ if value > 0.0 => {
                let Self { scale, digits } = Self::near(0.0, value);
                Self::near(scale, digits)
            }
            _ => Self::ZERO,
        }
    }

    /// The weight with this natural logarithm.
    pub fn from_ln(ln: f64) -> Self {
        if ln.is_finite() {
            let scale = (ln / LN_STEP).round();
            Self::near(scale, (ln - scale * LN_STEP).clamp(-LN_STEP, LN_STEP).exp())
        } else {
            Self::new(ln.exp())
        }
    }

    /// For `digits` within one step of their range.
    #[inline]
    fn near(scale: f64, digits: f64) -> Self {
        if digits >= HIGH {
            Self { scale: scale + 1.0, digits: digits / STEP }
        } else if digits < LOW {
            Self { scale: scale - 1.0, digits: digits * STEP }
        } else {
            Self { scale, digits }
        }
    }

    /// Its natural logarithm.
    pub fn ln(self) -> f64 {
        self.digits.ln() + self.scale * LN_STEP
    }

    /// The nearest `f64`, which may be 0 or infinite where the weight is not.
    pub fn to_f64(self) -> f64 {
        let step = if self.scale < 0.0 { 1.0 / STEP } else { STEP };
        (0..self.scale.abs().min(3.0) as u8).fold(self.digits, |value, _| value * step)
    }

    /// Whether it is 0.
    pub fn is_zero(self) -> bool {
        self.scale == f64::NEG_INFINITY
    }

    /// Whether it is a sum that diverges.
    pub fn is_infinite(self) -> bool {
        self.scale == f64::INFINITY
    }

    /// Minus its logarithm, rounded up at the twelfth decimal: derivations with the same factors
    /// then tie exactly, and a cycle that weighs 1 never seems to gain.
    #[doc(hidden)]
    pub fn cost(self) -> f64 {
        (-self.ln() / COST_UNIT).ceil() * COST_UNIT + 0.0
    }
}

impl Add for Weight {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let (small, large) = if self.scale < other.scale { (self, other) } else { (other, self) };
        match large.scale - small.scale {
            0.0 => Self::near(large.scale, large.digits + small.digits),
            1.0 => Self::near(large.scale, large.digits + small.digits / STEP),
            _ => large,
        }
    }
}

/// Zero times infinity is zero: infinitely many derivations that weigh nothing.
impl Mul for Weight {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        match self.scale + other.scale {
            scale if scale.is_finite() => Self::near(scale, self.digits * other.digits),
            f64::INFINITY => Self::INFINITE,
            _ => Self::ZERO,
        }
    }
}

/// Zero over anything, and anything over infinity, is zero.
impl Div for Weight {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        self.mul(Self::near(-other.scale, other.digits.recip()))
    }
}

/// Without cycles, which get an infinite weight in place of their true one.
impl Semiring for Weight {
    fn zero() -> Self {
        Self::ZERO
    }

    fn one() -> Self {
        Self::ONE
    }

    fn cyclic() -> Self {
        Self::INFINITE
    }

    #[inline]
    fn add_product(&mut self, left: &Self, right: &Self) {
        let digits = self.digits + left.digits * right.digits;
        if self.scale == left.scale + right.scale && digits < HIGH && self.scale.is_finite() {
            self.digits = digits;
        } else {
            *self = *self + *left * *right;
        }
    }
}

impl ClosedSemiring for Weight {
    fn zero() -> Self {
        Self::ZERO
    }

    fn one() -> Self {
        Self::ONE
    }

    #[inline]
    fn plus(&self, other: &Self) -> Self {
        *self + *other
    }

    #[inline]
    fn times(&self, other: &Self) -> Self {
        *self * *other
    }

    /// A cycle that is within rounding of 1, as 0.1 + 0.2 + 0.7 is, diverges.
    fn star(&self) -> Option<Self> {
        let rest = 1.0 - self.to_f64();
        (rest > 1e-14).then(|| Self::new(rest.recip()))
    }

    fn infinite() -> Option<Self> {
        Some(Self::INFINITE)
    }

    fn share_of(&self, whole: &Self) -> f64 {
        if self.is_infinite() { 1.0 } else { (*self / *whole).to_f64() }
    }
}

impl fmt::Display for Weight {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.scale.is_finite() {
            return formatter.pad(if self.is_zero() { "0" } else { "infinite" });
        }
        let log = self.ln() / LN_10;
        let (mut exponent, mut leading) =
            (log.floor(), (10f64.powf(log - log.floor()) * 1e5).round());
        if leading >= 1e6 {
            (exponent, leading) = (exponent + 1.0, 1e5);
        }
        formatter.pad(&match exponent {
            -4.0..6.0 => (leading / 10f64.powi(5 - exponent as i32)).to_string(),
            _ => format!("{}e{exponent}", leading / 1e5),
        })
    }
}

impl serde::Serialize for Weight {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.ln() {
            f64::NEG_INFINITY => serializer.serialize_none(),
            f64::INFINITY => serializer.serialize_str("infinite"),
            ln => serializer.serialize_f64(ln),
        }
    }
}
