//! One file for each architecture: its code, and its supplement to each format.

pub mod aarch64;
pub mod x86_64;

use crate::rule::Rule;

pub struct Architecture {
    /// A byte that traps if it is run, for the gaps between functions.
    pub trap: u8,
    /// Code that jumps to the address in a slot.
    pub stub: &'static [u8],
    /// The offset, the rule and the addend of each field in the stub that refers to the slot.
    pub stub_references: &'static [(u32, Rule, i64)],
    /// Puts a value in a [`Field::Instruction`](crate::rule::Field::Instruction), if it fits.
    pub patch: fn(kind: u8, instruction: u32, address: u64, value: i64) -> Option<u32>,
}
