//! A file that the editor has open.

use std::path::PathBuf;

use lsp_types::{TextDocumentItem, Uri};

use super::uri::path_of;
use crate::lang::{LANGUAGES, Language};
use crate::links::identity;
use crate::source::rewrite::lines_with_endings;
use crate::workspace::Root;

pub struct Document {
    pub uri: Uri,
    pub path: PathBuf,
    pub identity: PathBuf,
    /// A Python module has none, but its text counts all the same.
    language: Option<&'static Language>,
    pub version: i32,
    pub text: String,
}

impl Document {
    pub fn open(item: TextDocumentItem) -> Self {
        let TextDocumentItem { uri, language_id, version, text } = item;
        let path = path_of(&uri);
        let by_extension = Language::of_file(&path).filter(|_| path.extension().is_some());
        let by_id = LANGUAGES.iter().find(|it| it.name.eq_ignore_ascii_case(&language_id));
        let language = by_extension.or(by_id).or_else(|| Language::of_file(&path));
        Self { uri, identity: identity(&path), path, language, version, text }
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
