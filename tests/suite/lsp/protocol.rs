//! Starting and ending, and messages that break the rules.

use serde_json::{Value, json};

use super::any_text::ask_everything;
use super::editor::{Editor, MAIN, with_open};
use super::server::Server;
use crate::support::{HELLO, Sandbox};

const PARSE_ERROR: i64 = -32700;
const INVALID_REQUEST: i64 = -32600;
const METHOD_NOT_FOUND: i64 = -32601;
const INVALID_PARAMS: i64 = -32602;
const NOT_INITIALIZED: i64 = -32002;

fn code(server: &mut Server, method: &str, params: Value) -> i64 {
    server.request(method, params).unwrap_err().code
}

#[test]
fn requests_are_refused_before_initialize_and_after_shutdown() {
    let sandbox = Sandbox::new();
    let server = &mut Server::start(&mut sandbox.vertigo(&["lsp"]));
    let item = json!({ "uri": "untitled:a", "languageId": "vertigo", "version": 0, "text": "?" });
    server.notify("textDocument/didOpen", json!({ "textDocument": item }));
    assert_eq!(code(server, "shutdown", json!(null)), NOT_INITIALIZED);
    assert_eq!(server.request("initialize", json!(null)).unwrap()["serverInfo"]["name"], "vertigo");
    assert_eq!(code(server, "initialize", json!({})), INVALID_REQUEST);
    assert_eq!(server.request("shutdown", json!(null)), Ok(json!(null)));
    server.notify("textDocument/didOpen", json!({ "textDocument": item }));
    assert_eq!(code(server, "textDocument/hover", json!({})), INVALID_REQUEST);
    assert_eq!(json!(server.heard), json!([]));
}

#[test]
fn the_status_is_0_only_after_shutdown() {
    let sandbox = Sandbox::new();
    for (shuts_down, says_exit) in [(true, true), (true, false), (false, true), (false, false)] {
        let server = &mut Editor::start(&sandbox).server;
        if shuts_down {
            server.request("shutdown", json!(null)).unwrap();
        }
        if says_exit {
            server.notify("exit", json!(null));
        } else {
            server.send_unframed(b"Content-Length: 99999999999999\r\n\r\n{");
            server.hang_up();
        }
        assert_eq!((server.status(), server.log()), (i32::from(!shuts_down), String::new()));
    }
}

#[test]
fn a_script_named_lsp_is_run_unless_stdio_is_given() {
    let sandbox = Sandbox::new().with("lsp", HELLO);
    assert_eq!(sandbox.run(&["lsp"]).success(), "hello\n");
    let mut server = Server::start(&mut sandbox.vertigo(&["lsp", "--stdio"]));
    assert!(server.request("initialize", json!({})).is_ok());
}

#[test]
fn unknown_methods_and_bad_params_cost_one_message() {
    with_open(MAIN, "JUMP a", |editor| {
        let document = editor.document(MAIN);
        let server = &mut editor.server;
        assert_eq!(code(server, "textDocument/dance", json!({})), METHOD_NOT_FOUND);
        let at = |line| json!({ "textDocument": document, "position": { "line": line, "character": 0 } });
        for params in
            [json!(null), json!([1]), json!("a"), at("first"), json!({ "textDocument": document })]
        {
            assert_eq!(code(server, "textDocument/hover", params), INVALID_PARAMS);
        }
        server.notify("$/cancelRequest", json!({ "id": 1 }));
        server.notify("textDocument/didChange", json!(7));
        editor.send_changes("unopened.vtgo", json!([{ "text": "" }]));
        editor.close("unopened.vtgo");
        assert_eq!(editor.faults(MAIN), ["1:a LookupError"]);
        assert!(editor.server.log().starts_with("ignored `textDocument/didChange`"));
    });
}

#[test]
fn what_is_not_a_message_is_refused_and_the_next_is_read() {
    with_open(MAIN, "JUMP a", |editor| {
        let deep = "[".repeat(100_000);
        for (body, id, code) in [
            ("", json!(null), PARSE_ERROR),
            ("{\"id\": 1,", json!(null), PARSE_ERROR),
            (&deep, json!(null), PARSE_ERROR),
            ("[]", json!(null), INVALID_REQUEST),
            ("7", json!(null), INVALID_REQUEST),
            (r#"{"id": 5, "method": 5}"#, json!(5), INVALID_REQUEST),
            (r#"{"id": 1.5, "method": "shutdown"}"#, json!(1.5), INVALID_REQUEST),
            (r#"{"id": "x", "method": "é"}"#, json!("x"), METHOD_NOT_FOUND),
        ] {
            editor.server.send(body);
            let (answered, answer) = editor.server.response();
            assert_eq!((answered, answer.unwrap_err().code), (id, code), "{body:.40}");
        }
        editor
            .server
            .send_unframed(b"noise \xff\r\n\r\nContent-Length: x\r\n\r\nContent-Type: a\r\n");
        assert_eq!(editor.faults(MAIN), ["1:a LookupError"]);
    });
}

#[test]
fn half_a_surrogate_pair_or_a_stray_byte_is_one_character() {
    for stray in [&br"\ud83d"[..], br"\ude00", b"\xff"] {
        with_open(MAIN, "", |editor| {
            let document = json!({ "uri": editor.uri(MAIN), "version": 1 });
            let params = json!({ "textDocument": document, "contentChanges": [{ "text": "CONCAT ODA \"~\" nope" }] });
            let message =
                json!({ "method": "textDocument/didChange", "params": params }).to_string();
            let (before, after) = message.split_once('~').unwrap();
            editor.server.send([before.as_bytes(), stray, after.as_bytes()].concat());
            assert_eq!(editor.diagnostics(MAIN)[0]["range"]["start"]["character"], 15);
        });
    }
}

#[test]
fn any_position_has_an_answer() {
    for text in ["", "\r", "REG é\r\nCONCAT é \"😀\" é"] {
        with_open(MAIN, text, |editor| {
            for (line, column) in
                [(0, u32::MAX), (u32::MAX, 0), (u32::MAX, u32::MAX), (1, 11), (2, 0)]
            {
                ask_everything(editor, MAIN, &json!({ "line": line, "character": column }));
            }
            let at = |line| json!({ "line": line, "character": 0 });
            let backwards = json!({ "range": { "start": at(9), "end": at(0) } });
            assert_eq!(editor.ask("inlayHint", MAIN, backwards), Ok(json!([])));
        });
    }
}

#[test]
fn a_file_that_is_not_open_is_read_from_the_disk_if_it_can_be() {
    let sandbox = Sandbox::with_main("POINT a\nJUMP a\n")
        .with("folder.vtgo/a", "")
        .with("binary.vtgo", [0, 1, 2, 255]);
    let mut editor = Editor::start(&sandbox);
    assert_eq!(editor.places("definition", MAIN, "JUMP ‸a"), ["main.vtgo:1:a"]);
    for name in
        ["missing.vtgo", "folder.vtgo", "binary.vtgo", "untitled:a", "file:", "file:///%00%ff"]
    {
        assert_eq!(editor.ask("documentSymbol", name, json!({})), Ok(json!(null)), "{name}");
    }
}

#[test]
fn a_document_need_not_be_a_file() {
    for name in ["untitled:Untitled-1", "git:/project/main.vtgo?%7B%22ref%22%7D"] {
        with_open(name, "POINT a\nJUMP  a\n", |editor| {
            assert_eq!(editor.rename(name, "‸a", "b").unwrap()[name], "POINT b\nJUMP  b\n");
            assert_eq!(editor.formatted(name), "POINT a\nJUMP a\n");
        });
    }
}
