//! Unix. What differs among its kinds is in `kernel`.

mod closed_streams;
mod files;
#[cfg_attr(target_os = "linux", path = "linux.rs")]
#[cfg_attr(not(target_os = "linux"), path = "posix.rs")]
mod kernel;
mod processes;
mod signals;

pub use self::files::{
    is_same_file, names_standard_output, open_stream, path_bytes, permissions, standard_output,
};
pub use self::kernel::awaits_input;
pub use self::processes::{Successor, argument_bytes, command_as, ending_signal};
pub use self::signals::{end_for_broken_pipe, prepare_process, uninterrupted};

pub const END_OF_INPUT_KEYS: &str = "Ctrl-D";
