//! Which files on the disk make up a Python module or package.

use std::path::{Path, PathBuf};
use std::{fs, io};

use indexmap::IndexSet;

use crate::links::identity;
use crate::source::Files;

const PACKAGE_MARKER: &str = "__init__.py";

/// Python imports these too, but only from the disk.
const COMPILED_EXTENSIONS: [&str; 3] = ["so", "pyd", "pyc"];

/// A module's one file, or all those of a package, each with its dotted name. `stem` is the path
/// without its extension.
///
/// As in Python, a folder with no marker is a package unless a file has its name.
pub fn modules_of(name: &str, stem: &Path, origin: &dyn Files) -> Vec<(String, PathBuf)> {
    let marker = Some(stem.join(PACKAGE_MARKER)).filter(|marker| origin.is_file(marker));
    let file = stem.with_extension("py");
    if marker.is_none() && origin.is_file(&file) {
        return vec![(name.to_owned(), file)];
    }
    let member = |path: PathBuf| {
        let entry = path.file_name()?.to_str().filter(|&entry| entry != PACKAGE_MARKER)?;
        let member = if path.is_dir() { entry } else { entry.strip_suffix(".py")? };
        (!member.is_empty() && !member.contains('.')).then(|| member.to_owned())
    };
    let members: IndexSet<_> = entries(stem).into_iter().flatten().filter_map(member).collect();
    let files =
        members.iter().flat_map(|it| modules_of(&format!("{name}.{it}"), &stem.join(it), origin));
    files.chain(marker.map(|marker| (name.to_owned(), marker))).collect()
}

/// What a folder holds, sorted, less Python's cache and any link that leads in a circle.
pub fn entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let listed = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
    let paths = fs::read_dir(listed)?.map(|entry| Ok(folder.join(entry?.file_name())));
    let mut paths = paths.collect::<io::Result<Vec<_>>>()?;
    paths.retain(|path| !path.ends_with("__pycache__") && !leads_back(path));
    paths.sort();
    Ok(paths)
}

fn leads_back(path: &Path) -> bool {
    let holds =
        |target: PathBuf| path.ancestors().skip(1).any(|it| identity(it).starts_with(&target));
    path.is_symlink() && path.is_dir() && holds(identity(path))
}

pub fn is_source(path: &Path) -> bool {
    path.extension() == Some("py".as_ref())
}

/// Only a type checker reads these.
pub fn is_about_types(path: &Path) -> bool {
    path.ends_with("py.typed") || path.extension() == Some("pyi".as_ref())
}

/// The name that imports the file, if it is a compiled module such as `fast.cpython-311-x86_64.so`.
pub fn compiled_module(path: &Path) -> Option<&str> {
    let is_compiled = COMPILED_EXTENSIONS.contains(&path.extension()?.to_str()?);
    path.file_name()?.to_str()?.split('.').next().filter(|_| is_compiled)
}
