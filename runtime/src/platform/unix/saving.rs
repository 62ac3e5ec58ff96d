//! Writing to a path that the program has chosen, without harm to what is there.

use alloc::ffi::CString;
use alloc::format;
use alloc::vec::Vec;
use core::ffi::CStr;

use errno::Errno;

use super::files::{Descriptor, File, c_path};
use super::{entropy, kernel};
use crate::platform::Nature;

/// Linux follows no more.
const MOST_LINKS: usize = 40;

fn checked(result: core::ffi::c_int) -> Result<(), Errno> {
    if result < 0 { Err(errno::errno()) } else { Ok(()) }
}

pub fn exists(path: &str) -> bool {
    // SAFETY: the path ends in a NUL.
    c_path(path).is_ok_and(|path| unsafe { libc::access(path.as_ptr(), libc::F_OK) } == 0)
}

pub fn report_oversized_files() {
    // SAFETY: it takes no pointer.
    unsafe { libc::signal(libc::SIGXFSZ, libc::SIG_IGN) };
}

impl File {
    pub fn open_to_append(path: &str) -> Result<Self, Errno> {
        Self::open(&c_path(path)?, libc::O_WRONLY | libc::O_APPEND)
    }

    pub fn create_to_append(path: &str) -> Result<Self, Errno> {
        Self::open(&c_path(path)?, libc::O_WRONLY | libc::O_APPEND | libc::O_CREAT)
    }

    pub fn nature(&self) -> Result<Nature, Errno> {
        let own = kernel::status_of(self.number())?;
        if own.st_mode & libc::S_IFMT != libc::S_IFREG {
            return Ok(Nature::Stream(self.descriptor()));
        }
        let is_behind = |stream: &Descriptor| {
            let status = kernel::status_of(stream.number());
            status.is_ok_and(|it| (it.st_dev, it.st_ino) == (own.st_dev, own.st_ino))
        };
        let stream = [Descriptor::STDOUT, Descriptor::STDERR].into_iter().find(is_behind);
        Ok(stream.map_or(Nature::Ordinary { bytes: own.st_size as u64 }, Nature::Stream))
    }

    /// Takes back what has been appended to the file, if that can be done.
    pub fn cut_back(&self, _path: &str, bytes: u64) {
        // SAFETY: it takes no pointer.
        unsafe { libc::ftruncate(self.number(), bytes as libc::off_t) };
    }
}

pub struct Draft {
    file: File,
    /// Where it is, or will be for a moment, beside the target.
    own_path: CString,
    /// Until it has one, it vanishes if the program is killed.
    has_name: bool,
    target: CString,
    replaces: bool,
}

impl Draft {
    pub fn for_path(path: &str, old: Option<File>) -> Result<Self, Errno> {
        let target = behind_links(c_path(path)?.into_bytes());
        let folder = folder_of(&target);
        let beside =
            |name: &str| CString::new([folder, name.as_bytes()].concat()).unwrap_or_default();
        let own_path = beside(&format!(".vertigo-{:016x}.tmp", entropy()));
        let nameless =
            kernel::NAMELESS.and_then(|flag| File::open(&beside("."), flag | libc::O_WRONLY).ok());
        let nameless = nameless.filter(|file| kernel::path_of(file.number()).is_some());
        let has_name = nameless.is_none();
        let create = || File::open(&own_path, libc::O_WRONLY | libc::O_CREAT | libc::O_EXCL);
        let file = nameless.map_or_else(create, Ok)?;
        let target = CString::new(target).unwrap_or_default();
        let draft = Self { file, own_path, has_name, target, replaces: old.is_some() };
        if let Some(old) = old {
            let status = kernel::status_of(old.number())?;
            // SAFETY: they take no pointer. Only a privileged user may give a file away, and some
            // file systems have no permissions, so either may fail.
            unsafe {
                libc::fchown(draft.file.number(), status.st_uid, status.st_gid);
                libc::fchmod(draft.file.number(), status.st_mode & 0o777);
            }
        }
        Ok(draft)
    }

    pub fn descriptor(&self) -> Descriptor {
        self.file.descriptor()
    }

    pub fn publish(mut self) -> Result<(), Errno> {
        // A loss of power must not leave an empty file in the old one's place.
        if self.replaces {
            // SAFETY: it takes no pointer.
            match checked(unsafe { libc::fsync(self.file.number()) }) {
                // Some file systems cannot be asked.
                Ok(()) | Err(Errno(libc::EINVAL)) => {}
                Err(cause) => return Err(cause),
            }
        }
        if !self.has_name {
            let open_file = c_path(&kernel::path_of(self.file.number()).unwrap_or_default())?;
            link(&open_file, &self.own_path)?;
            self.has_name = true;
        }
        // SAFETY: both paths end in a NUL.
        checked(unsafe { libc::rename(self.own_path.as_ptr(), self.target.as_ptr()) })?;
        self.has_name = false;
        Ok(())
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        if self.has_name {
            // SAFETY: the path ends in a NUL.
            unsafe { libc::unlink(self.own_path.as_ptr()) };
        }
    }
}

fn link(old: &CStr, new: &CStr) -> Result<(), Errno> {
    let here = libc::AT_FDCWD;
    // SAFETY: both paths end in a NUL.
    checked(unsafe {
        libc::linkat(here, old.as_ptr(), here, new.as_ptr(), libc::AT_SYMLINK_FOLLOW)
    })
}

/// It is empty, or ends in a slash.
fn folder_of(path: &[u8]) -> &[u8] {
    &path[..path.iter().rposition(|&byte| byte == b'/').map_or(0, |slash| slash + 1)]
}

/// A link stays a link, and the file that it leads to is replaced.
fn behind_links(mut path: Vec<u8>) -> Vec<u8> {
    let mut buffer = [0; libc::PATH_MAX as usize];
    for _ in 0..MOST_LINKS {
        let link = CString::new(&path[..]).unwrap_or_default();
        // SAFETY: the path ends in a NUL, and the buffer has the length given.
        let length =
            unsafe { libc::readlink(link.as_ptr(), buffer.as_mut_ptr().cast(), buffer.len()) };
        let Ok(length) = usize::try_from(length) else { break };
        let folder = if buffer[0] == b'/' { &[] } else { folder_of(&path) };
        path = [folder, &buffer[..length]].concat();
    }
    path
}
