//! Numbers as the modules' messages show them.

use core::fmt::{self, Display, Formatter};

use crate::number::integer::Whole;
use crate::strings;

const MOST_SHOWN_BITS: usize = 1 << 11;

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

/// An integer as the program gave it, unless it is too long to read.
pub struct Given<'a>(pub Whole<'a>);

impl Display for Given<'_> {
    fn fmt(&self, formatter: &mut Formatter<'_>) -> fmt::Result {
        match self.0 {
            Whole::Small(integer) => integer.fmt(formatter),
            Whole::Big(big) if big.bit_len() <= MOST_SHOWN_BITS => {
                formatter.write_str(&strings::printed(&self.0.into()))
            }
            Whole::Big(big) => {
                let sign = if big.is_negative() { "negative " } else { "" };
                write!(formatter, "<a {sign}number of {} bits>", big.bit_len())
            }
        }
    }
}
