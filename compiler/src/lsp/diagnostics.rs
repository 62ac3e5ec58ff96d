//! Errors and warnings in the protocol's form, and which of them the client has been sent.

use indexmap::IndexMap;
use lsp_types::{
    DiagnosticRelatedInformation, DiagnosticSeverity, DiagnosticTag, NumberOrString,
    PublishDiagnosticsParams, Uri,
};
use rustc_hash::FxHashSet;

use super::session::Session;
use crate::diagnostic::{Diagnostic, Severity};
use crate::lang::warnings::{UNREACHABLE_CODE, UNUSED_LABEL, UNUSED_REGISTER, UNUSED_SUBROUTINE};
use crate::workspace::Analysis;

type ByFile = IndexMap<Uri, Vec<lsp_types::Diagnostic>>;

#[derive(Default)]
pub struct Published {
    sent: ByFile,
    /// The documents whose diagnostics are to be sent even if they are the same.
    awaited: Vec<Uri>,
}

impl Published {
    pub fn repeat(&mut self, uri: &Uri) {
        self.awaited.push(uri.clone());
    }

    /// Gives what the client must be told.
    pub fn replace(
        &mut self,
        current: ByFile,
        version: impl Fn(&Uri) -> Option<i32>,
    ) -> Vec<PublishDiagnosticsParams> {
        let old = std::mem::replace(&mut self.sent, current);
        let changed =
            old.keys().chain(self.sent.keys()).filter(|&it| old.get(it) != self.sent.get(it));
        let mut seen = FxHashSet::default();
        let news = self.awaited.iter().chain(changed).filter(|uri| seen.insert(uri.as_str()));
        let params = |uri: &Uri| {
            let diagnostics = self.sent.get(uri).cloned().unwrap_or_default();
            PublishDiagnosticsParams::new(uri.clone(), diagnostics, version(uri))
        };
        let news = news.map(params).collect();
        self.awaited.clear();
        news
    }
}

/// Those that `vertigo check` gives for all the open files at once. Some may be in a library that
/// is not open.
pub fn of_open_documents(session: &mut Session) -> ByFile {
    let mut by_file = ByFile::new();
    for document in session.documents.values() {
        if let Some(Err(error)) = document.root().map(|root| session.workspace.analysis(&root)) {
            let message = format!("cannot read this file: {error}");
            let error = lsp_types::Diagnostic::new_simple(Default::default(), message);
            let severity = Some(DiagnosticSeverity::ERROR);
            by_file.insert(document.uri.clone(), vec![lsp_types::Diagnostic { severity, ..error }]);
        }
    }
    // Two programs that bring one library each find its errors.
    let mut seen = FxHashSet::default();
    for analysis in &session.workspace.cover(session.open_roots()) {
        for diagnostic in &analysis.diagnostics {
            let Diagnostic { span, message, .. } = diagnostic;
            if seen.insert((analysis.identity(span.file).to_owned(), span.range(), message.clone()))
                && let Some(place) = session.location(analysis, *span)
            {
                by_file.entry(place.uri).or_default().push(convert(diagnostic, analysis, session));
            }
        }
    }
    by_file
}

pub fn convert(
    diagnostic: &Diagnostic,
    analysis: &Analysis,
    session: &Session,
) -> lsp_types::Diagnostic {
    let Diagnostic { severity, message, span, label, related, expected, help, .. } = diagnostic;
    let mut message = message.clone();
    for (heading, line) in [("", label), ("expected: ", expected), ("help: ", help)] {
        message.extend(line.iter().map(|line| format!("\n{heading}{line}")));
    }
    let related = related.and_then(|(span, message)| {
        let location = session.location(analysis, span)?;
        Some(vec![DiagnosticRelatedInformation { location, message: message.to_owned() }])
    });
    let idle = [UNREACHABLE_CODE, UNUSED_LABEL, UNUSED_REGISTER, UNUSED_SUBROUTINE];
    let is_idle = idle.map(Severity::Warning).contains(severity);
    lsp_types::Diagnostic {
        range: session.range(analysis, *span),
        severity: Some(match severity {
            Severity::Error(_) | Severity::Denied(_) => DiagnosticSeverity::ERROR,
            Severity::Warning(_) => DiagnosticSeverity::WARNING,
            Severity::Note(_) => DiagnosticSeverity::INFORMATION,
        }),
        code: Some(NumberOrString::String(severity.code().to_owned())),
        source: Some("vertigo".to_owned()),
        message,
        related_information: related,
        tags: is_idle.then(|| vec![DiagnosticTag::UNNECESSARY]),
        ..Default::default()
    }
}
