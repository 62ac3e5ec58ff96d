//! What a process is given, and how it ends.

use alloc::vec::Vec;
use core::ffi::{CStr, c_char, c_int};
use core::ptr::{self, NonNull};
use core::sync::atomic::{AtomicPtr, AtomicUsize, Ordering};

use super::kernel;

static ARGUMENTS: AtomicPtr<*const c_char> = AtomicPtr::new(ptr::null_mut());
static ARGUMENT_COUNT: AtomicUsize = AtomicUsize::new(0);

/// # Safety
/// The two must be `main`'s.
pub unsafe fn keep_command(argc: c_int, argv: *mut *const c_char) {
    ARGUMENTS.store(argv, Ordering::Relaxed);
    ARGUMENT_COUNT.store(argc as usize, Ordering::Relaxed);
    if let Some(name) = command().next() {
        kernel::name_process_if_nameless(name);
    }
}

pub fn command() -> impl Iterator<Item = &'static CStr> {
    (0..ARGUMENT_COUNT.load(Ordering::Relaxed)).map(|index| {
        // SAFETY: `argv` holds that many C strings.
        unsafe { CStr::from_ptr(*ARGUMENTS.load(Ordering::Relaxed).add(index)) }
    })
}

pub fn environment_variable(name: &CStr) -> Option<Vec<u8>> {
    // SAFETY: the name ends in a NUL, and so does a result, which is copied at once.
    let value = unsafe { CStr::from_ptr(NonNull::new(libc::getenv(name.as_ptr()))?.as_ptr()) };
    Some(value.to_bytes().into())
}

pub fn current_thread() -> usize {
    // SAFETY: it takes no pointer.
    unsafe { libc::pthread_self() as usize }
}

pub fn flush_c_streams() {
    // SAFETY: null stands for every stream.
    unsafe { libc::fflush(ptr::null_mut()) };
}

pub fn exit_through_c(status: u8) -> ! {
    // SAFETY: it takes no pointer.
    unsafe { libc::exit(status.into()) }
}

pub fn exit(status: u8) -> ! {
    // SAFETY: it takes no pointer.
    unsafe { libc::_exit(status.into()) }
}
