//! The numeric algorithms behind arithmetic, comparison and the modules.

pub mod float;
pub mod integer;
pub mod ratio;

use alloc::borrow::Cow;
use alloc::format;

use dashu_int::IBig;

use crate::{Big, Error, ErrorClass, Result, Value, describe};

/// A value seen as a number, in which booleans are 0 and 1.
#[derive(Clone, Copy)]
pub enum Number<'a> {
    Int(i64),
    Big(&'a Big),
    Float(f64),
}

impl<'a> Number<'a> {
    #[inline]
    pub fn of(value: &'a Value) -> Option<Self> {
        match value {
            Value::Bool(boolean) => Some(Self::Int(i64::from(*boolean))),
            Value::Int(integer) => Some(Self::Int(*integer)),
            Value::Big(big) => Some(Self::Big(big)),
            Value::Float(float) => Some(Self::Float(*float)),
            Value::None | Value::Text(_) | Value::Complex(_) | Value::Object(_) => None,
        }
    }

    /// The nearest float, or an OverflowError.
    #[inline]
    pub fn to_float(self) -> Result<f64> {
        match self {
            Self::Int(integer) => Ok(integer as f64),
            Self::Big(big) => big_to_float(big),
            Self::Float(float) => Ok(float),
        }
    }

    /// The integer, unless it is a float.
    #[inline]
    pub fn as_integer(self) -> Option<Cow<'a, IBig>> {
        match self {
            Self::Int(integer) => Some(Cow::Owned(integer.into())),
            Self::Big(big) => Some(Cow::Borrowed(big.as_ibig())),
            Self::Float(_) => None,
        }
    }

    pub fn is_zero(self) -> bool {
        matches!(self, Self::Int(0) | Self::Float(0.0))
    }

    pub fn is_negative(self) -> bool {
        match self {
            Self::Int(integer) => integer < 0,
            Self::Big(big) => big.is_negative(),
            Self::Float(float) => float < 0.0,
        }
    }
}

impl From<Number<'_>> for Value {
    fn from(number: Number) -> Self {
        match number {
            Number::Int(integer) => Self::Int(integer),
            Number::Big(big) => Self::Big(big.clone()),
            Number::Float(float) => Self::Float(float),
        }
    }
}

fn big_to_float(big: &Big) -> Result<f64> {
    let float = integer::scaled_float(big.as_ibig(), 0);
    if float.is_infinite() {
        let integer = describe(&Value::Big(big.clone()));
        return Err(Error::new(
            ErrorClass::Overflow,
            format!("{integer} is too large for a float"),
        ));
    }
    Ok(float)
}
