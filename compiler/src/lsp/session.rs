//! The open documents, and the analyses of their present text.

use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use indexmap::IndexMap;
use lsp_types::notification::{
    DidChangeTextDocument, DidChangeWatchedFiles, DidChangeWorkspaceFolders, DidCloseTextDocument,
    DidOpenTextDocument, DidSaveTextDocument, Notification,
};
use lsp_types::{
    DidChangeTextDocumentParams, DidChangeWorkspaceFoldersParams, DidCloseTextDocumentParams,
    DidOpenTextDocumentParams, Location, PublishDiagnosticsParams, Range, Uri,
};
use serde_json::Value;

use super::capabilities::Client;
use super::diagnostics::{self, Published};
use super::document::Document;
use super::uri::{path_of, uri_of};
use super::{Answer, parse};
use crate::lang::Language;
use crate::links::identity;
use crate::source::{Contents, FileId, Span, Unsaved};
use crate::workspace::{Analysis, Root, Workspace};

pub struct Session {
    pub client: Client,
    /// By their URIs, as the client spells them.
    pub documents: IndexMap<String, Document>,
    /// It holds only the analyses of open documents. Other files can change without notice.
    pub workspace: Workspace,
    /// Freeing these takes a while, so it waits until the client has its diagnostics.
    outdated: Vec<Rc<Analysis>>,
    published: Published,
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
            has_news: false,
        }
    }

    pub fn hear(&mut self, method: &str, params: Value) -> Answer<()> {
        match method {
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
        self.workspace = self.new_workspace(self.unsaved());
        self.has_news = true;
        Ok(())
    }

    fn change(&mut self, params: DidChangeTextDocumentParams) {
        let Some(document) = self.documents.get_mut(params.text_document.uri.as_str()) else {
            return;
        };
        document.version = params.text_document.version;
        params.content_changes.into_iter().for_each(|it| document.change(it, self.client.unit));
        self.published.repeat(&document.uri);
        let path = document.path.clone();
        let outdated = self.workspace.update(Arc::new(self.unsaved()), &path);
        self.outdated.extend(outdated);
        self.has_news = true;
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
        let own = match self.document_at(&identity(&root.path)) {
            Some(_) => self.workspace.analysis(&root).ok()?,
            None => self.new_workspace(self.unsaved()).analysis(&root).ok()?,
        };
        let with_file = |it: Rc<Analysis>| it.file(own.identity(own.main)).map(|file| (it, file));
        let programs = if own.is_library { self.open_roots() } else { Vec::new() };
        let in_program = self.workspace.cover(programs).into_iter().find_map(with_file);
        Some(in_program.unwrap_or((own.clone(), own.main)))
    }

    pub fn document_at(&self, identity: &Path) -> Option<&Document> {
        self.documents.values().find(|document| document.identity == identity)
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
