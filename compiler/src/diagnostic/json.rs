//! Diagnostics for editors: one JSON object a line. `docs/command-line.md` lists the fields.

use serde_json::{Value, json};

use super::render::{Place, plain_text};
use super::{Diagnostic, Diagnostics, Severity};
use crate::source::{Sources, Span};

pub fn to_json(diagnostics: Diagnostics, sources: &Sources) -> String {
    diagnostics.into_kept().iter().map(|it| format!("{}\n", object(it, sources))).collect()
}

/// An error or a warning that is about no place in a program.
pub fn sentence_to_json(severity: &str, sentence: &str) -> String {
    let rendered = format!("{severity}: {sentence}");
    format!("{}\n", json!({ "severity": severity, "message": sentence, "rendered": rendered }))
}

fn object(diagnostic: &Diagnostic, sources: &Sources) -> Value {
    let Diagnostic { severity, message, span, label, related, expected, help, .. } = diagnostic;
    let level = match severity {
        Severity::Error(_) | Severity::Denied(_) => "error",
        Severity::Warning(_) => "warning",
        Severity::Note(_) => "note",
    };
    let mut object = mark(*span, label.as_deref(), sources);
    for (field, value) in [
        ("severity", json!(level)),
        ("code", json!(severity.code())),
        ("message", json!(message)),
        ("expected", json!(expected)),
        ("help", json!(help)),
        ("related", json!(related.map(|(span, label)| mark(span, Some(label), sources)))),
        ("rendered", json!(plain_text(diagnostic, sources))),
    ] {
        object[field] = value;
    }
    object
}

fn mark(span: Span, label: Option<&str>, sources: &Sources) -> Value {
    let place = Place::of(span, sources);
    json!({
        "file": place.file,
        "line": place.line,
        "column": place.column(),
        "end_column": place.column() + sources.text(span).chars().count(),
        "label": label,
    })
}
