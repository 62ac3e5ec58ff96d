//! A client that keeps buffers, and knows files by their names in a sandbox.
//!
//! A test names a place by quoting some text around it, with `‸` for the cursor.

use std::collections::BTreeMap;
use std::fs;
use std::ops::Range;
use std::path::Path;
use std::process::Command;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};
use serde_json::{Value, json};

use super::server::{Refusal, Server};
use super::text::{Encoding, list, number, string};
use crate::support::Sandbox;

pub const MAIN: &str = "main.vtgo";
pub const NOTHING: [&str; 0] = [];

pub struct Editor<'s> {
    pub server: Server,
    pub encoding: Encoding,
    /// The capabilities of the server.
    pub offered: Value,
    /// The URI of the folder in which names are taken to be.
    pub folder: String,
    sandbox: &'s Sandbox,
    buffers: BTreeMap<String, String>,
    version: usize,
}

pub fn escaped(path: &str) -> String {
    const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-');
    utf8_percent_encode(&path.replace('\\', "/"), ESCAPED).to_string()
}

/// Editors pay no heed to the letter case of a drive.
fn decoded(uri: &str) -> String {
    let mut uri = percent_decode_str(uri).decode_utf8_lossy().into_owned();
    if uri.get(9..11) == Some(":/") {
        uri[8..9].make_ascii_lowercase();
    }
    uri
}

pub fn uri_of(path: &Path) -> String {
    format!("file:///{}", escaped(path.to_str().unwrap()).trim_matches('/'))
}

pub fn usual_capabilities() -> Value {
    let kinds = json!({ "valueSet": Vec::from_iter(1..=26) });
    let diagnostics = json!({ "relatedInformation": true, "tagSupport": { "valueSet": [1, 2] } });
    let item = json!({ "documentationFormat": ["markdown"] });
    json!({ "textDocument": {
        "codeAction": { "codeActionLiteralSupport": {}, "isPreferredSupport": true },
        "completion": { "completionItem": item, "completionItemKind": kinds },
        "documentSymbol": { "symbolKind": kinds },
        "hover": { "contentFormat": ["markdown", "plaintext"] },
        "publishDiagnostics": diagnostics,
        "rename": { "prepareSupport": true },
    } })
}

/// Runs `test` with one file open, which is not on the disk.
pub fn with_open<T>(name: &str, text: &str, test: impl FnOnce(&mut Editor) -> T) -> T {
    let sandbox = Sandbox::new();
    let mut editor = Editor::start(&sandbox);
    editor.open(name, text);
    test(&mut editor)
}

impl<'s> Editor<'s> {
    /// With the sandbox as its workspace.
    pub fn start(sandbox: &'s Sandbox) -> Self {
        let root = uri_of(&sandbox.path(""));
        Self::start_with(sandbox, json!({ "rootUri": root, "capabilities": usual_capabilities() }))
    }

    pub fn start_with(sandbox: &'s Sandbox, initialize: Value) -> Self {
        Self::of(&mut sandbox.vertigo(&["lsp", "--stdio"]), sandbox, initialize)
    }

    pub fn of(command: &mut Command, sandbox: &'s Sandbox, initialize: Value) -> Self {
        let mut server = Server::start(command);
        let result = server.request("initialize", initialize).unwrap();
        server.notify("initialized", json!({}));
        let chosen = &result["capabilities"]["positionEncoding"];
        let encoding = Encoding::ALL.into_iter().find(|it| chosen == it.name()).unwrap();
        let folder = uri_of(&sandbox.path(""));
        Self {
            server,
            encoding,
            offered: result["capabilities"].clone(),
            folder,
            sandbox,
            buffers: BTreeMap::new(),
            version: 0,
        }
    }

    /// A name that has a scheme is a URI already.
    pub fn uri(&self, name: &str) -> String {
        if name.contains(':') { name.into() } else { format!("{}/{}", self.folder, escaped(name)) }
    }

    /// An open file must be called exactly what it was opened as.
    pub fn name(&self, uri: &str) -> String {
        if let Some(name) = self.buffers.keys().find(|name| self.uri(name) == uri) {
            return name.clone();
        }
        let [path, folder] = [uri, &self.folder].map(decoded);
        let name = path.strip_prefix(&format!("{folder}/")).unwrap_or(uri);
        assert!(!self.buffers.contains_key(name), "{name} is open, but not as {uri}");
        name.to_owned()
    }

    pub fn text(&self, name: &str) -> String {
        let saved = || fs::read_to_string(self.sandbox.path(name)).expect(name);
        self.buffers.get(name).cloned().unwrap_or_else(saved)
    }

    pub fn open(&mut self, name: &str, text: &str) {
        self.open_as("vertigo", name, text);
    }

    pub fn open_saved(&mut self, name: &str) {
        self.open(name, &self.text(name));
    }

    pub fn open_as(&mut self, language: &str, name: &str, text: &str) {
        self.buffers.insert(name.to_owned(), text.to_owned());
        let item =
            json!({ "uri": self.uri(name), "languageId": language, "version": 0, "text": text });
        self.server.notify("textDocument/didOpen", json!({ "textDocument": item }));
    }

    pub fn close(&mut self, name: &str) {
        self.buffers.remove(name);
        self.server.notify("textDocument/didClose", json!({ "textDocument": self.document(name) }));
    }

