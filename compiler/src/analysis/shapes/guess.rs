//! A guess at one value, and how operations pass guesses on.

use vertigo_runtime::abi::Routine;

use super::{Form, Outlook, Shape};
use crate::analysis::facts::Fact;
use crate::analysis::range::Range;
use crate::ir::routines::{self, Class};
use crate::ir::{IntOp, Kinds};

const USUAL_SHIFTS: Range = Range::new(0, 62);

bitflags::bitflags! {
    /// What a value is likely to be. The low bits are those of [`Kinds`].
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Guess: u16 {
        const NONE = Kinds::NONE.bits() as u16;
        const BOOL = Kinds::BOOL.bits() as u16;
        const INT = Kinds::INT.bits() as u16;
        const FLOAT = Kinds::FLOAT.bits() as u16;
        const BIG = Kinds::BIG.bits() as u16;
        const TEXT = Kinds::TEXT.bits() as u16;
        /// A float that is a whole number.
        const WHOLE = 1 << 8;
        /// An integer of up to 128 bits.
        const WIDE = 1 << 9;
        /// It comes from memory that has both floats and integers, which may be used as integers.
        const STORED = 1 << 10;
    }
}

impl Guess {
    const SMALL: Self = Self::BOOL.union(Self::INT);
    const LARGE: Self = Self::WIDE.union(Self::BIG);
    const INTEGER: Self = Self::SMALL.union(Self::LARGE);
    const FLOATS: Self = Self::FLOAT.union(Self::WHOLE);
    const NUMBER: Self = Self::INTEGER.union(Self::FLOATS);

    pub fn of(kinds: Kinds) -> Self {
        Self::from_bits_retain(kinds.bits().into())
    }

    fn kinds(self) -> Kinds {
        Kinds::from_bits_truncate(self.bits() as u8)
            | Kinds::FLOAT.when(self.contains(Self::WHOLE))
            | (Kinds::INT | Kinds::BIG).when(self.contains(Self::WIDE))
    }

    fn when(self, condition: bool) -> Self {
        if condition { self } else { Self::empty() }
    }

    /// The guess for what has been to memory and back.
    pub fn stored(self) -> Self {
        let is_mixed = self.intersects(Self::INTEGER) && self.intersects(Self::FLOATS);
        self.plain() | Self::STORED.when(is_mixed)
    }

    fn plain(self) -> Self {
        (self - Self::WHOLE) | Self::FLOAT.when(self.contains(Self::WHOLE))
    }

    /// The guess for a number that comes from outside the program.
    pub fn foreign(outlook: Outlook) -> Self {
        match outlook {
            Outlook::Usual => Self::INT,
            Outlook::Wide => Self::INT | Self::WIDE,
            Outlook::Floats => Self::INT | Self::FLOAT,
        }
    }

    /// The same, but that any integer has two words.
    pub fn widened(self) -> Self {
        (self - Self::BIG) | Self::WIDE.when(self.intersects(Self::INTEGER))
    }

    /// The guess for what is used as an index, which it can be only if it is an integer.
    pub fn as_index(self) -> Self {
        self - Self::FLOATS - Self::STORED
    }

    /// Leaves out what the fact rules out, and makes integers as large as its range says.
    pub fn within(self, fact: Fact) -> Self {
        let possible = Self::of(fact.kinds)
            | Self::WHOLE.when(fact.kinds.contains(Kinds::FLOAT))
            | Self::STORED;
        let large = if fact.range.is_bounded() { Self::WIDE } else { Self::BIG };
        let integers = match self & (Self::INT | Self::LARGE) {
            none if none.is_empty() => none,
            _ if !fact.kinds.contains(Kinds::BIG) => Self::INT & possible,
            _ if !fact.kinds.contains(Kinds::INT) => large,
            likely if likely.contains(Self::BIG) => Self::INT | large,
            likely => likely,
        };
        ((self - Self::INT - Self::LARGE) & possible) | integers
    }

