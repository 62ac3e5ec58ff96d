//! The server's own requests. Nothing depends on how the client answers them.

use lsp_server::Request;
use lsp_types::notification::{DidChangeWatchedFiles, Notification as _};
use lsp_types::request::{
    ApplyWorkspaceEdit, InlayHintRefreshRequest, RegisterCapability, Request as _,
    SemanticTokensRefresh,
};
use serde_json::{Value, json};

use super::client::Client;

pub struct Requests {
    offers_to_watch: bool,
    /// The requests to refresh that the client takes.
    refreshes: Vec<&'static str>,
    waiting: Vec<Request>,
    last_id: i32,
}

impl Requests {
    pub fn new(client: &Client) -> Self {
        let refreshes = [
            ("inlayHint", InlayHintRefreshRequest::METHOD),
            ("semanticTokens", SemanticTokensRefresh::METHOD),
        ];
        let taken = refreshes.into_iter().filter(|(feature, _)| client.refreshes(feature));
        Self {
            offers_to_watch: client.watches_files(),
            refreshes: taken.map(|(_, method)| method).collect(),
            waiting: Vec::new(),
            last_id: 0,
        }
    }

    /// Asks to be told when a library or a module changes outside the editor.
    pub fn watch(&mut self) {
        let registration = json!({
            "id": "watch",
            "method": DidChangeWatchedFiles::METHOD,
            "registerOptions": { "watchers": [{ "globPattern": "**/*.{vtgo,py}" }] },
        });
        if std::mem::take(&mut self.offers_to_watch) {
            self.ask(RegisterCapability::METHOD, json!({ "registrations": [registration] }));
        }
    }

    /// By itself, a client asks for a file's hints and colours again only when that file is edited.
    pub fn refresh(&mut self) {
        for method in self.refreshes.clone() {
            if self.waiting.iter().all(|request| request.method != method) {
                self.ask(method, Value::Null);
            }
        }
    }

    pub fn apply_edit(&mut self, edit: &Value) {
        self.ask(ApplyWorkspaceEdit::METHOD, json!({ "edit": edit }));
    }

    pub fn take_waiting(&mut self) -> Vec<Request> {
        std::mem::take(&mut self.waiting)
    }

    fn ask(&mut self, method: &str, params: Value) {
        self.last_id += 1;
        self.waiting.push(Request::new(self.last_id.into(), method.to_owned(), params));
    }
}
