//! The quotient of two integers as a float, rounded once.

use dashu_int::ops::{BitTest, DivRem, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::float;

/// Integers up to this magnitude are floats exactly.
const EXACT_BOUND: u64 = 1 << f64::MANTISSA_DIGITS;

/// Enough bits of a quotient for [`float::compose`] to round it.
const QUOTIENT_BITS: i64 = 60;

/// The quotient, if the hardware gives it: both operands are floats exactly.
#[inline]
pub fn of_exact(dividend: i64, divisor: i64) -> Option<f64> {
    let exact = |integer: i64| integer.unsigned_abs() <= EXACT_BOUND;
    (exact(dividend) && exact(divisor) && divisor != 0).then(|| dividend as f64 / divisor as f64)
}

/// `divisor` is not zero.
pub fn of_small(dividend: i64, divisor: i64) -> f64 {
    let shift = u64::BITS + dividend.unsigned_abs().leading_zeros().min(u64::BITS - 1);
    let scaled = u128::from(dividend.unsigned_abs()) << shift;
    let by = u128::from(divisor.unsigned_abs());
    let quotient = scaled / by;
    let inexact = quotient * by != scaled;
    let magnitude = float::compose(quotient | u128::from(inexact), -i64::from(shift));
    if (dividend < 0) == (divisor < 0) { magnitude } else { -magnitude }
}

/// `divisor` is not zero. A quotient that is too large is infinite.
pub fn of_big(dividend: &IBig, divisor: &IBig) -> f64 {
    let magnitude = of_magnitudes(dividend.unsigned_abs(), divisor.unsigned_abs());
    if dividend.sign() == divisor.sign() { magnitude } else { -magnitude }
}

pub fn of_magnitudes(dividend: UBig, divisor: UBig) -> f64 {
    let exponent = dividend.bit_len() as i64 - divisor.bit_len() as i64 - QUOTIENT_BITS;
    let shift = exponent.unsigned_abs() as usize;
    let (dividend, divisor) =
        if exponent < 0 { (dividend << shift, divisor) } else { (dividend, divisor << shift) };
    let (quotient, remainder) = dividend.div_rem(divisor);
    let quotient = quotient.as_words().first().copied().unwrap_or(0);
    float::compose(u128::from(quotient) | u128::from(!remainder.is_zero()), exponent)
}
