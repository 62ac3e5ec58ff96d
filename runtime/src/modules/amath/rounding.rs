//! Rounding to an integer or to a number of decimal places. Ties go to the even neighbour.

use alloc::borrow::Cow;
use core::cmp::Ordering;

use dashu_int::ops::{BitTest, DivRem, UnsignedAbs};
use dashu_int::{IBig, Sign, UBig};

use super::{overflow, undefined};
use crate::Value;
use crate::modules::Outcome;
use crate::number::{Number, float, ratio};
use crate::platform::libm;

/// No float changes when it is rounded to more places than this.
const MAX_PLACES: i64 = 323;

/// Every float becomes zero when it is rounded to fewer places than this.
const MIN_PLACES: i64 = -308;

/// The greatest power of ten that is a float exactly.
const MAX_EXACT_PLACES: u32 = 22;

#[inline]
pub fn floor(number: Number) -> Outcome {
    to_integer(number, libm::floor)
}

#[inline]
pub fn ceil(number: Number) -> Outcome {
    to_integer(number, libm::ceil)
}

#[inline]
pub fn round(number: Number) -> Outcome {
    to_integer(number, libm::rint)
}

#[inline]
fn to_integer(number: Number, round: extern "C" fn(f64) -> f64) -> Outcome {
    match number {
        Number::Int(integer) => Ok(Value::Int(integer)),
        Number::Big(big) => Ok(Value::Big(big.clone())),
        Number::Float(float) if float.abs() < float::INT_BOUND => {
            Ok(Value::Int(round(float) as i64))
        }
        large => Ok(truncate(large)?.into_owned().into()),
    }
}

/// Python's `int`.
pub fn truncate(number: Number<'_>) -> Outcome<Cow<'_, IBig>> {
    match number {
        Number::Int(integer) => Ok(Cow::Owned(integer.into())),
        Number::Big(big) => Ok(Cow::Borrowed(big.as_ibig())),
        Number::Float(float) if float.is_nan() => undefined(float.into()),
        Number::Float(float) if float.is_infinite() => overflow(float.into()),
        Number::Float(float) => Ok(Cow::Owned(float::truncate(float))),
    }
}

pub fn round_to(number: Number, digits: Number) -> Outcome {
    let digits = truncate(digits)?;
    let saturated = if digits.sign() == Sign::Negative { i64::MIN } else { i64::MAX };
    let places = i64::try_from(&*digits).unwrap_or(saturated);
    match number {
        Number::Float(float) if !float.is_finite() => Ok(Value::Float(float)),
        Number::Float(float) => match round_magnitude(float.abs(), places) {
            f64::INFINITY => overflow(float.into()),
            rounded => Ok(Value::Float(rounded.copysign(float))),
        },
        _ => Ok(round_integer(truncate(number)?.into_owned(), places).into()),
    }
}

fn round_integer(integer: IBig, places: i64) -> IBig {
    if places >= 0 {
        return integer;
    }
    // A digit is worth more than three bits, so this spares making a power far beyond the integer.
    let zeros = places.unsigned_abs() as usize;
    if zeros > integer.bit_len() / 3 + 1 {
        return IBig::ZERO;
    }
    let unit = power_of_ten(zeros);
    let sign = integer.sign();
    IBig::from_parts(sign, divide_to_nearest(integer.unsigned_abs(), &unit) * unit)
}

/// Rounds the float's exact value, not its shortest digits: 2.675 is a little less, and gives 2.67.
fn round_magnitude(magnitude: f64, places: i64) -> f64 {
    if places > MAX_PLACES {
        return magnitude;
    }
    if places < MIN_PLACES {
        return 0.0;
    }
    let (significand, exponent) = float::decompose(magnitude);
    if let Some(rounded) = round_in_machine_words(significand, exponent, places) {
        return rounded;
    }
    let positive_part = |power: i64| power.max(0) as usize;
    let (scale, unit) = (power_of_ten(positive_part(places)), power_of_ten(positive_part(-places)));
    let dividend = (UBig::from(significand) << positive_part(exponent)) * &scale;
    let units = divide_to_nearest(dividend, &(&unit << positive_part(-exponent)));
    ratio::of_magnitudes(units * unit, scale)
}

/// The usual case, a few places of a moderate float, needs no big integers.
fn round_in_machine_words(significand: u64, exponent: i64, places: i64) -> Option<f64> {
    let places = u32::try_from(places).ok().filter(|&places| places <= MAX_EXACT_PLACES)?;
    let shift = u64::try_from(-exponent - i64::from(places)).ok().filter(|&shift| shift > 0)?;
    let units = float::shift_to_nearest(u128::from(significand) * 5_u128.pow(places), shift);
    (units >> f64::MANTISSA_DIGITS == 0).then(|| units as u64 as f64 / 10_u128.pow(places) as f64)
}

fn power_of_ten(exponent: usize) -> UBig {
    UBig::from(10_u8).pow(exponent)
}

fn divide_to_nearest(dividend: UBig, divisor: &UBig) -> UBig {
    let (quotient, remainder) = dividend.div_rem(divisor);
    let rounds_up = match (remainder << 1).cmp(divisor) {
        Ordering::Less => false,
        Ordering::Equal => quotient.bit(0),
        Ordering::Greater => true,
    };
    quotient + UBig::from(rounds_up)
}
