//! From a name to its declarations and its uses.

use lsp_types::{
    DocumentHighlight, DocumentHighlightParams, GotoDefinitionParams, GotoDefinitionResponse,
    Location, ReferenceParams,
};

use super::View;
use super::mentions::{Mention, Mentions};
use crate::lang::index::{Meaning, SymbolId};
use crate::source::Span;

pub fn definition(view: &View, params: GotoDefinitionParams) -> Option<GotoDefinitionResponse> {
    let (mark, id) = view.word_at(params.text_document_position_params.position)?;
    let location = |span| view.session.location(&view.analysis, span);
    if let Meaning::File(file) = mark.meaning {
        return Some(vec![location(Span::new(file, 0..0))?].into());
    }
    let locations = match &view.analysis.index().symbols[id?].declarations[..] {
        // A library may leave the declaration to its programs.
        [] => everywhere(view, id?, |mention| mention.declares),
        declarations => declarations.iter().copied().filter_map(location).collect(),
    };
    (!locations.is_empty()).then(|| locations.into())
}

pub fn references(view: &View, params: ReferenceParams) -> Option<Vec<Location>> {
    let (_, id) = view.word_at(params.text_document_position.position)?;
    Some(everywhere(view, id?, |it| params.context.include_declaration || !it.declares))
}

pub fn highlights(view: &View, params: DocumentHighlightParams) -> Option<Vec<DocumentHighlight>> {
    let (_, id) = view.word_at(params.text_document_position_params.position)?;
    let spans = view.analysis.index().symbols[id?].spans().filter(|it| it.file == view.file);
    Some(spans.map(|span| DocumentHighlight { range: view.range(span), kind: None }).collect())
}

fn everywhere(view: &View, id: SymbolId, is_wanted: impl Fn(&Mention) -> bool) -> Vec<Location> {
    let mentions = Mentions::of(view, id).places.into_values().filter(is_wanted);
    mentions.filter_map(|it| view.session.location(&it.analysis, it.span)).collect()
}
