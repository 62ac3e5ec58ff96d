//! The open documents, and the analyses of their present text.

use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use indexmap::IndexMap;
use lsp_types::notification::{
    DidChangeTextDocument, DidChangeWatchedFiles, DidChangeWorkspaceFolders, DidCloseTextDocument,
    DidOpenTextDocument, DidSaveTextDocument, Initialized, Notification,
};
use lsp_types::{
    DidChangeTextDocumentParams, DidChangeWorkspaceFoldersParams, DidCloseTextDocumentParams,
    DidOpenTextDocumentParams, Location, PublishDiagnosticsParams, Range, Uri,
};
use serde_json::Value;

use super::capabilities::Client;
use super::diagnostics::{self, Published};
use super::document::Document;
use super::requests::Requests;
use super::uri::{path_of, uri_of};
use super::{Answer, changes, parse};
use crate::lang::Language;
use crate::links::identity;
use crate::source::{Contents, FileId, Span, Unsaved};
use crate::workspace::{Analysis, Root, Workspace};

pub struct Session {
    pub client: Client,
    /// By their URIs, as the client spells them. Of two for one file, the later counts.
    pub documents: IndexMap<String, Document>,
    /// It holds only the analyses of open documents. Other files can change without notice.
    pub workspace: Workspace,
    /// Freeing these takes a while, so it waits until the client has its diagnostics.
    outdated: Vec<Rc<Analysis>>,
    published: Published,
    pub requests: Requests,
    has_news: bool,
}

impl Session {
    pub fn new(params: &Value) -> Self {
        let client = Client::of(params);
        Self {
            workspace: Workspace::new(Arc::new(Unsaved::default()), client.settings.clone()),
            client,
            documents: IndexMap::new(),
            outdated: Vec::new(),
            published: Published::default(),
            requests: Requests::new(&params["capabilities"]),
            has_news: false,
        }
    }

    pub fn hear(&mut self, method: &str, params: Value) -> Answer<()> {
        match method {
            Initialized::METHOD => {
                self.requests.watch();
                return Ok(());
            }
            DidChangeTextDocument::METHOD => {
                self.change(parse(params)?);
                return Ok(());
            }
            DidOpenTextDocument::METHOD => {
                let DidOpenTextDocumentParams { text_document } = parse(params)?;
                self.published.repeat(&text_document.uri);
                self.documents.insert(text_document.uri.to_string(), Document::open(text_document));
            }
            DidCloseTextDocument::METHOD => {
                let DidCloseTextDocumentParams { text_document } = parse(params)?;
                self.published.repeat(&text_document.uri);
                self.documents.shift_remove(text_document.uri.as_str());
            }
            DidChangeWorkspaceFolders::METHOD => {
                let DidChangeWorkspaceFoldersParams { event } = parse(params)?;
                let removed = Vec::from_iter(event.removed.iter().map(|it| path_of(&it.uri)));
                self.client.folders.retain(|folder| !removed.contains(folder));
                self.client.folders.extend(event.added.iter().map(|it| path_of(&it.uri)));
            }
            DidSaveTextDocument::METHOD | DidChangeWatchedFiles::METHOD => {}
            _ => return Ok(()),
        }
        // Any program may now find a file that it lacked, or another one.
        for document in self.documents.values_mut() {
            document.identity = identity(&document.path);
        }
        self.workspace = self.new_workspace(self.unsaved());
        self.has_news = true;
        self.requests.refresh();
        Ok(())
    }

    fn change(&mut self, params: DidChangeTextDocumentParams) {
        let Some(document) = self.documents.get_mut(params.text_document.uri.as_str()) else {
            return;
        };
        document.version = params.text_document.version;
        document.text = changes::apply(&document.text, params.content_changes, self.client.unit);
        self.published.repeat(&document.uri);
        self.read_again(&params.text_document.uri);
        self.has_news = true;
    }

