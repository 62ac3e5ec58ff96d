//! Windows 10 and later. Text is UTF-8 in the runtime, and UTF-16 to the system.

mod clock;
mod console;
#[cfg(all(feature = "export", panic = "abort"))]
mod entry;
mod files;
mod libraries;
mod names;
mod ordinary;
mod process;
pub mod signals;
mod spawn;
pub mod stack;
mod wide;

pub use self::clock::{entropy, local_time, monotonic_time, sleep, time_since_1970};
pub use self::console::{CodePage, enable_escape_sequences};
pub use self::files::{Descriptor, File, classify, reserve_closed_streams};
pub use self::libraries::{PYTHON_COMMANDS, PYTHON_IN_ENVIRONMENT, load_bridge, load_python};
pub use self::names::{
    behind_links, descriptor_named, exists, folder_of, remove, rename, temporary_folders,
};
pub use self::ordinary::{check_file_size, report_oversized_files};
pub use self::process::{
    command, current_thread, environment_variable, exit, exit_through_c, flush_c_streams,
    keep_command,
};
pub use self::spawn::{output_of, programs_named};

/// Microsoft's C library, which is part of the system. Python uses this one, so the runtime must
/// too, even in a compiler that MinGW has linked with another.
mod ucrt {
    use core::ffi::c_int;

    pub const SIGINT: c_int = 2;
    pub const SIGTERM: c_int = 15;
    /// Ctrl-Break, and the closing of the console.
    pub const SIGBREAK: c_int = 21;

    pub const CONSOLE_APP: c_int = 1;

    #[cfg_attr(target_env = "gnu", link(name = "ucrtbase", kind = "raw-dylib"))]
    unsafe extern "C" {
        /// An action is a function's address, or one of a few small numbers.
        pub fn signal(signal: c_int, action: usize) -> usize;
        pub safe fn _flushall() -> c_int;
        pub safe fn _set_app_type(kind: c_int);
    }
}

/// Large pages need a privilege here.
pub fn prefer_large_pages<T>(_block: &mut [T]) {}

/// The outcome of a function that gives 0 when it fails.
fn checked(result: windows_sys::core::BOOL) -> Result<(), errno::Errno> {
    if result == 0 { Err(errno::errno()) } else { Ok(()) }
}
