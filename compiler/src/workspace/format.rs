//! Formats a file so that it means the same to every program that is known to have it.

use std::path::PathBuf;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::{Analysis, Root, Workspace, neighbours};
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
    pub fn syntax_errors(&self) -> impl Iterator<Item = &Diagnostic> {
        syntax_errors(&self.analysis, self.file)
    }
}

impl Workspace {
    /// The programs that bring a library are looked for among its neighbours and the `others`.
    pub fn format(&mut self, root: &Root, others: &[PathBuf]) -> Result<Formatting, LoadError> {
        let own = self.analysis(root)?;
        let mut readers = Vec::new();
        if own.is_library {
            let candidates = neighbours(&root.path).into_iter().chain(others.iter().cloned());
            let bringers = self.cover(self.possible_bringers(candidates));
            let with_file = |it: Rc<Analysis>| Some((it.file(own.identity(own.main))?, it));
            readers.extend(bringers.into_iter().filter_map(with_file));
        }
        if readers.is_empty() {
            readers.push((own.main, own));
        }
        let mnemonics = |(file, reader): &(FileId, Rc<Analysis>)| {
            reader.reading.mnemonics(*file, &reader.sources)
        };
        let parses = |(file, reader): &(_, Rc<_>)| syntax_errors(reader, *file).next().is_none();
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

fn syntax_errors(analysis: &Analysis, file: FileId) -> impl Iterator<Item = &Diagnostic> {
    let is_syntax_error = |it: &&Diagnostic| it.severity == Severity::Error(ErrorClass::Syntax);
    analysis.diagnostics.iter().filter(is_syntax_error).filter(move |it| it.span.file == file)
}
