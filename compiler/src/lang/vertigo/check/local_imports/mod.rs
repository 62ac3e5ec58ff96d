//! Finds the Python files beside a module that it imports, and their data, so that they are built in
//! with it. A file that is taken needlessly is never run. One that may be needed and is not taken
//! gets a warning.

mod packages;
mod python_text;

use std::path::{Path, PathBuf};

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashSet;

use self::packages::{compiled_module, entries, is_about_types, is_source, modules_of};
use self::python_text::PythonText;
use crate::lang::vertigo::program::Omission;
use crate::source::{FileId, Sources, Span};
use crate::{os_error, platform};

/// Files that would take the total past this are left on disk.
const MOST_DATA_BYTES: usize = 16 << 20;

#[derive(Default)]
pub struct LocalImports {
    /// Each file by the dotted name that imports it.
    pub modules: IndexMap<String, FileId>,
    /// The packages' other files, each with its path.
    pub data: Vec<(String, Vec<u8>)>,
    pub omissions: Vec<Omission>,
}

/// `modules` has the operand of each `IMPORT` of a Python module, with its file.
pub fn load(modules: &[(Span, FileId)], sources: &mut Sources) -> LocalImports {
    let mut search = Search {
        sources,
        found: LocalImports::default(),
        code: IndexMap::new(),
        packages: IndexMap::new(),
        settled: FxHashSet::default(),
    };
    for &(import, module) in modules {
        search.follow_imports(import, module);
    }
    search.load_data();
    search.note_neighbours();
    search.found
}

struct Search<'s> {
    sources: &'s mut Sources,
    found: LocalImports,
    /// Each Python file that is built in, with the `IMPORT` that leads to it.
    code: IndexMap<FileId, (Span, PythonText)>,
    /// The same for the folder of each package.
    packages: IndexMap<PathBuf, Span>,
    /// The paths that have been built in or warned of.
    settled: FxHashSet<PathBuf>,
}

