//! Where the files that a program names are looked for.

use std::path::{Path, PathBuf};

use indexmap::IndexSet;

use super::Files;
use crate::{links, platform};

/// The folders in which any file may find a library: those that the command line `names`, the
/// working directory, and those in `VERTIGO_PATH`.
pub fn library_dirs(names: &[PathBuf]) -> Vec<PathBuf> {
    [names, &[PathBuf::new()], &platform::folders_in_variable("VERTIGO_PATH")].concat()
}

/// The folders to try, in order.
#[derive(Debug)]
pub struct SearchPath(IndexSet<PathBuf>);

impl SearchPath {
    /// Beside `file` and in `libs` there, likewise for its target if it is a link, and then in
    /// each of `library_dirs`.
    pub fn for_file(file: &Path, library_dirs: &[PathBuf]) -> Self {
        let near = links::chain(file).flat_map(|step| {
            let beside = step.parent().unwrap_or(Path::new(""));
            [beside.to_owned(), beside.join("libs")]
        });
        Self(near.chain(library_dirs.iter().cloned()).collect())
    }

    /// The first file that has one of `names`. A nearer folder wins over an earlier name.
    pub fn find(&self, names: &[String], files: &dyn Files) -> Option<PathBuf> {
        let mut paths = self.0.iter().flat_map(|folder| names.iter().map(|name| folder.join(name)));
        paths.find(|path| files.is_file(path))
    }

    pub fn folders(&self) -> impl Iterator<Item = &Path> {
        self.0.iter().map(|it| if it.as_os_str().is_empty() { Path::new(".") } else { it })
    }

    /// The folders as a message lists them.
    pub fn describe(&self) -> String {
        let describe_folder = |folder: &PathBuf| match folder.as_os_str().is_empty() {
            true => "the working directory".to_owned(),
            false => format!("`{}`", folder.display()),
        };
        self.0.iter().map(describe_folder).collect::<Vec<_>>().join(", ")
    }
}

/// `name` with an ASCII `extension` added in every letter case, lower case first.
pub fn with_extension_in_any_case(name: &str, extension: &str) -> impl Iterator<Item = String> {
    (0..1_u32 << extension.len()).map(move |capitals| {
        let letters = extension.chars().enumerate().map(|(index, letter)| {
            if capitals >> index & 1 == 1 { letter.to_ascii_uppercase() } else { letter }
        });
        name.chars().chain(['.']).chain(letters).collect()
    })
}
