//! Factorials, divisors and multiples.

use alloc::borrow::Cow;
use core::ops::Range;

use dashu_int::ops::{Abs, Gcd};
use dashu_int::{IBig, UBig};

use super::Function;
use super::rounding::truncate;
use crate::number::Number;
use crate::number::integer::{self, TooLarge};
use crate::{Result, Value};

/// The last number whose factorial has at most [`integer::MAX_BITS`] bits.
const MAX_FACTORIAL: i64 = 166_057_045;

pub fn factorial(operand: &Value) -> Result<Value> {
    let function = Function::Factorial;
    match Number::of(operand) {
        None | Some(Number::Float(_)) => Err(function.wrong_kind("an integer", operand)),
        Some(number) if number.is_negative() => Err(function.undefined(operand)),
        Some(Number::Big(_)) => Err(function.overflow(operand)),
        Some(Number::Int(last)) if last > MAX_FACTORIAL => Err(TooLarge.into()),
        Some(Number::Int(last)) => Ok(IBig::from(product(1..last as u64 + 1)).into()),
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
pub fn greatest_common_divisor(x: &Value, y: &Value) -> Result<Value> {
    if let (Value::Int(x @ 1..), Value::Int(y @ 1..)) = (x, y) {
        return Ok(Value::Int(x.unsigned_abs().gcd(y.unsigned_abs()) as i64));
    }
    let [x, y] = integers(Function::Gcd, x, y)?;
    Ok(if x.is_zero() && y.is_zero() { Value::Int(0) } else { gcd(&x, &y).into() })
}

pub fn least_common_multiple(x: &Value, y: &Value) -> Result<Value> {
    let [x, y] = integers(Function::Lcm, x, y)?;
    if x.is_zero() || y.is_zero() {
        return Ok(Value::Int(0));
    }
    Ok(integer::multiply(Cow::Owned(&*x / gcd(&x, &y)), &y)?.abs().into())
}

/// Not both are zero.
fn gcd(x: &IBig, y: &IBig) -> IBig {
    x.gcd(y).into()
}

fn integers<'a>(function: Function, x: &'a Value, y: &'a Value) -> Result<[Cow<'a, IBig>; 2]> {
    let (x, y) = function.numbers(x, y)?;
    Ok([truncate(function, x)?, truncate(function, y)?])
}
