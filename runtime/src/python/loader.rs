//! Loads Python's shared library, and then the bridge, which finds its symbols there.

#![allow(unsafe_code)]

use alloc::ffi::CString;
use alloc::format;
use alloc::string::{String, ToString};
use core::ffi::{CStr, c_int, c_void};
use core::mem;
use core::ptr::NonNull;

use vertigo_python_interface::{START_SYMBOL, Start};

use super::locate::Installation;
use crate::os::{self, File};
use crate::{Error, ErrorClass, Result, parse};

/// A loaded library, or why it could not be loaded.
type Loaded = core::result::Result<NonNull<c_void>, String>;

pub fn load(python: &Installation, bridge: &[u8]) -> Result<Start> {
    // C extensions do not name Python's library either, so its symbols must be global.
    open(&python.library, libc::RTLD_GLOBAL).map_err(|cause| {
        python.choice.unusable(&format!("its shared library cannot be loaded: {cause}"))
    })?;
    let start = from_memory(bridge).or_else(|_| from_temporary_file(bridge)).and_then(|library| {
        // SAFETY: the library is loaded, and the name ends in a NUL.
        checked(unsafe { libc::dlsym(library.as_ptr(), START_SYMBOL.as_ptr()) })
    });
    match start {
        // SAFETY: the bridge was built with this same declaration of the symbol.
        Ok(start) => Ok(unsafe { mem::transmute::<NonNull<c_void>, Start>(start) }),
        Err(cause) => {
            Err(Error::new(ErrorClass::Import, format!("cannot load the Python bridge: {cause}")))
        }
    }
}

fn from_memory(library: &[u8]) -> Loaded {
    let file = File::in_memory().map_err(|cause| cause.to_string())?;
    file.descriptor().write_all(library).map_err(|cause| cause.to_string())?;
    // A debugger opens this path too, and would take `self` for its own process.
    let path = format!("/proc/{}/fd/{}", own_process().ok_or("no /proc")?, file.number());
    let loaded = open(path.as_bytes(), libc::RTLD_LOCAL)?;
    // The loader knows a library by its path, so no other file may ever get this one.
    mem::forget(file);
    Ok(loaded)
}

/// The name of this process in `/proc`, which in a container may not be its own id.
fn own_process() -> Option<String> {
    let mut name = [0; 16];
    // SAFETY: the path ends in a NUL, and the buffer has the length given.
    let length =
        unsafe { libc::readlink(c"/proc/self".as_ptr(), name.as_mut_ptr().cast(), name.len()) };
    Some(parse::decode(&name[..usize::try_from(length).ok()?]).into())
}

fn from_temporary_file(library: &[u8]) -> Loaded {
    let loaded = os::with_temporary_file(|file, path| {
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
