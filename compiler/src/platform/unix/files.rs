//! Modes, identities and names of files, and the names under which open streams appear.
#![allow(unsafe_code)]

use std::borrow::Cow;
use std::ffi::{CString, OsStr, OsString};
use std::fs::{self, File};
use std::os::fd::{FromRawFd, RawFd};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
use std::path::{self, Path, PathBuf};
use std::{env, io};

use vertigo_runtime::files::{Named, descriptor_named};

use crate::platform::{FileKind, Stream};

pub fn path_bytes(path: &Path) -> Cow<'_, [u8]> {
    path.as_os_str().as_bytes().into()
}

pub fn folded_name(name: &OsStr) -> OsString {
    name.to_owned()
}

/// The shell has done that.
pub fn expand_wildcards(_: &Path) -> Option<Vec<PathBuf>> {
    None
}

/// Whatever the host, it is taken for this one.
pub fn path_in_uri(_host: Option<&str>, path: Vec<u8>) -> PathBuf {
    OsString::from_vec(path).into()
}

/// The umask takes its share of the mode.
pub fn create_new(path: &Path, kind: FileKind) -> io::Result<File> {
    let mode = match kind {
        FileKind::Executable => 0o777,
        FileKind::Plain => 0o666,
    };
    File::options().write(true).create_new(true).mode(mode).open(path)
}

pub fn open_to_read(path: &Path) -> io::Result<File> {
    File::open(path).or_else(|error| match named_descriptor(path) {
        Some(Named::Own(descriptor)) if descriptor.is_open() => duplicate(descriptor.number()),
        _ => Err(error),
    })
}

/// An empty variable counts as unset.
pub fn temporary_roots() -> Vec<PathBuf> {
    let variable = |name| PathBuf::from(env::var_os(name).unwrap_or_default());
    let shared = ["/tmp", "/var/tmp", "/dev/shm"].map(PathBuf::from);
    let roots = [env::temp_dir()].into_iter().chain(shared).chain([variable("XDG_RUNTIME_DIR")]);
    roots.filter(|root| !root.as_os_str().is_empty()).collect()
}

pub fn allows_programs(folder: &Path) -> bool {
    let probe = folder.join("probe");
    // If no file can be made, writing the program will say why.
    let (Ok(_), Ok(name)) =
        (create_new(&probe, FileKind::Executable), CString::new(probe.as_os_str().as_bytes()))
    else {
        return true;
    };
    // SAFETY: the path ends in a NUL.
    let may_run = unsafe { libc::access(name.as_ptr(), libc::X_OK) } == 0;
    fs::remove_file(probe).is_ok() && may_run
}

pub fn is_same_file(one: &Path, other: &Path) -> bool {
    let identity = |path| fs::metadata(path).ok().map(|file| (file.dev(), file.ino()));
    identity(one).is_some_and(|it| Some(it) == identity(other))
}

pub fn is_same_name(one: &Path, other: &Path) -> bool {
    path::absolute(one).ok() == path::absolute(other).ok()
}

/// No name is reserved.
pub fn check_name(_: &Path) -> io::Result<()> {
    Ok(())
}

pub fn rename_over(new: &Path, path: &Path) -> io::Result<()> {
    fs::rename(new, path)
}

pub fn standard_output() -> io::Result<Stream> {
    Ok(Box::new(duplicate(libc::STDOUT_FILENO)?))
}

pub fn names_standard_output(path: &Path) -> bool {
    matches!(named_descriptor(path), Some(Named::Own(it)) if it.number() == libc::STDOUT_FILENO)
}

/// Opening the path afresh would start at the beginning of a file behind the stream.
pub fn open_stream(path: &Path) -> Option<io::Result<Stream>> {
    let file = match named_descriptor(path)? {
        Named::Own(descriptor) => duplicate(descriptor.number()),
        Named::AnotherProcess => File::options().append(true).open(path),
    };
    Some(file.map(|it| Box::new(it) as Stream))
}

fn named_descriptor(path: &Path) -> Option<Named> {
    descriptor_named(path.as_os_str().as_bytes())
}

fn duplicate(descriptor: RawFd) -> io::Result<File> {
    // SAFETY: it takes no pointer, and fails for a number that is not open.
    match unsafe { libc::fcntl(descriptor, libc::F_DUPFD_CLOEXEC, 0) } {
        -1 => Err(io::Error::last_os_error()),
        // SAFETY: the copy is open, and nothing else owns it.
        copy => Ok(unsafe { File::from_raw_fd(copy) }),
    }
}
