//! Loads Python's library and the bridge.
//!
//! A library can be loaded only from a file, which cannot be deleted while it is in use. So the
//! bridge stays in the user's temporary folder, under a name made from its bytes, for later runs.

use alloc::string::{String, ToString};
use alloc::{format, vec};
use core::ffi::{CStr, c_void};
use core::ptr::{self, NonNull};

use windows_sys::Win32::Foundation::FreeLibrary;
use windows_sys::Win32::System::LibraryLoader::{
    GetProcAddress, LOAD_LIBRARY_SEARCH_DLL_LOAD_DIR, LOAD_LIBRARY_SEARCH_SYSTEM32, LoadLibraryExW,
};

use super::files::{File, temporary_folder};
use super::names::system_path;
use super::ucrt;
use crate::files;
use crate::platform::Loaded;

/// python.org's installer may leave only its launcher on `PATH`.
pub const PYTHON_COMMANDS: &[&str] = &["python", "py", "python3"];
pub const PYTHON_IN_ENVIRONMENT: &str = r"\Scripts\python.exe";

const STORE_REFUSES: &str = "it is the Microsoft Store's Python, which Windows lets no other \
    program load (install the one from python.org)";

/// The bridge and some C extensions import from `python3.dll`, which forwards to the real library.
pub fn load_python(path: &[u8]) -> Result<(), String> {
    // Otherwise `os.dup2` would close a standard stream's handle, and not give the process the new one.
    ucrt::_set_app_type(ucrt::CONSOLE_APP);
    let folder = path.iter().rposition(|&byte| byte == b'\\').map_or(0, |index| index + 1);
    let library = open(path, LOAD_LIBRARY_SEARCH_DLL_LOAD_DIR).map_err(|cause| {
        let is_from_store =
            path.split(|&it| it == b'\\').any(|it| it.eq_ignore_ascii_case(b"WindowsApps"));
        if is_from_store { STORE_REFUSES.into() } else { cause }
    })?;
    let forwarder = [&path[..folder], b"python3.dll"].concat();
    open(&forwarder, LOAD_LIBRARY_SEARCH_DLL_LOAD_DIR).map(drop).inspect_err(|_| {
        // The next Python's forwarder would find this library by its name.
        // SAFETY: nothing in it has been used.
        unsafe { FreeLibrary(library.as_ptr()) };
    })
}

pub fn load_bridge(library: &[u8], symbol: &CStr) -> Loaded {
    let path = format!("{}vertigo-python-{:016x}.dll", temporary_folder(), digest(library));
    let _held_unchanged = match open_if_same(&path, library) {
        Some(file) => file,
        None => {
            // This fails if another process has just put the same file there and is using it.
            let written = files::replace(path.as_bytes(), library);
            open_if_same(&path, library).ok_or_else(|| match written {
                Ok(()) => format!("something has changed `{path}`"),
                Err(cause) => format!("cannot write `{path}`: {cause}"),
            })?
        }
    };
    let library = open(path.as_bytes(), 0)?;
    // SAFETY: the library is loaded, and the name ends in a NUL.
    let function = unsafe { GetProcAddress(library.as_ptr(), symbol.as_ptr().cast()) };
    found(function.map_or(ptr::null_mut(), |it| it as *mut c_void))
}

/// FNV-1a. It only keeps different releases from taking turns to replace one file.
fn digest(bytes: &[u8]) -> u64 {
    let step = |hash: u64, &byte: &u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
    bytes.iter().fold(0xcbf2_9ce4_8422_2325, step)
}

fn open_if_same(path: &str, expected: &[u8]) -> Option<File> {
    let (file, mut contents) =
        (File::open_to_hold(path.as_bytes()).ok()?, vec![0; expected.len() + 1]);
    let length = file.descriptor().read(&mut contents).ok()?;
    (contents[..length] == *expected).then_some(file)
}

/// What it needs is looked for among the system's libraries, and wherever else `search` says.
fn open(path: &[u8], search: u32) -> Loaded {
    let (path, search) = (system_path(path), search | LOAD_LIBRARY_SEARCH_SYSTEM32);
    // SAFETY: the path ends in a NUL, and names the chosen Python's library or the bridge.
    found(unsafe { LoadLibraryExW(path.as_ptr(), ptr::null_mut(), search) })
}

fn found(address: *mut c_void) -> Loaded {
    NonNull::new(address).ok_or_else(|| errno::errno().to_string())
}
