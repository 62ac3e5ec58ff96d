//! Values on their way to and from the bridge.

use vertigo_python_interface::Datum;

use super::detour::OBJECTS;
use crate::value::Object;
use crate::{Complex, Value, parse};

/// Keeps a value alive while the bridge copies it.
#[derive(Default)]
pub struct Loan(Value);

impl Loan {
    #[inline(always)]
    pub fn lend(&mut self, value: Value) -> Datum<'_> {
        match value {
            Value::None => Datum::None,
            Value::Bool(boolean) => Datum::Bool(boolean),
            Value::Int(integer) => Datum::Int(integer),
            Value::Float(float) => Datum::Float(float),
            _ => self.lend_counted(value),
        }
    }

    #[inline(never)]
    fn lend_counted(&mut self, value: Value) -> Datum<'_> {
        let is_big = matches!(value, Value::Big(_));
        self.0 = match value {
            Value::Big(big) => big.to_hexadecimal().as_str().into(),
            other => other,
        };
        match &self.0 {
            Value::Text(digits) if is_big => Datum::Big(digits.as_str().into()),
            Value::Text(text) => Datum::Text(text.as_str().into()),
            Value::Complex(it) => Datum::Complex { real: it.real, imaginary: it.imaginary },
            Value::Object(object) => Datum::Object(object.handle()),
            _ => Datum::Absent,
        }
    }
}

/// The program's own copy.
#[inline(always)]
pub fn receive(datum: Datum) -> Value {
    match datum {
        Datum::Absent | Datum::None => Value::None,
        Datum::Bool(boolean) => Value::Bool(boolean),
        Datum::Int(integer) => Value::Int(integer),
        Datum::Float(float) => Value::Float(float),
        Datum::Big(digits) => parse::parse_hexadecimal(digits.get()).unwrap_or_default(),
        Datum::Text(text) => text.get().into(),
        Datum::Complex { real, imaginary } => Complex { real, imaginary }.into(),
        Datum::Object(handle) => Value::Object(Object::new(handle, &OBJECTS)),
    }
}

/// Python's `==`, for two values of which `object` is one.
#[cold]
pub fn equal(object: &Object, left: &Value, right: &Value) -> bool {
    let [mut first, mut second] = [Loan::default(), Loan::default()];
    (object.bridge().equal)(&first.lend(left.clone()), &second.lend(right.clone()))
}
