//! The source files that a path on the command line stands for.

use std::path::{Path, PathBuf};

use super::failure::Failure;
use crate::lang::Language;
use crate::platform;
use crate::source::folders;

/// The file itself, or the files at any depth in a folder whose language is `wanted`, in order of
/// name. `noun` says what those are. Wildcards stand for each path that they match.
pub fn files_of(
    path: &Path,
    noun: &str,
    wanted: impl Fn(&Language) -> bool,
) -> Vec<Result<PathBuf, Failure>> {
    let paths = platform::expand_wildcards(path).unwrap_or_else(|| vec![path.to_owned()]);
    if paths.is_empty() {
        return vec![Err(Failure::Trouble(format!("nothing matches `{}`", path.display())))];
    }
    paths.iter().flat_map(|path| files_at(path, noun, &wanted)).collect()
}

fn files_at(
    path: &Path,
    noun: &str,
    wanted: impl Fn(&Language) -> bool,
) -> Vec<Result<PathBuf, Failure>> {
    if !path.is_dir() {
        return vec![Ok(path.to_owned())];
    }
    let is_wanted = |file: &Path| Language::of_source(file).is_some_and(&wanted);
    let found = folders::walk(path).filter(|found| found.as_deref().map_or(true, is_wanted));
    let unreadable = |(folder, error): (PathBuf, _)| Failure::cannot("read", &folder, &error);
    let mut found = Vec::from_iter(found.map(|it| it.map_err(unreadable)));
    if found.is_empty() {
        found.push(Err(Failure::Trouble(format!("there is no {noun} in `{}`", path.display()))));
    }
    found
}
