//! The types of parameter that the table of operations names. Each has a [`Role`], which describes
//! it to the compiler, and a function `take`, which checks an argument and gives it as Rust's type.

use self::kinds::{ANY, COMPLEX, INTEGER, NONE, NUMBER, TEXT};
use super::{Generator, List, Outcome, Table, array, refuse};
use crate::number::Number;
use crate::number::integer::Whole;
use crate::value::Borrowed;
use crate::{Text, Value, describe};

/// Sets of kinds, each as a bit at the position of its tag.
pub mod kinds {
    use crate::layout::tag;

    pub const NONE: u8 = 1 << tag::NONE;
    pub const INT: u8 = 1 << tag::INT;
    pub const FLOAT: u8 = 1 << tag::FLOAT;
    pub const TEXT: u8 = 1 << tag::TEXT;
    pub const COMPLEX: u8 = 1 << tag::COMPLEX;
    /// An integer of any size, but not a boolean.
    pub const WHOLE: u8 = INT | 1 << tag::BIG;
    pub const INTEGER: u8 = WHOLE | 1 << tag::BOOL;
    pub const NUMBER: u8 = INTEGER | FLOAT;
    pub const ANY: u8 = u8::MAX;
}

#[derive(Debug)]
pub struct Parameter {
    /// What messages and the reference call it.
    pub name: &'static str,
    pub role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// An operand. Other `kinds` are a TypeError, and `wanted` puts them in words.
    Value {
        kinds: u8,
        wanted: &'static str,
    },
    Stack(Access),
    Table(Access),
    /// The state of the random numbers, which a program does not name.
    Generator,
}

impl Role {
    pub fn is_path(self) -> bool {
        self == Path::ROLE
    }

    pub fn creates(self) -> bool {
        self == Self::Table(Access::Creates)
    }
}

/// What an operation does with a stack or a table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Reads,
    /// Moves or removes what it holds.
    Changes,
    /// Puts values in it.
    Fills,
    /// Brings it into being, or empties it.
    Creates,
}

// A tag of its own, which a routine knows, spares it a test of the value's.
#[repr(u8)]
pub enum Argument<'a, L> {
    Value(Borrowed<'a>),
    Stack(&'a mut L),
    Table(&'a mut Table),
    Generator(&'a mut Generator),
}

impl<'a, L> From<&'a Value> for Argument<'a, L> {
    fn from(value: &'a Value) -> Self {
        Self::Value(value.into())
    }
}

impl<L> Argument<'_, L> {
    #[inline(always)]
    fn value(&self) -> &Value {
        let Self::Value(value) = self else { unreachable!("the row says that it is an operand") };
        value
    }
}

/// Each row is `Name: kinds, "those in words" => Rust's type, |value| the same as that type;`.
macro_rules! values {
    ($(
        $(#[$doc:meta])*
        $name:ident: $kinds:expr, $wanted:literal => $type:ty, |$value:ident| $convert:expr;
    )*) => {$(
        $(#[$doc])*
        pub struct $name;

        impl $name {
            pub const ROLE: Role = Role::Value { kinds: $kinds, wanted: $wanted };

            #[inline(always)]
            #[allow(clippy::needless_lifetimes, reason = "only some of the types borrow")]
            pub fn take<'a, L>(argument: &'a mut Argument<'_, L>) -> Outcome<$type> {
                let $value = argument.value();
                $convert.map_or_else(|| wrong_kind($wanted, $value), Ok)
            }
        }
    )*};
}

values! {
    Any: ANY, "a value" => &'a Value, |value| Some(value);
    Real: NUMBER, "a number" => Number<'a>, |value| Number::of(value);
    Integer: INTEGER, "an integer" => Whole<'a>, |value| Whole::of(value);
    /// An integer for which all that are past 64 bits have the same effect.
    Count: INTEGER, "an integer" => i64, |value| Whole::of(value).map(Whole::saturated);
    Bound: INTEGER | NONE, "an integer or None" => Option<i64>, |value| match value {
        Value::None => Some(None),
        _ => Whole::of(value).map(|it| Some(it.saturated())),
    };
    Complex: COMPLEX, "a complex number" => crate::Complex, |value| match value {
        Value::Complex(complex) => Some(**complex),
        _ => None,
    };
    RealOrComplex: NUMBER | COMPLEX, "a number" => &'a Value, |value| {
        Some(value).filter(|it| it.is_number() || matches!(it, Value::Complex(_)))
    };
    Str: TEXT, "a string" => &'a Text, |value| match value {
        Value::Text(text) => Some(text),
        _ => None,
    };
    Key: NUMBER | TEXT, "a number or a string as a key" => &'a Value, |value| {
        Some(value).filter(|it| it.is_number() || matches!(it, Value::Text(_)))
    };
    Path: !NONE, "a path" => &'a Value, |value| Some(value).filter(|it| !matches!(it, Value::None));
}

#[cold]
fn wrong_kind<T>(wanted: &str, value: &Value) -> Outcome<T> {
    refuse!(Type, "needs {wanted}, not {}", describe(value))
}

/// The index of a stack's item. Its errors name no operation, so that one check can serve several.
pub struct ItemIndex;

impl ItemIndex {
    pub const ROLE: Role = Integer::ROLE;

    #[inline(always)]
    pub fn take<'a, L>(argument: &'a mut Argument<'_, L>) -> Outcome<Whole<'a>> {
        Ok(array::index(argument.value())?)
    }
}

/// Each row is `Name: role, the variant of its argument => Rust's type;`.
macro_rules! containers {
    ($($name:ident: $role:expr, $variant:ident => $type:ty;)*) => {$(
        pub struct $name;

        impl $name {
            pub const ROLE: Role = $role;

            #[inline(always)]
            pub fn take<'a, L: List>(argument: &'a mut Argument<'_, L>) -> Outcome<$type> {
                let Argument::$variant(it) = argument else { unreachable!("the row has this role") };
                Ok(it)
            }
        }
    )*};
}

containers! {
    ReadStack: Role::Stack(Access::Reads), Stack => &'a L;
    ChangedStack: Role::Stack(Access::Changes), Stack => &'a mut L;
    FilledStack: Role::Stack(Access::Fills), Stack => &'a mut L;
    ReadTable: Role::Table(Access::Reads), Table => &'a Table;
    ChangedTable: Role::Table(Access::Changes), Table => &'a mut Table;
    FilledTable: Role::Table(Access::Fills), Table => &'a mut Table;
    NewTable: Role::Table(Access::Creates), Table => &'a mut Table;
    Chance: Role::Generator, Generator => &'a mut Generator;
}
