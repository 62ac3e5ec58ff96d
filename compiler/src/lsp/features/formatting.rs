//! The edits of `vertigo fmt`. Unlike that command, this tidies a file with syntax errors too, as far
//! as it is certain, since a file in an editor is mostly unfinished.

use lsp_types::{DocumentFormattingParams, TextEdit};

use super::View;
use crate::source::Location;
use crate::source::rewrite::safe_changes;
use crate::workspace::Formatting;

pub fn format(view: &View, _: DocumentFormattingParams) -> Option<Vec<TextEdit>> {
    let session = view.session;
    let open = Vec::from_iter(session.open_roots().into_iter().map(|root| root.path));
    let mut workspace = session.scratch_workspace();
    let Formatting { analysis, file, changes } =
        workspace.format(&session.root_of(&view.uri)?, &open).ok()?;
    let document = session.documents.get(view.uri.as_str());
    let text = document.map_or(analysis.sources.file_text(file), |it| &it.text);
    let edit = |(line, new)| {
        TextEdit::new(
            session.range(&analysis, analysis.sources.line_span(Location { file, line })),
            new,
        )
    };
    Some(safe_changes(text, changes?).into_iter().map(edit).collect())
}
