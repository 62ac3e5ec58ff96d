//! Numbers as the modules' messages show them.

use core::fmt::{self, Display, Formatter};

/// A number of things, as in "no items", "1 item" or "3 items".
pub struct Counted(pub usize, pub &'static str);

impl Display for Counted {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        match *self {
            Self(0, noun) => write!(formatter, "no {noun}s"),
            Self(1, noun) => write!(formatter, "1 {noun}"),
            Self(count, noun) => write!(formatter, "{count} {noun}s"),
        }
    }
}

/// An integer of which no more than 64 bits were kept, so that either end stands for all beyond it.
pub struct Saturated(pub i64);

impl Display for Saturated {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        let beyond = match self.0 {
            i64::MAX => " or more",
            i64::MIN => " or less",
            _ => "",
        };
        write!(formatter, "{}{beyond}", self.0)
    }
}
