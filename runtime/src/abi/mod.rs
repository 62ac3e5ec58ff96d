//! The layer that generated code calls.
//!
//! The types that routines take have private fields and no constructors: only generated code makes
//! them, and it answers for what their documentation promises. That is why their methods are safe.

mod calls;
mod characters;
mod concat;
mod image;
pub(crate) mod native_stack;
mod operand;
mod operations;
mod python;
mod routines;
mod siblings;
mod stack;
mod table;

pub(crate) use calls::ABSENT;
pub use image::{Image, start};
pub use routines::Routine;
pub use stack::Stack;
pub use table::{Signature, Type};

/// The symbol of [`start`], which the generated `main` calls.
pub const START_SYMBOL: &str = "vertigo_start";

/// Where the system enters an executable that has no start-up code from a C compiler.
pub const ENTRY_SYMBOL: &str = "vertigo_entry";
