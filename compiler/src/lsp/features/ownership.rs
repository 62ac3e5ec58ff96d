//! Which files a rename may edit.
//!
//! A library from elsewhere has programs that cannot be found from here, and an edit would break them.

use std::path::{Path, PathBuf};

use super::View;
use crate::links::identity;
use crate::source::search::library_dirs;

/// Every folder here is an identity.
pub struct Ownership {
    workspace: Vec<PathBuf>,
    /// Whether the file in which the user asks is in the workspace.
    is_in_workspace: bool,
    /// The folders of installed libraries, other than one that holds that file.
    installed: Vec<PathBuf>,
}

impl Ownership {
    pub fn of(view: &View) -> Self {
        let (client, own) = (&view.session.client, view.analysis.identity(view.file));
        let workspace = Vec::from_iter(client.folders.iter().map(|it| identity(it)));
        // An empty path is the working directory, which is searched whether or not anything is
        // installed there.
        let mut installed = library_dirs(&client.settings.library_dirs);
        installed.retain(|it| !it.as_os_str().is_empty());
        Self {
            is_in_workspace: is_within(own, &workspace),
            workspace,
            installed: installed
                .iter()
                .map(|it| identity(it))
                .filter(|it| !own.starts_with(it))
                .collect(),
        }
    }

    /// Fails, with a sentence for the user, unless the files with these identities may be edited.
    pub fn require<'p>(&self, files: impl IntoIterator<Item = &'p Path>) -> Result<(), String> {
        for file in files {
            let obstacle = if self.is_foreign(file) {
                "is outside the workspace"
            } else if file.metadata().is_ok_and(|it| it.permissions().readonly()) {
                "is read-only"
            } else {
                continue;
            };
            let file = dunce::simplified(file).display();
            return Err(format!("the name is in `{file}`, which {obstacle}"));
        }
        Ok(())
    }

    fn is_foreign(&self, file: &Path) -> bool {
        let is_elsewhere = self.is_in_workspace || is_within(file, &self.installed);
        is_elsewhere && !is_within(file, &self.workspace)
    }
}

fn is_within(file: &Path, folders: &[PathBuf]) -> bool {
    folders.iter().any(|folder| file.starts_with(folder))
}
