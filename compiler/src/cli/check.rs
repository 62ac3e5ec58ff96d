//! `vertigo check`, of programs, libraries and folders.

use std::path::PathBuf;

use rustc_hash::FxHashSet;

use super::arguments::{MessageFormat, SourceOptions};
use super::failure::Failure;
use super::folders::files_of;
use super::load::MainFile;
use crate::links::identity;

/// Checks every file, and gives the worst status.
///
/// A library takes its dialect and some names from its program. So programs come first, and a
/// library is checked alone only if none of them has brought it.
pub fn check(paths: &[PathBuf], options: &SourceOptions, format: MessageFormat) -> u8 {
    let mut checker = Checker { options, format, seen: FxHashSet::default(), status: 0 };
    let mut libraries = Vec::new();
    for path in paths.iter().flat_map(|path| files_of(path, "program or library", |_| true)) {
        match path.and_then(|path| Ok((MainFile::read(&path)?, path))) {
            Ok((file, path)) if file.is_library() => libraries.push((file, path)),
            Ok((file, _)) => checker.check(file),
            Err(failure) => checker.report(failure),
        }
    }
    for (file, path) in libraries {
        if !checker.seen.contains(&identity(&path)) {
            checker.check(file);
        }
    }
    checker.status
}

struct Checker<'a> {
    options: &'a SourceOptions,
    format: MessageFormat,
    /// Every file that has been checked, as a main one or for one.
    seen: FxHashSet<PathBuf>,
    status: u8,
}

impl Checker<'_> {
    fn check(&mut self, mut file: MainFile) {
        if let Err(failure) = file.check(self.options, self.format) {
            self.report(failure);
        }
        self.seen.extend(file.sources.files().map(|it| identity(file.sources.path(it))));
    }

    fn report(&mut self, failure: Failure) {
        self.status = self.status.max(failure.report(self.format));
    }
}
