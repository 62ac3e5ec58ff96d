//! What branches, tests and checks ask of their operands.

use vertigo_runtime::abi::Routine;
use vertigo_runtime::layout;

use super::Kinds;

bitflags::bitflags! {
    /// A set of outcomes of comparing one operand with another. NaN has none of them.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Orders: u8 {
        const LESS = layout::LESS as u8;
        const EQUAL = layout::EQUAL as u8;
        const GREATER = layout::GREATER as u8;
    }
}

impl Orders {
    pub const AT_MOST: Self = Self::LESS.union(Self::EQUAL);
    pub const AT_LEAST: Self = Self::GREATER.union(Self::EQUAL);
    pub const UNEQUAL: Self = Self::LESS.union(Self::GREATER);

    /// The same outcomes, with the operands exchanged.
    pub fn mirrored(self) -> Self {
        let mut mirrored = self & Self::EQUAL;
        mirrored.set(Self::LESS, self.contains(Self::GREATER));
        mirrored.set(Self::GREATER, self.contains(Self::LESS));
        mirrored
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Condition {
    /// Two integers compare in one of these ways.
    Int(Orders),
    /// Two floats do. NaN counts as [`Orders::UNEQUAL`].
    Float(Orders),
    /// One integer is less than another, both read as unsigned.
    Below,
    /// The routine, which may fail, compares two values in one of these ways.
    Values(Routine, Orders),
    /// The stored result of such a routine is one of these.
    Outcome(Orders),
    /// A value is of one of these kinds.
    Is(Kinds),
}

impl Condition {
    /// Whether the routine is one that [`Condition::Values`] can hold.
    pub fn compares_with(routine: Routine) -> bool {
        matches!(routine, Routine::Compare | Routine::CompareLoosely | Routine::CompareStrings)
    }

    pub fn arity(self) -> usize {
        match self {
            Self::Outcome(_) | Self::Is(_) => 1,
            Self::Int(_) | Self::Float(_) | Self::Below | Self::Values(..) => 2,
        }
    }
}
