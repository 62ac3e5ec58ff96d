//! All that the compiler asks of an operating system beyond what Rust's library makes portable.
//!
//! This file is the interface, and names no system in its signatures. To add a system, write a
//! module with the items that are called here, and select it as `system` below.

#[cfg(unix)]
mod unix;

use std::borrow::Cow;
use std::ffi::{OsStr, OsString};
use std::fs::{File, Permissions};
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};

#[cfg(unix)]
use self::unix as system;

/// What a person types to end the input on a terminal.
pub const END_OF_INPUT_KEYS: &str = system::END_OF_INPUT_KEYS;

#[derive(Clone, Copy)]
pub enum FileKind {
    Executable,
    Plain,
}

/// Undoes whatever this process has inherited that would keep it from running others.
pub fn prepare_process() {
    system::prepare_process();
}

/// Runs `work` to its end, so that it can clean up, before a request to stop takes effect.
pub fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    system::uninterrupted(work)
}

/// Ends this process quietly, as commands do when nothing reads their output any more.
pub fn end_for_broken_pipe() -> ! {
    system::end_for_broken_pipe()
}

/// An argument as a compiled program's runtime would get it.
pub fn argument_bytes(argument: &OsStr) -> &[u8] {
    system::argument_bytes(argument)
}

/// A path as build tools read it from a file, with `/` between its parts.
pub fn path_bytes(path: &Path) -> Cow<'_, [u8]> {
    system::path_bytes(path)
}

/// The folders that an environment variable lists, in the form that `PATH` has.
pub fn folders_in_variable(name: &str) -> Vec<PathBuf> {
    let list = std::env::var_os(name).unwrap_or_default();
    std::env::split_paths(&list).filter(|folder| !folder.as_os_str().is_empty()).collect()
}

/// What to create a file with, if the system's default would be wrong.
pub fn permissions(kind: FileKind) -> Option<Permissions> {
    system::permissions(kind)
}

/// Whether both paths lead to one file that exists, through links of any kind.
pub fn is_same_file(one: &Path, other: &Path) -> bool {
    system::is_same_file(one, other)
}

/// A handle on which a write fails if the stream is closed. Rust's own takes that for a success.
pub fn standard_output() -> io::Result<File> {
    system::standard_output()
}

/// Whether `path` is a name for this process's standard output, whatever that is connected to.
pub fn names_standard_output(path: &Path) -> bool {
    system::names_standard_output(path)
}

/// If `path` names a stream that is already open, a handle that writes after what the stream holds.
pub fn open_stream(path: &Path) -> Option<io::Result<File>> {
    system::open_stream(path)
}

/// A command for `executable`, which is told that it was started as `name`.
pub fn command_as(executable: &Path, name: &Path) -> Command {
    system::command_as(executable, name)
}

/// The number of the signal that ended a process, on a system that has signals.
pub fn ending_signal(status: ExitStatus) -> Option<i32> {
    system::ending_signal(status)
}

/// Whether a child, or a process that it has started, is blocked reading its standard input.
/// `None` if the system does not tell.
pub fn awaits_input(process: u32) -> Option<bool> {
    system::awaits_input(process)
}

/// A program that is to take this process's place: its streams, its signals and its exit status.
pub struct Successor(system::Successor);

impl Successor {
    /// Once this has returned, `executable` may be deleted.
    pub fn prepare(executable: &Path, name: &Path, arguments: &[OsString]) -> io::Result<Self> {
        system::Successor::prepare(executable, name, arguments).map(Self)
    }

    /// Returns, with the program's status, only where a process cannot be replaced.
    pub fn take_over(self) -> io::Result<u8> {
        self.0.take_over()
    }
}
