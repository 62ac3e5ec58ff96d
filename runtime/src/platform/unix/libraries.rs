//! Loads Python's shared library, and then the bridge, which finds its symbols there.

use alloc::ffi::CString;
use alloc::format;
use alloc::string::{String, ToString};
use core::ffi::{CStr, c_int, c_void};
use core::mem;
use core::ptr::NonNull;

use super::files::{File, with_temporary_file};
use super::kernel;
use crate::parse;
use crate::platform::Loaded;

pub const PYTHON_COMMANDS: &[&str] = &["python3"];
pub const PYTHON_IN_ENVIRONMENT: &str = "/bin/python";

pub fn load_python(path: &[u8]) -> Result<(), String> {
    // C extensions do not name Python's library either, so its symbols must be global.
    open(path, libc::RTLD_GLOBAL).map(drop)
}

pub fn load_bridge(library: &[u8], symbol: &CStr) -> Loaded {
    let library = from_memory(library).or_else(|_| from_temporary_file(library))?;
    // SAFETY: the library is loaded, and the name ends in a NUL.
    checked(unsafe { libc::dlsym(library.as_ptr(), symbol.as_ptr()) })
}

fn from_memory(library: &[u8]) -> Loaded {
    let file = File::in_memory().map_err(|cause| cause.to_string())?;
    file.descriptor().write_all(library).map_err(|cause| cause.to_string())?;
    let path = kernel::path_of(file.number()).ok_or("the file has no path")?;
    let loaded = open(path.as_bytes(), libc::RTLD_LOCAL)?;
    // The loader knows a library by its path, so no other file may ever get this one.
    mem::forget(file);
    Ok(loaded)
}

fn from_temporary_file(library: &[u8]) -> Loaded {
    let loaded = with_temporary_file(|file, path| {
        file.descriptor().write_all(library).map(|()| open(path.to_bytes(), libc::RTLD_LOCAL))
    });
    loaded.flatten().map_err(|cause| format!("cannot write a temporary file: {cause}"))?
}

fn open(path: &[u8], visibility: c_int) -> Loaded {
    let path = CString::new(path).unwrap_or_default();
    // SAFETY: the path ends in a NUL, and names the chosen Python's library or the bridge.
    checked(unsafe { libc::dlopen(path.as_ptr(), libc::RTLD_NOW | visibility) })
}

/// The result of the loader's latest call.
fn checked(result: *mut c_void) -> Loaded {
    NonNull::new(result).ok_or_else(|| {
        // SAFETY: the message is null or a C string, which is copied at once.
        let message = unsafe { libc::dlerror().as_ref().map(|start| CStr::from_ptr(start)) };
        parse::decode(message.unwrap_or_default().to_bytes()).into()
    })
}
