//! The built-in `amath` module, with the results and error classes of Python's `math`.

mod rounding;
mod whole;

use alloc::format;

use dashu_int::ops::Abs;

use crate::number::{Number, integer};
use crate::platform::libm;
use crate::{Complex, Error, ErrorClass, Result, Value, describe};

/// The immutables that importing the module defines, named without their `+`.
#[expect(clippy::approx_constant, reason = "the language defines them to these few digits")]
pub const CONSTANTS: [(&str, Value); 7] = [
    ("pi", Value::Float(3.14159)),
    ("e", Value::Float(2.71828)),
    ("y", Value::Float(0.57721)),
    ("gr", Value::Float(1.618)),
    ("c", Value::Int(29979)),
    ("g", Value::Float(6.6743)),
    ("h", Value::Float(1.0545)),
];

macro_rules! functions {
    ($($function:ident $name:literal $arity:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Function {
            $($function,)*
        }

        impl Function {
            pub const ALL: &[Self] = &[$(Self::$function,)*];

            /// The operation as a program spells it. `Round` and `RoundTo` share a name.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$function => $name,)*
                }
            }

            /// How many operands it takes.
            pub const fn arity(self) -> usize {
                match self {
                    $(Self::$function => $arity,)*
                }
            }
        }
    };
}

functions! {
    Sin "SIN" 1,
    Cos "COS" 1,
    Tan "TAN" 1,
    Asin "ASIN" 1,
    Acos "ACOS" 1,
    Atan "ATAN" 1,
    Log "LOG" 1,
    Log10 "LOG10" 1,
    Exp "EXP" 1,
    Sqrt "SQRT" 1,
    Abs "ABS" 1,
    Floor "FLOOR" 1,
    Ceil "CEIL" 1,
    Round "ROUND" 1,
    Factorial "FACTORIAL" 1,
    Atan2 "ATAN2" 2,
    Complex "COMPLEX" 2,
    Gcd "GCD" 2,
    Lcm "LCM" 2,
    RoundTo "ROUND" 2,
    RealPart "REALPART" 1,
    ImagPart "IMAGPART" 1,
    Conjugate "CONJUGATE" 1,
    Magnitude "MAGNITUDE" 1,
    Phase "PHASE" 1,
}

impl Function {
    /// Inlined, so that an executable links only the functions that it uses.
    #[inline(always)]
    pub fn apply(self, operands: &[Value]) -> Result<Value> {
        match (self, operands) {
            (Self::Sin, [x]) => self.on_float(x, libm::sin),
            (Self::Cos, [x]) => self.on_float(x, libm::cos),
            (Self::Tan, [x]) => self.on_float(x, libm::tan),
            (Self::Asin, [x]) => self.on_float(x, libm::asin),
            (Self::Acos, [x]) => self.on_float(x, libm::acos),
            (Self::Atan, [x]) => self.on_float(x, libm::atan),
            (Self::Exp, [x]) => self.on_float(x, libm::exp),
            (Self::Sqrt, [x]) => self.on_float(x, libm::sqrt),
            (Self::Log, [x]) => self.logarithm(x, libm::log),
            (Self::Log10, [x]) => self.logarithm(x, libm::log10),
            (Self::Abs, [x @ Value::Complex(_)]) | (Self::Magnitude, [x]) => self.magnitude(x),
            (Self::Abs, [x]) => self.number(x).map(absolute),
            (Self::Floor, [x]) => rounding::to_integer(self, x, libm::floor),
            (Self::Ceil, [x]) => rounding::to_integer(self, x, libm::ceil),
            (Self::Round, [x]) => rounding::to_integer(self, x, libm::rint),
            (Self::RoundTo, [x, digits]) => rounding::to_digits(x, digits),
            (Self::Factorial, [x]) => whole::factorial(x),
            (Self::Gcd, [x, y]) => whole::greatest_common_divisor(x, y),
            (Self::Lcm, [x, y]) => whole::least_common_multiple(x, y),
            (Self::Atan2, [y, x]) => self.floats(y, x).map(|(y, x)| libm::atan2(y, x).into()),
            (Self::Complex, [x, y]) => {
                self.floats(x, y).map(|(real, imaginary)| Complex { real, imaginary }.into())
            }
            (Self::RealPart, [z]) => self.complex(z).map(|z| z.real.into()),
            (Self::ImagPart, [z]) => self.complex(z).map(|z| z.imaginary.into()),
            (Self::Conjugate, [z]) => {
                self.complex(z).map(|z| Complex { imaginary: -z.imaginary, ..z }.into())
            }
            (Self::Phase, [z]) => self.complex(z).map(|z| libm::atan2(z.imaginary, z.real).into()),
            _ => Err(self.miscounted(operands.len())),
        }
    }

    #[inline]
    fn on_float(self, operand: &Value, function: extern "C" fn(f64) -> f64) -> Result<Value> {
        let argument = self.number(operand)?.to_float()?;
        let result = function(argument);
        if result.is_nan() && !argument.is_nan() {
            Err(self.undefined(operand))
        } else if result.is_infinite() && argument.is_finite() {
            Err(self.overflow(operand))
        } else {
            Ok(Value::Float(result))
        }
    }

