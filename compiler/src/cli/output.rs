//! Writes what a command makes: whole or not at all, and never over a source file.

use std::fs::{self, File, Metadata, Permissions};
use std::io::{self, ErrorKind, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::Path;

use vertigo_runtime::process::end_by;

use super::failure::Failure;
use super::signals;
use crate::lang::Language;
use crate::os_error;
use crate::source::Sources;

/// Permissions of a new file, before the umask.
pub const EXECUTABLE: u32 = 0o777;
pub const PLAIN: u32 = 0o666;

/// Refuses a path that is one of `sources` under any name, or that is some other source file.
pub fn protect_sources(path: &Path, sources: &Sources) -> Result<(), Failure> {
    let Some(existing) = fs::metadata(path).ok().filter(Metadata::is_file) else { return Ok(()) };
    let is_same = |other: Metadata| (other.dev(), other.ino()) == (existing.dev(), existing.ino());
    let is_input = sources.files().any(|file| fs::metadata(sources.path(file)).is_ok_and(is_same));
    let is_named_as_source = path
        .canonicalize()
        .is_ok_and(|target| target.extension().is_some() && Language::of_file(&target).is_some());
    if is_input || is_named_as_source {
        let path = path.display();
        return Err(Failure::Trouble(format!(
            "the output `{path}` would replace a source file; choose another name with `-o`"
        )));
    }
    Ok(())
}

pub fn write_file(path: &Path, bytes: &[u8], mode: u32) -> Result<(), Failure> {
    let written = match (fs::metadata(path), path.canonicalize()) {
        (Ok(existing), Ok(target)) if existing.is_file() => replace(&target, bytes, mode),
        // A device or a pipe must stay what it is.
        (Ok(_), _) => fs::write(path, bytes),
        (Err(_), _) => replace(path, bytes, mode),
    };
    written.map_err(|error| Failure::cannot("write", path, &error))
}

/// Renaming is atomic, and leaves the old file to any process that is running it.
fn replace(path: &Path, bytes: &[u8], mode: u32) -> io::Result<()> {
    let folder = path.parent().unwrap_or(Path::new(""));
    signals::postponed(|| {
        let mut file = tempfile::Builder::new()
            .prefix(".vertigo-")
            .permissions(Permissions::from_mode(mode))
            .tempfile_in(folder)?;
        file.write_all(bytes)?;
        file.persist(path)?;
        Ok(())
    })
}

pub fn write_stdout(bytes: &[u8]) -> Result<(), Failure> {
    // Rust's own handle would take a write to a closed stream for a success.
    let stdout = io::stdout().as_fd().try_clone_to_owned();
    stdout.and_then(|stdout| File::from(stdout).write_all(bytes)).map_err(|error| {
        match error.kind() {
            ErrorKind::BrokenPipe => end_by(libc::SIGPIPE),
            _ => Failure::Trouble(format!(
                "cannot write to standard output: {}",
                os_error::reason(&error)
            )),
        }
    })
}
