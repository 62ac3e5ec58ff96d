//! Factorials, divisors and multiples.

use alloc::borrow::Cow;
use core::ops::Range;

use dashu_int::ops::{Abs, Gcd};
use dashu_int::{IBig, UBig};

use super::rounding::truncate;
use super::{overflow, undefined};
use crate::Value;
use crate::modules::Outcome;
use crate::number::Number;
use crate::number::integer::{self, TooLarge, Whole};

/// The last number whose factorial has at most [`integer::MAX_BITS`] bits.
const MAX_FACTORIAL: i64 = 166_057_045;

pub fn factorial(last: Whole) -> Outcome {
    match last {
        _ if last.saturated() < 0 => undefined(last.into()),
        Whole::Big(_) => overflow(last.into()),
        Whole::Small(last) if last > MAX_FACTORIAL => Err(TooLarge.into()),
        Whole::Small(last) => Ok(IBig::from(product(1..last as u64 + 1)).into()),
    }
}

/// Multiplies by halves: factors of like size are what the fast algorithms need.
fn product(factors: Range<u64>) -> UBig {
    const SHORT_RUN: u64 = 16;
    if factors.end - factors.start <= SHORT_RUN {
        return factors.fold(UBig::ONE, |product, factor| product * UBig::from(factor));
    }
    let middle = factors.start.midpoint(factors.end);
    product(factors.start..middle) * product(middle..factors.end)
}

#[inline]
pub fn greatest_common_divisor(x: Number, y: Number) -> Outcome {
    if let (Number::Int(x @ 1..), Number::Int(y @ 1..)) = (x, y) {
        return Ok(Value::Int(x.unsigned_abs().gcd(y.unsigned_abs()) as i64));
    }
    let [x, y] = [truncate(x)?, truncate(y)?];
    Ok(if x.is_zero() && y.is_zero() { Value::Int(0) } else { gcd(&x, &y).into() })
}

pub fn least_common_multiple(x: Number, y: Number) -> Outcome {
    let [x, y] = [truncate(x)?, truncate(y)?];
    if x.is_zero() || y.is_zero() {
        return Ok(Value::Int(0));
    }
    Ok(integer::multiply(Cow::Owned(&*x / gcd(&x, &y)), &y)?.abs().into())
}

/// Not both are zero.
fn gcd(x: &IBig, y: &IBig) -> IBig {
    x.gcd(y).into()
}
