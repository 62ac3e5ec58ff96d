//! All that is known of one main file and the files that it names.

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::inputs::{Inputs, Recorder};
use super::{Root, Settings};
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::lang::index::Index;
use crate::lang::{Options, Reading, Scrutiny};
use crate::links::identity;
use crate::source::{FileId, Files, LoadError, Location, Sources, search};

pub struct Analysis {
    pub root: Root,
    pub main: FileId,
    /// Whether the main file is a library, read without a program.
    pub is_library: bool,
    pub sources: Sources,
    /// Those of `vertigo check`, or only its errors if no warnings were wanted.
    pub diagnostics: Vec<Diagnostic>,
    /// The diagnostics are only the earliest, so they cannot tell that a file has none of these.
    pub syntax_error_by_file: BTreeMap<FileId, Diagnostic>,
    pub reading: Box<dyn Reading>,
    pub inputs: Rc<Inputs>,
    /// Of each file, in order.
    identities: Vec<PathBuf>,
    by_identity: FxHashMap<PathBuf, FileId>,
    /// These are worked out when they are first wanted, so that diagnostics do not wait for them.
    index: OnceCell<Index>,
    stack_hints: OnceCell<Vec<(Location, String)>>,
}

impl Analysis {
    pub fn of(
        root: &Root,
        settings: &Settings,
        scrutiny: Scrutiny,
        files: Arc<dyn Files>,
    ) -> Result<Self, LoadError> {
        let recorder = Arc::new(Recorder::new(files, &root.path));
        let (language, mut sources) = (root.language, Sources::new(recorder.clone()));
        let main = sources.load(&root.path)?;
        let options = Options {
            dialect: settings.dialect.as_deref().and_then(|name| language.dialect(name)),
            library_dirs: search::library_dirs(&settings.library_dirs),
            is_lone_library: (language.is_library)(main, &sources),
        };
        let mut diagnostics = Diagnostics::default();
        let checked = language.examine(main, &options, scrutiny, &mut sources, &mut diagnostics);
        let identities = Vec::from_iter(sources.files().map(|file| identity(sources.path(file))));
        let mut by_identity = FxHashMap::default();
        for (file, identity) in sources.files().zip(&identities) {
            by_identity.entry(identity.clone()).or_insert(file);
        }
        Ok(Self {
            root: root.clone(),
            main,
            is_library: options.is_lone_library,
            syntax_error_by_file: diagnostics.syntax_error_by_file().clone(),
            diagnostics: diagnostics.into_kept(),
            reading: checked.reading,
            inputs: Rc::new(recorder.take_inputs()),
            identities,
            by_identity,
            sources,
            index: OnceCell::new(),
            stack_hints: OnceCell::new(),
        })
    }

    pub fn identities(&self) -> impl Iterator<Item = &PathBuf> {
        self.identities.iter()
    }

    pub fn identity(&self, file: FileId) -> &Path {
        &self.identities[file.as_u32() as usize]
    }

    pub fn file(&self, identity: &Path) -> Option<FileId> {
        self.by_identity.get(identity).copied()
    }

    /// Whether other programs may have this file too.
    pub fn is_shared(&self, file: FileId) -> bool {
        file != self.main || self.may_be_library()
    }

    /// One unfinished line between its subroutines is enough to make a library look like a program.
    pub fn may_be_library(&self) -> bool {
        self.is_library || self.syntax_error_by_file.contains_key(&self.main)
    }

    pub fn index(&self) -> &Index {
        self.index.get_or_init(|| self.reading.index(&self.sources))
    }

    pub fn stack_hints(&self) -> &[(Location, String)] {
        self.stack_hints.get_or_init(|| self.reading.stack_hints())
    }
}
