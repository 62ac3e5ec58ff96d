//! Unix. What differs among its kinds is in `kernel`.

mod attributes;
mod clock;
mod files;
#[cfg_attr(all(target_os = "linux", not(feature = "portable-unix")), path = "linux.rs")]
#[cfg_attr(any(not(target_os = "linux"), feature = "portable-unix"), path = "posix.rs")]
mod kernel;
mod libraries;
#[cfg(all(target_os = "linux", feature = "export", panic = "abort"))]
mod linux_entry;
mod names;
mod ordinary;
mod process;
pub mod signals;
mod spawn;
pub mod stack;

pub use self::clock::{entropy, local_time, monotonic_time, sleep, time_since_1970};
pub use self::files::{
    CodePage, Descriptor, File, classify, enable_escape_sequences, reserve_closed_streams,
};
pub use self::kernel::prefer_large_pages;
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

/// The outcome of a function that gives -1 when it fails.
fn checked(result: core::ffi::c_int) -> Result<(), errno::Errno> {
    if result < 0 { Err(errno::errno()) } else { Ok(()) }
}
