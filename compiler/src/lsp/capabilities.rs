//! What the client and the server tell each other at the start.

use std::path::PathBuf;

use lsp_types::{
    CodeActionKind, CodeActionOptions, CompletionOptions, InitializeResult, OneOf, RenameOptions,
    SemanticTokensFullOptions, SemanticTokensOptions, ServerCapabilities, ServerInfo,
    TextDocumentSyncKind, TextDocumentSyncOptions, TextDocumentSyncSaveOptions,
    WorkspaceFoldersServerCapabilities, WorkspaceServerCapabilities,
};
use serde_json::Value;

use super::features::colours;
use super::positions::Unit;
use super::uri::path_of;
use crate::workspace::Settings;

/// These are read one by one, so that a field which is of no use here cannot spoil the rest.
pub struct Client {
    pub unit: Unit,
    pub nests_symbols: bool,
    pub folders: Vec<PathBuf>,
    pub settings: Settings,
}

impl Client {
    pub fn of(params: &Value) -> Self {
        let (capabilities, options) = (&params["capabilities"], &params["initializationOptions"]);
        let unit = |name| Unit::ALL.into_iter().find(|unit| unit.kind().as_str() == name);
        let mut units = strings(&capabilities["general"]["positionEncodings"]).filter_map(unit);
        let symbols = &capabilities["textDocument"]["documentSymbol"];

        let listed = params["workspaceFolders"].as_array().into_iter().flatten();
        let uris = listed.map(|folder| &folder["uri"]).chain([&params["rootUri"]]);
        let mut folders =
            Vec::from_iter(uris.filter_map(|it| Some(path_of(&it.as_str()?.parse().ok()?))));
        folders.dedup();
        let base = folders.first().cloned().unwrap_or_default();
        Self {
            unit: units.next().unwrap_or(Unit::Utf16),
            nests_symbols: symbols["hierarchicalDocumentSymbolSupport"] == true,
            settings: Settings {
                dialect: options["dialect"].as_str().map(str::to_owned),
                library_dirs: strings(&options["libraryDirs"]).map(|it| base.join(it)).collect(),
            },
            folders,
        }
    }
}

fn strings(list: &Value) -> impl Iterator<Item = &str> {
    list.as_array().into_iter().flatten().filter_map(Value::as_str)
}

pub fn announce(client: &Client) -> InitializeResult {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        save: Some(TextDocumentSyncSaveOptions::Supported(true)),
        ..Default::default()
    };
    let colours = SemanticTokensOptions {
        legend: colours::legend(),
        full: Some(SemanticTokensFullOptions::Bool(true)),
        range: Some(true),
        ..Default::default()
    };
    let fixes = CodeActionOptions {
        code_action_kinds: Some(vec![CodeActionKind::QUICKFIX]),
        ..Default::default()
    };
    let folders = WorkspaceFoldersServerCapabilities {
        supported: Some(true),
        change_notifications: Some(OneOf::Left(true)),
    };
    let capabilities = ServerCapabilities {
        position_encoding: Some(client.unit.kind()),
        text_document_sync: Some(sync.into()),
        semantic_tokens_provider: Some(colours.into()),
        hover_provider: Some(true.into()),
        completion_provider: Some(CompletionOptions {
            trigger_characters: Some(vec!["+".into(), "$".into()]),
            ..Default::default()
        }),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        rename_provider: Some(OneOf::Right(RenameOptions {
            prepare_provider: Some(true),
            work_done_progress_options: Default::default(),
        })),
        document_symbol_provider: Some(OneOf::Left(true)),
        document_formatting_provider: Some(OneOf::Left(true)),
        code_action_provider: Some(fixes.into()),
        inlay_hint_provider: Some(OneOf::Left(true)),
        workspace: Some(WorkspaceServerCapabilities {
            workspace_folders: Some(folders),
            file_operations: None,
        }),
        ..Default::default()
    };
    let version = Some(env!("CARGO_PKG_VERSION").to_owned());
    InitializeResult {
        capabilities,
        server_info: Some(ServerInfo { name: "vertigo".into(), version }),
    }
}
