//! The list of a file's declarations.

use serde_json::{Value, json};

use super::editor::{Editor, MAIN, with_open};
use super::text::{list, number, string};
use crate::support::Sandbox;

const PROGRAM: &str = "NEW s\n???\nSUB f\n  REG r\n  POINT p\nENDSUB\nNEW s\nIM i 1\n";

/// Each entry's kind, name, lines and children.
fn describe(entries: &Value) -> String {
    let entry = |it: &Value| {
        let [first, last] = ["start", "end"].map(|end| number(&it["range"][end]["line"]) + 1);
        let children = it.get("children").map(|it| format!(" ({})", describe(it)));
        format!(
            "{} {} {first}-{last}{}",
            string(&it["detail"]),
            string(&it["name"]),
            children.unwrap_or_default()
        )
    };
    Vec::from_iter(list(entries).iter().map(entry)).join(", ")
}

fn nested(name: &str, text: &str) -> String {
    let sandbox = Sandbox::new();
    let offer = json!({ "documentSymbol": { "hierarchicalDocumentSymbolSupport": true } });
    let mut editor =
        Editor::start_with(&sandbox, json!({ "capabilities": { "textDocument": offer } }));
    editor.open(name, text);
    describe(&editor.ask("documentSymbol", name, json!({})).unwrap())
}

#[test]
fn a_subroutine_has_its_declarations_under_it() {
    assert_eq!(
        nested(MAIN, PROGRAM),
        "stack s 1-1, subroutine f 3-6 (register r 4-4, label p 5-5), immutable i 8-8"
    );
    assert_eq!(nested(MAIN, "DUP\nSUB f\n  REG r\n"), "subroutine f 2-3 (register r 3-3)");
}

#[test]
fn colon_blocks_are_subroutines() {
    assert_eq!(
        nested(MAIN, "one:\n  REG r\n:\ntwo:\n  DUP\nthree:\n  DUP\n"),
        "subroutine one 1-3 (register r 2-2), subroutine two 4-5, subroutine three 6-7"
    );
}

#[test]
fn the_other_languages_have_their_labels() {
    for name in ["a.vvm", "a.mangle"] {
        assert_eq!(nested(name, "one:\n???\ntwo:\n"), "label one 1-1, label two 3-3");
    }
}

#[test]
fn a_client_that_cannot_nest_gets_a_flat_list() {
    let found = with_open(MAIN, PROGRAM, |it| it.ask("documentSymbol", MAIN, json!({})).unwrap());
    let pairs = Vec::from_iter(list(&found).iter().map(|it| [&it["name"], &it["containerName"]]));
    assert_eq!(
        json!(pairs),
        json!([["s", null], ["f", null], ["r", "f"], ["p", "f"], ["i", null]])
    );
}
