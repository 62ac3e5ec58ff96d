//! A file's declarations, with those of a subroutine under it.

use lsp_types::{
    DocumentSymbol, DocumentSymbolParams, DocumentSymbolResponse, Location, Range,
    SymbolInformation, SymbolKind,
};

use super::View;
use crate::lang::index::{Meaning, NameKind};
use crate::source::Span;

pub fn outline(view: &View, _: DocumentSymbolParams) -> Option<DocumentSymbolResponse> {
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
    Some(if view.session.client.nests_symbols {
        outline.into()
    } else {
        flat(view, outline).into()
    })
}

#[expect(deprecated, reason = "the field `deprecated` has no default")]
fn entry(view: &View, kind: NameKind, name: Span) -> DocumentSymbol {
    let (first, last) = view.analysis.index().extents.get(&name).copied().unwrap_or((name, name));
    DocumentSymbol {
        name: view.sources().text(name).to_owned(),
        detail: Some(kind.noun().to_owned()),
        kind: match kind {
            NameKind::Register => SymbolKind::VARIABLE,
            NameKind::Stack => SymbolKind::ARRAY,
            NameKind::Table => SymbolKind::OBJECT,
            NameKind::Immutable => SymbolKind::CONSTANT,
            NameKind::Subroutine => SymbolKind::FUNCTION,
            NameKind::Label => SymbolKind::KEY,
        },
        tags: None,
        deprecated: None,
        range: Range::new(view.range(first).start, view.range(last).end),
        selection_range: view.range(name),
        children: None,
    }
}

#[expect(deprecated, reason = "the field `deprecated` has no default")]
fn flat(view: &View, outline: Vec<DocumentSymbol>) -> Vec<SymbolInformation> {
    let information = |entry: &DocumentSymbol, container: Option<&String>| SymbolInformation {
        name: entry.name.clone(),
        kind: entry.kind,
        tags: None,
        deprecated: None,
        location: Location::new(view.uri.clone(), entry.range),
        container_name: container.cloned(),
    };
    let mut list = Vec::new();
    for entry in &outline {
        list.push(information(entry, None));
        list.extend(entry.children.iter().flatten().map(|it| information(it, Some(&entry.name))));
    }
    list
}
