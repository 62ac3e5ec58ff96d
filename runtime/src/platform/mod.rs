//! All that calls the operating system, or knows its conventions.
//!
//! Each system has a folder with the items that are named here. The rest of the runtime uses these,
//! and from the C library only what ISO C has: `malloc`, `memchr` and the like.

#![allow(unsafe_code)]

pub mod libm;
#[cfg_attr(unix, path = "unix/mod.rs")]
#[cfg_attr(windows, path = "windows/mod.rs")]
mod system;

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::ffi::{CStr, c_void};
use core::ptr::NonNull;

pub use errno::Errno;

/// An old encoding, in which Windows' shell writes to a pipe.
pub use self::system::CodePage;
/// A standard stream or an open file. Its methods allocate nothing, so a signal's handler may call
/// them.
pub use self::system::Descriptor;
/// A descriptor that is closed when dropped.
pub use self::system::File;
/// What to try on `PATH` to find Python, in order.
pub use self::system::PYTHON_COMMANDS;
/// Where a virtual environment has its Python.
pub use self::system::PYTHON_IN_ENVIRONMENT;
/// A path with the links at its end followed, so that a link stays and its file is replaced.
pub use self::system::behind_links;
/// Fails as a write would that took a file to this size, past the process's limit.
pub use self::system::check_file_size;
pub use self::system::classify;
/// The program's name and then its arguments, once [`keep_command`] has been called.
pub use self::system::command;
/// Tells the running threads apart. In a signal's handler it is the thread that was interrupted.
pub use self::system::current_thread;
/// The descriptor that a path such as `/dev/stdout` or `/dev/fd/3` leads to. It need not be open.
pub use self::system::descriptor_named;
/// Has a terminal obey the sequences for colours and the cursor, and not show them as text.
pub use self::system::enable_escape_sequences;
/// Bits from the system's generator or, where that cannot be used, from its clock.
pub use self::system::entropy;
/// Its value, unless it is unset.
pub use self::system::environment_variable;
/// Whether a path leads to a file or a folder.
pub use self::system::exists;
/// Ends the process without running exit handlers, which might need memory.
pub use self::system::exit;
/// Ends the process after the exit handlers and destructors of the libraries that it has loaded.
pub use self::system::exit_through_c;
/// Writes what C libraries have buffered for their files.
pub use self::system::flush_c_streams;
/// The start of a path, which is empty or ends in a separator.
pub use self::system::folder_of;
pub use self::system::keep_command;
/// Loads a shared library from its bytes, and gives the address of one of its symbols.
pub use self::system::load_bridge;
/// Loads Python's shared library, so that the bridge and C extensions find its symbols.
pub use self::system::load_python;
pub use self::system::local_time;
/// The time since some fixed moment.
pub use self::system::monotonic_time;
/// What a command prints, given one more `NAME=value` in its environment. It is looked for on `PATH`
/// and run with no shell. It gets none of the program's input, and its complaints are dropped.
pub use self::system::output_of;
/// A hint that all of a block will be used, in no order.
pub use self::system::prefer_large_pages;
/// What to run, in turn, for each program of this name on `PATH`. There is at least one.
pub use self::system::programs_named;
/// Deletes a file, if that can be done.
pub use self::system::remove;
/// Moves a file to a path, and replaces what is there all at once.
pub use self::system::rename;
/// Has a write past the limit on a file's size fail, where it would end the process.
pub use self::system::report_oversized_files;
/// Keeps a closed standard stream from being taken for the next file that is opened.
pub use self::system::reserve_closed_streams;
pub use self::system::sleep;
/// Where to try to put a temporary file, in order. Each ends in a separator.
pub use self::system::temporary_folders;
pub use self::system::time_since_1970;
use crate::{Error, ErrorClass};

/// Requests to stop. A *handler* runs while the program is held wherever it happened to be.
pub mod signals {
    /// For a handler: has the program go on in this function, and never come back.
    pub use super::system::signals::abandon_program_for;
    /// For the handler of [`on_ctrl_c`]: wakes Python if it is waiting for the system.
    pub use super::system::signals::cut_waits_short;
    #[cfg(unix)]
    pub use super::system::signals::end_by;
    pub use super::system::signals::end_by_ctrl_c;
    /// Ends the process quietly, as commands do when nothing reads their output any more.
    pub use super::system::signals::end_for_broken_pipe;
    /// Ends the program if a signal has asked for that. All output must have been written.
    pub use super::system::signals::end_if_pending;
    /// Has one signal do what [`install`] had it do.
    pub use super::system::signals::flush_before;
    /// Has each request to stop write the buffered output, and then end the process.
    pub use super::system::signals::install;
    /// Whether a signal has asked the program to end, and has left that to [`end_if_pending`].
    pub use super::system::signals::is_pending;
    /// Gives Ctrl-C another handler.
    pub use super::system::signals::on_ctrl_c;
    /// Runs a handler so many times a second, until [`stop_ticking`].
    pub use super::system::signals::start_ticking;
    pub use super::system::signals::stop_ticking;
    /// Runs some work to its end, so that it can clean up, before any of these handlers runs.
    pub use super::system::signals::uninterrupted;
}

