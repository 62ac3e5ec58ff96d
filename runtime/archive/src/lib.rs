//! The runtime as a static library: its routines, and what `std` would otherwise supply.
//!
//! Only the `runtime` profile builds the real thing. The others unwind, which takes `std`, and
//! build this crate just to check and test it.

#![cfg_attr(panic = "abort", no_std)]

#[cfg(any(panic = "abort", test))]
mod allocator;
#[cfg(panic = "abort")]
mod freestanding;
