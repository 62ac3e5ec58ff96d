//! Any other Unix, such as macOS. `linux.rs` documents each item.

use alloc::string::String;
use core::ffi::{CStr, c_int};
use core::mem;

use errno::Errno;

pub const MAP_STACK: c_int = 0;

pub const NAMELESS: Option<c_int> = None;

pub fn status_of(descriptor: c_int) -> Result<libc::stat, Errno> {
    // SAFETY: zeros are a valid `stat`, and the call fills it in.
    unsafe {
        let mut status = mem::zeroed();
        if libc::fstat(descriptor, &raw mut status) < 0 { Err(errno::errno()) } else { Ok(status) }
    }
}

pub fn create_in_memory() -> c_int {
    -1
}

pub fn path_of(_descriptor: c_int) -> Option<String> {
    None
}

pub fn prefer_large_pages<T>(_block: &mut [T]) {}

pub fn randomise(bits: &mut u64) {
    // SAFETY: the pointer and length are those of a live integer.
    unsafe { libc::getentropy((&raw mut *bits).cast(), size_of::<u64>()) };
}

pub fn name_process_if_nameless(_command: &CStr) {}
