//! The six arithmetic operators, with CPython's results and error classes.

use alloc::borrow::Cow;
use alloc::format;
use alloc::string::String;
use core::f64::consts::PI;

use dashu_int::IBig;

use crate::number::integer::{self, TooLarge};
use crate::number::{Number, float, ratio};
use crate::platform::libm;
use crate::{Complex, Error, ErrorClass, Result, Value, describe};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    Power,
}

impl Operator {
    pub const ALL: [Self; 6] =
        [Self::Add, Self::Subtract, Self::Multiply, Self::Divide, Self::Modulo, Self::Power];

    /// Takes `left` by value, so that a big result can reuse its storage if it is unshared.
    #[inline]
    pub fn apply(self, left: Value, right: &Value) -> Result<Value> {
        match self.apply_quickly(&left, right) {
            Some(result) => Ok(result),
            None => self.apply_generally(left, right),
        }
    }

    /// The result for two small integers or two floats, where that takes no call and cannot fail.
    #[inline(always)]
    pub(crate) fn apply_quickly(self, left: &Value, right: &Value) -> Option<Value> {
        match (left, right) {
            (&Value::Int(left), &Value::Int(right)) => match self {
                Self::Add => left.checked_add(right).map(Value::Int),
                Self::Subtract => left.checked_sub(right).map(Value::Int),
                Self::Multiply => left.checked_mul(right).map(Value::Int),
                Self::Divide => ratio::of_exact(left, right).map(Value::Float),
                Self::Modulo => integer::small_modulo(left, right).map(Value::Int),
                Self::Power => left.checked_pow(right.try_into().ok()?).map(Value::Int),
            },
            (&Value::Float(left), &Value::Float(right)) => match self {
                Self::Add => Some(Value::Float(left + right)),
                Self::Subtract => Some(Value::Float(left - right)),
                Self::Multiply => Some(Value::Float(left * right)),
                Self::Divide if right != 0.0 => Some(Value::Float(left / right)),
                Self::Divide | Self::Modulo | Self::Power => None,
            },
            _ => None,
        }
    }

    /// Inlined, so that an executable links only the operators that it uses.
    #[inline(always)]
    pub(crate) fn apply_generally(self, left: Value, right: &Value) -> Result<Value> {
        match self {
            Self::Add => add(left, right),
            Self::Subtract => subtract(left, right),
            Self::Multiply => multiply(left, right),
            Self::Divide => divide(&left, right),
            Self::Modulo => modulo(&left, right),
            Self::Power => power(&left, right),
        }
    }

    #[inline]
    fn numbers<'a>(self, left: &'a Value, right: &'a Value) -> Result<(Number<'a>, Number<'a>)> {
        Number::of(left)
            .zip(Number::of(right))
            .ok_or_else(|| self.error(ErrorClass::Arithmetic, left, right, ""))
    }

    #[cold]
    fn error(self, class: ErrorClass, left: &Value, right: &Value, reason: &str) -> Error {
        let (left, right) = (describe(left), describe(right));
        let attempt: String = match self {
            Self::Add => format!("add {left} and {right}"),
            Self::Subtract => format!("subtract {right} from {left}"),
            Self::Multiply => format!("multiply {left} by {right}"),
            Self::Divide => format!("divide {left} by {right}"),
            Self::Modulo => format!("take {left} modulo {right}"),
            Self::Power => format!("raise {left} to the power of {right}"),
        };
        Error::new(class, format!("cannot {attempt}{reason}"))
    }
}

/// What division by a word other than 0 multiplies by (Möller and Granlund, 2011): 2^128 - 1 over
/// that word, once it is shifted to have its top bit set, less 2^64.
pub fn reciprocal(divisor: u64) -> u64 {
    let shifted = divisor.wrapping_shl(divisor.leading_zeros()) | 1 << 63;
    (u128::MAX / u128::from(shifted)) as u64
}

const BEYOND_FLOATS: &str = ": the result is too large for a float";

impl From<TooLarge> for Error {
    fn from(_: TooLarge) -> Self {
        Self::new(ErrorClass::Memory, "the result would be an integer of more than 2^32 bits")
    }
}

