//! Writes what a command makes: whole or not at all, and never over a source file.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use vertigo_runtime::files::{self, FileError};

use super::failure::Failure;
use crate::lang::Language;
use crate::os_error;
use crate::platform::{self, FileKind, Stream};
use crate::source::{Sources, starts_as_text};

/// How much of a file is read to tell whether it is text.
const SAMPLE_BYTES: u64 = 4096;

/// Refuses a path that is one of `sources` under any name, or that is some other source file.
pub fn protect_sources(path: &Path, sources: &Sources) -> Result<(), Failure> {
    if !path.is_file() {
        return Ok(());
    }
    let is_input = sources.files().any(|file| platform::is_same_file(sources.path(file), path));
    let is_source = |target: PathBuf| match target.extension() {
        Some(_) => Language::of_file(&target).is_some(),
        None => Language::of_source(&target).is_some(),
    };
    if is_input || path.canonicalize().is_ok_and(is_source) {
        let path = path.display();
        return Err(Failure::Trouble(format!(
            "the output `{path}` would replace a source file; choose another name with `-o`"
        )));
    }
    Ok(())
}

/// Refuses a path that the user has not chosen, if it has text there. No build has made that.
pub fn protect_text(path: &Path) -> Result<(), Failure> {
    let mut start = Vec::new();
    let read = |file: File| file.take(SAMPLE_BYTES).read_to_end(&mut start);
    if path.is_file() && File::open(path).and_then(read).is_ok() && starts_as_text(&start) {
        let path = path.display();
        return Err(Failure::Trouble(format!(
            "the output `{path}` would replace a text file; name the output with `-o`"
        )));
    }
    Ok(())
}

pub fn write_file(path: &Path, bytes: &[u8], kind: FileKind) -> Result<(), Failure> {
    let written = platform::check_name(path).and_then(|()| write(path, bytes, kind));
    written.map_err(|error| Failure::cannot("write", path, &error))
}

fn write(path: &Path, bytes: &[u8], kind: FileKind) -> io::Result<()> {
    match (platform::open_stream(path), fs::metadata(path), path.canonicalize()) {
        (Some(stream), ..) => write_stream(stream, bytes),
        (None, Ok(existing), Ok(target)) if existing.is_file() => install(&target, bytes, kind),
        // A device or a pipe must stay what it is.
        (None, Ok(_), _) => fs::write(path, bytes),
        (None, Err(_), _) => install(path, bytes, kind),
    }
}

/// Gives a source file new content, as `IO SAVE` does.
pub fn rewrite_file(path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    // Root could write it, but it has been marked for a reason.
    if fs::metadata(path).is_ok_and(|old| old.permissions().readonly()) {
        return Err(Failure::cannot("write", path, &io::Error::other("it is read-only")));
    }
    let name = path.as_os_str().as_encoded_bytes();
    platform::uninterrupted(|| files::replace(name, bytes)).map_err(|error| {
        let error = match error {
            FileError::System(cause) => io::Error::from_raw_os_error(cause.0),
            other => io::Error::other(other.to_string()),
        };
        Failure::cannot("write", path, &error)
    })
}

/// Puts a new file at `path`, as a linker does. It takes nothing from the old one, which is left to
/// any process that is running it.
fn install(path: &Path, bytes: &[u8], kind: FileKind) -> io::Result<()> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(".vertigo-");
    platform::uninterrupted(|| {
        let folder = path.parent().unwrap_or(Path::new(""));
        let mut file = builder.make_in(folder, |name| platform::create_new(name, kind))?;
        file.as_file_mut().write_all(bytes)?;
        let mut new = file.into_temp_path();
        platform::rename_over(&new, path)?;
        new.disable_cleanup(true);
        Ok(())
    })
}

pub fn write_stdout(bytes: &[u8]) -> Result<(), Failure> {
    write_stream(platform::standard_output(), bytes).map_err(|error| {
        Failure::Trouble(format!("cannot write to standard output: {}", os_error::reason(&error)))
    })
}

fn write_stream(stream: io::Result<Stream>, bytes: &[u8]) -> io::Result<()> {
    let mut stream = stream?;
    match stream.write_all(bytes).and_then(|()| stream.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => platform::end_for_broken_pipe(),
        outcome => outcome,
    }
}
