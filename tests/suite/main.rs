//! Tests of the real `vertigo` binary and of the executables that it makes.

mod build;
mod call_lists;
mod command_line;
mod compare;
mod conformance;
mod debugging;
mod diagnostics;
mod docs;
mod encodings;
mod fast_paths;
mod fuzz_parser;
mod input;
mod language;
mod libraries;
mod limits;
mod numbers;
mod pitfalls;
mod python;
mod run_time_faults;
mod shipping;
mod siblings;
mod support;
mod trace;
mod valgrind;
mod walkthroughs;
mod warnings;
