//! `vertigo check`, of programs, libraries and folders.

use std::path::{Path, PathBuf};

use super::arguments::{MessageFormat, SourceOptions};
use super::folders::files_of;
use super::load::MainFile;
use crate::links::identity;
use crate::workspace::cover;

/// Checks every file, and gives the worst status. A library is checked alone only if no program
/// has brought it.
pub fn check(paths: &[PathBuf], options: &SourceOptions, format: MessageFormat) -> u8 {
    let found = paths.iter().flat_map(|path| files_of(path, "program or library", |_| true));
    let mut status = 0;
    cover(found.map(|path| (path.as_deref().ok().and_then(as_library), path)), |path| {
        let mut identities = Vec::new();
        let outcome = path.and_then(|path| {
            let mut file = MainFile::read(&path)?;
            let outcome = file.check(options, format);
            identities.extend(file.sources.files().map(|it| identity(file.sources.path(it))));
            outcome
        });
        status = status.max(outcome.map_or_else(|failure| failure.report(format), |()| 0));
        identities
    });
    status
}

/// Its identity, if it is a library. A pipe is not looked into, since it can be read only once.
fn as_library(path: &Path) -> Option<PathBuf> {
    let is_library = path.is_file() && MainFile::read(path).is_ok_and(|it| it.is_library());
    is_library.then(|| identity(path))
}
