//! Streams, and files that cannot be replaced or deleted while a process runs them.

use std::fs::{self, File};
use std::io::{self, ErrorKind, IsTerminal};
use std::os::windows::io::AsHandle;
use std::path::{self, Path, PathBuf};
use std::thread;
use std::time::Duration;

use tempfile::TempDir;
use windows_sys::Win32::Foundation::ERROR_SHARING_VIOLATION;

use super::interrupts::Hold;
use super::names::is_device;
use crate::platform::{FileKind, Stream};

/// Starts the name of an executable that was replaced while it ran.
const RETIRED_PREFIX: &str = ".vertigo-retired-";

/// The pauses between attempts on a busy file, in milliseconds.
const PAUSES: [u64; 7] = [1, 5, 20, 50, 125, 300, 500];

/// A file's name, and no permission, makes it an executable here.
pub fn create_new(path: &Path, _: FileKind) -> io::Result<File> {
    File::create_new(path)
}

pub fn open_to_read(path: &Path) -> io::Result<File> {
    File::open(path)
}

pub fn temporary_roots() -> Vec<PathBuf> {
    vec![std::env::temp_dir()]
}

pub fn allows_programs(_folder: &Path) -> bool {
    true
}

pub fn is_same_file(one: &Path, other: &Path) -> bool {
    same_file::is_same_file(one, other).unwrap_or(false)
}

/// A console takes UTF-16, to which only Rust's own handle converts.
pub fn standard_output() -> io::Result<Stream> {
    let stdout = io::stdout();
    Ok(match stdout.is_terminal() {
        true => Box::new(stdout),
        false => Box::new(File::from(stdout.as_handle().try_clone_to_owned()?)),
    })
}

/// No path follows a redirection: `CON` is always the console.
pub fn names_standard_output(_: &Path) -> bool {
    false
}

pub fn open_stream(path: &Path) -> Option<io::Result<Stream>> {
    is_device(path).then(|| Ok(Box::new(File::options().write(true).open(path)?) as Stream))
}

/// A running executable can still be renamed, so it is moved aside, for a later build to delete.
pub fn rename_over(new: &Path, path: &Path) -> io::Result<()> {
    let path = path::absolute(path)?;
    let folder = path.parent().unwrap_or(&path);
    let renamed = patiently(|| match fs::rename(new, &path) {
        Err(error) if is_busy(&error) && path.is_file() => {
            let retired = retire(&path, folder)?;
            fs::rename(new, &path).inspect_err(|_| drop(fs::rename(retired, &path)))
        }
        outcome => outcome,
    });
    renamed.inspect(|()| delete_retired(folder))
}

fn retire(path: &Path, folder: &Path) -> io::Result<PathBuf> {
    let mut names = tempfile::Builder::new();
    let moved = names.prefix(RETIRED_PREFIX).make_in(folder, |name| fs::rename(path, name))?;
    let mut name = moved.into_temp_path();
    name.disable_cleanup(true);
    Ok(name.to_path_buf())
}

/// Those that still run cannot be deleted, and stay.
fn delete_retired(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        if entry.file_name().as_encoded_bytes().starts_with(RETIRED_PREFIX.as_bytes()) {
            let _ = fs::remove_file(entry.path());
        }
    }
}

pub struct Remains {
    folder: TempDir,
    _until_deleted: Hold,
}

impl Remains {
    pub fn of(folder: TempDir) -> Self {
        Self { folder, _until_deleted: Hold::begin() }
    }
}

impl Drop for Remains {
    fn drop(&mut self) {
        // The program has run, and its status matters more than a file in a temporary folder.
        let _ = patiently(|| fs::remove_dir_all(&self.folder));
    }
}

/// A virus scanner, or a process that is just ending, may have a file open for a moment.
fn patiently(mut attempt: impl FnMut() -> io::Result<()>) -> io::Result<()> {
    for pause in PAUSES {
        match attempt() {
            Err(error) if is_busy(&error) => thread::sleep(Duration::from_millis(pause)),
            outcome => return outcome,
        }
    }
    attempt()
}

fn is_busy(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::PermissionDenied | ErrorKind::DirectoryNotEmpty)
        || error.raw_os_error() == Some(ERROR_SHARING_VIOLATION as i32)
}
