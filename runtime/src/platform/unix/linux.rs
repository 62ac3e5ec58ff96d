//! What only Linux has. Calls that glibc 2.17 has no function for are made directly.

use alloc::format;
use alloc::string::String;
use core::ffi::{CStr, c_char, c_int};
use core::mem;

use errno::Errno;

use crate::parse;

/// Keeps Linux from backing the stack with huge pages, which are slow to touch for the first time.
pub const MAP_STACK: c_int = libc::MAP_STACK;

/// Opens a folder as a new file in it, which has no name until it is linked.
pub const NAMELESS: Option<c_int> = Some(libc::O_TMPFILE);

pub fn status_of(descriptor: c_int) -> Result<libc::stat, Errno> {
    // SAFETY: zeros are a valid `stat`, which on these targets is laid out as the kernel's.
    unsafe {
        let mut status: libc::stat = mem::zeroed();
        if libc::syscall(libc::SYS_fstat, descriptor, &raw mut status) < 0 {
            Err(errno::errno())
        } else {
            Ok(status)
        }
    }
}

/// The descriptor of a file that is in no folder at all, or -1.
pub fn create_in_memory() -> c_int {
    // SAFETY: the name ends in a NUL.
    unsafe {
        libc::syscall(libc::SYS_memfd_create, c"vertigo".as_ptr(), libc::MFD_CLOEXEC) as c_int
    }
}

/// A path that leads to an open file.
pub fn path_of(descriptor: c_int) -> Option<String> {
    let mut name = [0; 16];
    // SAFETY: the path ends in a NUL, and the buffer has the length given.
    let length =
        unsafe { libc::readlink(c"/proc/self".as_ptr(), name.as_mut_ptr().cast(), name.len()) };
    // A debugger opens the path too, and would take `self` for its own process. In a container the
    // name in `/proc` may not be the process's own id.
    let process = parse::decode(&name[..usize::try_from(length).ok()?]);
    Some(format!("/proc/{process}/fd/{descriptor}"))
}

pub fn prefer_large_pages<T>(block: &mut [T]) {
    const LARGE_PAGE: usize = 2 << 20;
    let start = block.as_ptr().addr().next_multiple_of(LARGE_PAGE);
    let end = block.as_ptr_range().end.addr() / LARGE_PAGE * LARGE_PAGE;
    if start < end {
        // SAFETY: the range is within the block, whose contents the advice leaves as they are.
        unsafe { libc::syscall(libc::SYS_madvise, start, end - start, libc::MADV_HUGEPAGE) };
    }
}

/// Leaves the bits as they are if the system's generator cannot be used.
pub fn randomise(bits: &mut u64) {
    // SAFETY: the pointer and length are those of a live integer.
    unsafe { libc::syscall(libc::SYS_getrandom, &raw mut *bits, size_of::<u64>(), 0) };
}

/// Names the process after `command` if it was executed by a descriptor, as `vertigo run` does it.
/// Linux would otherwise list it under that descriptor's number.
pub fn name_process_if_nameless(command: &CStr) {
    // SAFETY: the entry is null or a C string, and the name is the end of one.
    unsafe {
        let path = libc::getauxval(libc::AT_EXECFN) as *const c_char;
        if !path.is_null() && CStr::from_ptr(path).to_bytes().starts_with(b"/proc/self/fd/") {
            let name = command.to_bytes_with_nul().rsplit(|&byte| byte == b'/').next();
            libc::prctl(libc::PR_SET_NAME, name.unwrap_or(b"\0").as_ptr());
        }
    }
}
