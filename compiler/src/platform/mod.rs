//! All that the compiler asks of an operating system beyond what Rust's library makes portable.
//!
//! This file is the interface, and names no system in its signatures. To add a system, write a
//! module with the items that are called here, and select it as `system` below.

#[cfg(unix)]
mod unix;
#[cfg(windows)]
mod windows;

use std::borrow::Cow;
use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, ExitStatus};

use tempfile::TempDir;

#[cfg(unix)]
use self::unix as system;
#[cfg(windows)]
use self::windows as system;

/// What a person types to end the input on a terminal.
pub const END_OF_INPUT_KEYS: &str = system::END_OF_INPUT_KEYS;

/// Whether other programs, such as Python, print a CR before each LF, and a local encoding.
pub const HAS_TEXT_MODE: bool = system::HAS_TEXT_MODE;

pub type Stream = Box<dyn Write>;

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
    argument.as_encoded_bytes()
}

/// The words of a command, by the system's rules for quoting. `None` if it breaks them.
pub fn split_words(command: &str) -> Option<Vec<String>> {
    system::split_words(command)
}

/// The words as a person would type them, if there is a way.
pub fn join_words(words: &[&str]) -> Option<String> {
    system::join_words(words)
}

/// What to say of an error. Its number may follow.
pub fn describe_error(error: &io::Error) -> String {
    system::describe_error(error)
}

/// A path as build tools and other systems read it, with `/` between its parts.
pub fn path_bytes(path: &Path) -> Cow<'_, [u8]> {
    system::path_bytes(path)
}

/// The same for all spellings of a name that the system takes for one.
pub fn folded_name(name: &OsStr) -> OsString {
    system::folded_name(name)
}

/// What a path matches, in order, if it has wildcards that the shell leaves to the program.
pub fn expand_wildcards(path: &Path) -> Option<Vec<PathBuf>> {
    system::expand_wildcards(path)
}

/// The file that a `file:` URI names, given its host and its decoded path.
pub fn path_in_uri(host: Option<&str>, path: Vec<u8>) -> PathBuf {
    system::path_in_uri(host, path)
}

/// The folders that an environment variable lists, in the form that `PATH` has.
pub fn folders_in_variable(name: &str) -> Vec<PathBuf> {
    let list = std::env::var_os(name).unwrap_or_default();
    std::env::split_paths(&list).filter(|folder| !folder.as_os_str().is_empty()).collect()
}

/// Fails rather than touch anything that is already at `path`.
pub fn create_new(path: &Path, kind: FileKind) -> io::Result<File> {
    system::create_new(path, kind)
}

/// It also takes the name of a descriptor that cannot be opened again, such as a socket's.
pub fn open_to_read(path: &Path) -> io::Result<File> {
    system::open_to_read(path)
}

/// Where temporary folders may go. There is at least one, and the first is the user's choice.
pub fn temporary_roots() -> Vec<PathBuf> {
    system::temporary_roots()
}

/// Whether an executable in this folder, which is ours and empty, could be run.
pub fn allows_programs(folder: &Path) -> bool {
    system::allows_programs(folder)
}

/// Whether both paths lead to one file that exists, through links of any kind.
pub fn is_same_file(one: &Path, other: &Path) -> bool {
    system::is_same_file(one, other)
}

/// Whether both paths are spellings of one name, of a file that need not exist.
pub fn is_same_name(one: &Path, other: &Path) -> bool {
    system::is_same_name(one, other)
}

/// Fails if `path` cannot be a file's, where opening it might mislead as to the reason.
pub fn check_name(path: &Path) -> io::Result<()> {
    if path.is_dir() { Err(io::ErrorKind::IsADirectory.into()) } else { system::check_name(path) }
}

/// Renames `new` to `path`. A process that is running the old file there goes on running.
pub fn rename_over(new: &Path, path: &Path) -> io::Result<()> {
    system::rename_over(new, path)
}

/// A handle on which a write fails if the stream is closed. Rust's own takes that for a success.
pub fn standard_output() -> io::Result<Stream> {
    system::standard_output()
}

/// Whether `path` is a name for this process's standard output, whatever that is connected to.
pub fn names_standard_output(path: &Path) -> bool {
    system::names_standard_output(path)
}

/// If `path` names a stream that is already open, a handle that writes after what the stream holds.
pub fn open_stream(path: &Path) -> Option<io::Result<Stream>> {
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

/// The folder of a program that has been started or prepared. It is deleted at once if the system
/// allows that. Otherwise it is deleted when this is dropped, or when this process ends.
pub struct Remains {
    _folder: system::Remains,
}

impl Remains {
    pub fn of(folder: TempDir) -> Self {
        Self { _folder: system::Remains::of(folder) }
    }

    /// For when the program has ended. It is the same as dropping this.
    pub fn delete(self) {}
}

/// A program that is to take this process's place: its streams, its signals and its exit status.
pub struct Successor(system::Successor);

impl Successor {
    /// Once this has returned, the folder of `executable` may become [`Remains`].
    pub fn prepare(executable: &Path, name: &Path, arguments: &[OsString]) -> io::Result<Self> {
        system::Successor::prepare(executable, name, arguments).map(Self)
    }

    /// Returns, with the program's status, only where a process cannot be replaced.
    pub fn take_over(self) -> io::Result<i32> {
        self.0.take_over()
    }
}