fn add(left: Value, right: &Value) -> Result<Value> {
    let on_big = |left: Cow<'_, IBig>, right: &IBig| {
        integer::within_limit(match left {
            Cow::Owned(left) => left + right,
            Cow::Borrowed(left) => left + right,
        })
    };
    combine(Operator::Add, left, right, |a, b| a + b, |a, b| a + b, on_big)
}

fn subtract(left: Value, right: &Value) -> Result<Value> {
    let on_big = |left: Cow<'_, IBig>, right: &IBig| {
        integer::within_limit(match left {
            Cow::Owned(left) => left - right,
            Cow::Borrowed(left) => left - right,
        })
    };
    combine(Operator::Subtract, left, right, |a, b| a - b, |a, b| a - b, on_big)
}

fn multiply(left: Value, right: &Value) -> Result<Value> {
    combine(Operator::Multiply, left, right, |a, b| a * b, |a, b| a * b, integer::multiply)
}

/// Applies an operator that gives an integer for two integers and a float otherwise.
#[inline]
fn combine(
    operator: Operator,
    left: Value,
    right: &Value,
    on_floats: impl FnOnce(f64, f64) -> f64,
    on_small: impl FnOnce(i128, i128) -> i128,
    on_big: impl FnOnce(Cow<'_, IBig>, &IBig) -> core::result::Result<IBig, TooLarge>,
) -> Result<Value> {
    if let Value::Big(_) = left
        && let Some(second) = Number::of(right).and_then(Number::as_integer)
        && let Value::Big(first) = left
    {
        let result = match first.try_unwrap() {
            Ok(unshared) => on_big(Cow::Owned(unshared), &second),
            Err(shared) => on_big(Cow::Borrowed(shared.as_ibig()), &second),
        };
        return Ok(result?.into());
    }
    Ok(match operator.numbers(&left, right)? {
        (Number::Int(a), Number::Int(b)) => IBig::from(on_small(a.into(), b.into())).into(),
        (Number::Int(a), Number::Big(b)) => on_big(Cow::Owned(a.into()), b.as_ibig())?.into(),
        (a, b) => Value::Float(on_floats(a.to_float()?, b.to_float()?)),
    })
}

fn divide(left: &Value, right: &Value) -> Result<Value> {
    let error = |class, reason| Err(Operator::Divide.error(class, left, right, reason));
    let (a, b) = Operator::Divide.numbers(left, right)?;
    if let (Number::Float(_), _) | (_, Number::Float(_)) = (a, b) {
        let (a, b) = (a.to_float()?, b.to_float()?);
        return if b == 0.0 {
            error(ErrorClass::ZeroDivision, "")
        } else {
            Ok(Value::Float(a / b))
        };
    }
    let quotient = match (a, b) {
        (Number::Int(a), Number::Int(b)) if b != 0 => ratio::of_small(a, b),
        _ => match (a.as_integer(), b.as_integer()) {
            (Some(a), Some(b)) if !b.is_zero() => ratio::of_big(&a, &b),
            _ => return error(ErrorClass::ZeroDivision, ""),
        },
    };
    if quotient.is_infinite() {
        return error(ErrorClass::Overflow, BEYOND_FLOATS);
    }
    Ok(Value::Float(quotient))
}

fn modulo(left: &Value, right: &Value) -> Result<Value> {
    if let (Value::Big(dividend), &Value::Int(divisor)) = (left, right)
        && let Some(remainder) = integer::wide_modulo(dividend.as_ibig(), divisor)
    {
        return Ok(Value::Int(remainder));
    }
    let (a, b) = Operator::Modulo.numbers(left, right)?;
    let remainder = if let (Some(a), Some(b)) = (a.as_integer(), b.as_integer()) {
        (!b.is_zero()).then(|| integer::modulo(&a, &b).into())
    } else {
        let (a, b) = (a.to_float()?, b.to_float()?);
        (b != 0.0).then(|| Value::Float(float::modulo(a, b)))
    };
    remainder.ok_or_else(|| Operator::Modulo.error(ErrorClass::ZeroDivision, left, right, ""))
}

fn power(left: &Value, right: &Value) -> Result<Value> {
    let error = |class, reason| Err(Operator::Power.error(class, left, right, reason));
    let (base, exponent) = Operator::Power.numbers(left, right)?;
    if !exponent.is_negative()
        && let (Some(base), Some(exponent)) = (base.as_integer(), exponent.as_integer())
    {
        return Ok(integer::power(&base, &exponent)?.into());
    }
    let (base, exponent) = (base.to_float()?, exponent.to_float()?);
    if !base.is_finite() || !exponent.is_finite() {
        return Ok(Value::Float(libm::pow(base, exponent)));
    }
    if base == 0.0 && exponent < 0.0 {
        return error(ErrorClass::ZeroDivision, "");
    }
    let is_complex = base < 0.0 && exponent != libm::floor(exponent);
    let size = libm::pow(if is_complex { -base } else { base }, exponent);
    if size.is_infinite() {
        return error(ErrorClass::Overflow, BEYOND_FLOATS);
    }
    if !is_complex {
        return Ok(Value::Float(size));
    }
    let angle = PI * exponent;
    Ok(Complex { real: size * libm::cos(angle), imaginary: size * libm::sin(angle) }.into())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{outcome, value};

    fn check(operator: Operator, cases: &[[&str; 3]]) {
        for [left, right, expected] in cases {
            let result = operator.apply(value(left), &value(right));
            assert_eq!(outcome(result), *expected, "{operator:?} {left} {right}");
        }
    }

    #[test]
    fn integers_grow_past_64_bits_and_shrink_back() {
        check(Operator::Add, &[["9223372036854775807", "1", "9223372036854775808"]]);
        check(Operator::Subtract, &[["0", "-9223372036854775808", "9223372036854775808"]]);
        check(Operator::Multiply, &[["4294967296", "4294967296", "18446744073709551616"]]);
        let shrunk = Operator::Subtract.apply(value("9223372036854775808"), &Value::Int(1));
        assert_eq!(shrunk, Ok(Value::Int(i64::MAX)));
    }

    #[test]
    fn a_shared_operand_is_left_alone() {
        let big = value("0x1000000000000000000000000000000000000000000");
        Operator::Add.apply(big.clone(), &big).unwrap();
        assert_eq!(big, value("0x1000000000000000000000000000000000000000000"));
    }

    #[test]
    fn modulo_takes_the_sign_of_the_divisor() {
        check(
            Operator::Modulo,
            &[
                ["-2", "5", "3"],
                ["-1.0", "3.0", "2.0"],
                ["6.0", "-3.0", "-0.0"],
                ["-9223372036854775808", "-1", "0"],
                ["18446744073709551616", "-7", "-5"],
                ["1", "0", "ZeroDivisionError"],
                ["1.5", "False", "ZeroDivisionError"],
            ],
        );
    }

    #[test]
    fn division_rounds_once() {
        check(
            Operator::Divide,
            &[
                ["576460752303423488", "12009599006321323", "48.0"],
                ["0", "-9223372036854775808", "-0.0"],
                ["1", "-0.0", "ZeroDivisionError"],
            ],
        );
    }

    #[test]
    fn powers_change_kind_as_pythons_do() {
        check(
            Operator::Power,
            &[
                ["10", "-2", "0.01"],
                ["10.0", "400", "OverflowError"],
                ["0", "-1", "ZeroDivisionError"],
                ["-4", "0.5", "(1.2246467991473532e-16+2j)"],
                ["-1", "99999999999999999999", "-1"],
            ],
        );
    }

    #[test]
    fn a_power_beyond_the_limit_is_refused_without_being_computed() {
        check(
            Operator::Power,
            &[
                ["2", "4294967296", "MemoryError"],
                ["-3", "2709822658", "MemoryError"],
                ["2", "99999999999999999999", "MemoryError"],
            ],
        );
    }

    #[test]
    fn errors_name_both_operands() {
        let error = Operator::Add.apply(value("a"), &Value::Int(1)).unwrap_err();
        assert_eq!(
            error.to_string(),
            "ArithmeticError: cannot add the string 'a' and the integer 1"
        );
    }
}
