//! Windows. The size of the main thread's stack is set by the build script.

mod files;
mod interrupts;
mod names;
mod processes;
mod wording;

pub use self::files::{
    Remains, allows_programs, create_new, is_same_file, names_standard_output, open_stream,
    open_to_read, rename_over, standard_output, temporary_roots,
};
pub use self::interrupts::uninterrupted;
pub use self::names::{
    check_name, expand_wildcards, folded_name, is_same_name, path_bytes, path_in_uri,
};
pub use self::processes::{
    Successor, awaits_input, command_as, end_for_broken_pipe, ending_signal, prepare_process,
};
pub use self::wording::{describe_error, join_words, split_words};

pub const END_OF_INPUT_KEYS: &str = "Ctrl-Z and then Enter";

pub const HAS_TEXT_MODE: bool = true;
