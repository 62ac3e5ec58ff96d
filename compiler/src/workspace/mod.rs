//! Several files at once, each read as its program reads it. The formatter and the language server
//! work from this.
//!
//! A library takes its dialect and some names from its program. So it is read as a part of each
//! program that is known to bring it, and alone only if there is none.

mod analysis;
mod format;

use std::path::{self, Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

pub use self::analysis::Analysis;
pub use self::format::{Formatting, Readers};
use crate::lang::Language;
use crate::links::{self, identity};
use crate::source::{Files, LoadError, Sources, folders};

/// How to read every file.
#[derive(Clone, Default)]
pub struct Settings {
    /// For the languages that have a dialect of this name.
    pub dialect: Option<String>,
    pub library_dirs: Vec<PathBuf>,
}

/// A file to be read as a main file.
#[derive(Clone)]
pub struct Root {
    pub path: PathBuf,
    pub language: &'static Language,
}

/// A copy shares the analyses that have been made so far.
#[derive(Clone)]
pub struct Workspace {
    files: Arc<dyn Files>,
    settings: Settings,
    /// By the identity of the main file.
    analyses: FxHashMap<PathBuf, Rc<Analysis>>,
}

impl Workspace {
    pub fn new(files: Arc<dyn Files>, settings: Settings) -> Self {
        Self { files, settings, analyses: FxHashMap::default() }
    }

    /// Takes files that differ from the old ones in one text, and gives back what that outdates.
    pub fn update(&mut self, files: Arc<dyn Files>, changed: &Path) -> Vec<Rc<Analysis>> {
        self.files = files;
        let changed = identity(changed);
        let is_outdated = |it: &Analysis| it.file(&changed).is_some() || it.sources.has_refused();
        self.analyses
            .extract_if(|_, analysis| is_outdated(analysis))
            .map(|(_, analysis)| analysis)
            .collect()
    }

    pub fn analysis(&mut self, root: &Root) -> Result<Rc<Analysis>, LoadError> {
        let key = identity(&root.path);
        if let Some(known) = self.analyses.get(&key) {
            return Ok(known.clone());
        }
        let analysis = Rc::new(Analysis::of(root, &self.settings, self.files.clone())?);
        Ok(self.analyses.entry(key).insert_entry(analysis).get().clone())
    }

    /// An analysis of each program, and then of each library that no earlier one has brought.
    /// A file that cannot be read is left out, and one with several paths keeps the first.
    pub fn cover(&mut self, roots: impl IntoIterator<Item = Root>) -> Vec<Rc<Analysis>> {
        let mut distinct = FxHashSet::default();
        let roots = roots.into_iter().filter(|root| distinct.insert(identity(&root.path)));
        let all = roots.filter_map(|root| self.analysis(&root).ok());
        let (libraries, mut cover): (Vec<_>, Vec<_>) = all.partition(|it| it.is_library);
        let mut seen: FxHashSet<_> = cover.iter().flat_map(|it| it.identities()).cloned().collect();
        for library in libraries {
            if !seen.contains(library.identity(library.main)) {
                seen.extend(library.identities().cloned());
                cover.push(library);
            }
        }
        cover
    }

    /// Of these files, those in which a line may bring a library.
    pub fn possible_bringers(&self, paths: impl IntoIterator<Item = PathBuf>) -> Vec<Root> {
        let root = |path: PathBuf| {
            let language = Language::of_source(&path)?;
            let mut sources = Sources::new(self.files.clone());
            let may_bring = language.may_bring.filter(|_| self.files.is_file(&path))?;
            may_bring(sources.load(&path).ok()?, &sources).then_some(Root { path, language })
        };
        paths.into_iter().filter_map(root).collect()
    }
}

/// The files that find a library with no option: those beside it, and those beside its `libs`.
pub fn neighbours(library: &Path) -> Vec<PathBuf> {
    files_in(folders_near(library))
}

/// A program may know the library by its real path, or by any link on the way to that.
fn folders_near(library: &Path) -> IndexSet<PathBuf> {
    let names = links::chain(library).filter_map(|name| path::absolute(name).ok());
    let mut folders = IndexSet::new();
    for name in names.chain([identity(library)]) {
        let beside = name.parent();
        let above = beside.filter(|it| it.ends_with("libs")).and_then(Path::parent);
        folders.extend(beside.into_iter().chain(above).map(identity));
    }
    folders
}

fn files_in(folders: IndexSet<PathBuf>) -> Vec<PathBuf> {
    folders.iter().flat_map(|it| folders::entries(it).unwrap_or_default()).collect()
}
