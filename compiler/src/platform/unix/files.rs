//! Modes, identities and names of files, and the names under which open streams appear.
#![allow(unsafe_code)]

use std::borrow::Cow;
use std::ffi::{OsStr, OsString};
use std::fs::{self, File, Metadata, Permissions};
use std::io;
use std::os::fd::{FromRawFd, RawFd};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
use std::path::{self, Path, PathBuf};

use tempfile::TempDir;

use super::kernel;
use crate::links;
use crate::platform::{FileKind, Stream};

/// The process that has a descriptor open.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Owner {
    ThisProcess,
    #[cfg_attr(not(target_os = "linux"), expect(dead_code))]
    Another,
}

pub fn path_bytes(path: &Path) -> Cow<'_, [u8]> {
    path.as_os_str().as_bytes().into()
}

pub fn folded_name(name: &OsStr) -> OsString {
    name.to_owned()
}

/// Whatever the host, it is taken for this one.
pub fn path_in_uri(_host: Option<&str>, path: Vec<u8>) -> PathBuf {
    OsString::from_vec(path).into()
}

/// Anyone may pass a file to a group of their own, and only root may give it away.
pub fn give_owner(new: &File, old: &Metadata) {
    let _ = fchown(new, None, Some(old.gid())).and_then(|()| fchown(new, Some(old.uid()), None));
}

/// The umask takes its share of these.
pub fn permissions(kind: FileKind) -> Option<Permissions> {
    Some(Permissions::from_mode(match kind {
        FileKind::Executable => 0o777,
        FileKind::Plain => 0o666,
    }))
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

/// A process keeps running when its file is deleted, so nothing remains.
pub struct Remains;

impl Remains {
    pub fn of(folder: TempDir) -> Self {
        drop(folder);
        Self
    }
}

pub fn standard_output() -> io::Result<Stream> {
    Ok(Box::new(duplicate(libc::STDOUT_FILENO)?))
}

pub fn names_standard_output(path: &Path) -> bool {
    named_descriptor(path) == Some((Owner::ThisProcess, libc::STDOUT_FILENO))
}

/// Opening the path afresh would start at the beginning of a file behind the stream.
pub fn open_stream(path: &Path) -> Option<io::Result<Stream>> {
    let file = match named_descriptor(path)? {
        (Owner::ThisProcess, descriptor) => duplicate(descriptor),
        (Owner::Another, _) => File::options().append(true).open(path),
    };
    Some(file.map(|it| Box::new(it) as Stream))
}

/// The descriptor that a path such as `/dev/stdout` or `/dev/fd/3` leads to.
fn named_descriptor(path: &Path) -> Option<(Owner, RawFd)> {
    links::chain(&path::absolute(path).ok()?).find_map(|step| {
        let descriptor = step.file_name()?.to_str()?.parse().ok()?;
        Some((kernel::owner_of_descriptors(&step.parent()?.canonicalize().ok()?)?, descriptor))
    })
}

fn duplicate(descriptor: RawFd) -> io::Result<File> {
    // SAFETY: it takes no pointer, and fails for a number that is not open.
    match unsafe { libc::fcntl(descriptor, libc::F_DUPFD_CLOEXEC, 0) } {
        -1 => Err(io::Error::last_os_error()),
        // SAFETY: the copy is open, and nothing else owns it.
        copy => Ok(unsafe { File::from_raw_fd(copy) }),
    }
}