    /// Makes an open document's text that of its file, which may be open under another name too.
    fn read_again(&mut self, uri: &Uri) {
        let path = self.documents[uri.as_str()].path.clone();
        if self.is_overridden(uri) {
            let entry = self.documents.shift_remove_entry(uri.as_str());
            self.documents.extend(entry);
        }
        let outdated = self.workspace.update(Arc::new(self.unsaved()), &path);
        let is_other = |it: &&Document| it.uri != *uri;
        let mut others = self.documents.values().filter(is_other);
        if others.any(|other| outdated.iter().any(|it| it.file(&other.identity).is_some())) {
            self.requests.refresh();
        }
        self.outdated.extend(outdated);
    }

    fn is_overridden(&self, uri: &Uri) -> bool {
        let document = self.documents.get(uri.as_str());
        document.and_then(|it| self.document_at(&it.identity)).is_some_and(|it| it.uri != *uri)
    }

    pub fn changed_diagnostics(&mut self) -> Vec<PublishDiagnosticsParams> {
        if !std::mem::take(&mut self.has_news) {
            return Vec::new();
        }
        let current = diagnostics::of_open_documents(self);
        let version = |uri: &Uri| self.documents.get(uri.as_str()).map(|it| it.version);
        self.published.replace(current, version)
    }

    pub fn tidy(&mut self) {
        self.outdated.clear();
    }

    pub fn unsaved(&self) -> Unsaved {
        let mut files = Unsaved::default();
        for document in self.documents.values() {
            files.set(&document.path, Contents::Text(document.text.as_str().into()));
        }
        files
    }

    pub fn new_workspace(&self, files: Unsaved) -> Workspace {
        Workspace::new(Arc::new(files), self.client.settings.clone())
    }

    /// For one request, which may read files that are not open.
    pub fn scratch_workspace(&self) -> Workspace {
        self.workspace.clone()
    }

    pub fn open_roots(&self) -> Vec<Root> {
        self.documents.values().filter_map(Document::root).collect()
    }

    /// A file that is not open is read from the disk.
    pub fn root_of(&self, uri: &Uri) -> Option<Root> {
        if let Some(document) = self.documents.get(uri.as_str()) {
            return document.root();
        }
        let path = Some(path_of(uri)).filter(|path| path.is_file())?;
        Some(Root { language: Language::of_file(&path)?, path })
    }

    /// The file as a main one or, if it is a library, as a part of an open program.
    pub fn reading_of(&mut self, uri: &Uri) -> Option<(Rc<Analysis>, FileId)> {
        let root = self.root_of(uri)?;
        if self.is_overridden(uri) {
            self.read_again(uri);
        }
        let own = match self.document_at(&identity(&root.path)) {
            Some(_) => self.workspace.analysis(&root).ok()?,
            None => self.scratch_workspace().analysis(&root).ok()?,
        };
        let with_file = |it: Rc<Analysis>| {
            let file = it.file(own.identity(own.main)).filter(|&file| file != it.main)?;
            Some((it, file))
        };
        let programs = if own.may_be_library() { self.open_roots() } else { Vec::new() };
        let in_program = self.workspace.cover(programs).into_iter().find_map(with_file);
        Some(in_program.unwrap_or((own.clone(), own.main)))
    }

    pub fn document_at(&self, identity: &Path) -> Option<&Document> {
        self.documents.values().rfind(|document| document.identity == identity)
    }

    pub fn range(&self, analysis: &Analysis, span: Span) -> Range {
        self.client.unit.range(span, &analysis.sources)
    }

    pub fn location(&self, analysis: &Analysis, span: Span) -> Option<Location> {
        let uri = match self.document_at(analysis.identity(span.file)) {
            Some(document) => document.uri.clone(),
            None => uri_of(analysis.sources.path(span.file))?,
        };
        Some(Location::new(uri, self.range(analysis, span)))
    }
}
