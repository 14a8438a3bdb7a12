//! Arithmetic on numbers of millions of digits, in pieces between which a budget can stop it.
//!
//! One call to `num_bigint` could take minutes, and nothing can interrupt it.

use num_bigint::BigUint;
use spinal_deduce::{Budget, LimitReached};

/// Factors up to this long are multiplied at once, in some hundredths of a second.
const PRODUCT_BITS: u64 = if cfg!(test) { 256 } else { 1 << 20 };
/// Quotients and numbers up to this long are found and spelled at once.
const QUOTIENT_BITS: u64 = if cfg!(test) { 256 } else { 1 << 14 };

/// The bits from `place` up, and those below.
fn split(number: &BigUint, place: u64) -> (BigUint, BigUint) {
    let high = number >> place;
    let low = number - (&high << place);
    (high, low)
}

/// Karatsuba's method, down to pieces that are quick.
pub(super) fn product(
    left: &BigUint,
    right: &BigUint,
    budget: &Budget,
) -> Result<BigUint, LimitReached> {
    let (short, long) = if left.bits() <= right.bits() { (left, right) } else { (right, left) };
    if long.bits() <= PRODUCT_BITS || short.bits() <= 64 {
        budget.spend(long.bits() as usize / 64);
        budget.check_time()?;
        return Ok(left * right);
    }
    let half = long.bits() / 2;
    let ((long_high, long_low), (short_high, short_low)) = (split(long, half), split(short, half));
    let low = product(&long_low, &short_low, budget)?;
    if short.bits() <= half {
        return Ok((product(&long_high, short, budget)? << half) + low);
    }
    let high = product(&long_high, &short_high, budget)?;
    let middle =
        product(&(long_high + long_low), &(short_high + short_low), budget)? - &high - &low;
    Ok((((high << half) + middle) << half) + low)
}

/// The quotient and remainder, by halving the quotient until it is short.
fn divide(
    number: &BigUint,
    divisor: &BigUint,
    budget: &Budget,
) -> Result<(BigUint, BigUint), LimitReached> {
    let quotient_bits = number.bits().saturating_sub(divisor.bits());
    if divisor.bits() > quotient_bits + 128 {
        // The divisor's low bits change the quotient by at most one.
        let dropped = divisor.bits() - quotient_bits - 64;
        let (quotient, _) = divide(&(number >> dropped), &((divisor >> dropped) + 1u8), budget)?;
        let rest = number - product(&quotient, divisor, budget)?;
        return Ok(if rest < *divisor {
            (quotient, rest)
        } else {
            (quotient + 1u8, rest - divisor)
        });
    }
    if quotient_bits <= QUOTIENT_BITS {
        budget.spend(number.bits() as usize / 64);
        budget.check_time()?;
        let quotient = number / divisor;
        let rest = number - &quotient * divisor;
        return Ok((quotient, rest));
    }
    let half = quotient_bits / 2;
    let (high, low) = split(number, half);
    let (upper, rest) = divide(&high, divisor, budget)?;
    let (lower, rest) = divide(&((rest << half) + low), divisor, budget)?;
    Ok(((upper << half) + lower, rest))
}

/// The decimal digits of a number that is not 0.
pub(super) fn decimal(number: &BigUint, budget: &Budget) -> Result<String, LimitReached> {
    // The number is padded to `width` digits, doubled `levels` times.
    let most_digits = (number.bits() as f64 * std::f64::consts::LOG10_2) as usize + 2;
    let levels = (number.bits() / QUOTIENT_BITS).checked_ilog2().map_or(0, |log| log + 1);
    let width = most_digits.div_ceil(1 << levels);
    let mut powers: Vec<BigUint> = Vec::new();
    for _ in 0..levels {
        powers.push(match powers.last() {
            Some(last) => product(last, last, budget)?,
            None => BigUint::from(10u8).pow(width as u32),
        });
    }
    let mut digits = String::with_capacity(width << levels);
    let mut pending = vec![(number.clone(), powers.len())];
    while let Some((part, level)) = pending.pop() {
        let Some(lower) = level.checked_sub(1) else {
            digits += &format!("{part:0width$}");
            continue;
        };
        let (high, low) = divide(&part, &powers[lower], budget)?;
        pending.extend([(low, lower), (high, lower)]);
    }
    digits.drain(..digits.len() - digits.trim_start_matches('0').len());
    Ok(digits)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Runs of ones and zeros make the carries and corrections that random bits rarely do.
    fn random_number(random: &mut fastrand::Rng) -> BigUint {
        let (length, style) = (random.usize(..1_200), random.u8(..3));
        let byte =
            |_| [random.u8(..), 255, if random.u8(..50) == 0 { 1 } else { 0 }][style as usize];
        BigUint::from_bytes_le(&(0..length).map(byte).collect::<Vec<_>>()) + 1u8
    }

    #[test]
    fn pieces_give_what_whole_operations_give() {
        let (mut random, budget) = (fastrand::Rng::with_seed(1), &Budget::default());
        for _ in 0..300 {
            let (one, other) = (random_number(&mut random), random_number(&mut random));
            assert_eq!(product(&one, &other, budget), Ok(&one * &other));
            assert_eq!(divide(&one, &other, budget), Ok((&one / &other, &one % &other)));
            assert_eq!(divide(&(&one * &other), &other, budget), Ok((one.clone(), BigUint::ZERO)));
            let power = BigUint::from(10u8).pow(random.u32(1..2_000));
            for number in [one, &power - 1u8, power] {
                assert_eq!(decimal(&number, budget), Ok(number.to_string()));
            }
        }
    }

    #[test]
    fn a_cancelled_budget_stops_each_at_its_first_piece() {
        let monitor = spinal_deduce::Monitor::default();
        let budget = &Budget::watched(Default::default(), &monitor);
        monitor.cancel();
        let number = (BigUint::from(1u8) << 1_000_000u32) - 1u8;
        assert_eq!(product(&number, &number, budget), Err(LimitReached::Cancelled));
        assert_eq!(decimal(&number, budget), Err(LimitReached::Cancelled));
        assert!(budget.steps() < 20, "{} steps", budget.steps());
    }
}
