//! `vertigo check`, of programs, libraries and folders.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::arguments::{MessageFormat, SourceOptions};
use super::failure::Failure;
use super::load::MainFile;
use crate::lang::Language;
use crate::links::identity;
use crate::source::folders;

/// Systems read no more of a `#!` line than this.
const SCRIPT_LINE_BYTES: u64 = 256;

/// Checks every file, and gives the worst status.
///
/// A library takes its dialect and some names from its program. So programs come first, and a
/// library is checked alone only if none of them has brought it.
pub fn check(paths: &[PathBuf], options: &SourceOptions, format: MessageFormat) -> u8 {
    let mut checker = Checker { options, format, seen: FxHashSet::default(), status: 0 };
    let mut libraries = Vec::new();
    for path in paths.iter().flat_map(|path| files_of(path)) {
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

/// The file itself, or the source files at any depth in a folder, in order of name.
fn files_of(path: &Path) -> Vec<Result<PathBuf, Failure>> {
    if !path.is_dir() {
        return vec![Ok(path.to_owned())];
    }
    let found = folders::walk(path).filter(|found| found.as_deref().map_or(true, is_source));
    let unreadable = |(folder, error): (PathBuf, _)| Failure::cannot("read", &folder, &error);
    let mut found = Vec::from_iter(found.map(|it| it.map_err(unreadable)));
    if found.is_empty() {
        let sentence = format!("there is no program or library in `{}`", path.display());
        found.push(Err(Failure::Trouble(sentence)));
    }
    found
}

fn is_source(path: &Path) -> bool {
    match path.extension() {
        // A pipe would be waited on, but a broken link deserves its error.
        Some(_) => Language::of_file(path).is_some() && (path.is_file() || !path.exists()),
        None => path.is_file() && is_script(path),
    }
}

/// Whether its `#!` line names this compiler.
fn is_script(path: &Path) -> bool {
    let first_line = |file: File| BufReader::new(file.take(SCRIPT_LINE_BYTES)).lines().next()?.ok();
    let line = File::open(path).ok().and_then(first_line).unwrap_or_default();
    line.starts_with("#!")
        && line.split_whitespace().any(|word| Path::new(word).ends_with("vertigo"))
}
