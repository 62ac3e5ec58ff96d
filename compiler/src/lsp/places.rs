//! Parts of files, in a form that outlives their analysis, and edits to them.

use std::path::PathBuf;
use std::rc::Rc;

use indexmap::IndexMap;
use lsp_types::{Range, TextEdit};
use serde_json::{Map, Value, json};

use super::client::Client;
use super::documents::Documents;
use super::positions::Unit;
use super::uri::uri_of;
use crate::source::{FileId, Span};
use crate::workspace::Analysis;

#[derive(PartialEq, Eq)]
pub struct FileName {
    pub identity: PathBuf,
    /// As a program found it.
    pub path: PathBuf,
}

impl FileName {
    pub fn of(analysis: &Analysis, file: FileId) -> Rc<Self> {
        let (identity, path) = (analysis.identity(file), analysis.sources.path(file));
        Rc::new(Self { identity: identity.to_owned(), path: path.to_owned() })
    }

    /// An open file is called what the client calls it.
    pub fn uri(&self, documents: &Documents) -> Option<String> {
        documents.at(&self.identity).map(|it| it.uri.clone()).or_else(|| uri_of(&self.path))
    }
}

#[derive(Clone, PartialEq, Eq)]
pub struct Place {
    pub file: Rc<FileName>,
    pub range: Range,
}

impl Place {
    pub fn of(analysis: &Analysis, span: Span, unit: Unit) -> Self {
        Self { file: FileName::of(analysis, span.file), range: unit.range(span, &analysis.sources) }
    }

    /// The protocol's `Location`.
    pub fn location(&self, documents: &Documents) -> Option<Value> {
        Some(json!({ "uri": self.file.uri(documents)?, "range": self.range }))
    }
}

/// The protocol's `WorkspaceEdit`. Where the client can, it refuses one for a text that has changed.
pub fn workspace_edit<'e>(
    edits: impl IntoIterator<Item = (&'e Place, &'e str)>,
    documents: &Documents,
    client: &Client,
) -> Option<Value> {
    let mut by_file = IndexMap::new();
    for (Place { file, range }, text) in edits {
        let (_, edits) = by_file.entry(&file.identity).or_insert((file, Vec::new()));
        edits.push(TextEdit::new(*range, text.to_owned()));
    }
    let (mut versioned, mut plain) = (Vec::new(), Map::new());
    for (file, edits) in by_file.into_values() {
        let uri = file.uri(documents)?;
        if client.takes_versioned_edits() {
            let version = documents.at(&file.identity).and_then(|it| it.version);
            let document = json!({ "uri": uri, "version": version });
            versioned.push(json!({ "textDocument": document, "edits": edits }));
        } else {
            plain.insert(uri, json!(edits));
        }
    }
    Some(match client.takes_versioned_edits() {
        true => json!({ "documentChanges": versioned }),
        false => json!({ "changes": plain }),
    })
}
