//! Folders for the compiler's temporary files.

use std::io;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use crate::platform;

/// The one that the user has chosen, or else the system's.
pub fn root() -> PathBuf {
    platform::temporary_roots().swap_remove(0)
}

/// A new one, which is deleted when dropped.
pub fn folder_in(root: &Path) -> io::Result<TempDir> {
    tempfile::Builder::new().prefix("vertigo-").tempdir_in(root)
}

/// One from which a program may be run. A hardened system mounts `/tmp` so that none can be.
pub fn folder_for_programs() -> io::Result<TempDir> {
    let roots = platform::temporary_roots();
    let first = folder_in(&roots[0])?;
    let others = roots[1..].iter().filter_map(|root| folder_in(root).ok());
    let mut folders = std::iter::once(first).chain(others);
    folders.find(|folder| platform::allows_programs(folder.path())).ok_or_else(|| {
        io::Error::other("it is mounted `noexec`; set TMPDIR to a folder that allows programs")
    })
}
