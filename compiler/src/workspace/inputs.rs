//! What an analysis asked of the files. While they would answer the same, it is up to date.

use std::hash::BuildHasher;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::limits;
use crate::links::identity;
use crate::source::{Contents, Files};

pub struct Inputs {
    /// The identity of the main file. Whoever chose that file must watch it, so the lists lack it.
    main: PathBuf,
    /// Each path that was tried, and whether it was a file.
    searches: Vec<(PathBuf, bool)>,
    reads: Vec<(PathBuf, Snapshot)>,
}

impl Inputs {
    pub fn main(&self) -> &Path {
        &self.main
    }

    /// Whether the text of the file with this identity was wanted.
    pub fn include(&self, identity: &Path) -> bool {
        self.main == identity || self.reads.iter().any(|(_, it)| it.identity == identity)
    }
}

#[derive(PartialEq, Eq)]
struct Snapshot {
    identity: PathBuf,
    /// There is none if the file could not be read.
    digest: Option<u64>,
}

impl Snapshot {
    fn new(path: &Path, contents: &io::Result<Contents>) -> Self {
        let digest = contents.as_ref().ok().map(|it| FxBuildHasher.hash_one(it.bytes()));
        Self { identity: identity(path), digest }
    }
}

/// Passes each question on to other files, and notes the answer.
pub struct Recorder {
    files: Arc<dyn Files>,
    main: PathBuf,
    searches: Mutex<Vec<(PathBuf, bool)>>,
    reads: Mutex<Vec<(PathBuf, Snapshot)>>,
}

impl Recorder {
    pub fn new(files: Arc<dyn Files>, main: &Path) -> Self {
        Self { files, main: main.to_owned(), searches: Mutex::default(), reads: Mutex::default() }
    }

    pub fn take_inputs(&self) -> Inputs {
        Inputs {
            main: identity(&self.main),
            searches: with(&self.searches, std::mem::take),
            reads: with(&self.reads, std::mem::take),
        }
    }
}

impl Files for Recorder {
    fn is_file(&self, path: &Path) -> bool {
        let is_file = self.files.is_file(path);
        with(&self.searches, |it| it.push((path.to_owned(), is_file)));
        is_file
    }

    fn read(&self, path: &Path, most_bytes: usize) -> io::Result<Contents> {
        let contents = self.files.read(path, most_bytes);
        if path != self.main {
            with(&self.reads, |it| it.push((path.to_owned(), Snapshot::new(path, &contents))));
        }
        contents
    }
}

fn with<T, R>(list: &Mutex<T>, work: impl FnOnce(&mut T) -> R) -> R {
    work(&mut list.lock().unwrap_or_else(PoisonError::into_inner))
}

/// The files as they are now. It looks at each path once, however many programs share it.
pub struct Survey {
    files: Arc<dyn Files>,
    searches: FxHashMap<PathBuf, bool>,
    reads: FxHashMap<PathBuf, Snapshot>,
}

impl Survey {
    pub fn new(files: Arc<dyn Files>) -> Self {
        Self { files, searches: FxHashMap::default(), reads: FxHashMap::default() }
    }

    pub fn agrees_with(&mut self, inputs: &Inputs) -> bool {
        let Self { files, searches, reads } = self;
        let is_found_alike = |(path, was_file): &(PathBuf, bool)| {
            searches.entry(path.clone()).or_insert_with(|| files.is_file(path)) == was_file
        };
        let is_read_alike = |(path, old): &(PathBuf, Snapshot)| {
            let read = || Snapshot::new(path, &files.read(path, limits::SOURCE_BYTES));
            reads.entry(path.clone()).or_insert_with(read) == old
        };
        inputs.searches.iter().all(is_found_alike) && inputs.reads.iter().all(is_read_alike)
    }
}
