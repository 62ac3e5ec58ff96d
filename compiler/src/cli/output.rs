//! Writes what a command makes: whole or not at all, and never over a source file.

use std::fs::{self, File, Permissions};
use std::io::{self, ErrorKind, Write};
use std::path::Path;

use super::failure::Failure;
use crate::lang::Language;
use crate::os_error;
use crate::platform::{self, FileKind, Stream};
use crate::source::Sources;

/// Refuses a path that is one of `sources` under any name, or that is some other source file.
pub fn protect_sources(path: &Path, sources: &Sources) -> Result<(), Failure> {
    if !path.is_file() {
        return Ok(());
    }
    let is_input = sources.files().any(|file| platform::is_same_file(sources.path(file), path));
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

pub fn write_file(path: &Path, bytes: &[u8], kind: FileKind) -> Result<(), Failure> {
    let written = platform::check_name(path).and_then(|()| write(path, bytes, kind));
    written.map_err(|error| Failure::cannot("write", path, &error))
}

fn write(path: &Path, bytes: &[u8], kind: FileKind) -> io::Result<()> {
    match (platform::open_stream(path), fs::metadata(path), path.canonicalize()) {
        (Some(stream), ..) => write_stream(stream, bytes),
        (None, Ok(existing), Ok(target)) if existing.is_file() => replace(&target, bytes, kind),
        // A device or a pipe must stay what it is.
        (None, Ok(_), _) => fs::write(path, bytes),
        (None, Err(_), _) => replace(path, bytes, kind),
    }
}

/// Replaces a source file, which keeps its owner and its permissions. A link to it stays a link.
pub fn rewrite_file(path: &Path, bytes: &[u8]) -> Result<(), Failure> {
    let rewrite = || {
        let (target, old) = (path.canonicalize()?, fs::metadata(path)?);
        if old.permissions().readonly() {
            return Err(io::Error::new(ErrorKind::PermissionDenied, "it is read-only"));
        }
        // Renaming asks only whether the folder may be written.
        File::options().write(true).open(&target)?;
        replace_with(&target, None, |mut file| {
            file.write_all(bytes)?;
            platform::give_owner(file, &old);
            file.set_permissions(old.permissions())?;
            // Unlike an executable, it could not be made again after a loss of power.
            file.sync_all()
        })
    };
    rewrite().map_err(|error| Failure::cannot("write", path, &error))
}

fn replace(path: &Path, bytes: &[u8], kind: FileKind) -> io::Result<()> {
    replace_with(path, platform::permissions(kind), |mut file| file.write_all(bytes))
}

/// Renaming is atomic, and leaves the old file to any process that is running it.
fn replace_with(
    path: &Path,
    permissions: Option<Permissions>,
    fill: impl FnOnce(&File) -> io::Result<()>,
) -> io::Result<()> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(".vertigo-");
    if let Some(permissions) = permissions {
        builder.permissions(permissions);
    }
    platform::uninterrupted(|| {
        let file = builder.tempfile_in(path.parent().unwrap_or(Path::new("")))?;
        fill(file.as_file())?;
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
