//! The errors that end one word.

use core::fmt;

use super::editing::LONGEST;
use super::table;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    OutOfBounds {
        position: i64,
        length: usize,
    },
    NegativeCount(i64),
    NoCharacter(i64),
    TooLong,
    NoWeight,
    DivisionByZero,
    TooDeep,
    NoCall,
    /// The table of this letter, from 0, is read before it is loaded.
    Unloaded(usize),
}

impl Failure {
    /// Those that generated code finds for itself, and names by their positions here.
    fn coded() -> impl Iterator<Item = Self> {
        let unloaded = (0..table::LETTERS).map(Self::Unloaded);
        [Self::DivisionByZero, Self::TooDeep, Self::NoCall].into_iter().chain(unloaded)
    }

    pub fn code(self) -> Option<i64> {
        Self::coded().position(|it| it == self).map(|it| it as i64)
    }

    pub(super) fn with_code(code: i64) -> Option<Self> {
        Self::coded().nth(code.try_into().ok()?)
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::OutOfBounds { position, length } => {
                write!(out, "position {position} is out of bounds in a string of length {length}")
            }
            Self::NegativeCount(count) => write!(out, "the count {count} is negative"),
            Self::NoCharacter(code) => write!(out, "no character has the code {code}"),
            Self::TooLong => write!(out, "the string would have over {LONGEST} characters"),
            Self::NoWeight => out.write_str("the table has no entry with any weight"),
            Self::DivisionByZero => out.write_str("division by zero"),
            Self::TooDeep => out.write_str("calls are nested deeper than --stack-depth allows"),
            Self::NoCall => out.write_str("there is no call to return from"),
            Self::Unloaded(letter) => {
                write!(out, "the table t{} is not loaded", char::from(b'a' + letter as u8))
            }
        }
    }
}