    /// Makes the changes one after another, and tells the server in one message.
    pub fn change(&mut self, name: &str, changes: &[(Range<usize>, &str)]) {
        let text = self.buffers.get_mut(name).unwrap();
        let changes = Vec::from_iter(changes.iter().map(|(bytes, new)| {
            let range = self.encoding.range(text, bytes.clone());
            text.replace_range(bytes.clone(), new);
            json!({ "range": range, "text": new })
        }));
        self.send_changes(name, changes.into());
    }

    pub fn replace(&mut self, name: &str, old: &str, new: &str) {
        let start = self.text(name).find(old).unwrap();
        self.change(name, &[(start..start + old.len(), new)]);
    }

    pub fn set_text(&mut self, name: &str, text: &str) {
        self.buffers.insert(name.to_owned(), text.to_owned());
        self.send_changes(name, json!([{ "text": text }]));
    }

    pub fn send_changes(&mut self, name: &str, changes: Value) {
        self.version += 1;
        let document = json!({ "uri": self.uri(name), "version": self.version });
        let params = json!({ "textDocument": document, "contentChanges": changes });
        self.server.notify("textDocument/didChange", params);
    }

    pub fn document(&self, name: &str) -> Value {
        json!({ "uri": self.uri(name) })
    }

    #[track_caller]
    pub fn ask(&mut self, method: &str, name: &str, mut params: Value) -> Result<Value, Refusal> {
        params["textDocument"] = self.document(name);
        self.server.request(&format!("textDocument/{method}"), params)
    }

    #[track_caller]
    pub fn position(&self, name: &str, place: &str) -> Value {
        let text = self.text(name);
        let start = text.find(&place.replace('‸', "")).expect(place);
        self.encoding.position(&text, start + place.find('‸').unwrap())
    }

    #[track_caller]
    pub fn ask_at(&mut self, method: &str, name: &str, place: &str) -> Value {
        let context = json!({ "includeDeclaration": true, "triggerKind": 1 });
        let params = json!({ "position": self.position(name, place), "context": context });
        self.ask(method, name, params).unwrap()
    }

    pub fn whole(&self, name: &str) -> Value {
        let text = self.text(name);
        self.encoding.range(&text, 0..text.len())
    }

    /// A line's number, from 1, and what the range holds.
    pub fn quote(&self, name: &str, range: &Value) -> String {
        let (text, line) = (self.text(name), number(&range["start"]["line"]) + 1);
        format!("{line}:{}", &text[self.encoding.bytes(&text, range)])
    }

    /// The answer to a request for locations, each as `file:line:text`.
    #[track_caller]
    pub fn places(&mut self, method: &str, name: &str, place: &str) -> Vec<String> {
        let locations = self.ask_at(method, name, place);
        let describe = |location: &Value| {
            let name = self.name(&string(&location["uri"]));
            format!("{name}:{}", self.quote(&name, &location["range"]))
        };
        list(&locations).iter().map(describe).collect()
    }

    /// Diagnostics come before the answer to any later request.
    pub fn catch_up(&mut self) {
        self.server.request("$/nothing", json!({})).unwrap_err();
    }

    /// The latest for a file.
    pub fn diagnostics(&mut self, name: &str) -> Vec<Value> {
        self.catch_up();
        let wanted = decoded(&self.uri(name));
        let mut all = self.server.heard.iter().map(|it| &it["params"]);
        let latest = all.rfind(|it| it["uri"].as_str().is_some_and(|uri| decoded(uri) == wanted));
        list(&latest.expect("nothing was published")["diagnostics"]).to_vec()
    }

    /// Each diagnostic as `line:text code`.
    pub fn faults(&mut self, name: &str) -> Vec<String> {
        let diagnostics = self.diagnostics(name);
        let describe =
            |it: &Value| format!("{} {}", self.quote(name, &it["range"]), string(&it["code"]));
        diagnostics.iter().map(describe).collect()
    }

    /// The new text of each file that a workspace edit changes, by name.
    pub fn edited(&self, edit: &Value) -> BTreeMap<String, String> {
        let edited = |(uri, edits): (&String, _)| {
            let name = self.name(uri);
            (name.clone(), self.encoding.edited(&self.text(&name), edits))
        };
        edit["changes"].as_object().unwrap().iter().map(edited).collect()
    }

    /// Gives the files as they would be, or the reason for a refusal.
    #[track_caller]
    pub fn rename(
        &mut self,
        name: &str,
        place: &str,
        new: &str,
    ) -> Result<BTreeMap<String, String>, String> {
        let params = json!({ "position": self.position(name, place), "newName": new });
        self.ask("rename", name, params).map(|edit| self.edited(&edit)).map_err(|it| it.message)
    }

    pub fn formatted(&mut self, name: &str) -> String {
        let params = json!({ "options": { "tabSize": 8, "insertSpaces": false } });
        let edits = self.ask("formatting", name, params).unwrap();
        self.encoding.edited(&self.text(name), &edits)
    }

    /// By the number of the line, from 1.
    pub fn hints(&mut self, name: &str) -> BTreeMap<usize, String> {
        let hints = self.ask("inlayHint", name, json!({ "range": self.whole(name) })).unwrap();
        let text = self.text(name);
        let hint = |hint: &Value| {
            let rest = &text[self.encoding.offset(&text, &hint["position"])..];
            assert!(rest.is_empty() || rest.starts_with(['\r', '\n']), "{hint} is not at an end");
            (number(&hint["position"]["line"]) + 1, string(&hint["label"]))
        };
        list(&hints).iter().map(hint).collect()
    }
}
