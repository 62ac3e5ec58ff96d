//! The files that the editor has open.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use indexmap::IndexMap;
use rustc_hash::FxHashMap;
use serde_json::Value;

use super::uri::path_of;
use super::{Answer, params};
use crate::lang::{LANGUAGES, Language};
use crate::links::identity;
use crate::source::rewrite::lines_with_endings;
use crate::source::{Contents, Unsaved};
use crate::workspace::Root;

pub struct Document {
    pub uri: String,
    pub path: PathBuf,
    pub identity: PathBuf,
    /// A Python module has none, but its text counts all the same.
    language: Option<&'static Language>,
    pub version: Option<i64>,
    pub text: Arc<str>,
}

impl Document {
    /// `item` is the protocol's `TextDocumentItem`.
    pub fn of(item: &Value) -> Answer<Self> {
        let (uri, text) = (params::string(item, "uri")?, params::string(item, "text")?);
        let (path, id) = (path_of(uri), item["languageId"].as_str().unwrap_or_default());
        let by_extension = Language::of_file(&path).filter(|_| path.extension().is_some());
        let by_id = LANGUAGES.iter().find(|it| it.name.eq_ignore_ascii_case(id));
        Ok(Self {
            uri: uri.to_owned(),
            identity: identity(&path),
            language: by_extension.or(by_id).or_else(|| Language::of_file(&path)),
            path,
            version: item["version"].as_i64(),
            text: text.into(),
        })
    }

    pub fn root(&self) -> Option<Root> {
        Some(Root { path: self.path.clone(), language: self.language? })
    }

    /// What a new line should end in.
    pub fn line_ending(&self) -> &str {
        let first = lines_with_endings(&self.text).next().map(|(_, ending)| ending);
        first.filter(|it| !it.is_empty()).unwrap_or("\n")
    }
}

/// One file may be open under several names. Its text is then that of the *current* document.
#[derive(Default)]
pub struct Documents {
    /// In the order in which they were opened.
    by_uri: IndexMap<String, Document>,
    /// The URI of each file's current document, by the file's identity.
    current: FxHashMap<PathBuf, String>,
}

impl Documents {
    pub fn get(&self, uri: &str) -> Option<&Document> {
        self.index_of(uri).map(|index| &self.by_uri[index])
    }

    pub fn get_mut(&mut self, uri: &str) -> Option<&mut Document> {
        self.index_of(uri).map(|index| &mut self.by_uri[index])
    }

    /// A client may spell one path in two ways, as with `c:` and `C%3A`.
    fn index_of(&self, uri: &str) -> Option<usize> {
        self.by_uri.get_index_of(uri).or_else(|| {
            let path = path_of(uri);
            self.by_uri.values().rposition(|it| it.path == path)
        })
    }

    /// The current document of the file with this identity.
    pub fn at(&self, identity: &Path) -> Option<&Document> {
        self.by_uri.get(self.current.get(identity)?)
    }

    pub fn is_current(&self, document: &Document) -> bool {
        self.current.get(&document.identity) == Some(&document.uri)
    }

    pub fn all_current(&self) -> impl Iterator<Item = &Document> {
        self.by_uri.values().filter(|it| self.is_current(it))
    }

    pub fn roots(&self) -> Vec<Root> {
        self.all_current().filter_map(Document::root).collect()
    }

    /// The texts are shared, and not copied.
    pub fn unsaved(&self) -> Unsaved {
        let file = |it: &Document| (it.identity.clone(), Contents::Text(it.text.clone()));
        self.all_current().map(file).collect()
    }

    pub fn open(&mut self, document: Document) {
        self.current.insert(document.identity.clone(), document.uri.clone());
        self.by_uri.insert(document.uri.clone(), document);
    }

    /// Gives the identity of its file.
    pub fn make_current(&mut self, uri: &str) -> Option<PathBuf> {
        let Document { identity, uri, .. } = &self.by_uri[self.index_of(uri)?];
        self.current.insert(identity.clone(), uri.clone());
        Some(identity.clone())
    }

    pub fn close(&mut self, uri: &str) -> Option<Document> {
        let (_, closed) = self.by_uri.shift_remove_index(self.index_of(uri)?)?;
        self.current.retain(|_, uri| *uri != closed.uri);
        if let Some(other) = self.by_uri.values().rfind(|it| it.identity == closed.identity) {
            self.current.entry(other.identity.clone()).or_insert_with(|| other.uri.clone());
        }
        Some(closed)
    }

    /// A path may lead to another file once a link has changed. Gives the identities that this
    /// takes away or brings in.
    pub fn identify_again(&mut self) -> Vec<PathBuf> {
        let mut moved = Vec::new();
        for document in self.by_uri.values_mut() {
            let new = identity(&document.path);
            if new != document.identity {
                moved.extend([std::mem::replace(&mut document.identity, new.clone()), new]);
            }
        }
        if !moved.is_empty() {
            let entry = |it: &Document| (it.identity.clone(), it.uri.clone());
            self.current = self.by_uri.values().map(entry).collect();
        }
        moved
    }
}
