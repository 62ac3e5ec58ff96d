//! A Unix that has no `/proc`, such as macOS. `linux.rs` documents each function.

use std::path::Path;

pub fn executable_descriptors() -> Option<&'static Path> {
    None
}

pub fn awaits_input(_process: u32) -> Option<bool> {
    None
}
