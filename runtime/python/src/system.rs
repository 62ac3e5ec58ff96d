//! What differs between systems in starting Python and in raising their errors.

#![allow(unsafe_code)]

use std::ffi::c_int;
use std::io;

use pyo3::exceptions::PyOSError;
use pyo3::prelude::PyErr;

#[cfg(unix)]
type WideChar = u32;
#[cfg(windows)]
type WideChar = u16;

// The stable ABI has no other way to configure Python.
#[cfg_attr(windows, link(name = "python3", kind = "raw-dylib"))]
unsafe extern "C" {
    static mut Py_UTF8Mode: c_int;
    fn Py_SetProgramName(name: *const WideChar);
}

/// From its executable's path, given as code points, Python finds its library and its virtual
/// environment.
///
/// # Safety
/// Python must not have started.
pub unsafe fn configure(utf8_mode: c_int, executable: impl Iterator<Item = u32>) {
    let executable = wide(executable).leak().as_ptr();
    // SAFETY: the name ends in a NUL and is never freed.
    unsafe {
        Py_UTF8Mode = utf8_mode;
        Py_SetProgramName(executable);
        #[cfg(windows)]
        pose_as_launcher(executable);
    }
}

#[cfg(unix)]
fn wide(text: impl Iterator<Item = u32>) -> Vec<WideChar> {
    text.chain([0]).collect()
}

#[cfg(windows)]
fn wide(text: impl Iterator<Item = u32>) -> Vec<WideChar> {
    text.filter_map(char::from_u32).collect::<String>().encode_utf16().chain([0]).collect()
}

/// On Windows, Python takes the running executable for its own, unless this variable names another.
/// It removes the variable once it has read it.
#[cfg(windows)]
unsafe fn pose_as_launcher(executable: *const WideChar) {
    #[link(name = "ucrtbase", kind = "raw-dylib")]
    unsafe extern "C" {
        fn _wputenv_s(name: *const WideChar, value: *const WideChar) -> c_int;
    }
    let name = wide("__PYVENV_LAUNCHER__".chars().map(u32::from));
    // SAFETY: both end in a NUL.
    unsafe { _wputenv_s(name.as_ptr(), executable) };
}

/// Python picks the subclass of `OSError` by the system's number for the error.
pub fn os_error(number: c_int) -> PyErr {
    let reason = io::Error::from_raw_os_error(number).kind().to_string();
    if cfg!(windows) {
        PyOSError::new_err((0, reason, None::<String>, number))
    } else {
        PyOSError::new_err((number, reason))
    }
}
