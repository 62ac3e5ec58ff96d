//! Quick fixes: the edits that the diagnostics on some lines carry.

use lsp_server::ErrorCode;
use lsp_types::{CodeActionKind, Range};
use serde_json::{Value, json};

use super::View;
use crate::diagnostic::{Diagnostic, Fix, Severity};
use crate::lang::allow;
use crate::lsp::client::FixForm;
use crate::lsp::diagnostics::Finding;
use crate::lsp::places::workspace_edit;
use crate::lsp::session::Session;
use crate::lsp::{Answer, Refusal, params};

/// The command that carries a fix, whose one argument is the edit.
pub const APPLY_FIX: &str = "vertigo.applyFix";

/// `only` lists the kinds of action that are wanted, if it lists any.
pub fn fixes(view: &View, range: Range, only: &Value) -> Vec<Value> {
    let is_ours = |kind: &str| kind == CodeActionKind::QUICKFIX.as_str() || kind.is_empty();
    let is_wanted = params::list(only).is_empty() || params::strings(only).any(is_ours);
    let Some(form) = view.session.client.fix_form().filter(|_| is_wanted) else {
        return Vec::new();
    };
    let (lines, opener) = (view.lines(range), view.analysis.root.language.comment_opener);
    let mut actions = Vec::new();
    for diagnostic in view.analysis.diagnostics.iter().filter(|it| lines.covers(it.span)) {
        let silence = match diagnostic.severity {
            Severity::Warning(it) if diagnostic.takes_comment => {
                Some(allow::fix(it, diagnostic.span, opener, view.sources()))
            }
            _ => None,
        };
        for (rank, fix) in diagnostic.fixes.iter().chain(&silence).enumerate() {
            // An editor may make a preferred fix unasked, which only a refused program can afford.
            let is_preferred = rank == 0 && matches!(diagnostic.severity, Severity::Error(_));
            actions.extend(edit(view, fix).map(|edit| match form {
                FixForm::Literal => literal(view, diagnostic, fix, edit, is_preferred),
                FixForm::Command => {
                    json!({ "title": fix.title, "command": APPLY_FIX, "arguments": [edit] })
                }
            }));
        }
    }
    actions
}

fn edit(view: &View, fix: &Fix) -> Option<Value> {
    let (Session { documents, client, .. }, place) = (view.session, view.place(fix.span));
    let document = documents.at(&place.file.identity);
    let text = fix.text.replace('\n', document.map_or("\n", |it| it.line_ending()));
    workspace_edit([(&place, text.as_str())], documents, client)
}

/// The protocol's `CodeAction`.
fn literal(view: &View, of: &Diagnostic, fix: &Fix, edit: Value, is_preferred: bool) -> Value {
    let Session { documents, client, .. } = view.session;
    let mut action = json!({
        "title": fix.title,
        "kind": CodeActionKind::QUICKFIX,
        "diagnostics": [Finding::of(of, &view.analysis, client).to_json(documents)],
        "edit": edit,
    });
    if client.takes_preferred_fixes() {
        action["isPreferred"] = is_preferred.into();
    }
    action
}

pub fn execute(session: &mut Session, params: &Value) -> Answer<()> {
    let (command, edit) = (params::string(params, "command")?, &params["arguments"][0]);
    let was_offered = session.client.fix_form() == Some(FixForm::Command) && command == APPLY_FIX;
    if !was_offered || !edit.is_object() {
        return Err(Refusal(ErrorCode::InvalidParams, "the server offered no such command".into()));
    }
    session.requests.apply_edit(edit);
    Ok(())
}
