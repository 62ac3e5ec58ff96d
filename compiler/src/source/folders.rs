//! What a folder on the disk holds.

use std::path::{Path, PathBuf};
use std::{fs, io};

/// In order of name. Leaves out what is hidden, and links to folders, which could lead in a circle.
pub fn entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let (path, is_hidden) =
            (entry.path(), entry.file_name().as_encoded_bytes().starts_with(b"."));
        if !(is_hidden || path.is_symlink() && path.is_dir()) {
            paths.push(path);
        }
    }
    paths.sort();
    Ok(paths)
}

/// The files at any depth, in order of name, and each folder that cannot be read with the reason.
pub fn walk(folder: &Path) -> impl Iterator<Item = Result<PathBuf, (PathBuf, io::Error)>> + use<> {
    let mut pending = vec![folder.to_owned()];
    std::iter::from_fn(move || {
        while let Some(folder) = pending.pop_if(|it| it.is_dir()) {
            match entries(&folder) {
                Ok(entries) => pending.extend(entries.into_iter().rev()),
                Err(error) => return Some(Err((folder, error))),
            }
        }
        pending.pop().map(Ok)
    })
}
