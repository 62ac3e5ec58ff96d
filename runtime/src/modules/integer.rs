//! `integer`: division, bits and roots, for integers of any size.

use dashu_int::fast_div::ConstDivisor;
use dashu_int::ops::{BitTest, SquareRoot, UnsignedAbs};
use dashu_int::{IBig, Sign};

use super::wording::Given;
use super::{Outcome, refuse};
use crate::number::integer::{self, MAX_BITS, TooLarge, Whole};
use crate::{Value, describe};

#[inline]
pub fn quotient(dividend: Whole, divisor: Whole) -> Outcome {
    match (dividend, divisor) {
        (_, Whole::Small(0)) => refuse!(ZeroDivision, "cannot divide by zero"),
        (Whole::Small(dividend), Whole::Small(divisor @ 1..)) => {
            Ok(dividend.div_euclid(divisor).into())
        }
        _ => {
            let (dividend, divisor) = (dividend.to_ibig(), divisor.to_ibig());
            Ok(((&*dividend - integer::modulo(&dividend, &divisor)) / &*divisor).into())
        }
    }
}

macro_rules! bitwise {
    ($($name:ident $operator:tt;)*) => {$(
        #[inline]
        pub fn $name(left: Whole, right: Whole) -> Outcome {
            Ok(match (left, right) {
                (Whole::Small(left), Whole::Small(right)) => Value::Int(left $operator right),
                _ => integer::within_limit(&*left.to_ibig() $operator &*right.to_ibig())?.into(),
            })
        }
    )*};
}

bitwise! {
    and &;
    or |;
    xor ^;
}

#[inline]
fn shift_count(count: Whole) -> Outcome<usize> {
    match count.saturated() {
        count @ 0.. => Ok(count as usize),
        _ => refuse!(Value, "needs a count of 0 or more, not {}", Given(count)),
    }
}

#[inline]
pub fn shift_left(integer: Whole, count: Whole) -> Outcome {
    match (integer, shift_count(count)?) {
        (Whole::Small(0), _) => Ok(Value::Int(0)),
        (Whole::Small(small), count @ ..64) if small << count >> count == small => {
            Ok(Value::Int(small << count))
        }
        (_, count) if count.saturating_add(integer.to_ibig().bit_len()) > MAX_BITS => {
            Err(TooLarge.into())
        }
        (_, count) => Ok((&*integer.to_ibig() << count).into()),
    }
}

#[inline]
pub fn shift_right(integer: Whole, count: Whole) -> Outcome {
    Ok(match (integer, shift_count(count)?) {
        (Whole::Small(small), count) => Value::Int(small >> count.min(63)),
        (Whole::Big(big), count) => (big.as_ibig() >> count.min(big.bit_len() + 1)).into(),
    })
}

pub fn square_root(integer: Whole) -> Outcome {
    match integer {
        Whole::Small(small @ 0..) => Ok(Value::Int(small.isqrt())),
        Whole::Big(big) if !big.is_negative() => Ok(IBig::from(big.as_ibig().sqrt()).into()),
        _ => refuse!(Value, "is not defined for {}", describe(&integer.into())),
    }
}

pub fn modular_power(base: Whole, exponent: Whole, modulus: Whole) -> Outcome {
    match (base, exponent, modulus) {
        (.., Whole::Small(0)) => return refuse!(Value, "needs a modulus other than 0"),
        (.., Whole::Small(1 | -1)) => return Ok(Value::Int(0)),
        (Whole::Small(base), Whole::Small(exponent @ 0..), Whole::Small(modulus @ 2..)) => {
            return Ok(Value::Int(small_power(base.rem_euclid(modulus), exponent, modulus)));
        }
        _ => {}
    }
    let (power, divisor) = (exponent.to_ibig(), modulus.to_ibig());
    let ring = ConstDivisor::new((&*divisor).unsigned_abs());
    let mut factor = ring.reduce(base.to_ibig().into_owned());
    if power.sign() == Sign::Negative {
        let Some(inverse) = factor.inv() else {
            let [base, modulus] = [base, modulus].map(|it| describe(&it.into()));
            return refuse!(
                Value,
                "needs an inverse for a negative exponent, and {base} has none modulo {modulus}"
            );
        };
        factor = inverse;
    }
    let residue = IBig::from(factor.pow(&(&*power).unsigned_abs()).residue());
    Ok(integer::modulo(&residue, &divisor).into())
}

/// The base is less than the modulus, and nothing is negative.
fn small_power(base: i64, exponent: i64, modulus: i64) -> i64 {
    let (mut square, mut exponent, modulus) = (base as u64, exponent as u64, modulus as u64);
    let times = |left: u64, right: u64| match left.checked_mul(right) {
        Some(product) => product % modulus,
        None => (u128::from(left) * u128::from(right) % u128::from(modulus)) as u64,
    };
    let mut power = 1;
    while exponent > 0 {
        if exponent & 1 == 1 {
            power = times(power, square);
        }
        (square, exponent) = (times(square, square), exponent >> 1);
    }
    power as i64
}
