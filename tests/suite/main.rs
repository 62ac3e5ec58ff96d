//! Tests of the real `vertigo` binary and of the executables that it makes.

mod build;
mod command_line;
mod compare;
mod conformance;
mod diagnostics;
mod docs;
mod encodings;
mod fuzz_parser;
mod language;
mod libraries;
mod limits;
mod python;
mod run_time_faults;
mod support;
