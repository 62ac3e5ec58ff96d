//! Quick fixes: the edits that the diagnostics on some lines carry.

use lsp_types::{
    CodeAction, CodeActionKind, CodeActionOrCommand, CodeActionParams, CodeActionResponse,
    TextEdit, WorkspaceEdit,
};

use super::View;
use crate::diagnostic::{Diagnostic, Fix, Severity};
use crate::lang::allow;
use crate::lsp::diagnostics::convert;

pub fn fixes(view: &View, params: CodeActionParams) -> Option<CodeActionResponse> {
    let is_wanted = |kind| [CodeActionKind::EMPTY, CodeActionKind::QUICKFIX].contains(kind);
    if params.context.only.as_ref().is_some_and(|kinds| !kinds.iter().any(is_wanted)) {
        return Some(Vec::new());
    }
    let (lines, opener) = (view.lines(params.range), view.analysis.root.language.comment_opener);
    let mut actions = Vec::new();
    for diagnostic in view.analysis.diagnostics.iter().filter(|it| lines.covers(it.span)) {
        let silence = match diagnostic.severity {
            Severity::Warning(it) => Some(allow::fix(it, diagnostic.span, opener, view.sources())),
            _ => None,
        };
        for (rank, fix) in diagnostic.fixes.iter().chain(&silence).enumerate() {
            let is_preferred = rank == 0 && !diagnostic.fixes.is_empty();
            actions.extend(action(view, diagnostic, fix, is_preferred));
        }
    }
    Some(actions)
}

fn action(
    view: &View,
    diagnostic: &Diagnostic,
    fix: &Fix,
    is_preferred: bool,
) -> Option<CodeActionOrCommand> {
    let place = view.session.location(&view.analysis, fix.span)?;
    let document = view.session.documents.get(place.uri.as_str());
    let text = fix.text.replace('\n', document.map_or("\n", |it| it.line_ending()));
    let action = CodeAction {
        title: fix.title.clone(),
        kind: Some(CodeActionKind::QUICKFIX),
        diagnostics: Some(vec![convert(diagnostic, &view.analysis, view.session)]),
        edit: Some(WorkspaceEdit::new(
            [(place.uri, vec![TextEdit::new(place.range, text)])].into(),
        )),
        is_preferred: Some(is_preferred),
        ..Default::default()
    };
    Some(action.into())
}
