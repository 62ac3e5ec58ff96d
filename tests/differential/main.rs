//! Checks that `-O2`, `-O0` and the interpreter agree, on generated programs and on the
//! benchmarks. `docs/testing.md` has the commands for long runs.

mod benchmarks;
mod campaign;
mod case;
mod execute;
mod generate;
mod shrink;
mod siblings;
mod warnings;
