//! What a process is given, and how it ends.

use alloc::boxed::Box;
use alloc::ffi::CString;
use alloc::string::String;
use alloc::vec::Vec;
use core::ffi::{CStr, c_char, c_int};
use core::ptr;

use windows_sys::Win32::System::Environment::GetEnvironmentVariableW;
use windows_sys::Win32::System::Threading::{
    ExitProcess, GetCurrentProcess, GetCurrentThreadId, TerminateProcess,
};

use super::{signals, ucrt, wide};
use crate::lock::Lock;

static COMMAND: Lock<Option<&[CString]>> = Lock::new(None);

// Only compiled programs call these, but MinGW must find them to link the compiler too.
#[cfg_attr(target_env = "gnu", link(name = "ucrtbase", kind = "raw-dylib"))]
unsafe extern "C" {
    fn _configure_wide_argv(mode: c_int) -> c_int;
    fn __p___argc() -> *const c_int;
    fn __p___wargv() -> *const *const *const u16;
}

/// # Safety
/// None is needed. `main` gets nothing here, and [`command`] asks the system.
pub unsafe fn keep_command(_argc: c_int, _argv: *mut *const c_char) {}

pub fn command() -> impl Iterator<Item = &'static CStr> {
    let words = COMMAND.with(|kept| *kept.get_or_insert_with(|| Box::leak(split_command_line())));
    words.iter().map(CString::as_c_str)
}

/// A process gets one string, which the C library splits as it does for any program.
fn split_command_line() -> Box<[CString]> {
    const WITHOUT_WILDCARDS: c_int = 1;
    // SAFETY: once that succeeds, the array holds that many strings, each of which ends in a NUL.
    unsafe {
        let count = if _configure_wide_argv(WITHOUT_WILDCARDS) == 0 { *__p___argc() } else { 0 };
        let words = (0..count as usize).map(|index| wide::until_nul(*(*__p___wargv()).add(index)));
        words.map(|word| CString::new(wide::decode(word)).unwrap_or_default()).collect()
    }
}

pub fn environment_variable(name: &CStr) -> Option<Vec<u8>> {
    let name = wide::encode(name.to_bytes());
    // SAFETY: the name ends in a NUL, and the buffer has the length given.
    let fill = |buffer, length| unsafe { GetEnvironmentVariableW(name.as_ptr(), buffer, length) };
    // An empty value still needs room for its NUL.
    let value = (fill(ptr::null_mut(), 0) > 0).then(|| wide::fetch(fill).unwrap_or_default());
    value.map(String::into_bytes)
}

pub fn current_thread() -> usize {
    // SAFETY: it takes no pointer.
    signals::stood_in_for(unsafe { GetCurrentThreadId() }) as usize
}

pub fn flush_c_streams() {
    ucrt::_flushall();
}

pub fn exit_through_c(status: u8) -> ! {
    flush_c_streams();
    // SAFETY: it takes no pointer.
    unsafe { ExitProcess(status.into()) }
}

pub fn exit(status: u8) -> ! {
    terminate(status.into())
}

pub(super) fn terminate(status: u32) -> ! {
    // SAFETY: they take no pointer. The first does not return, though its type does not say so.
    unsafe {
        TerminateProcess(GetCurrentProcess(), status);
        ExitProcess(status)
    }
}
