//! From a name to its declarations and its uses. Each answer is a list of the protocol's `Location`.

use lsp_types::{DocumentHighlight, Position};
use serde_json::Value;

use super::View;
use super::mentions::{Mention, Mentions};
use crate::lang::index::{Meaning, SymbolId};
use crate::source::Span;

pub fn definition(view: &View, position: Position) -> Option<Vec<Value>> {
    let (mark, id) = view.word_at(position)?;
    let location = |span| view.place(span).location(&view.session.documents);
    if let Meaning::File(file) = mark.meaning {
        return Some(vec![location(Span::new(file, 0..0))?]);
    }
    let locations = match &view.analysis.index().symbols[id?].declarations[..] {
        // A library may leave the declaration to its programs.
        [] => everywhere(view, id?, |mention| mention.declares),
        declarations => declarations.iter().copied().filter_map(location).collect(),
    };
    (!locations.is_empty()).then_some(locations)
}

pub fn references(view: &View, position: Position, with_declarations: bool) -> Option<Vec<Value>> {
    let (_, id) = view.word_at(position)?;
    Some(everywhere(view, id?, |it| with_declarations || !it.declares))
}

pub fn highlights(view: &View, position: Position) -> Option<Vec<DocumentHighlight>> {
    let (_, id) = view.word_at(position)?;
    let spans = view.analysis.index().symbols[id?].spans().filter(|it| it.file == view.file);
    Some(spans.map(|span| DocumentHighlight { range: view.range(span), kind: None }).collect())
}

fn everywhere(view: &View, id: SymbolId, is_wanted: impl Fn(&Mention) -> bool) -> Vec<Value> {
    let mentions = Mentions::of(view, id, |_, _| ()).mentions.into_iter().filter(is_wanted);
    mentions.filter_map(|it| it.place.location(&view.session.documents)).collect()
}
