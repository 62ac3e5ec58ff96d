//! What a relocation asks for, in words that every format and architecture shares.

use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Rule {
    pub route: Route,
    pub formula: Formula,
    pub field: Field,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Route {
    /// To the target itself. A function of the system is stood in for by a stub that jumps to it.
    Direct,
    /// To a slot that holds the target's address.
    Slot,
}

/// The number that goes in the field, where the address is the target's plus the addend.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Formula {
    /// The address.
    Absolute,
    /// The address less the field's.
    Relative,
    /// The field's address less the address.
    Backward,
    /// The address less that at which the executable starts.
    WithinImage,
    /// The start of the address's page, less that of the field's.
    PageRelative,
    /// The address less the start of its page.
    WithinPage,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Field {
    Word,
    Signed32,
    Unsigned32,
    /// Some bits of a 32-bit instruction. The architecture gives the number its meaning.
    Instruction(u8),
}

/// The pages of [`Formula`], whatever the size of the system's.
pub const PAGE: i64 = 4096;

impl Rule {
    /// An address in data, to which the loader must add where it has put the executable.
    pub const POINTER: Self = Self::direct(Formula::Absolute, Field::Word);

    pub const fn direct(formula: Formula, field: Field) -> Self {
        Self { route: Route::Direct, formula, field }
    }

    pub const fn through_slot(formula: Formula, field: Field) -> Self {
        Self { route: Route::Slot, formula, field }
    }
}

impl Formula {
    pub fn value(self, address: i64, field: i64, image: i64) -> i64 {
        match self {
            Self::Absolute => address,
            Self::Relative => address.wrapping_sub(field),
            Self::Backward => field.wrapping_sub(address),
            Self::WithinImage => address.wrapping_sub(image),
            Self::PageRelative => (address & -PAGE).wrapping_sub(field & -PAGE),
            Self::WithinPage => address.rem_euclid(PAGE),
        }
    }
}

impl Field {
    pub fn size(self) -> usize {
        if self == Self::Word { 8 } else { 4 }
    }
}