    fn logarithm(self, operand: &Value, log: extern "C" fn(f64) -> f64) -> Result<Value> {
        let number = self.number(operand)?;
        if number.is_negative() || number.is_zero() {
            return Err(self.undefined(operand));
        }
        match number {
            Number::Big(big) if integer::scaled_float(big.as_ibig(), 0).is_infinite() => {
                // Split off a power of two, leaving a fraction of at least a half and below 1.
                let bits = big.bit_len() as i64;
                let fraction = integer::scaled_float(big.as_ibig(), -bits);
                let (fraction, bits) =
                    if fraction < 1.0 { (fraction, bits) } else { (0.5, bits + 1) };
                Ok(Value::Float(log(fraction) + log(2.0) * bits as f64))
            }
            _ => Ok(Value::Float(log(number.to_float()?))),
        }
    }

    fn magnitude(self, operand: &Value) -> Result<Value> {
        let Complex { real, imaginary } = self.complex(operand)?;
        let magnitude = libm::hypot(real, imaginary);
        if magnitude.is_infinite() && real.is_finite() && imaginary.is_finite() {
            return Err(self.overflow(operand));
        }
        Ok(Value::Float(magnitude))
    }

    #[inline]
    fn number(self, operand: &Value) -> Result<Number<'_>> {
        Number::of(operand).ok_or_else(|| self.wrong_kind("a number", operand))
    }

    /// Checks the kinds of both operands before anything else can go wrong with either.
    fn numbers<'a>(self, x: &'a Value, y: &'a Value) -> Result<(Number<'a>, Number<'a>)> {
        Ok((self.number(x)?, self.number(y)?))
    }

    fn floats(self, x: &Value, y: &Value) -> Result<(f64, f64)> {
        let (x, y) = self.numbers(x, y)?;
        Ok((x.to_float()?, y.to_float()?))
    }

    fn complex(self, operand: &Value) -> Result<Complex> {
        match operand {
            Value::Complex(complex) => Ok(**complex),
            _ => Err(self.wrong_kind("a complex number", operand)),
        }
    }

    #[cold]
    fn wrong_kind(self, kind: &str, operand: &Value) -> Error {
        let message = format!("{} needs {kind}, not {}", self.name(), describe(operand));
        Error::new(ErrorClass::Type, message)
    }

    #[cold]
    fn undefined(self, operand: &Value) -> Error {
        let message = format!("{} is not defined for {}", self.name(), describe(operand));
        Error::new(ErrorClass::Value, message)
    }

    #[cold]
    fn overflow(self, operand: &Value) -> Error {
        let message = format!("{} of {} is too large", self.name(), describe(operand));
        Error::new(ErrorClass::Overflow, message)
    }

    #[cold]
    fn miscounted(self, count: usize) -> Error {
        let expected = if self.arity() == 1 { "one operand" } else { "two operands" };
        Error::new(ErrorClass::Type, format!("{} takes {expected}, not {count}", self.name()))
    }
}

fn absolute(number: Number<'_>) -> Value {
    match number {
        Number::Int(integer) => dashu_int::IBig::from(integer.unsigned_abs()).into(),
        Number::Big(big) => big.as_ibig().abs().into(),
        Number::Float(float) => Value::Float(float.abs()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{outcome, value};

    fn check(cases: &[(Function, &str, &str)]) {
        for (function, operands, expected) in cases {
            let values: Vec<Value> = operands.split(' ').map(value).collect();
            assert_eq!(outcome(function.apply(&values)), *expected, "{function:?} {operands}");
        }
    }

    #[test]
    fn rounding_is_exact_and_ties_go_to_even() {
        check(&[
            (Function::Round, "2.5", "2"),
            (Function::Floor, "1e20", "100000000000000000000"),
            (Function::RoundTo, "2.675 2", "2.67"),
            (Function::RoundTo, "-0.4 0.9", "-0.0"),
            (Function::RoundTo, "1250 -2", "1200"),
            (Function::RoundTo, "1250 -1e30", "0"),
            (Function::RoundTo, "1.7e308 -308", "OverflowError"),
        ]);
    }

    #[test]
    fn whole_number_functions_have_no_size_limit_but_the_integers_own() {
        check(&[
            (Function::Factorial, "21", "51090942171709440000"),
            (Function::Factorial, "166057046", "MemoryError"),
            (Function::Abs, "-9223372036854775808", "9223372036854775808"),
            (Function::Gcd, "12.9 0", "12"),
            (Function::Lcm, "12 -18", "36"),
            (Function::Log10, &format!("1{:0400}", 0), "400.0"),
        ]);
    }

    #[test]
    fn errors_have_pythons_classes() {
        check(&[
            (Function::Sqrt, "-1", "ValueError"),
            (Function::Log, "0", "ValueError"),
            (Function::Exp, "710", "OverflowError"),
            (Function::Ceil, "inf", "OverflowError"),
            (Function::Factorial, "5.0", "TypeError"),
            (Function::RealPart, "3", "TypeError"),
            (Function::Sin, "1 2", "TypeError"),
        ]);
    }
}
