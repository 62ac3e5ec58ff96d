//! What a program needs while it runs: values, arithmetic, text, input and output.
//!
//! Constant folding, the interpreter and compiled executables all call this one library, so they
//! cannot disagree on a result or a message. It needs only `alloc` and the system's own libraries.

#![cfg_attr(not(test), no_std)]

extern crate alloc;

pub mod abi;
pub mod arithmetic;
pub mod compare;
mod encoding;
mod error;
pub mod fault;
pub mod files;
pub mod format;
pub mod io;
pub mod layout;
mod lock;
pub mod mangle;
pub mod memory;
pub mod modules;
mod number;
pub mod parse;
mod platform;
pub mod process;
pub mod python;
pub mod rotawheel;
pub mod seed;
pub mod strings;
#[cfg(test)]
mod testing;
pub mod trace;
mod value;
pub mod vortex;

pub use error::{Error, ErrorClass, Result};
pub use format::describe;
pub use parse::parse_number;
pub use value::{Big, Borrowed, Complex, Object, Shared, Text, Value};

/// The most calls that may be nested.
pub const CALL_DEPTH_LIMIT: usize = 1 << 20;

/// The fewest nested calls that an executable settles for when memory is short.
pub const MIN_CALL_DEPTH: usize = 1024;
