//! Any other Unix, such as macOS. `linux.rs` documents each item.

use alloc::string::String;
use core::ffi::{CStr, c_int};

pub const MAP_STACK: c_int = 0;

pub fn create_in_memory() -> c_int {
    -1
}

pub fn path_of(_descriptor: c_int) -> Option<String> {
    None
}

pub fn randomise(bits: &mut u64) {
    // SAFETY: the pointer and length are those of a live integer.
    unsafe { libc::getentropy((&raw mut *bits).cast(), size_of::<u64>()) };
}

pub fn name_process_if_nameless(_command: &CStr) {}