impl Search<'_> {
    fn follow_imports(&mut self, import: Span, module: FileId) {
        if self.code.contains_key(&module) {
            return;
        }
        let folder = self.folder_of(module);
        let beside = entries(&folder).unwrap_or_default();
        let (mut pending, mut seen) = (vec![module], FxHashSet::default());
        while let Some(file) = pending.pop() {
            let text = PythonText::of(file, self.sources);
            for name in text.imports().filter(|&name| seen.insert(name.to_owned())) {
                let stem = folder.join(name);
                let files = modules_of(name, &stem, self.sources.origin());
                match files.first() {
                    Some((_, path)) if path.starts_with(&stem) => {
                        self.packages.entry(stem).or_insert(import);
                    }
                    Some(_) => {}
                    None => self.note_sourceless(import, &stem, &beside, &text),
                }
                pending.extend(
                    files
                        .into_iter()
                        .filter_map(|(name, path)| self.load_module(import, name, &path)),
                );
            }
            self.settled.insert(self.sources.path(file).to_owned());
            self.code.insert(file, (import, text));
        }
    }

    /// Warns of what an import would find at `stem`, where there is no Python source.
    fn note_sourceless(
        &mut self,
        import: Span,
        stem: &Path,
        beside: &[PathBuf],
        user: &PythonText,
    ) {
        let name = stem.file_name().unwrap_or_default().to_str();
        let inside = entries(stem).unwrap_or_default();
        let alone = beside.iter().filter(|it| compiled_module(it) == name);
        for path in alone.chain(inside.iter().filter(|it| compiled_module(it).is_some())) {
            self.omit_compiled(import, path);
        }
        if !inside.is_empty() && user.reads_data() {
            self.omit(import, stem, "a package needs a Python file, such as `__init__.py`");
        }
    }

    /// Gives the file if it is new.
    fn load_module(&mut self, import: Span, name: String, path: &Path) -> Option<FileId> {
        let reason = match self.found.modules.get(&name) {
            Some(&first) if platform::is_same_file(self.sources.path(first), path) => return None,
            Some(&first) => format!("`{}` is built in as `{name}`", self.sources.name(first)),
            None => match self.sources.load(path) {
                Ok(file) => {
                    self.found.modules.insert(name, file);
                    return Some(file);
                }
                Err(error) => format!("it cannot be read: {error}"),
            },
        };
        self.omit(import, path, reason);
        None
    }

    /// Walks the packages, for all that is not a module.
    fn load_data(&mut self) {
        let reads_data = self.code.values().any(|(_, text)| text.reads_data());
        let (mut pending, mut room) = (Vec::from_iter(self.packages.clone()), MOST_DATA_BYTES);
        pending.sort();
        while let Some((path, import)) = pending.pop() {
            if self.settled.contains(&path) || self.is_private(&path) {
                continue;
            } else if path.is_dir() {
                match entries(&path) {
                    Ok(entries) => pending.extend(entries.into_iter().map(|it| (it, import))),
                    Err(error) => self.omit_unreadable(import, &path, &error),
                }
            } else if compiled_module(&path).is_some() {
                self.omit_compiled(import, &path);
            } else if reads_data && self.sources.origin().is_file(&path) {
                room -= self.load_data_file(import, &path, room);
            }
        }
    }

    /// A hidden file may hold secrets or a repository, and is taken only if the code names it.
    fn is_private(&self, path: &Path) -> bool {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        name.starts_with('.') && !self.code.values().any(|(_, text)| text.names_file(&name))
    }

    /// Gives how much of the `room` it has taken.
    fn load_data_file(&mut self, import: Span, path: &Path, room: usize) -> usize {
        match self.sources.origin().read(path, room) {
            Err(error) => self.omit_unreadable(import, path, &error),
            Ok(_) if path.to_str().is_none() => self.omit(import, path, "its name is not UTF-8"),
            Ok(contents) if contents.bytes().len() > room => {
                let limit = MOST_DATA_BYTES >> 20;
                self.omit(import, path, format!("data files have a limit of {limit} MiB in all"));
            }
            // It has no text, but is an input that a depfile names and no output may replace.
            Ok(contents) => {
                let Ok(file) = self.sources.add(path, b"") else { return 0 };
                self.found
                    .data
                    .push((self.sources.name(file).to_owned(), contents.bytes().to_vec()));
                self.settled.insert(path.to_owned());
                return contents.bytes().len();
            }
        }
        0
    }

    /// Warns of what the code may look for beside itself, in ways that cannot be followed.
    fn note_neighbours(&mut self) {
        let mut omissions = IndexSet::new();
        for (&file, (import, text)) in &self.code {
            let (finds_folder, computes) = (text.finds_its_folder(), text.computes_an_import());
            if !(finds_folder || computes || text.reads_data()) {
                continue;
            }
            let (folder, user) = (self.folder_of(file), self.sources.name(file));
            let is_in_package = self.packages.keys().any(|package| folder.starts_with(package));
            for path in entries(&folder).unwrap_or_default() {
                let is_named =
                    text.names_file(&path.file_name().unwrap_or_default().to_string_lossy());
                let is_own_data = is_in_package
                    && finds_folder
                    && !self.is_private(&path)
                    && !is_about_types(&path);
                let reason = if self.has_anything_in(&path) {
                    continue;
                } else if computes && is_source(&path) {
                    format!("`{user}` imports by a name that is known only when it runs")
                } else if is_own_data || is_named && (finds_folder || text.reads_data()) {
                    format!("`{user}` may look for it on the disk")
                } else {
                    continue;
                };
                omissions.insert((*import, path, reason));
            }
        }
        omissions.into_iter().for_each(|(import, path, reason)| self.omit(import, &path, reason));
    }

    fn has_anything_in(&self, path: &Path) -> bool {
        self.settled.contains(path)
            || path.is_dir() && self.settled.iter().any(|it| it.starts_with(path))
    }

    fn folder_of(&self, file: FileId) -> PathBuf {
        self.sources.path(file).parent().unwrap_or(Path::new("")).to_owned()
    }

    fn omit_compiled(&mut self, import: Span, path: &Path) {
        self.omit(import, path, "compiled code can be loaded only from the disk");
    }

    fn omit_unreadable(&mut self, import: Span, path: &Path, error: &std::io::Error) {
        self.omit(import, path, format!("it cannot be read: {}", os_error::reason(error)));
    }

    fn omit(&mut self, import: Span, path: &Path, reason: impl Into<String>) {
        if self.settled.insert(path.to_owned()) {
            let path = String::from_utf8_lossy(&platform::path_bytes(path)).into_owned();
            self.found.omissions.push(Omission { import, path, reason: reason.into() });
        }
    }
}
