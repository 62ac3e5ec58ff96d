//! Renames a name in every program that shares it, or in none.
//!
//! No list of rules says which new names are safe. The edited programs are checked, and each word
//! must mean what it did.

use std::collections::BTreeSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lsp_types::Position;
use rustc_hash::FxHashMap;
use serde_json::Value;

use super::View;
use super::mentions::Mentions;
use super::ownership::Ownership;
use crate::diagnostic::{Severity, quoted};
use crate::lang::Scrutiny;
use crate::lang::index::{Meaning, NameKind, Symbol, SymbolId};
use crate::links::identity;
use crate::lsp::places::workspace_edit;
use crate::source::{Contents, FileId, Files, Sources, Span};
use crate::workspace::{Analysis, Root, Workspace};

pub fn prepare(view: &View, position: Position) -> Result<Option<lsp_types::Range>, String> {
    let Some((word, id)) = name_at(view, position)? else { return Ok(None) };
    let files = BTreeSet::from_iter(view.analysis.index().symbols[id].spans().map(|it| it.file));
    Ownership::of(view).require(files.into_iter().map(|it| view.analysis.identity(it)))?;
    Ok(Some(view.range(word)))
}

/// Gives the protocol's `WorkspaceEdit`.
pub fn rename(view: &View, position: Position, new: &str) -> Result<Option<Value>, String> {
    let Some((word, id)) = name_at(view, position)? else { return Ok(None) };
    let kind = view.analysis.index().symbols[id].kind;
    let sigil = if kind == NameKind::Immutable { "+" } else { "" };
    let new = new.trim();
    let (old, new) = (view.sources().text(word), new.strip_prefix(sigil).unwrap_or(new));

    let Mentions { symbols, mentions } =
        Mentions::of(view, id, |analysis, id| Before::of(analysis, id, new));
    if !mentions.iter().any(|mention| mention.declares) {
        return Err(format!("{} is not declared, so it cannot be renamed", quoted(old)));
    }
    let session = view.session;
    let mut files = Renamed {
        files: Arc::new(session.documents.unsaved()),
        words: Default::default(),
        new: new.into(),
    };
    for mention in &mentions {
        let words = files.words.entry(mention.place.file.identity.clone()).or_default();
        words.push(mention.bytes.clone());
    }
    Ownership::of(view).require(BTreeSet::from_iter(files.words.keys().map(PathBuf::as_path)))?;

    let settings = session.client.settings.clone();
    let mut edited = Workspace::new(Arc::new(files), settings, Scrutiny::Errors);
    symbols.into_iter().try_for_each(|before| before.require_same(&mut edited, new))?;

    let edits = mentions.iter().map(|mention| (&mention.place, new));
    let edit = workspace_edit(edits, &session.documents, &session.client);
    Ok(Some(edit.ok_or("a file that has the name has no URI")?))
}

fn name_at(view: &View, position: Position) -> Result<Option<(Span, SymbolId)>, String> {
    let Some((mark, id)) = view.word_at(position) else { return Ok(None) };
    match mark.meaning {
        Meaning::BuiltInRegister(_) | Meaning::Constant => {
            Err(format!("{} is built in", quoted(view.sources().text(mark.span))))
        }
        _ => Ok(id.map(|id| (mark.span, id))),
    }
}

/// The files as they would be after the edit. Each is changed when it is read, and none is kept.
struct Renamed {
    files: Arc<dyn Files>,
    /// Where the old name is in each file, in order, by the file's identity.
    words: FxHashMap<PathBuf, Vec<Range<usize>>>,
    new: String,
}

impl Files for Renamed {
    fn is_file(&self, path: &Path) -> bool {
        self.files.is_file(path)
    }

