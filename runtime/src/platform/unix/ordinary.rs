//! What can be asked of an ordinary file, and not of a stream.

use core::mem;
use core::time::Duration;

use errno::Errno;

use super::files::{Descriptor, File};
use super::names::c_path;
use super::{attributes, checked, kernel, sleep};
use crate::platform::Audience;

/// The byte that appenders lock. No file reaches it, so no lock on content is in the way.
const TURN_BYTE: libc::off_t = libc::off_t::MAX - 1;

/// A process that has been suspended in its turn holds the others up for about a second.
const TURN_PAUSE: Duration = Duration::from_micros(200);
const MOST_TURN_PAUSES: usize = 5000;

pub fn report_oversized_files() {
    // SAFETY: it takes no pointer.
    unsafe { libc::signal(libc::SIGXFSZ, libc::SIG_IGN) };
}

pub fn check_file_size(bytes: u64) -> Result<(), Errno> {
    let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: 0 };
    // SAFETY: it writes to a live `rlimit`.
    unsafe { libc::getrlimit(libc::RLIMIT_FSIZE, &raw mut limit) };
    if bytes > limit.rlim_cur { Err(Errno(libc::EFBIG)) } else { Ok(()) }
}

impl Descriptor {
    fn is_open_on(self, file: &libc::stat) -> bool {
        let own = kernel::status_of(self.number());
        own.is_ok_and(|own| (own.st_dev, own.st_ino) == (file.st_dev, file.st_ino))
    }

    /// Also true for a pipe or a socket that standard input is open on, which has only one position.
    pub fn is_standard_input(self) -> bool {
        let is_shared = |own: libc::stat| {
            matches!(own.st_mode & libc::S_IFMT, libc::S_IFIFO | libc::S_IFSOCK)
                && Self::STDIN.is_open_on(&own)
        };
        self == Self::STDIN || kernel::status_of(self.number()).is_ok_and(is_shared)
    }
}

impl File {
    /// A file in `folder` that has no name until [`Self::link_as`], if the system can make one.
    pub fn create_nameless(folder: &[u8], audience: Audience) -> Option<Self> {
        let flags = kernel::NAMELESS? | libc::O_RDWR;
        let file = Self::open_with(&[folder, b"."].concat(), flags, audience).ok()?;
        kernel::path_of(file.number()).map(|_| file)
    }

    pub fn link_as(&self, path: &[u8]) -> Result<(), Errno> {
        let old = c_path(kernel::path_of(self.number()).unwrap_or_default().as_bytes())?;
        let (new, here) = (c_path(path)?, libc::AT_FDCWD);
        // SAFETY: both paths end in a NUL.
        checked(unsafe {
            libc::linkat(here, old.as_ptr(), here, new.as_ptr(), libc::AT_SYMLINK_FOLLOW)
        })
    }

    /// What to write through, if it is a device, a pipe, or the file behind a standard stream.
    pub fn as_stream(&self) -> Result<Option<Descriptor>, Errno> {
        let own = kernel::status_of(self.number())?;
        if own.st_mode & libc::S_IFMT != libc::S_IFREG {
            return Ok(Some(self.descriptor()));
        }
        Ok([Descriptor::STDOUT, Descriptor::STDERR].into_iter().find(|it| it.is_open_on(&own)))
    }

    pub fn size(&self) -> Result<u64, Errno> {
        Ok(kernel::status_of(self.number())?.st_size as u64)
    }

    pub fn set_size(&self, bytes: u64) -> Result<(), Errno> {
        // SAFETY: it takes no pointer.
        checked(unsafe { libc::ftruncate(self.number(), bytes as libc::off_t) })
    }

    pub fn seek(&self, offset: u64) -> Result<(), Errno> {
        // SAFETY: it takes no pointer.
        let position = unsafe { libc::lseek(self.number(), offset as libc::off_t, libc::SEEK_SET) };
        if position < 0 { Err(errno::errno()) } else { Ok(()) }
    }

    /// Waits until what has been written is on the disk.
    pub fn sync(&self) -> Result<(), Errno> {
        // SAFETY: it takes no pointer.
        match checked(unsafe { libc::fsync(self.number()) }) {
            // Some file systems cannot be asked.
            Err(Errno(libc::EINVAL | libc::ENOTSUP)) => Ok(()),
            outcome => outcome,
        }
    }

    /// Gives this new file the owner, group, permissions, access list and extended attributes of
    /// `old`. Says whether it now has them all, and `old` has no other name that would be left behind.
    pub fn take_after(&self, old: &Self) -> bool {
        let Ok(wanted) = kernel::status_of(old.number()) else { return false };
        let has = |is_right: &dyn Fn(libc::stat) -> bool| {
            kernel::status_of(self.number()).is_ok_and(is_right)
        };
        // SAFETY: it takes no pointer. Only a privileged user may give a file away.
        unsafe { libc::fchown(self.number(), wanted.st_uid, wanted.st_gid) };
        if !has(&|own| (own.st_uid, own.st_gid) == (wanted.st_uid, wanted.st_gid))
            || !attributes::copy(old, self)
        {
            return false;
        }
        // SAFETY: it takes no pointer. Some file systems have no permissions, so it may fail.
        unsafe { libc::fchmod(self.number(), wanted.st_mode & !libc::S_IFMT) };
        wanted.st_nlink == 1 && has(&|own| own.st_mode == wanted.st_mode)
    }

    /// Waits until no other Vertigo program is appending to the file, and keeps them out until it
    /// is closed. It does without where locks do not work, or something has locked the whole file.
    pub fn await_turn_to_append(&self) {
        for _ in 0..MOST_TURN_PAUSES {
            // SAFETY: zeros are a valid `flock`, and each call is given a live one.
            unsafe {
                let mut lock: libc::flock = mem::zeroed();
                (lock.l_type, lock.l_start, lock.l_len) = (libc::F_WRLCK as _, TURN_BYTE, 1);
                if libc::fcntl(self.number(), libc::F_SETLK, &raw const lock) == 0
                    || !matches!(errno::errno().0, libc::EAGAIN | libc::EACCES)
                    || libc::fcntl(self.number(), libc::F_GETLK, &raw mut lock) != 0
                    || lock.l_start != TURN_BYTE
                {
                    return;
                }
            }
            sleep(TURN_PAUSE);
        }
    }
}
