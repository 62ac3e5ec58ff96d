//! Where the files that a program names are looked for.

use std::path::{Path, PathBuf};

/// The folders to try, in order.
#[derive(Debug)]
pub struct SearchPath(Vec<PathBuf>);

impl SearchPath {
    /// Beside `file`, in `libs` beside it, in each of `library_dirs`, then the working directory.
    pub fn for_file(file: &Path, library_dirs: &[PathBuf]) -> Self {
        let beside = file.parent().unwrap_or(Path::new(""));
        let mut folders = vec![beside.to_owned(), beside.join("libs")];
        for folder in library_dirs.iter().cloned().chain([PathBuf::new()]) {
            if !folders.contains(&folder) {
                folders.push(folder);
            }
        }
        Self(folders)
    }

    /// The first file that has one of `names`. A nearer folder wins over an earlier name.
    pub fn find(&self, names: &[String]) -> Option<PathBuf> {
        let mut paths = self.0.iter().flat_map(|folder| names.iter().map(|name| folder.join(name)));
        paths.find(|path| path.is_file())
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
