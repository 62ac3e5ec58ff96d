//! What is remembered of each open document between one check of it and the next.
//!
//! A *report* is far smaller than the analysis that it comes from, so every document can have one.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::client::Client;
use super::diagnostics::Finding;
use super::documents::Documents;
use crate::workspace::{Analysis, Inputs, Root, Workspace, cover};

pub struct Report {
    pub root: Root,
    is_library: bool,
    pub may_be_library: bool,
    /// The identity of each file that was read, with the document's own first.
    pub files: Vec<PathBuf>,
    pub findings: Vec<Rc<Finding>>,
    inputs: Rc<Inputs>,
}

impl Report {
    fn of(analysis: &Analysis, client: &Client) -> Self {
        let finding = |diagnostic| Rc::new(Finding::of(diagnostic, analysis, client));
        Self {
            root: analysis.root.clone(),
            is_library: analysis.is_library,
            may_be_library: analysis.may_be_library(),
            files: analysis.identities().cloned().collect(),
            findings: analysis.diagnostics.iter().map(finding).collect(),
            inputs: analysis.inputs.clone(),
        }
    }

    /// Whether it bears on the hints and colours of an open file, other than the one `edited`.
    fn bears_on_another(&self, edited: &Path, documents: &Documents) -> bool {
        self.files.iter().any(|file| file != edited && documents.at(file).is_some())
    }
}

/// By the identity of the document's file. One whose text cannot be loaded has the reason instead.
#[derive(Default)]
pub struct Reports(FxHashMap<PathBuf, Result<Report, String>>);

impl Reports {
    pub fn get(&self, identity: &Path) -> Option<&Result<Report, String>> {
        self.0.get(identity)
    }

    /// Drops the reports that are outdated. Gives whether one bore on a file besides `edited`.
    pub fn forget(
        &mut self,
        mut is_outdated: impl FnMut(&Inputs) -> bool,
        edited: &Path,
        documents: &Documents,
    ) -> bool {
        let mut bore_on_another = false;
        self.0.retain(|identity, report| match report {
            Ok(report) if is_outdated(&report.inputs) => {
                bore_on_another |= report.bears_on_another(edited, documents);
                false
            }
            Ok(_) => true,
            Err(_) => identity != edited && documents.at(identity).is_some(),
        });
        bore_on_another
    }

    /// Checks each document that lacks a report. Gives whether one of them brings an open file.
    pub fn complete(
        &mut self,
        documents: &Documents,
        workspace: &mut Workspace,
        client: &Client,
    ) -> bool {
        let mut bears_on_another = false;
        for document in documents.all_current() {
            let identity = &document.identity;
            if !self.0.contains_key(identity)
                && let Some(root) = document.root()
            {
                let report = workspace.analysis(&root).map(|it| Report::of(&it, client));
                bears_on_another |=
                    report.as_ref().is_ok_and(|it| it.bears_on_another(identity, documents));
                self.0.insert(identity.clone(), report.map_err(|error| error.to_string()));
            }
        }
        bears_on_another
    }

    /// Those of the open programs, and then those of the open libraries that none of them brings.
    pub fn cover(&self, documents: &Documents) -> Vec<&Report> {
        let reports = documents.all_current().filter_map(|document| {
            let report = self.0.get(&document.identity)?.as_ref().ok()?;
            Some((report.is_library.then(|| document.identity.clone()), report))
        });
        let mut chosen = Vec::new();
        cover(reports, |report| {
            chosen.push(report);
            report.files.clone()
        });
        chosen
    }
}