    fn read(&self, path: &Path, most_bytes: usize) -> io::Result<Contents> {
        let Some(words) = self.words.get(&identity(path)) else {
            return self.files.read(path, most_bytes);
        };
        let mut sources = Sources::new(self.files.clone());
        let file = sources.load(path).map_err(|error| io::Error::other(error.to_string()))?;
        let old = sources.file_text(file);
        let part = |bytes| old.get(bytes).ok_or(io::Error::other("a file has just changed"));
        let (mut text, mut copied) = (String::new(), 0);
        for word in words {
            text.extend([part(copied..word.start)?, &self.new]);
            copied = word.end;
        }
        Ok(Contents::Text((text + part(copied..old.len())?).into()))
    }
}

/// What must still hold of one program after the edit.
struct Before {
    root: Root,
    id: SymbolId,
    meanings: u64,
    errors: usize,
    /// Why the edit is refused whatever the check of it finds.
    obstacle: Option<String>,
    /// Why it is refused if the program has changed.
    complaint: String,
}

impl Before {
    fn of(analysis: &Analysis, id: SymbolId, new: &str) -> Self {
        let (sources, kind) = (&analysis.sources, analysis.index().symbols[id].kind);
        let (name, noun, file) = (quoted(new), kind.noun(), sources.file_name(analysis.main));
        let obstacle = module_that_quotes(id, analysis).map(|(module, name)| {
            let module = sources.file_name(module);
            format!("the Python module `{module}` has {} in a string", quoted(name))
        });
        let complaint = match is_taken(analysis, kind, new) {
            true => format!("`{file}` already has the {noun} {name}"),
            false => format!("{name} cannot be the name of this {noun} in `{file}`"),
        };
        let (meanings, errors) = (meanings(analysis), errors(analysis));
        Self { root: analysis.root.clone(), id, meanings, errors, obstacle, complaint }
    }

    fn require_same(self, edited: &mut Workspace, new: &str) -> Result<(), String> {
        self.obstacle.map_or(Ok(()), Err)?;
        let after = edited.analysis(&self.root).map_err(|error| error.to_string())?;
        let has_new_name = |it: &Symbol| it.spans().all(|word| after.sources.text(word) == new);
        let is_same = meanings(&after) == self.meanings
            && after.index().symbols.get(self.id).is_some_and(has_new_name)
            && errors(&after) <= self.errors;
        if is_same { Ok(()) } else { Err(self.complaint) }
    }
}

/// A digest of what each word means. Symbols are numbered in order of first mention, so equal
/// numbers mean that the same words share a name.
fn meanings(analysis: &Analysis) -> u64 {
    let mut digest = DefaultHasher::new();
    analysis.index().marks.iter().for_each(|(mark, id)| (mark.meaning, id).hash(&mut digest));
    digest.finish()
}

fn errors(analysis: &Analysis) -> usize {
    analysis.diagnostics.iter().filter(|it| matches!(it.severity, Severity::Error(_))).count()
}

fn is_taken(analysis: &Analysis, kind: NameKind, name: &str) -> bool {
    let symbols = analysis.index().symbols.values().filter(|symbol| symbol.kind == kind);
    symbols
        .flat_map(|it| &it.declarations)
        .any(|&it| analysis.sources.text(it).eq_ignore_ascii_case(name))
}

/// A module looks a register or a stack up by its name, in code that cannot be changed from here.
/// Gives the module, and the spelling that it has.
fn module_that_quotes(id: SymbolId, analysis: &Analysis) -> Option<(FileId, &str)> {
    let sources = &analysis.sources;
    let spellings =
        BTreeSet::from_iter(analysis.index().symbols[id].spans().map(|it| sources.text(it)));
    let quotes = |module, name| {
        ['"', '\''].iter().any(|it| sources.file_text(module).contains(&format!("{it}{name}{it}")))
    };
    let mut modules =
        sources.files().filter(|&it| sources.path(it).extension() == Some("py".as_ref()));
    modules.find_map(|it| Some((it, *spellings.iter().find(|&&name| quotes(it, name))?)))
}