/// The machine stack.
pub mod stack {
    /// Where to start on the chain of frame pointers, to find the program's calls.
    pub use super::system::stack::innermost_frame;
    /// The most memory that the process may have, as far as the system says.
    pub use super::system::stack::memory_cap;
    /// How much of the stack that the system gave the thread is sure to be free at the start.
    pub use super::system::stack::ordinary_room;
    /// Makes a stack, tells `prepare` its top, and runs `entry` on it. It returns only if there is
    /// no memory for one so large.
    pub use super::system::stack::run_on_new;
    /// Runs an action with as much stack as Python expects, however deep the program's calls are.
    pub use super::system::stack::with_room_for_python;
}

/// How long an ending program waits for a reader that has stopped reading.
pub const GRACE_SECONDS: u32 = 3;

/// More than this is no answer, and a wrong command might print for ever.
const MOST_ANSWER_BYTES: usize = 1 << 20;

/// A compiled program's first function.
pub type Entry = extern "C" fn() -> !;

/// The address of something that has been loaded, or why it could not be.
pub type Loaded = Result<NonNull<c_void>, String>;

/// The errors that the runtime does something about.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cause {
    BrokenPipe,
    AlreadyExists,
    NotFound,
    /// Ctrl-C has cut a read short, and its handler decides what comes next.
    #[cfg_attr(unix, expect(dead_code, reason = "reads there simply go on"))]
    CtrlC,
    Other,
}

/// What a file is opened for. None of these empties it.
#[derive(Clone, Copy)]
pub enum Access {
    Read,
    /// Each write goes at the end, wherever that is by then.
    Append,
    Write,
}

/// Who may use a new file.
#[derive(Clone, Copy)]
pub enum Audience {
    /// Whoever may use any new file in that folder.
    Usual,
    /// On Unix, only its owner.
    Owner,
}

/// A descriptor that has a path.
#[derive(Clone, Copy)]
pub enum Named {
    Own(Descriptor),
    #[cfg_attr(windows, expect(dead_code, reason = "only `/proc` shows them"))]
    AnotherProcess,
}

impl Descriptor {
    pub fn write_all(self, mut bytes: &[u8]) -> Result<(), Errno> {
        while !bytes.is_empty() {
            bytes = bytes.get(self.write(bytes)?..).unwrap_or_default();
        }
        Ok(())
    }
}

impl File {
    /// Fills `space` with the bytes from `offset` on, and gives them. They are fewer only at the end.
    pub fn read_part<'s>(&self, offset: u64, space: &'s mut [u8]) -> Result<&'s [u8], Errno> {
        let mut filled = 0;
        while filled < space.len() {
            match self.descriptor().read_at(&mut space[filled..], offset as usize + filled)? {
                0 => break,
                count => filled += count,
            }
        }
        Ok(&space[..filled])
    }
}

pub struct LocalTime {
    pub year: i32,
    pub minute: i32,
    pub second: i32,
}

/// An OSError that says "cannot `attempt`" and why.
#[cold]
pub fn error(attempt: &str, cause: Errno) -> Error {
    Error::new(ErrorClass::Os, format!("cannot {attempt}: {cause}"))
}

/// An environment variable, for which being empty is the same as being unset.
pub fn setting(name: &CStr) -> Option<Vec<u8>> {
    environment_variable(name).filter(|value| !value.is_empty())
}

fn read_answer(pipe: File) -> Vec<u8> {
    let (mut answer, mut chunk) = (Vec::new(), [0; 4096]);
    while answer.len() < MOST_ANSWER_BYTES
        && let Ok(count @ 1..) = pipe.descriptor().read(&mut chunk)
    {
        answer.extend_from_slice(&chunk[..count]);
    }
    answer
}

/// Gives a function a convention that takes and returns a value in two registers. On x86-64 that
/// is System V's, even on Windows.
macro_rules! called_by_generated_code {
    ($(#[$attribute:meta])* fn $($rest:tt)*) => {
        #[cfg(target_arch = "x86_64")]
        $(#[$attribute])* extern "sysv64" fn $($rest)*
        #[cfg(not(target_arch = "x86_64"))]
        $(#[$attribute])* extern "C" fn $($rest)*
    };
}

pub(crate) use called_by_generated_code;
