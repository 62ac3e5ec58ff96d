//! A file's declarations, with those of a subroutine under it.

use lsp_types::{DocumentSymbol, Range, SymbolKind};
use serde_json::{Value, json};

use super::View;
use crate::lang::index::{Meaning, NameKind};
use crate::source::Span;

pub fn outline(view: &View) -> Option<Value> {
    let index = view.analysis.index();
    let mut outline: Vec<DocumentSymbol> = Vec::new();
    for &(mark, id) in index.marks_in(view.file) {
        let Meaning::Declaration(kind) = mark.meaning else { continue };
        // A second `NEW` of a stack only empties it.
        let declarations = &index.symbols[id?].declarations;
        if declarations[declarations.partition_point(|it| it.file < view.file)] != mark.span {
            continue;
        }
        let entry = entry(view, kind, mark.span);
        match outline.last_mut().filter(|last| last.range.end > entry.range.start) {
            Some(subroutine) => subroutine.children.get_or_insert_default().push(entry),
            None => outline.push(entry),
        }
    }
    Some(if view.session.client.nests_symbols() { json!(outline) } else { flat(view, &outline) })
}

#[expect(deprecated, reason = "the field `deprecated` has no default")]
fn entry(view: &View, kind: NameKind, name: Span) -> DocumentSymbol {
    let (first, last) = view.analysis.index().extents.get(&name).copied().unwrap_or((name, name));
    DocumentSymbol {
        name: view.sources().text(name).to_owned(),
        detail: Some(kind.noun().to_owned()),
        kind: icon(kind, view),
        tags: None,
        deprecated: None,
        range: Range::new(view.range(first).start, view.range(last).end),
        selection_range: view.range(name),
        children: None,
    }
}

fn icon(kind: NameKind, view: &View) -> SymbolKind {
    let (best, older) = match kind {
        NameKind::Register => (SymbolKind::VARIABLE, SymbolKind::VARIABLE),
        NameKind::Stack => (SymbolKind::ARRAY, SymbolKind::VARIABLE),
        NameKind::Table => (SymbolKind::OBJECT, SymbolKind::VARIABLE),
        NameKind::Immutable => (SymbolKind::CONSTANT, SymbolKind::VARIABLE),
        NameKind::Subroutine => (SymbolKind::FUNCTION, SymbolKind::METHOD),
        NameKind::Label => (SymbolKind::KEY, SymbolKind::FIELD),
    };
    if view.session.client.knows_symbol_kind(best) { best } else { older }
}

/// A list of the protocol's `SymbolInformation`.
fn flat(view: &View, outline: &[DocumentSymbol]) -> Value {
    let information = |entry: &DocumentSymbol| {
        let location = json!({ "uri": view.uri, "range": entry.range });
        json!({ "name": entry.name, "kind": entry.kind, "location": location })
    };
    let mut list = Vec::new();
    for entry in outline {
        list.push(information(entry));
        for mut child in entry.children.iter().flatten().map(information) {
            child["containerName"] = entry.name.as_str().into();
            list.push(child);
        }
    }
    list.into()
}
