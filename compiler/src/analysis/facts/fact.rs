//! What is known about one value.

use super::Range;
use crate::ir::{Const, Kinds};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fact {
    /// The kinds that it can have.
    pub kinds: Kinds,
    /// The kinds that it has if no integer overflows and every number read is an integer. This is
    /// a guess, which decides what code is worth making and never what code does.
    pub likely: Kinds,
    /// Where it lies if it is an integer or a boolean.
    pub range: Range,
}

impl Fact {
    /// The fact of a value that is never produced.
    pub const IMPOSSIBLE: Self = Self::of(Kinds::empty());
    pub const UNKNOWN: Self = Self {
        kinds: Kinds::all(),
        likely: Kinds::INT.union(Kinds::FLOAT).union(Kinds::TEXT),
        range: Range::ALL,
    };

    /// Any value of these kinds.
    pub const fn of(kinds: Kinds) -> Self {
        let range = if kinds.intersects(Kinds::INTEGER) { Range::ALL } else { Range::EMPTY };
        Self { kinds, likely: kinds, range }
    }

    pub const fn int(range: Range) -> Self {
        Self { range, ..Self::of(Kinds::INT) }
    }

    /// An integer of any size, or nothing if the range is empty.
    pub fn integer(range: Range) -> Self {
        let surely_big = range.low == i64::MAX || range.high == i64::MIN;
        let likely = if surely_big { Kinds::BIG } else { Kinds::INT };
        Self { kinds: Kinds::INT | Kinds::BIG, likely, range }.with_range(range)
    }

    /// A value from outside the program, which is guessed to be of the `likely` kinds.
    pub fn foreign(likely: Kinds) -> Self {
        Self { likely, ..Self::UNKNOWN }
    }

    pub fn constant(constant: Const) -> Self {
        let range = match constant {
            Const::Int(int) => Range::exactly(int),
            Const::Bool(truth) => Range::exactly(truth.into()),
            Const::Stack(_) | Const::Address(_) | Const::Blob => Range::new(1, i64::MAX),
            Const::None | Const::Float(_) | Const::Text(_) => Range::EMPTY,
        };
        Self { range, ..Self::of(constant.kind()) }
    }

    pub fn is_impossible(self) -> bool {
        self.kinds.is_empty()
    }

    /// Whether it can have no other kinds than these.
    pub fn is(self, kinds: Kinds) -> bool {
        kinds.contains(self.kinds)
    }

    /// The kinds to prepare for.
    pub fn expected(self) -> Kinds {
        if self.likely.is_empty() { self.kinds } else { self.likely }
    }

    /// The one value that it can be, if that is an integer or None.
    pub fn as_constant(self) -> Option<Const> {
        match self.kinds {
            Kinds::NONE => Some(Const::None),
            Kinds::INT => self.range.single().map(Const::Int),
            _ => None,
        }
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            kinds: self.kinds | other.kinds,
            likely: self.likely | other.likely,
            range: self.range.union(other.range),
        }
    }

    pub fn widened(self, other: Self) -> Self {
        Self { range: self.range.widened(other.range), ..self.union(other) }
    }

    /// What is known once it has proved to be of these kinds.
    pub fn narrowed(self, kinds: Kinds) -> Self {
        let kinds = self.kinds & kinds;
        let range = if kinds.intersects(Kinds::INTEGER) { self.range } else { Range::EMPTY };
        Self { kinds, likely: self.likely & kinds, range }
    }

    /// What is known once it has proved to be in this range or no integer.
    pub fn with_range(self, range: Range) -> Self {
        let range = self.range.intersection(range);
        let excluded =
            if range.is_empty() { Kinds::INTEGER } else { Kinds::BIG.when(range.is_bounded()) };
        Self { range, ..self }.narrowed(!excluded)
    }
}
