//! A Unix that has no `/proc`, such as macOS. `linux.rs` documents each function.

use std::path::Path;

use super::files::Owner;

pub fn executable_descriptors() -> Option<&'static Path> {
    None
}

pub fn owner_of_descriptors(folder: &Path) -> Option<Owner> {
    (folder == Path::new("/dev/fd")).then_some(Owner::ThisProcess)
}

pub fn awaits_input(_process: u32) -> Option<bool> {
    None
}
