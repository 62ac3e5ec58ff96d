//! Following symbolic links.

use std::path::{Path, PathBuf};

/// Systems give up after about this many, so a longer chain is a loop.
const MOST_LINKS: usize = 40;

/// `path` and then, while the last is a link, what that points to. Relative paths stay relative.
pub fn chain(path: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let target = |link: &PathBuf| Some(link.parent()?.join(link.read_link().ok()?));
    std::iter::successors(Some(path.to_owned()), target).take(MOST_LINKS + 1)
}

/// The same for every path to a file. If only its folder exists, the same for every path to that.
pub fn identity(path: &Path) -> PathBuf {
    let in_folder = || {
        let folder = path.parent().filter(|it| !it.as_os_str().is_empty());
        Some(folder.unwrap_or(Path::new(".")).canonicalize().ok()?.join(path.file_name()?))
    };
    path.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| path.to_owned())
}
