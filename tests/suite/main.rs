//! Tests of the real `vertigo` binary and of the executables that it makes.

mod call_lists;
mod cases;
mod check;
mod command_line;
mod conformance;
mod diagnostics;
mod docs;
mod encodings;
mod explain;
mod fast_paths;
mod format;
mod fuzz_parser;
mod language;
mod left_out;
mod libraries;
mod linking;
mod lsp;
mod modules;
mod numbers;
mod optimisations;
mod pitfalls;
mod siblings;
mod supervision;
mod support;
mod tools;
mod trace;
mod warnings;

// These need a shell, signals or devices.
#[cfg(unix)]
mod build;
#[cfg(unix)]
mod compare;
#[cfg(unix)]
mod input;
#[cfg(unix)]
mod run_time_faults;
#[cfg(unix)]
mod standing_in;

// These need Linux's tools, or its limits on memory.
#[cfg(target_os = "linux")]
mod debugging;
#[cfg(target_os = "linux")]
mod depfiles;
#[cfg(target_os = "linux")]
mod limits;
#[cfg(target_os = "linux")]
mod macos;
#[cfg(target_os = "linux")]
mod missing_tools;
#[cfg(target_os = "linux")]
mod python;
#[cfg(target_os = "linux")]
mod shipping;
#[cfg(target_os = "linux")]
mod targets;
#[cfg(target_os = "linux")]
mod valgrind;
#[cfg(target_os = "linux")]
mod walkthroughs;

#[cfg(windows)]
mod windows;
