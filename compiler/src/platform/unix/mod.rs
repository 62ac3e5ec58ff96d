//! Unix. What differs among its kinds is in `kernel`.

mod closed_streams;
mod files;
#[cfg_attr(all(target_os = "linux", not(feature = "portable-unix")), path = "linux.rs")]
#[cfg_attr(any(not(target_os = "linux"), feature = "portable-unix"), path = "posix.rs")]
mod kernel;
mod processes;
mod remains;
mod signals;
mod wording;

pub use self::files::{
    allows_programs, check_name, create_new, expand_wildcards, folded_name, is_same_file,
    is_same_name, names_standard_output, open_stream, open_to_read, path_bytes, path_in_uri,
    rename_over, standard_output, temporary_roots,
};
pub use self::kernel::awaits_input;
pub use self::processes::{Successor, command_as, ending_signal};
pub use self::remains::Remains;
pub use self::signals::{end_for_broken_pipe, prepare_process, uninterrupted};
pub use self::wording::{describe_error, join_words, split_words};

pub const END_OF_INPUT_KEYS: &str = "Ctrl-D";

pub const HAS_TEXT_MODE: bool = false;
