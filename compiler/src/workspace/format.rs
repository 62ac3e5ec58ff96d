//! Formats a file so that it means the same to every program that is known to have it.
//!
//! A *reader* of a file is such a program, or a library that none of them brings.

use std::hash::BuildHasher;
use std::ops::Range;
use std::path::PathBuf;
use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::{Analysis, Root, Workspace, neighbours};
use crate::diagnostic::{Diagnostic, ErrorClass, Severity};
use crate::links::identity;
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

/// What the readers of each library agree on, by its identity.
pub struct Readers(FxHashMap<PathBuf, Agreement>);

struct Agreement {
    /// The reader that the layout follows: the first in which the library parses, or else the first.
    leader: Root,
    parses: bool,
    /// The words that mean the same in capitals to every reader, in the text that has this digest.
    capitals: FxHashSet<Range<usize>>,
    digest: u64,
}

impl Agreement {
    fn of(reader: &Analysis, file: FileId) -> Self {
        let mnemonics = reader.reading.mnemonics(file, &reader.sources);
        Self {
            leader: reader.root.clone(),
            parses: !reader.syntax_error_by_file.contains_key(&file),
            capitals: mnemonics.iter().map(|it| it.range()).collect(),
            digest: digest(reader, file),
        }
    }

    fn merge(&mut self, later: Self) {
        self.capitals.retain(|word| later.capitals.contains(word));
        if later.parses && !self.parses {
            (self.leader, self.parses) = (later.leader, true);
        }
    }
}

fn digest(analysis: &Analysis, file: FileId) -> u64 {
    FxBuildHasher.hash_one(analysis.sources.file_text(file))
}

impl Workspace {
    /// Of the libraries among `targets`. Their readers are looked for among the targets, the
    /// `others` and each library's neighbours. One search serves a whole run.
    pub fn readers(&mut self, targets: Vec<Root>, others: Vec<PathBuf>) -> Readers {
        let (mut roots, programs): (Vec<_>, Vec<_>) =
            targets.into_iter().partition(|it| self.is_library(it));
        let mut agreements = FxHashMap::<_, Agreement>::default();
        if roots.is_empty() {
            return Readers(agreements);
        }
        let libraries = FxHashSet::from_iter(roots.iter().map(|it| identity(&it.path)));
        let near = neighbours(roots.iter().map(|it| &it.path));
        roots.extend(programs.into_iter().filter(|it| self.may_bring(it)));
        roots.extend(self.possible_bringers(others.into_iter().chain(near)));
        self.visit(roots, |reader| {
            let files = reader.sources.files().zip(reader.identities());
            for (file, identity) in files.filter(|(_, it)| libraries.contains(*it)) {
                let agreement = Agreement::of(reader, file);
                match agreements.get_mut(identity) {
                    Some(earlier) => earlier.merge(agreement),
                    None => _ = agreements.insert(identity.clone(), agreement),
                }
            }
        });
        Readers(agreements)
    }

    pub fn format(&mut self, root: &Root, readers: &Readers) -> Result<Formatting, LoadError> {
        let identity = identity(&root.path);
        let agreement = readers.0.get(&identity);
        let in_leader = agreement.and_then(|it| {
            let leader = self.analysis(&it.leader).ok()?;
            Some((leader.file(&identity)?, leader))
        });
        let (file, analysis) = match in_leader {
            Some(found) => found,
            None => self.analysis(root).map(|own| (own.main, own))?,
        };
        let mut capitals = analysis.reading.mnemonics(file, &analysis.sources);
        if let Some(agreement) = agreement {
            let is_unchanged = agreement.digest == digest(&analysis, file);
            capitals.retain(|word| is_unchanged && agreement.capitals.contains(&word.range()));
        }
        let changes = analysis.reading.lay_out(file, &capitals, &analysis.sources);
        Ok(Formatting { analysis, file, changes })
    }
}
