//! Dynamic values.

mod big;
mod borrowed;
mod counting;
mod object;
mod shared;
mod short;
pub(crate) mod text;

use alloc::format;
use core::hash::{Hash, Hasher};
use core::mem;

pub use big::Big;
pub use borrowed::Borrowed;
pub use object::Object;
pub use shared::Shared;
pub(crate) use short::Short;
pub use text::Text;

use crate::{Error, ErrorClass, Result, describe};

/// A tag word and a payload word. From `Big` on, the payload points at a reference count.
///
/// `==` and `Hash` tell whether two values are interchangeable: `1` differs from `1.0`, and a NaN
/// equals itself. The language's own equality is [`compare::equal`](crate::compare::equal).
#[derive(Debug, Default)]
#[repr(u64)]
pub enum Value {
    #[default]
    None = 0,
    Bool(bool) = 1,
    Int(i64) = 2,
    Float(f64) = 3,
    Big(Big) = 4,
    Text(Text) = 5,
    Complex(Shared<Complex>) = 6,
    Object(Object) = 7,
}

#[derive(Clone, Copy, Debug)]
pub struct Complex {
    pub real: f64,
    pub imaginary: f64,
}

impl Complex {
    fn to_bits(self) -> [u64; 2] {
        [self.real.to_bits(), self.imaginary.to_bits()]
    }
}

impl Value {
    /// Whether arithmetic accepts it: a boolean, an integer or a float.
    #[inline]
    pub fn is_number(&self) -> bool {
        matches!(self, Self::Bool(_) | Self::Int(_) | Self::Float(_) | Self::Big(_))
    }

    #[inline]
    pub fn as_int(&self) -> Option<i64> {
        match *self {
            Self::Int(integer) => Some(integer),
            _ => None,
        }
    }

    #[inline]
    pub fn truth(&self) -> bool {
        match self {
            Self::None => false,
            Self::Bool(boolean) => *boolean,
            Self::Int(integer) => *integer != 0,
            Self::Float(float) => *float != 0.0,
            Self::Big(_) => true,
            Self::Text(text) => !text.is_empty(),
            Self::Complex(complex) => complex.real != 0.0 || complex.imaginary != 0.0,
            Self::Object(object) => object.truth(),
        }
    }

    /// The value as an index into a stack. No stack is `i64::MAX` deep, so larger ones saturate.
    #[inline]
    pub fn to_index(&self) -> Result<i64> {
        match self {
            Self::Bool(boolean) => Ok(i64::from(*boolean)),
            Self::Int(index @ 0..) => Ok(*index),
            Self::Big(big) if !big.is_negative() => Ok(i64::MAX),
            _ => Err(not_an_index(self)),
        }
    }
}

#[cold]
fn not_an_index(value: &Value) -> Error {
    let message = format!("an index must be an integer of 0 or more, not {}", describe(value));
    Error::new(ErrorClass::Type, message)
}

impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::None, Self::None) => true,
            (Self::Bool(left), Self::Bool(right)) => left == right,
            (Self::Int(left), Self::Int(right)) => left == right,
            (Self::Float(left), Self::Float(right)) => left.to_bits() == right.to_bits(),
            (Self::Big(left), Self::Big(right)) => left.as_ibig() == right.as_ibig(),
            (Self::Text(left), Self::Text(right)) => left == right,
            (Self::Complex(left), Self::Complex(right)) => left.to_bits() == right.to_bits(),
            (Self::Object(left), Self::Object(right)) => left.handle() == right.handle(),
            _ => false,
        }
    }
}

impl Eq for Value {}

impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        mem::discriminant(self).hash(state);
        match self {
            Self::None => {}
            Self::Bool(boolean) => boolean.hash(state),
            Self::Int(integer) => integer.hash(state),
            Self::Float(float) => float.to_bits().hash(state),
            Self::Big(big) => big.as_ibig().hash(state),
            Self::Text(text) => text.as_str().hash(state),
            Self::Complex(complex) => complex.to_bits().hash(state),
            Self::Object(object) => object.handle().hash(state),
        }
    }
}

impl From<i64> for Value {
    fn from(integer: i64) -> Self {
        Self::Int(integer)
    }
}

impl From<f64> for Value {
    fn from(float: f64) -> Self {
        Self::Float(float)
    }
}

impl From<&str> for Value {
    fn from(text: &str) -> Self {
        Self::Text(text.into())
    }
}

impl From<Complex> for Value {
    fn from(complex: Complex) -> Self {
        Self::Complex(Shared::new(complex))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::value;

    #[test]
    fn a_result_is_two_words() {
        assert_eq!(size_of::<Result<Value>>(), 16);
    }

    #[test]
    fn an_index_is_an_integer_of_zero_or_more() {
        assert_eq!(value("True").to_index(), Ok(1));
        assert_eq!(value("99999999999999999999").to_index(), Ok(i64::MAX));
        for word in ["-1", "-99999999999999999999", "1.0", "one", "None"] {
            assert_eq!(value(word).to_index().unwrap_err().class(), ErrorClass::Type);
        }
    }
}
