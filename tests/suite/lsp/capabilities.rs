//! A client is sent only what it has declared that it can take.

use serde_json::{Value, json};

use super::editor::{Editor, MAIN};
use super::text::{list, number, string};
use crate::support::Sandbox;

const PROGRAM: &str = "IMPORT table\nTABLE NEW t\nIM size 1\nPOINT a\nPOINT a\nPUSH +size\nDUPP\n";

fn with_client<T>(capabilities: Value, text: &str, test: impl FnOnce(&mut Editor) -> T) -> T {
    let sandbox = Sandbox::new();
    let mut editor = Editor::start_with(&sandbox, json!({ "capabilities": capabilities }));
    editor.open(MAIN, text);
    test(&mut editor)
}

fn fixes(editor: &mut Editor) -> Value {
    editor.ask("codeAction", MAIN, json!({ "range": editor.whole(MAIN) })).unwrap()
}

#[test]
fn markdown_goes_only_to_a_client_that_prefers_it() {
    for (formats, is_markdown) in [
        (json!(null), false),
        (json!(["plaintext"]), false),
        (json!(["plaintext", "markdown"]), false),
        (json!(["html", "markdown"]), true),
    ] {
        let completion = json!({ "completionItem": { "documentationFormat": formats } });
        let document = json!({ "hover": { "contentFormat": formats }, "completion": completion });
        with_client(json!({ "textDocument": document }), "SWAP", |editor| {
            let hover = &editor.ask_at("hover", MAIN, "‸SWAP")["contents"];
            assert_eq!(hover["kind"] == "markdown", is_markdown);
            assert_eq!(string(&hover["value"]).contains('`'), is_markdown, "{hover}");
            let items = editor.ask_at("completion", MAIN, "SW‸AP").to_string();
            assert_eq!([items.contains('`'), items.contains("markdown")], [is_markdown; 2]);
        });
    }
}

#[test]
fn a_client_that_lists_no_kinds_gets_only_the_original_ones() {
    with_client(json!({}), PROGRAM, |editor| {
        let symbols = editor.ask("documentSymbol", MAIN, json!({})).unwrap();
        let items = editor.ask_at("completion", MAIN, "+‸size");
        assert!(list(&symbols).len() == 3 && !list(&items).is_empty());
        assert!(list(&symbols).iter().chain(list(&items)).all(|it| number(&it["kind"]) <= 18));
    });
}

#[test]
fn related_places_and_tags_wait_to_be_asked_for() {
    with_client(json!({}), "POINT a\nPOINT a\n", |editor| {
        let error = &editor.diagnostics(MAIN)[0];
        assert!(error.get("relatedInformation").is_none());
        assert!(string(&error["message"]).contains("\nmain.vtgo:1: first"), "{error}");
        editor.set_text(MAIN, "REG idle");
        assert!(editor.diagnostics(MAIN)[0].get("tags").is_none());
    });
}

#[test]
fn edits_carry_versions_for_a_client_that_checks_them() {
    let capabilities = json!({ "workspace": { "workspaceEdit": { "documentChanges": true } } });
    with_client(capabilities, "", |editor| {
        editor.set_text(MAIN, PROGRAM);
        let params = json!({ "position": editor.position(MAIN, "‸size"), "newName": "n" });
        let renaming = editor.ask("rename", MAIN, params).unwrap();
        for edit in [&renaming, &fixes(editor)[0]["edit"]] {
            let document = json!({ "uri": editor.uri(MAIN), "version": 1 });
            assert_eq!(edit["documentChanges"][0]["textDocument"], document);
            assert!(edit.get("changes").is_none());
        }
    });
}

#[test]
fn a_client_without_literal_actions_gets_commands() {
    with_client(json!({ "workspace": { "applyEdit": true } }), "DUPP", |editor| {
        let command = fixes(editor)[0].take();
        assert_eq!(command["command"], editor.offered["executeCommandProvider"]["commands"][0]);
        editor.server.request("workspace/executeCommand", command).unwrap();
        editor.catch_up();
        let request = editor.server.heard.pop().unwrap();
        assert_eq!(request["method"], "workspace/applyEdit");
        assert_eq!(editor.edited(&request["params"]["edit"])[MAIN], "DUP");
    });
    with_client(json!({ "textDocument": { "codeAction": {} } }), "DUPP", |editor| {
        assert_eq!(fixes(editor), json!([]));
    });
}

#[test]
fn options_are_offered_only_to_a_client_that_knows_them() {
    with_client(json!({}), "DUPP", |editor| {
        assert!(editor.offered["renameProvider"] == true);
        assert!(editor.offered["codeActionProvider"] == true);
        assert!(fixes(editor)[0].get("isPreferred").is_none());
    });
}

#[test]
fn the_legend_keeps_to_the_clients_types_and_modifiers() {
    let known = json!({ "tokenTypes": ["variable", "function"], "tokenModifiers": ["readonly"] });
    with_client(json!({ "textDocument": { "semanticTokens": known } }), "IM a 1\nPOINT b", |it| {
        assert_eq!(it.offered["semanticTokensProvider"]["legend"], known);
        let tokens = it.ask("semanticTokens/full", MAIN, json!({})).unwrap();
        assert_eq!(tokens["data"], json!([0, 3, 1, 0, 1, 1, 6, 1, 1, 0]));
    });
}
