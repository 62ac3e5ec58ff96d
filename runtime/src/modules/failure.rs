//! What the function of an operation gives back.

use alloc::format;
use core::fmt::Arguments;

use crate::number::integer::TooLarge;
use crate::{Error, ErrorClass, Text, Value};

pub type Outcome<T = Value> = Result<T, Failure>;

pub struct Failure {
    error: Error,
    /// Whether the message is to follow the operation's name, as "needs a string" does.
    lacks_subject: bool,
}

impl Failure {
    #[cold]
    pub fn predicate(class: ErrorClass, predicate: Arguments) -> Self {
        Self { error: Error::new(class, alloc::fmt::format(predicate)), lacks_subject: true }
    }

    /// The error as the operation of this name reports it.
    #[cold]
    pub fn of(self, operation: &str) -> Error {
        match self.lacks_subject {
            true => Error::new(self.error.class(), format!("{operation} {}", self.error.message())),
            false => self.error,
        }
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self { error, lacks_subject: false }
    }
}

impl From<TooLarge> for Failure {
    fn from(too_large: TooLarge) -> Self {
        Error::from(too_large).into()
    }
}

/// Fails with an error of a class, and a message that follows the operation's name.
macro_rules! refuse {
    ($class:ident, $($predicate:tt)*) => {
        Err($crate::modules::Failure::predicate($crate::ErrorClass::$class, format_args!($($predicate)*)))
    };
}

pub(crate) use refuse;

/// Takes a number of bytes or items that is about to be asked for, or `None` if that has overflowed.
/// It fails if no address space is so large, which also makes sums of such numbers safe.
#[inline]
pub fn attainable(count: Option<usize>) -> Outcome<usize> {
    match count {
        Some(count) if count < 1 << 47 => Ok(count),
        _ => refuse!(Memory, "would give a result that is too large for any memory"),
    }
}

pub trait IntoValue {
    fn into_value(self) -> Value;
}

macro_rules! results {
    ($($type:ty: |$it:pat_param| $value:expr;)*) => {$(
        impl IntoValue for $type {
            #[inline(always)]
            fn into_value(self) -> Value {
                let $it = self;
                $value
            }
        }
    )*};
}

results! {
    (): |()| Value::None;
    bool: |truth| Value::Int(truth.into());
    i64: |integer| Value::Int(integer);
    f64: |float| Value::Float(float);
    Text: |text| Value::Text(text);
    Value: |value| value;
}
