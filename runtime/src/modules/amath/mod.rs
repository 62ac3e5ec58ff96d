//! `amath`: mathematics, with the results and error classes of Python's `math`.

mod rounding;
mod whole;

use dashu_int::ops::Abs;

pub(super) use self::rounding::{ceil, floor, round, round_to};
pub(super) use self::whole::{factorial, greatest_common_divisor, least_common_multiple};
use super::{Outcome, refuse};
use crate::number::{Number, integer};
use crate::platform::libm;
use crate::{Complex, Value, describe};

#[expect(clippy::approx_constant, reason = "the language defines them to these few digits")]
pub(super) const CONSTANTS: [(&str, Value); 7] = [
    ("pi", Value::Float(3.14159)),
    ("e", Value::Float(2.71828)),
    ("y", Value::Float(0.57721)),
    ("gr", Value::Float(1.618)),
    ("c", Value::Int(29979)),
    ("g", Value::Float(6.6743)),
    ("h", Value::Float(1.0545)),
];

/// Defines each function as `general` applied to the C library's function of its name.
macro_rules! through_c {
    ($general:ident: $($name:ident),*) => {$(
        #[inline]
        pub(super) fn $name(x: Number) -> Outcome<f64> {
            $general(x, libm::$name)
        }
    )*};
}

through_c!(on_float: sin, cos, tan, asin, acos, atan, exp, sqrt);
through_c!(logarithm: log, log10);

#[inline]
fn on_float(number: Number, function: extern "C" fn(f64) -> f64) -> Outcome<f64> {
    let argument = number.to_float()?;
    match function(argument) {
        result if result.is_nan() && !argument.is_nan() => undefined(number.into()),
        result if result.is_infinite() && argument.is_finite() => overflow(number.into()),
        result => Ok(result),
    }
}

fn logarithm(number: Number, log: extern "C" fn(f64) -> f64) -> Outcome<f64> {
    if number.is_negative() || number.is_zero() {
        return undefined(number.into());
    }
    match number {
        Number::Big(big) if integer::scaled_float(big.as_ibig(), 0).is_infinite() => {
            // Split off a power of two, leaving a fraction of at least a half and below 1.
            let bits = big.bit_len() as i64;
            let fraction = integer::scaled_float(big.as_ibig(), -bits);
            let (fraction, bits) = if fraction < 1.0 { (fraction, bits) } else { (0.5, bits + 1) };
            Ok(log(fraction) + log(2.0) * bits as f64)
        }
        _ => Ok(log(number.to_float()?)),
    }
}

pub(super) fn atan2(y: Number, x: Number) -> Outcome<f64> {
    Ok(libm::atan2(y.to_float()?, x.to_float()?))
}

pub(super) fn abs(operand: &Value) -> Outcome {
    Ok(match *operand {
        Value::Complex(ref complex) => magnitude(**complex)?.into(),
        Value::Int(integer) => dashu_int::IBig::from(integer.unsigned_abs()).into(),
        Value::Big(ref big) => big.as_ibig().abs().into(),
        Value::Float(float) => Value::Float(float.abs()),
        _ => Value::Int(operand.truth().into()),
    })
}

pub(super) fn complex(real: Number, imaginary: Number) -> Outcome {
    Ok(Complex { real: real.to_float()?, imaginary: imaginary.to_float()? }.into())
}

pub(super) fn real_part(z: Complex) -> Outcome<f64> {
    Ok(z.real)
}

pub(super) fn imaginary_part(z: Complex) -> Outcome<f64> {
    Ok(z.imaginary)
}

pub(super) fn conjugate(z: Complex) -> Outcome {
    Ok(Complex { imaginary: -z.imaginary, ..z }.into())
}

pub(super) fn magnitude(z: Complex) -> Outcome<f64> {
    match libm::hypot(z.real, z.imaginary) {
        f64::INFINITY if z.real.is_finite() && z.imaginary.is_finite() => overflow(z.into()),
        magnitude => Ok(magnitude),
    }
}

pub(super) fn phase(z: Complex) -> Outcome<f64> {
    Ok(libm::atan2(z.imaginary, z.real))
}

#[cold]
fn undefined<T>(operand: Value) -> Outcome<T> {
    refuse!(Value, "is not defined for {}", describe(&operand))
}

#[cold]
fn overflow<T>(operand: Value) -> Outcome<T> {
    refuse!(Overflow, "of {} is too large", describe(&operand))
}