    pub fn shape(self, fact: Fact) -> Shape {
        let (kinds, classes) = (self.kinds() & fact.kinds, self - Self::STORED - Self::NONE);
        let is = |these: Self| these.contains(classes);
        // A value that seems never to be set may be set by something that the guesses do not see.
        if (kinds - Kinds::NONE).is_empty() {
            return Shape::certain(fact.kinds);
        }
        // Holding anything costs no more than holding a string or a number, and needs no guard.
        if kinds.contains(Kinds::TEXT) && kinds.intersects(Kinds::NUMBER) {
            return Shape::certain(fact.kinds);
        }
        let form = if is(Self::INT | Self::WIDE) && kinds.contains(Kinds::BIG) {
            return Shape { form: Form::Wide, kinds: kinds | Kinds::INT };
        } else if !kinds.contains(Kinds::FLOAT) {
            Form::Payload
        } else if is(Self::INT | Self::WHOLE) {
            Form::Whole
        } else if kinds == Kinds::FLOAT
            || is(Self::INT | Self::FLOATS) && !self.contains(Self::STORED)
        {
            Form::Float
        } else {
            Form::Payload
        };
        Shape { form, kinds }
    }

    /// Where an integer lies if the guess is right.
    fn range(self, fact: Fact) -> Range {
        if self.intersects(Self::LARGE) { fact.range } else { fact.range.intersection(Range::WORD) }
    }
}

/// The guess at a routine's result, from the guesses and the facts of its first and last operands.
/// `is_exact` says that a division seems to leave no remainder.
pub fn result(routine: Routine, operands: [(Guess, Fact); 2], is_exact: bool) -> Guess {
    let [(left, left_fact), (right, right_fact)] = operands;
    let (either, row) = (left | right, routines::row(routine));
    let both = |classes| left.intersects(classes) && right.intersects(classes);
    let meet = |one, other| {
        left.intersects(one) && right.intersects(other)
            || left.intersects(other) && right.intersects(one)
    };
    let floats = Guess::WHOLE.when(meet(Guess::WHOLE, Guess::WHOLE | Guess::SMALL))
        | Guess::FLOAT.when(meet(Guess::FLOAT, Guess::NUMBER) || meet(Guess::WHOLE, Guess::LARGE));
    let arithmetic = |large: Guess| {
        (Guess::INT | large | (either & Guess::STORED)).when(both(Guess::INTEGER)) | floats
    };
    let big_if_large = Guess::BIG.when(either.intersects(Guess::LARGE));
    match row.class {
        Class::Ring(IntOp::Multiply, _)
            if !left.range(left_fact).times(right.range(right_fact)).is_bounded() =>
        {
            arithmetic(big_if_large)
        }
        Class::Ring(..) | Class::Abs => arithmetic(either & Guess::LARGE),
        Class::Modulo => arithmetic(right & Guess::LARGE),
        Class::Divide if is_exact => {
            Guess::WHOLE.when(both(Guess::SMALL | Guess::WHOLE))
                | Guess::FLOAT.when(either.intersects(Guess::FLOAT | Guess::LARGE))
        }
        Class::Power => {
            let is_fraction = !right_fact.range.is_empty() && right_fact.range.high < 0;
            (arithmetic(big_if_large) - Guess::WHOLE)
                | Guess::FLOAT.when(!floats.is_empty() || is_fraction)
        }
        Class::ShiftLeft
            if !left
                .range(left_fact)
                .times(right_fact.range.intersection(USUAL_SHIFTS).powers_of_two())
                .is_bounded() =>
        {
            Guess::INT | big_if_large
        }
        Class::Round(_) | Class::ShiftLeft | Class::ShiftRight | Class::Quotient => {
            Guess::INT | (left & Guess::LARGE)
        }
        Class::Bitwise(_) => Guess::INT | (either & Guess::LARGE),
        Class::IntegerRoot => Guess::INT | (left & Guess::BIG),
        _ => match routine {
            Routine::RoundTo => left.plain(),
            Routine::Gcd | Routine::Lcm => Guess::INT | big_if_large,
            Routine::IntegerPowmod | Routine::RandomInt => Guess::INT | (right & Guess::LARGE),
            _ => Guess::of(row.gives),
        },
    }
}
