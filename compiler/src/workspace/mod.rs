//! Several files at once, each read as its program reads it. The formatter and the language server
//! work from this.
//!
//! A library takes its dialect and some names from its program. So it is read as a part of each
//! program that is known to bring it, and alone only if there is none.
//!
//! Work on many programs takes them one at a time, and keeps only what it needs of each.

mod analysis;
mod format;
mod inputs;
mod recent;

use std::path::{self, Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxHashSet;

pub use self::analysis::Analysis;
pub use self::format::{Formatting, Readers};
pub use self::inputs::{Inputs, Survey};
use self::recent::Recent;
use crate::lang::{Language, Scrutiny};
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

pub struct Workspace {
    files: Arc<dyn Files>,
    settings: Settings,
    scrutiny: Scrutiny,
    recent: Recent,
}

impl Workspace {
    pub fn new(files: Arc<dyn Files>, settings: Settings, scrutiny: Scrutiny) -> Self {
        Self { files, settings, scrutiny, recent: Recent::default() }
    }

    /// One that starts with the same analyses, and looks for no warnings in others.
    pub fn scratch_copy(&self) -> Self {
        let copy = Self::new(self.files.clone(), self.settings.clone(), Scrutiny::Errors);
        Self { recent: self.recent.clone(), ..copy }
    }

    pub fn files(&self) -> Arc<dyn Files> {
        self.files.clone()
    }

    /// Takes other files, and gives back the analyses that they outdate.
    pub fn update(
        &mut self,
        files: Arc<dyn Files>,
        mut is_outdated: impl FnMut(&Inputs) -> bool,
    ) -> Vec<Rc<Analysis>> {
        self.files = files;
        self.recent.remove(|analysis| is_outdated(&analysis.inputs))
    }

    pub fn analysis(&mut self, root: &Root) -> Result<Rc<Analysis>, LoadError> {
        if let Some(known) = self.recent.get(&identity(&root.path)) {
            return Ok(known);
        }
        self.recent.make_room();
        let analysis = Analysis::of(root, &self.settings, self.scrutiny, self.files.clone())?;
        Ok(self.recent.add(Rc::new(analysis)))
    }

    /// This needs no analysis. A file that cannot be read is no library.
    pub fn is_library(&self, root: &Root) -> bool {
        let mut sources = Sources::new(self.files.clone());
        sources.load(&root.path).is_ok_and(|file| (root.language.is_library)(file, &sources))
    }

    /// Visits the analyses that [`cover`] the roots. A file that cannot be read is left out, and one
    /// with several paths keeps the first.
    pub fn visit(&mut self, roots: Vec<Root>, mut visit: impl FnMut(&Analysis)) {
        let mut distinct = FxHashSet::default();
        let with_library = |root: Root| {
            let identity = Some(identity(&root.path)).filter(|it| distinct.insert(it.clone()))?;
            Some((self.is_library(&root).then_some(identity), root))
        };
        let roots = Vec::from_iter(roots.into_iter().filter_map(with_library));
        cover(roots, |root| {
            let Ok(analysis) = self.analysis(&root) else { return Vec::new() };
            visit(&analysis);
            analysis.identities().cloned().collect()
        });
    }

    /// Of these files, those in which a line may bring a library.
    pub fn possible_bringers(&self, paths: impl IntoIterator<Item = PathBuf>) -> Vec<Root> {
        let root = |path: PathBuf| Some(Root { language: Language::of_source(&path)?, path });
        paths.into_iter().filter_map(root).filter(|root| self.may_bring(root)).collect()
    }

    fn may_bring(&self, Root { path, language }: &Root) -> bool {
        let mut sources = Sources::new(self.files.clone());
        let test = language.may_bring.filter(|_| self.files.is_file(path));
        test.is_some_and(|test| sources.load(path).is_ok_and(|file| test(file, &sources)))
    }
}

/// Reads each program, and then each library that nothing has brought so far.
///
/// A file comes with its identity if it is a library. `read` gives the identities of all that it read.
pub fn cover<F>(
    files: impl IntoIterator<Item = (Option<PathBuf>, F)>,
    mut read: impl FnMut(F) -> Vec<PathBuf>,
) {
    let (mut brought, mut libraries) = (FxHashSet::default(), Vec::new());
    for (library, file) in files {
        match library {
            Some(identity) => libraries.push((identity, file)),
            None => brought.extend(read(file)),
        }
    }
    for (identity, file) in libraries {
        if !brought.contains(&identity) {
            brought.extend(read(file));
        }
    }
}

/// The files that find a library with no option: those beside it, and those beside its `libs`.
pub fn neighbours<'p>(libraries: impl Iterator<Item = &'p PathBuf>) -> Vec<PathBuf> {
    let folders = IndexSet::<_>::from_iter(libraries.flat_map(|it| folders_near(it)));
    folders.iter().flat_map(|it| folders::entries(it).unwrap_or_default()).collect()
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
