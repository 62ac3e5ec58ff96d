//! The bridge: a shared library that runs a program's Python modules.
//!
//! It names no `libpython`. The program loads one first, and the stable ABI makes any version do.
//! What a handler does on every call is here in Rust, and the rest is Python, in `_vertigo/`.
//!
//! The program's thread takes Python's global lock at the start and keeps it, since taking it for
//! each request would cost as much as the request. Other threads run while a handler does,
//! and while the program waits.

mod calls;
mod convert;
mod objects;
mod operands;
mod process;
mod session;
mod stack;
mod start;
mod system;
mod table;
mod visit;
mod waiting;
