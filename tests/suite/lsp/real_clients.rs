//! What editors send in practice, whatever the protocol says.

use serde_json::{Value, json};

use super::editor::{Editor, MAIN, NOTHING, with_open};
use super::server::Server;
use super::text::list;
use crate::support::{HELLO, Sandbox};

#[test]
fn the_options_that_clients_add_start_the_server_and_never_a_script() {
    let sandbox = Sandbox::new().with("lsp", HELLO);
    for words in [
        &["lsp", "--stdio", "--clientProcessId=7"][..],
        &["lsp", "--clientProcessId", "7", "--stdio"],
        &["lsp", "--stdio", "--stdio"],
    ] {
        let mut server = Server::start(&mut sandbox.vertigo(words));
        assert!(server.request("initialize", json!({})).is_ok(), "{words:?}");
    }
}

#[test]
fn any_number_is_a_position() {
    with_open(MAIN, "DUPP", |editor| {
        for end in [json!((1_u64 << 53) - 1), json!(f64::MAX), json!(4.0), json!(-1), json!(null)] {
            let at = |column: Value| json!({ "line": 0, "character": column });
            let range = json!({ "start": at(json!(0)), "end": at(end.clone()) });
            let foreign = json!({ "range": range, "severity": 9, "code": 1.5, "message": null });
            let params = json!({ "range": range, "context": { "diagnostics": [foreign] } });
            assert_eq!(list(&editor.ask("codeAction", MAIN, params).unwrap()).len(), 1, "{end}");
        }
        let [start, end] = [0, u64::MAX].map(|line| json!({ "line": line, "character": 0 }));
        editor.send_changes(MAIN, json!([{ "range": { "start": start, "end": end }, "text": "" }]));
        assert_eq!(editor.faults(MAIN), NOTHING);
    });
}

#[test]
fn fields_that_are_not_needed_may_be_null_or_missing() {
    let sandbox = Sandbox::new();
    let nulls = json!({ "capabilities": null, "workspaceFolders": null, "rootUri": "" });
    let mut editor = Editor::start_with(&sandbox, nulls);
    let document = json!({ "uri": editor.uri(MAIN), "version": null, "text": "" });
    editor.server.notify("textDocument/didOpen", json!({ "textDocument": document }));
    let changes = json!([{ "range": null, "rangeLength": null, "text": "POINT a\nJUMP  a" }]);
    let params = json!({ "textDocument": document, "contentChanges": changes });
    editor.server.notify("textDocument/didChange", params);
    let position = json!({ "line": 0, "character": 6 });
    let params = json!({ "position": position, "context": null, "options": { "tabSize": -1 } });
    for (method, count) in [("references", 2), ("formatting", 1)] {
        assert_eq!(list(&editor.ask(method, MAIN, params.clone()).unwrap()).len(), count);
    }
    assert_eq!(editor.server.log(), "");
}

#[test]
fn an_id_may_be_any_whole_number() {
    with_open(MAIN, "", |editor| {
        editor.server.send(r#"{"id": null, "error": {"code": -32700, "message": ""}}"#);
        editor.server.send(r#"{"id": 9007199254740991, "method": "shutdown"}"#);
        assert_eq!(editor.server.response(), (json!((1_u64 << 53) - 1), Ok(json!(null))));
    });
}

#[test]
fn a_uri_is_given_back_as_it_was_spelled() {
    for folder in ["[é] ^", "100%", "C#"] {
        let sandbox = Sandbox::new().with(&format!("{folder}/words.vtgo"), "twice: DUP");
        let mut editor = Editor::start(&sandbox);
        let usual = format!("{}/{folder}/main.vtgo", editor.folder);
        for uri in [usual.replace("///", "/"), usual.replace("///", "//localhost/"), usual] {
            editor.open(&uri, "BRING words\nCALL twice\nJUMP a\n");
            assert_eq!(editor.faults(&uri), ["3:a LookupError"]);
            assert_eq!(editor.server.heard.last().unwrap()["params"]["uri"], uri);
            let declaration = format!("{folder}/words.vtgo:1:twice");
            assert_eq!(editor.places("definition", &uri, "‸twice"), [declaration]);
            editor.close(&uri);
        }
    }
}

#[test]
fn an_open_document_is_known_by_another_spelling_of_its_path() {
    with_open(MAIN, "", |editor| {
        let other = editor.uri(MAIN).replace("main.", "%6Dain%2E");
        editor.send_changes(&other, json!([{ "text": "JUMP a" }]));
        assert_eq!(editor.diagnostics(MAIN)[0]["code"], "LookupError");
    });
}
