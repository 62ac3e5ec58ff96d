//! Checks that `-O2`, `-O0` and the interpreter agree, on generated programs and on the
//! benchmarks. `docs/internals/testing.md` has the commands for long runs.
// Its programs run under a shell's limits, of which only Linux has all.
#![cfg(target_os = "linux")]

mod benchmarks;
mod build_time;
mod campaign;
mod case;
mod execute;
mod formatting;
mod generate;
mod memory;
mod outcome;
mod shrink;
mod siblings;
#[allow(dead_code, reason = "the suite uses the rest")]
#[path = "../suite/tools.rs"]
mod tools;
mod warnings;
