//! Order and equality. An order of `None` means that an operand is NaN.

use alloc::format;
use core::cmp::Ordering;

use crate::number::{Number, float};
use crate::{Big, Error, ErrorClass, Result, Value, describe, layout, parse, python};

/// Orders two numbers exactly, or two strings by code point.
#[inline]
pub fn compare(left: &Value, right: &Value) -> Result<Option<Ordering>> {
    if let (Value::Text(left), Value::Text(right)) = (left, right) {
        return Ok(Some(left.cmp(right)));
    }
    match (Number::of(left), Number::of(right)) {
        (Some(left), Some(right)) => Ok(order_numbers(left, right)),
        _ => Err(incomparable(left, right, "")),
    }
}

/// Like [`compare`], but reads a string beside a number as the number that it spells.
pub fn compare_loosely(left: &Value, right: &Value) -> Result<Option<Ordering>> {
    let spelled = |value: &Value, other: &Value| match value {
        Value::Text(text) if other.is_number() => parse::input_number(text),
        _ => None,
    };
    compare(
        spelled(left, right).as_ref().unwrap_or(left),
        spelled(right, left).as_ref().unwrap_or(right),
    )
}

/// Orders two strings, and refuses anything else.
#[inline]
pub fn compare_strings(left: &Value, right: &Value) -> Result<Option<Ordering>> {
    match (left, right) {
        (Value::Text(left), Value::Text(right)) => Ok(Some(left.cmp(right))),
        _ => Err(incomparable(left, right, " as strings")),
    }
}

/// Python's `==`, which accepts any two values.
pub fn equal(left: &Value, right: &Value) -> bool {
    match (left, right) {
        (Value::Object(object), _) | (_, Value::Object(object)) => {
            python::equal(object, left, right)
        }
        _ => equal_natively(left, right),
    }
}

/// The same for values that are not Python objects.
pub(crate) fn equal_natively(left: &Value, right: &Value) -> bool {
    let same = |left, right: Option<Number<'_>>| {
        right.is_some_and(|right| order_numbers(left, right) == Some(Ordering::Equal))
    };
    match (left, right) {
        (Value::None, Value::None) => true,
        (Value::Text(left), Value::Text(right)) => left == right,
        (Value::Complex(left), Value::Complex(right)) => {
            left.real == right.real && left.imaginary == right.imaginary
        }
        (Value::Complex(complex), other) | (other, Value::Complex(complex)) => {
            complex.imaginary == 0.0 && same(Number::Float(complex.real), Number::of(other))
        }
        _ => Number::of(left).is_some_and(|left| same(left, Number::of(right))),
    }
}

/// The flags that a comparison sets.
#[inline]
pub fn order_bits(order: Option<Ordering>) -> u64 {
    match order {
        Some(Ordering::Less) => layout::LESS,
        Some(Ordering::Equal) => layout::EQUAL,
        Some(Ordering::Greater) => layout::GREATER,
        None => 0,
    }
}

#[inline]
fn order_numbers(left: Number<'_>, right: Number<'_>) -> Option<Ordering> {
    match (left, right) {
        (Number::Int(left), Number::Int(right)) => Some(left.cmp(&right)),
        (Number::Float(left), Number::Float(right)) => left.partial_cmp(&right),
        (Number::Big(left), Number::Big(right)) => Some(left.as_ibig().cmp(right.as_ibig())),
        (Number::Big(left), Number::Int(_)) => Some(sign(left)),
        (Number::Int(_), Number::Big(right)) => Some(sign(right).reverse()),
        (Number::Int(left), Number::Float(right)) => order_int(left, right),
        (Number::Float(left), Number::Int(right)) => order_int(right, left).map(Ordering::reverse),
        (Number::Big(left), Number::Float(right)) => order_big(left, right),
        (Number::Float(left), Number::Big(right)) => order_big(right, left).map(Ordering::reverse),
    }
}

fn sign(big: &Big) -> Ordering {
    if big.is_negative() { Ordering::Less } else { Ordering::Greater }
}

#[inline]
fn order_int(integer: i64, float: f64) -> Option<Ordering> {
    // Rounding keeps order, so only a tie needs a closer look; the float is then a whole number.
    match (integer as f64).partial_cmp(&float)? {
        Ordering::Equal if float == float::INT_BOUND => Some(Ordering::Less),
        Ordering::Equal => Some(integer.cmp(&(float as i64))),
        order => Some(order),
    }
}

fn order_big(big: &Big, float: f64) -> Option<Ordering> {
    if !float.is_finite() {
        return 0.0.partial_cmp(&float);
    }
    // A float that has a fraction is too small for the fraction to matter.
    Some(big.as_ibig().cmp(&float::truncate(float)))
}

#[cold]
fn incomparable(left: &Value, right: &Value, manner: &str) -> Error {
    let message = format!("cannot compare {} and {}{manner}", describe(left), describe(right));
    Error::new(ErrorClass::Type, message)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Complex;
    use crate::testing::value;

    #[test]
    fn integers_and_floats_compare_exactly() {
        for (left, right, order) in [
            ("9007199254740993", "9007199254740992.0", Some(Ordering::Greater)),
            ("9223372036854775807", "9223372036854775808.0", Some(Ordering::Less)),
            ("9223372036854775808", "9223372036854775808.0", Some(Ordering::Equal)),
            ("99999999999999999999", "inf", Some(Ordering::Less)),
            ("True", "nan", None),
        ] {
            assert_eq!(compare(&value(left), &value(right)), Ok(order), "{left} {right}");
            assert_eq!(compare(&value(right), &value(left)), Ok(order.map(Ordering::reverse)));
        }
    }

    #[test]
    fn only_a_loose_comparison_reads_a_string_and_only_beside_a_number() {
        let (ten, nine) = (Value::from(" 10"), Value::Int(9));
        assert_eq!(compare(&ten, &nine).unwrap_err().class(), ErrorClass::Type);
        assert_eq!(compare_strings(&nine, &nine).unwrap_err().class(), ErrorClass::Type);
        assert_eq!(compare_loosely(&ten, &nine), Ok(Some(Ordering::Greater)));
        assert_eq!(compare_loosely(&nine, &ten), Ok(Some(Ordering::Less)));
        assert_eq!(compare_loosely(&"10".into(), &"9".into()), Ok(Some(Ordering::Less)));
        assert_eq!(compare_loosely(&"ten".into(), &nine).unwrap_err().class(), ErrorClass::Type);
    }

    #[test]
    fn equality_crosses_numeric_kinds_only() {
        assert!(equal(&Complex { real: 1.0, imaginary: -0.0 }.into(), &value("True")));
        assert!(!equal(&"1".into(), &Value::Int(1)));
        assert!(!equal(&value("nan"), &value("nan")));
    }
}
