//! Integer operations with Python's signs, and the limit on an integer's size.

use alloc::borrow::Cow;
use core::hint;

use dashu_int::ops::BitTest;
use dashu_int::{IBig, Sign, Word};

use super::float;
use crate::platform::libm;
use crate::{Big, Value};

/// The most bits that an integer may have.
pub const MAX_BITS: usize = 1 << 32;

/// A result would have more than [`MAX_BITS`] bits.
pub struct TooLarge;

/// A value seen as an integer, in which booleans are 0 and 1.
#[derive(Clone, Copy)]
pub enum Whole<'a> {
    Small(i64),
    Big(&'a Big),
}

impl<'a> Whole<'a> {
    #[inline]
    pub fn of(value: &'a Value) -> Option<Self> {
        if let Value::Int(integer) = value {
            return Some(Self::Small(*integer));
        }
        hint::cold_path();
        match value {
            Value::Bool(truth) => Some(Self::Small((*truth).into())),
            Value::Big(big) => Some(Self::Big(big)),
            _ => None,
        }
    }

    /// The nearest integer of 64 bits.
    #[inline]
    pub fn saturated(self) -> i64 {
        match self {
            Self::Small(integer) => integer,
            Self::Big(big) if big.is_negative() => i64::MIN,
            Self::Big(_) => i64::MAX,
        }
    }

    pub fn to_ibig(self) -> Cow<'a, IBig> {
        match self {
            Self::Small(integer) => Cow::Owned(integer.into()),
            Self::Big(big) => Cow::Borrowed(big.as_ibig()),
        }
    }
}

impl From<Whole<'_>> for Value {
    fn from(integer: Whole) -> Self {
        match integer {
            Whole::Small(integer) => Self::Int(integer),
            Whole::Big(big) => Self::Big(big.clone()),
        }
    }
}

/// The float nearest to `integer * 2^exponent`, or an infinity.
pub fn scaled_float(integer: &IBig, exponent: i64) -> f64 {
    let (sign, words) = integer.as_sign_words();
    let (low, high) = words.split_at(words.len().saturating_sub(2));
    let top = join_words(high) | u128::from(low.iter().any(|&word| word != 0));
    let magnitude = float::compose(top, exponent + low.len() as i64 * i64::from(Word::BITS));
    if sign == Sign::Negative { -magnitude } else { magnitude }
}

/// The magnitude in at most two words.
fn join_words(words: &[Word]) -> u128 {
    words.iter().rev().fold(0, |high, &word| high << Word::BITS | u128::from(word))
}

/// The remainder with the sign of `divisor`, unless that is zero.
#[inline]
pub fn small_modulo(dividend: i64, divisor: i64) -> Option<i64> {
    (divisor != 0).then(|| follow_sign(dividend.wrapping_rem(divisor), divisor))
}

#[inline]
fn follow_sign(remainder: i64, divisor: i64) -> i64 {
    if remainder != 0 && (remainder ^ divisor) < 0 { remainder + divisor } else { remainder }
}

/// The same for a dividend of up to 128 bits, such as the product in a modular multiplication.
#[inline]
pub fn wide_modulo(dividend: &IBig, divisor: i64) -> Option<i64> {
    let (sign, words) = dividend.as_sign_words();
    if words.len() > 2 {
        return None;
    }
    let magnitude = join_words(words).checked_rem(divisor.unsigned_abs().into())? as i64;
    Some(follow_sign(if sign == Sign::Negative { -magnitude } else { magnitude }, divisor))
}

/// The remainder with the sign of `divisor`, which is not zero.
pub fn modulo(dividend: &IBig, divisor: &IBig) -> IBig {
    let remainder = dividend % divisor;
    if remainder.is_zero() || remainder.sign() == divisor.sign() {
        remainder
    } else {
        remainder + divisor
    }
}

pub fn multiply(left: Cow<'_, IBig>, right: &IBig) -> Result<IBig, TooLarge> {
    if left.bit_len() + right.bit_len() > MAX_BITS + 1 {
        return Err(TooLarge);
    }
    within_limit(match left {
        Cow::Owned(left) => left * right,
        Cow::Borrowed(left) => left * right,
    })
}

/// `exponent` is not negative.
pub fn power(base: &IBig, exponent: &IBig) -> Result<IBig, TooLarge> {
    if exponent.is_zero() {
        return Ok(IBig::ONE);
    }
    let bits = base.bit_len();
    if bits <= 1 {
        // The powers of 0, 1 and -1 repeat, however large the exponent.
        return Ok(if exponent.bit(0) { base.clone() } else { base * base });
    }
    let exponent = usize::try_from(exponent).map_err(|_| TooLarge)?;
    let log2 = libm::log2(scaled_float(base, -(bits as i64)).abs()) + bits as f64;
    if log2 * exponent as f64 >= MAX_BITS as f64 {
        return Err(TooLarge);
    }
    within_limit(base.pow(exponent))
}

pub fn within_limit(integer: IBig) -> Result<IBig, TooLarge> {
    if integer.bit_len() > MAX_BITS { Err(TooLarge) } else { Ok(integer) }
}
