//! Deletes the folder of a compiled program, as soon as the system can do without it.
//!
//! macOS assesses a new executable by its path after it has started, and kills one that has gone.
//! So there the folder stays until this process ends, or until the program that replaces it does.
//! Nothing of ours is left by then, so a *janitor* does the deleting: a process that waits for a lock
//! which this one holds. Such a lock lasts through `exec`, is not passed to children, and is
//! released however its owner ends.
#![allow(unsafe_code)]

use std::ffi::{CString, c_int};
use std::io::{self, ErrorKind};
use std::os::fd::{AsRawFd, FromRawFd, OwnedFd};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::{mem, ptr};

use tempfile::TempDir;

use super::kernel;

/// A program may name a low descriptor as `/dev/fd/N`, so the lock has a high one if it can.
const LOWEST_DESCRIPTORS: [c_int; 2] = [200, 3];

/// The janitor closes no descriptor above this, whatever the limit on them is.
const HIGHEST_DESCRIPTOR: c_int = 1 << 14;

pub struct Remains {
    _folder: Option<TempDir>,
    _lock: Option<OwnedFd>,
}

impl Remains {
    pub fn of(folder: TempDir) -> Self {
        if kernel::executable_descriptors().is_some() {
            return Self { _folder: None, _lock: None };
        }
        // With no janitor the program still runs, and may leave a file in a temporary folder.
        Self { _lock: start_janitor(folder.path()).ok(), _folder: Some(folder) }
    }
}

/// Gives the descriptor that holds the lock.
fn start_janitor(folder: &Path) -> io::Result<OwnedFd> {
    let c_path = |path: &Path| CString::new(path.as_os_str().as_bytes()).map_err(io::Error::other);
    let files: io::Result<Vec<_>> = folder.read_dir()?.map(|it| c_path(&it?.path())).collect();
    let (files, lock) = (files?, inheritable_file_in(folder)?);
    let folder = c_path(folder)?;
    take_lock(lock.as_raw_fd())?;
    // SAFETY: the new processes make only calls that are safe after a fork, and never return. The
    // first ends at once, so that the program has no child that it does not know of.
    unsafe {
        match libc::fork() {
            -1 => return Err(io::Error::last_os_error()),
            0 => {
                libc::setsid();
                if libc::fork() == 0 {
                    delete_when_unlocked(lock.as_raw_fd(), &files, &folder);
                }
                libc::_exit(0)
            }
            child => libc::waitpid(child, ptr::null_mut(), 0),
        };
    }
    Ok(lock)
}

/// A new file with no name, which stays open through `exec`.
fn inheritable_file_in(folder: &Path) -> io::Result<OwnedFd> {
    let file = tempfile::tempfile_in(folder)?;
    // SAFETY: it only makes a new descriptor.
    let duplicate = |lowest: c_int| unsafe { libc::fcntl(file.as_raw_fd(), libc::F_DUPFD, lowest) };
    let number = LOWEST_DESCRIPTORS.into_iter().map(duplicate).find(|&it| it >= 0);
    // SAFETY: the descriptor is new, so nothing else owns it.
    Ok(unsafe { OwnedFd::from_raw_fd(number.ok_or_else(io::Error::last_os_error)?) })
}

/// Waits until no other process has it.
fn take_lock(descriptor: c_int) -> io::Result<()> {
    // SAFETY: zeros are a valid `flock`, and stand for the whole file.
    let mut whole: libc::flock = unsafe { mem::zeroed() };
    whole.l_type = libc::F_WRLCK as _;
    // SAFETY: it reads a live `flock`.
    while unsafe { libc::fcntl(descriptor, libc::F_SETLKW, &raw const whole) } < 0 {
        let error = io::Error::last_os_error();
        if error.kind() != ErrorKind::Interrupted {
            return Err(error);
        }
    }
    Ok(())
}

/// It keeps standard error open, so that whoever reads that to its end finds the folder gone.
///
/// # Safety
/// It closes descriptors that it does not own, so the process must end straight afterwards.
unsafe fn delete_when_unlocked(lock: c_int, files: &[CString], folder: &CString) {
    let others = (0..HIGHEST_DESCRIPTOR).filter(|&it| it != lock && it != libc::STDERR_FILENO);
    // SAFETY: the caller vouches for the descriptors, and each path ends in a NUL.
    unsafe {
        others.for_each(|descriptor| _ = libc::close(descriptor));
        if take_lock(lock).is_ok() {
            files.iter().for_each(|file| _ = libc::unlink(file.as_ptr()));
            libc::rmdir(folder.as_ptr());
        }
    }
}
