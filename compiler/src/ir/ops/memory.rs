//! The kinds of memory, and operations on globals that live there.

use super::Effect;
use crate::ir::{GlobalId, Repr, StackId};

/// Parts of memory that never overlap. A stack is `None` if it is known only at run time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Memory {
    Global(GlobalId),
    /// Where a stack's arrays are, and how many items they have room for.
    Descriptor(Option<StackId>),
    /// The word that says whether all of a stack's items have its usual kind.
    Uniformity(StackId),
    Payloads(Option<StackId>),
    Tags(Option<StackId>),
    /// Reference counts.
    Counts,
    /// Strings, and whatever else the runtime owns.
    Heap,
}

impl Memory {
    pub fn overlaps(self, other: Self) -> bool {
        match (self, other) {
            (Self::Descriptor(one), Self::Descriptor(other))
            | (Self::Payloads(one), Self::Payloads(other))
            | (Self::Tags(one), Self::Tags(other)) => {
                one.zip(other).is_none_or(|(one, other)| one == other)
            }
            _ => self == other,
        }
    }
}

/// What a load or a store moves. Fewer than 64 bits are read as unsigned.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Width {
    Byte,
    Half,
    Word,
    Float,
}

impl Width {
    pub fn bytes(self) -> i64 {
        match self {
            Self::Byte => 1,
            Self::Half => 4,
            Self::Word | Self::Float => 8,
        }
    }

    pub fn repr(self) -> Repr {
        if self == Self::Float { Repr::Float } else { Repr::Int }
    }
}

/// An operation on a global's memory, which owns a reference unless it is *vacant*.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum GlobalOp {
    /// Gives a copy of the value.
    Load,
    /// Replaces the value with its operand.
    Store,
    /// Gives the value, and leaves the memory vacant.
    Take,
    /// Fills vacant memory with its operand.
    Put,
}

impl GlobalOp {
    pub fn effect(self, memory: Memory) -> Effect {
        if self == Self::Load { Effect::Reads(memory) } else { Effect::Writes(memory) }
    }
}
