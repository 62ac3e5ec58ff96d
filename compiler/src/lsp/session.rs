//! Keeps what is known of the open documents up to date with what the client says.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use lsp_types::notification::{
    DidChangeTextDocument, DidChangeWatchedFiles, DidChangeWorkspaceFolders, DidCloseTextDocument,
    DidOpenTextDocument, DidSaveTextDocument, Initialized, Notification,
};
use serde_json::Value;

use super::client::Client;
use super::diagnostics::Published;
use super::documents::{Document, Documents};
use super::reports::Reports;
use super::requests::Requests;
use super::uri::path_of;
use super::{Answer, changes, params};
use crate::lang::{Language, Scrutiny};
use crate::links::identity;
use crate::source::{Disk, FileId, Files};
use crate::workspace::{Analysis, Inputs, Root, Survey, Workspace};

pub struct Session {
    pub client: Client,
    pub documents: Documents,
    pub requests: Requests,
    /// It holds only analyses of open documents. Other files can change without notice.
    workspace: Workspace,
    /// Freeing these takes a while, so it waits until the client has its diagnostics.
    outdated: Vec<Rc<Analysis>>,
    reports: Reports,
    published: Published,
    has_news: bool,
}

impl Session {
    pub fn new(params: &Value) -> Self {
        let client = Client::of(params);
        Self {
            workspace: Workspace::new(Arc::new(Disk), client.settings.clone(), Scrutiny::Mistakes),
            requests: Requests::new(&client),
            client,
            documents: Documents::default(),
            outdated: Vec::new(),
            reports: Reports::default(),
            published: Published::default(),
            has_news: false,
        }
    }

    pub fn hear(&mut self, method: &str, params: &Value) -> Answer<()> {
        match method {
            Initialized::METHOD => self.requests.watch(),
            DidChangeTextDocument::METHOD => self.change(params)?,
            DidOpenTextDocument::METHOD => {
                let document = Document::of(&params["textDocument"])?;
                let opened = [document.identity.clone()];
                self.published.repeat(&document.uri);
                self.documents.open(document);
                self.look_at_files(&opened);
            }
            DidCloseTextDocument::METHOD => {
                if let Some(closed) = self.documents.close(params::document(params)?) {
                    self.published.repeat(&closed.uri);
                    self.look_at_files(&[closed.identity]);
                }
            }
            DidSaveTextDocument::METHOD | DidChangeWatchedFiles::METHOD => {
                let moved = self.documents.identify_again();
                self.look_at_files(&moved);
            }
            DidChangeWorkspaceFolders::METHOD => {
                let folders = |key| {
                    let listed = params::list(&params["event"][key]).iter();
                    Vec::from_iter(listed.filter_map(|it| it["uri"].as_str()).map(path_of))
                };
                let removed = folders("removed");
                self.client.folders.retain(|folder| !removed.contains(folder));
                self.client.folders.extend(folders("added"));
            }
            _ => {}
        }
        Ok(())
    }

    fn change(&mut self, params: &Value) -> Answer<()> {
        let uri = params::document(params)?;
        let Some(document) = self.documents.get_mut(uri) else { return Ok(()) };
        let changes = params::list(&params["contentChanges"]);
        document.text = changes::apply(&document.text, changes, self.client.unit)?.into();
        document.version = params["textDocument"]["version"].as_i64();
        self.published.repeat(&document.uri);
        self.read_again(uri);
        Ok(())
    }

    /// Makes an open document's text that of its file, which may be open under another name too.
    fn read_again(&mut self, uri: &str) {
        if let Some(edited) = self.documents.make_current(uri) {
            let files = Arc::new(self.documents.unsaved());
            self.forget(files, |inputs| inputs.include(&edited), &edited);
        }
    }

    /// Forgets what was known of the `replaced` files as main ones, and of each program that would
    /// now find a file that it lacked, or another text.
    fn look_at_files(&mut self, replaced: &[PathBuf]) {
        let files = Arc::new(self.documents.unsaved());
        let mut survey = Survey::new(files.clone());
        let is_outdated =
            |it: &Inputs| replaced.iter().any(|file| file == it.main()) || !survey.agrees_with(it);
        self.forget(files, is_outdated, replaced.first().map_or(Path::new(""), PathBuf::as_path));
    }

    fn forget(
        &mut self,
        files: Arc<dyn Files>,
        mut is_outdated: impl FnMut(&Inputs) -> bool,
        edited: &Path,
    ) {
        self.outdated.extend(self.workspace.update(files, &mut is_outdated));
        if self.reports.forget(is_outdated, edited, &self.documents) {
            self.requests.refresh();
        }
        self.has_news = true;
    }

    fn check_documents(&mut self) {
        if self.reports.complete(&self.documents, &mut self.workspace, &self.client) {
            self.requests.refresh();
        }
    }

    /// The parameters of a notification for each file whose diagnostics the client lacks.
    pub fn changed_diagnostics(&mut self) -> Vec<Value> {
        if !std::mem::take(&mut self.has_news) {
            return Vec::new();
        }
        self.check_documents();
        self.published.update(&self.reports, &self.documents)
    }

    pub fn tidy(&mut self) {
        self.outdated.clear();
    }

    /// For one request, which may read files that are not open.
    pub fn scratch_workspace(&self) -> Workspace {
        self.workspace.scratch_copy()
    }

    /// A file that is not open is read from the disk.
    pub fn root_of(&self, uri: &str) -> Option<Root> {
        if let Some(document) = self.documents.get(uri) {
            return document.root();
        }
        let path = Some(path_of(uri)).filter(|path| path.is_file())?;
        Some(Root { language: Language::of_file(&path)?, path })
    }

    /// The file as a main one or, if it is a library, as a part of an open program.
    pub fn reading_of(&mut self, uri: &str) -> Option<(Rc<Analysis>, FileId)> {
        let root = self.root_of(uri)?;
        if self.documents.get(uri).is_some_and(|it| !self.documents.is_current(it)) {
            self.read_again(uri);
            self.check_documents();
        }
        let identity = identity(&root.path);
        // A file that is not open has no report, and is read without being kept.
        let (closed, may_be_library) = match self.reports.get(&identity) {
            Some(report) => (None, report.as_ref().ok()?.may_be_library),
            None => {
                let (files, settings) = (self.workspace.files(), &self.client.settings);
                let own = Analysis::of(&root, settings, Scrutiny::Mistakes, files).ok()?;
                let may_be_library = own.may_be_library();
                (Some(Rc::new(own)), may_be_library)
            }
        };
        let readers = if may_be_library { self.reports.cover(&self.documents) } else { Vec::new() };
        if let Some(reader) = readers.iter().find(|it| it.files[1..].contains(&identity))
            && let Ok(program) = self.workspace.analysis(&reader.root)
            && let Some(file) = program.file(&identity)
        {
            return Some((program, file));
        }
        let own = closed.or_else(|| self.workspace.analysis(&root).ok())?;
        Some((own.clone(), own.main))
    }
}
