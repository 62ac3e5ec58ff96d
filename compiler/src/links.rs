//! Following symbolic links.

use std::path::{Path, PathBuf};

use crate::platform;

/// Systems give up after about this many, so a longer chain is a loop.
const MOST_LINKS: usize = 40;

/// `path` and then, while the last is a link, what that points to. Relative paths stay relative.
pub fn chain(path: &Path) -> impl Iterator<Item = PathBuf> + use<> {
    let target = |link: &PathBuf| Some(link.parent()?.join(link.read_link().ok()?));
    std::iter::successors(Some(path.to_owned()), target).take(MOST_LINKS + 1)
}

/// The same for every path to a file, even if neither it nor its folder exists yet.
pub fn identity(path: &Path) -> PathBuf {
    let climbs = |start: &Path| path.strip_prefix(start).is_ok_and(|rest| rest.starts_with(".."));
    let from = |start: &Path| {
        let existing = if start.as_os_str().is_empty() { Path::new(".") } else { start };
        let mut found = existing.canonicalize().ok()?;
        found.extend(path.strip_prefix(start).ok()?.iter().map(platform::folded_name));
        Some(found)
    };
    // No path leads out of a folder that is not there.
    let mut starts = path.ancestors().take_while(|start| !climbs(start));
    starts.find_map(from).unwrap_or_else(|| path.to_owned())
}
