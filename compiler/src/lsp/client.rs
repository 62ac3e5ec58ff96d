//! What a client says of itself at the start. Whatever it does not declare, it is taken to lack.

use std::path::PathBuf;

use lsp_types::{CompletionItemKind, MarkupKind, SymbolKind};
use serde_json::{Value, json};

use super::params::{list, strings};
use super::positions::Unit;
use super::uri::path_of;
use crate::workspace::Settings;

pub struct Client {
    pub unit: Unit,
    pub folders: Vec<PathBuf>,
    pub settings: Settings,
    capabilities: Value,
}

/// The form in which a quick fix is offered.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FixForm {
    /// A code action that holds its edit.
    Literal,
    /// A command, which the server answers by asking the client to make the edit.
    Command,
}

/// A client that lists no kinds of symbol or of completion knows those that the protocol began with.
const LAST_ORIGINAL_KIND: u64 = 18;

impl Client {
    pub fn of(params: &Value) -> Self {
        let (capabilities, options) = (&params["capabilities"], &params["initializationOptions"]);
        let unit = |name| Unit::ALL.into_iter().find(|unit| unit.kind().as_str() == name);
        let mut units = strings(&capabilities["general"]["positionEncodings"]).filter_map(unit);

        let listed = list(&params["workspaceFolders"]).iter().map(|folder| &folder["uri"]);
        let uris = listed.chain([&params["rootUri"]]).filter_map(Value::as_str);
        let mut folders = Vec::from_iter(uris.filter(|it| !it.is_empty()).map(path_of));
        if folders.is_empty() {
            let root = params["rootPath"].as_str().map(PathBuf::from);
            folders.extend(root.filter(|it| it.is_absolute()));
        }
        folders.dedup();
        let base = folders.first().cloned().unwrap_or_default();
        Self {
            unit: units.next().unwrap_or(Unit::Utf16),
            settings: Settings {
                dialect: options["dialect"].as_str().map(str::to_owned),
                library_dirs: strings(&options["libraryDirs"]).map(|it| base.join(it)).collect(),
            },
            folders,
            capabilities: capabilities.clone(),
        }
    }

    /// The capability whose keys, separated by dots, are `path`. It is null if it is not declared.
    fn capability(&self, path: &str) -> &Value {
        path.split('.').fold(&self.capabilities, |value, key| &value[key])
    }

    fn has(&self, path: &str) -> bool {
        self.capability(path) == true
    }

    pub fn nests_symbols(&self) -> bool {
        self.has("textDocument.documentSymbol.hierarchicalDocumentSymbolSupport")
    }

    pub fn prepares_renames(&self) -> bool {
        self.has("textDocument.rename.prepareSupport")
    }

    pub fn shows_related_places(&self) -> bool {
        self.has("textDocument.publishDiagnostics.relatedInformation")
    }

    pub fn knows_tag(&self, tag: lsp_types::DiagnosticTag) -> bool {
        // Before the capability listed the tags, it was a flag.
        let support = self.capability("textDocument.publishDiagnostics.tagSupport");
        support == true || list(&support["valueSet"]).contains(&json!(tag))
    }

    pub fn takes_versioned_edits(&self) -> bool {
        self.has("workspace.workspaceEdit.documentChanges")
    }

    pub fn takes_preferred_fixes(&self) -> bool {
        self.has("textDocument.codeAction.isPreferredSupport")
    }

    pub fn takes_literal_fixes(&self) -> bool {
        self.capability("textDocument.codeAction.codeActionLiteralSupport").is_object()
    }

    pub fn fix_form(&self) -> Option<FixForm> {
        if self.takes_literal_fixes() {
            Some(FixForm::Literal)
        } else if self.has("workspace.applyEdit") {
            Some(FixForm::Command)
        } else {
            // A client that asks for fixes and has declared nothing can use only literals.
            self.capability("textDocument.codeAction").is_null().then_some(FixForm::Literal)
        }
    }

    pub fn watches_files(&self) -> bool {
        self.has("workspace.didChangeWatchedFiles.dynamicRegistration")
    }

    /// `feature` is `inlayHint` or `semanticTokens`.
    pub fn refreshes(&self, feature: &str) -> bool {
        self.has(&format!("workspace.{feature}.refreshSupport"))
    }

    pub fn hover_markup(&self) -> MarkupKind {
        self.markup("textDocument.hover.contentFormat")
    }

    pub fn completion_markup(&self) -> MarkupKind {
        self.markup("textDocument.completion.completionItem.documentationFormat")
    }

    /// The formats are listed in order of preference.
    fn markup(&self, path: &str) -> MarkupKind {
        match strings(self.capability(path)).find(|it| ["markdown", "plaintext"].contains(it)) {
            Some("markdown") => MarkupKind::Markdown,
            _ => MarkupKind::PlainText,
        }
    }

    pub fn knows_symbol_kind(&self, kind: SymbolKind) -> bool {
        self.knows_kind("textDocument.documentSymbol.symbolKind.valueSet", &json!(kind))
    }

    pub fn knows_completion_kind(&self, kind: CompletionItemKind) -> bool {
        self.knows_kind("textDocument.completion.completionItemKind.valueSet", &json!(kind))
    }

    fn knows_kind(&self, path: &str, kind: &Value) -> bool {
        match self.capability(path).as_array() {
            Some(kinds) => kinds.contains(kind),
            None => kind.as_u64().is_some_and(|it| it <= LAST_ORIGINAL_KIND),
        }
    }

    pub fn knows_token_type(&self, name: &str) -> bool {
        self.knows_token_word("textDocument.semanticTokens.tokenTypes", name)
    }

    pub fn knows_token_modifier(&self, name: &str) -> bool {
        self.knows_token_word("textDocument.semanticTokens.tokenModifiers", name)
    }

    /// A client that asks for tokens and has no list must go by the server's legend.
    fn knows_token_word(&self, path: &str, name: &str) -> bool {
        self.capability(path).as_array().is_none_or(|names| names.iter().any(|it| it == name))
    }
}
