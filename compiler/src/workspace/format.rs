//! Formats a file so that it means the same to every program that is known to have it.
//!
//! A *reader* of a file is the analysis of such a program, or of a library that none of them brings.

use std::path::PathBuf;
use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Analysis, Root, Workspace, files_in, folders_near};
use crate::diagnostic::{Diagnostic, ErrorClass, Severity};
use crate::source::rewrite::LineChange;
use crate::source::{FileId, LoadError};

pub struct Formatting {
    /// The reading that the layout follows, and the file in that.
    pub analysis: Rc<Analysis>,
    pub file: FileId,
    /// If the file has syntax errors, these tidy what is certain. `None` if it cannot be laid out.
    pub changes: Option<Vec<LineChange>>,
}

impl Formatting {
    /// The file's syntax errors and, if it has any, the missing libraries that may be their cause.
    pub fn obstacles(&self) -> Vec<&Diagnostic> {
        let Some(certain) = self.analysis.syntax_error_by_file.get(&self.file) else {
            return Vec::new();
        };
        let is_obstacle = |it: &&Diagnostic| match it.severity {
            Severity::Error(ErrorClass::Syntax) => it.span.file == self.file,
            Severity::Error(ErrorClass::FileNotFound | ErrorClass::Os) => true,
            _ => false,
        };
        let mut obstacles = Vec::from_iter(self.analysis.diagnostics.iter().filter(is_obstacle));
        if obstacles.iter().all(|it| it.span != certain.span) {
            obstacles.push(certain);
        }
        obstacles
    }
}

/// The readers of each file, by its identity, with the file's number in each.
pub struct Readers(FxHashMap<PathBuf, Vec<(FileId, Rc<Analysis>)>>);

impl Workspace {
    /// The programs that bring a library are looked for among its neighbours and the `others`.
    pub fn format(&mut self, root: &Root, others: &[PathBuf]) -> Result<Formatting, LoadError> {
        let mut roots = vec![root.clone()];
        if self.analysis(root)?.is_library {
            roots.extend(self.possible_bringers(others.iter().cloned()));
        }
        let readers = self.readers(roots);
        self.format_for(root, &readers)
    }

    /// Those among `roots` and the neighbours of any that is a library. One search serves a whole run.
    pub fn readers(&mut self, mut roots: Vec<Root>) -> Readers {
        let libraries = roots.iter().filter(|it| self.analysis(it).is_ok_and(|it| it.is_library));
        let folders = IndexSet::from_iter(libraries.flat_map(|it| folders_near(&it.path)));
        roots.extend(self.possible_bringers(files_in(folders)));
        let mut readers = FxHashMap::<_, Vec<_>>::default();
        for reader in self.cover(roots) {
            for (file, identity) in reader.sources.files().zip(reader.identities()) {
                readers.entry(identity.clone()).or_default().push((file, reader.clone()));
            }
        }
        Readers(readers)
    }

    pub fn format_for(&mut self, root: &Root, readers: &Readers) -> Result<Formatting, LoadError> {
        let own = self.analysis(root)?;
        let known = readers.0.get(own.identity(own.main)).filter(|_| own.is_library);
        let mut readers = known.cloned().unwrap_or_else(|| vec![(own.main, own)]);
        let mnemonics = |(file, reader): &(FileId, Rc<Analysis>)| {
            reader.reading.mnemonics(*file, &reader.sources)
        };
        let parses =
            |(file, reader): &(_, Rc<Analysis>)| !reader.syntax_error_by_file.contains_key(file);
        let chosen = readers.swap_remove(readers.iter().position(parses).unwrap_or(0));
        let mut capitals = mnemonics(&chosen);
        for reader in &readers {
            let agreed: FxHashSet<_> = mnemonics(reader).iter().map(|it| it.range()).collect();
            capitals.retain(|word| agreed.contains(&word.range()));
        }
        let (file, analysis) = chosen;
        let changes = analysis.reading.lay_out(file, &capitals, &analysis.sources);
        Ok(Formatting { analysis, file, changes })
    }
}
