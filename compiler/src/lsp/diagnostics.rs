//! Errors and warnings in the protocol's form, and which of them the client has been sent.

use std::rc::Rc;

use indexmap::IndexMap;
use lsp_types::{DiagnosticSeverity, DiagnosticTag, Range};
use rustc_hash::FxHashSet;
use serde_json::{Value, json};

use super::client::Client;
use super::documents::Documents;
use super::places::Place;
use super::reports::Reports;
use crate::diagnostic::{Diagnostic, Severity};
use crate::lang::warnings::{UNREACHABLE_CODE, UNUSED_LABEL, UNUSED_REGISTER, UNUSED_SUBROUTINE};
use crate::workspace::Analysis;

/// A diagnostic, as far as it can be converted before it is known what the client calls each file.
#[derive(PartialEq, Eq)]
pub struct Finding {
    place: Place,
    severity: Severity,
    message: String,
    related: Option<(Place, &'static str)>,
    is_faded: bool,
}

impl Finding {
    pub fn of(diagnostic: &Diagnostic, analysis: &Analysis, client: &Client) -> Self {
        let Diagnostic { severity, message, span, label, related, expected, help, .. } = diagnostic;
        let mut message = message.clone();
        for (heading, line) in [("", label), ("expected: ", expected), ("help: ", help)] {
            message.extend(line.iter().map(|line| format!("\n{heading}{line}")));
        }
        if let Some((other, label)) = related.filter(|_| !client.shows_related_places()) {
            let sources = &analysis.sources;
            let (file, line) = (sources.file_name(other.file), sources.location(other).line);
            message += &format!("\n{file}:{line}: {label}");
        }
        let place = |span| Place::of(analysis, span, client.unit);
        let related = related.filter(|_| client.shows_related_places());
        let idle = [UNREACHABLE_CODE, UNUSED_LABEL, UNUSED_REGISTER, UNUSED_SUBROUTINE];
        Self {
            place: place(*span),
            severity: *severity,
            message,
            related: related.map(|(span, label)| (place(span), label)),
            is_faded: idle.map(Severity::Warning).contains(severity)
                && client.knows_tag(DiagnosticTag::UNNECESSARY),
        }
    }

    /// The protocol's `Diagnostic`.
    pub fn to_json(&self, documents: &Documents) -> Value {
        let severity = match self.severity {
            Severity::Error(_) | Severity::Denied(_) => DiagnosticSeverity::ERROR,
            Severity::Warning(_) => DiagnosticSeverity::WARNING,
            Severity::Note(_) => DiagnosticSeverity::INFORMATION,
        };
        let mut json = diagnostic(self.place.range, severity, &self.message);
        json["code"] = self.severity.code().into();
        if let Some((place, message)) = &self.related
            && let Some(location) = place.location(documents)
        {
            json["relatedInformation"] = json!([{ "location": location, "message": message }]);
        }
        if self.is_faded {
            json["tags"] = json!([DiagnosticTag::UNNECESSARY]);
        }
        json
    }
}

fn diagnostic(range: Range, severity: DiagnosticSeverity, message: &str) -> Value {
    json!({ "range": range, "severity": severity, "source": "vertigo", "message": message })
}

/// What is wrong with one file.
#[derive(PartialEq)]
enum Faults {
    Unreadable(String),
    Found(Vec<Rc<Finding>>),
}

impl Faults {
    fn to_json(&self, documents: &Documents) -> Vec<Value> {
        match self {
            Self::Unreadable(reason) => {
                let message = format!("cannot read this file: {reason}");
                vec![diagnostic(Range::default(), DiagnosticSeverity::ERROR, &message)]
            }
            Self::Found(findings) => findings.iter().map(|it| it.to_json(documents)).collect(),
        }
    }
}

#[derive(Default)]
pub struct Published {
    /// By URI.
    sent: IndexMap<String, Faults>,
    /// The documents whose diagnostics are to be sent even if they are the same.
    awaited: Vec<String>,
}

impl Published {
    pub fn repeat(&mut self, uri: &str) {
        self.awaited.push(uri.to_owned());
    }

    /// Gives the parameters of each notification that brings the client up to date.
    pub fn update(&mut self, reports: &Reports, documents: &Documents) -> Vec<Value> {
        let old = std::mem::replace(&mut self.sent, of_open_documents(reports, documents));
        let changed =
            old.keys().chain(self.sent.keys()).filter(|&it| old.get(it) != self.sent.get(it));
        let mut seen = FxHashSet::default();
        let news = self.awaited.iter().chain(changed).filter(|&uri| seen.insert(uri));
        let params = |uri: &String| {
            let diagnostics = self.sent.get(uri).map(|it| it.to_json(documents));
            let mut params = json!({ "uri": uri, "diagnostics": diagnostics.unwrap_or_default() });
            if let Some(version) = documents.get(uri).and_then(|it| it.version) {
                params["version"] = version.into();
            }
            params
        };
        let news = news.map(params).collect();
        self.awaited.clear();
        news
    }
}

/// What `vertigo check` finds in all the open files at once, by URI. Some of it may be in a library
/// that is not open.
fn of_open_documents(reports: &Reports, documents: &Documents) -> IndexMap<String, Faults> {
    let mut by_file = IndexMap::new();
    // Two programs that bring one library each find its errors.
    let mut seen = FxHashSet::default();
    for finding in reports.cover(documents).into_iter().flat_map(|it| &it.findings) {
        let Place { file, range } = &finding.place;
        if seen.insert((&file.identity, range, finding.message.lines().next())) {
            by_file.entry(&file.identity).or_insert((file, Vec::new())).1.push(finding.clone());
        }
    }
    let found = by_file
        .into_values()
        .filter_map(|(file, findings)| Some((file.uri(documents)?, Faults::Found(findings))));
    let unreadable = documents.all_current().filter_map(|document| {
        let reason = reports.get(&document.identity)?.as_ref().err()?;
        Some((document.uri.clone(), Faults::Unreadable(reason.clone())))
    });
    found.chain(unreadable).collect()
}
