//! Inlay hints: the current stack, at the end of each line.

use lsp_types::{InlayHint, InlayHintKind, Range};

use super::View;

pub fn hints(view: &View, range: Range) -> Vec<InlayHint> {
    let lines = view.lines(range);
    let hint = |(location, label): &(_, String)| {
        let end = Some(view.sources().line_span(*location).end()).filter(|&it| lines.covers(it))?;
        Some(InlayHint {
            position: view.range(end).end,
            label: label.clone().into(),
            kind: Some(InlayHintKind::TYPE),
            text_edits: None,
            tooltip: None,
            padding_left: Some(true),
            padding_right: None,
            data: None,
        })
    };
    view.analysis.stack_hints().iter().filter_map(hint).collect()
}
