//! Renames a name in every program that shares it, or in none.
//!
//! No list of rules says which new names are safe. The edited programs are checked, and each word
//! must mean what it did.

use std::collections::BTreeSet;

use lsp_types::{
    PrepareRenameResponse, RenameParams, TextDocumentPositionParams, TextEdit, WorkspaceEdit,
};

use super::View;
use super::mentions::Mentions;
use crate::diagnostic::{Severity, quoted};
use crate::lang::index::{Meaning, NameKind, SymbolId};
use crate::source::{Contents, FileId, Span, Unsaved};
use crate::workspace::Analysis;

pub fn prepare(
    view: &View,
    params: TextDocumentPositionParams,
) -> Result<Option<PrepareRenameResponse>, String> {
    Ok(name_at(view, &params)?.map(|(word, _)| PrepareRenameResponse::Range(view.range(word))))
}

pub fn rename(view: &View, params: RenameParams) -> Result<Option<WorkspaceEdit>, String> {
    let Some((word, id)) = name_at(view, &params.text_document_position)? else { return Ok(None) };
    let kind = view.analysis.index().symbols[id].kind;
    let sigil = if kind == NameKind::Immutable { "+" } else { "" };
    let new = params.new_name.trim();
    let (old, new) = (view.sources().text(word), new.strip_prefix(sigil).unwrap_or(new));

    let mentions = Mentions::of(view, id);
    if !mentions.places.values().any(|mention| mention.declares) {
        return Err(format!("{} is not declared, so it cannot be renamed", quoted(old)));
    }
    let mut edited = view.session.new_workspace(edited_files(view, &mentions, new));
    for (before, id) in &mentions.symbols {
        if let Some((module, name)) = module_that_quotes(*id, before) {
            let module = before.sources.file_name(module);
            return Err(format!("the Python module `{module}` has {} in a string", quoted(name)));
        }
        let after = edited.analysis(&before.root).map_err(|error| error.to_string())?;
        if !means_the_same(before, &after, *id, new) {
            let (name, noun, file) =
                (quoted(new), kind.noun(), before.sources.file_name(before.main));
            return Err(match is_taken(before, kind, new) {
                true => format!("`{file}` already has the {noun} {name}"),
                false => format!("{name} cannot be the name of this {noun} in `{file}`"),
            });
        }
    }

    let mut edit = WorkspaceEdit::default();
    for mention in mentions.places.values() {
        let place = view.session.location(&mention.analysis, mention.span);
        let place = place.ok_or("a file that has the name has no URI")?;
        let edits = edit.changes.get_or_insert_default().entry(place.uri).or_default();
        edits.push(TextEdit::new(place.range, new.to_owned()));
    }
    Ok(Some(edit))
}

fn name_at(
    view: &View,
    params: &TextDocumentPositionParams,
) -> Result<Option<(Span, SymbolId)>, String> {
    let Some((mark, id)) = view.word_at(params.position) else { return Ok(None) };
    match mark.meaning {
        Meaning::BuiltInRegister(_) | Meaning::Constant => {
            Err(format!("{} is built in", quoted(view.sources().text(mark.span))))
        }
        _ => Ok(id.map(|id| (mark.span, id))),
    }
}

fn edited_files(view: &View, mentions: &Mentions, new: &str) -> Unsaved {
    let mut files = view.session.unsaved();
    let places = Vec::from_iter(&mentions.places);
    for in_file in places.chunk_by(|((one, _), _), ((other, _), _)| one == other) {
        let ((path, _), first) = in_file[0];
        let old = first.analysis.sources.file_text(first.span.file);
        let (mut text, mut copied) = (String::new(), 0);
        for (_, mention) in in_file {
            text.extend([&old[copied..mention.span.range().start], new]);
            copied = mention.span.range().end;
        }
        files.set(path, Contents::Text((text + &old[copied..]).into()));
    }
    files
}

/// Symbols are numbered in order of first mention, so equal numbers mean that the same words share
/// a name.
fn means_the_same(before: &Analysis, after: &Analysis, renamed: SymbolId, new: &str) -> bool {
    fn meanings(analysis: &Analysis) -> impl Iterator<Item = (Meaning, Option<SymbolId>)> {
        analysis.index().marks.iter().map(|&(mark, id)| (mark.meaning, id))
    }
    let errors = |analysis: &Analysis| {
        analysis.diagnostics.iter().filter(|it| matches!(it.severity, Severity::Error(_))).count()
    };
    meanings(before).eq(meanings(after))
        && after.index().symbols[renamed].spans().all(|word| after.sources.text(word) == new)
        && errors(after) <= errors(before)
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
