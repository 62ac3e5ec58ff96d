//! The edits of `vertigo fmt`. Unlike that command, this tidies a file with syntax errors too, as far
//! as it is certain, since a file in an editor is mostly unfinished.

use lsp_types::TextEdit;

use super::View;
use crate::source::Location;
use crate::source::rewrite::safe_changes;
use crate::workspace::Formatting;

pub fn format(view: &View) -> Option<Vec<TextEdit>> {
    let session = view.session;
    let open = session.documents.roots().into_iter().map(|root| root.path).collect();
    let (root, mut workspace) = (session.root_of(view.uri)?, session.scratch_workspace());
    let readers = workspace.readers(vec![root.clone()], open);
    let Formatting { analysis, file, changes } = workspace.format(&root, &readers).ok()?;
    let sources = &analysis.sources;
    let text = session.documents.get(view.uri).map_or(sources.file_text(file), |it| &it.text);
    let edit = |(line, new)| {
        let line = sources.line_span(Location { file, line });
        TextEdit::new(session.client.unit.range(line, sources), new)
    };
    Some(safe_changes(text, changes?).into_iter().map(edit).collect())
}
