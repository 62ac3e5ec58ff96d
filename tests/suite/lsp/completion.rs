//! What is offered at the cursor.

use super::editor::{Editor, MAIN, NOTHING, with_open};
use super::text::{list, string};
use crate::support::Sandbox;

const DECLARATIONS: &str =
    "BRING words\nIMPORT text\nREG total\nIM size 1\nNEW data\n???\nPOINT top\n";

/// The labels, sorted, for a last line that has a cursor in it.
fn offered(line: &str) -> Vec<String> {
    let sandbox = Sandbox::new()
        .with("libs/words.vtgo", "twice:\n  POINT inner\n")
        .with("two words.vtgo", "")
        .with("helper.py", "");
    let mut editor = Editor::start(&sandbox);
    let marked = format!("{DECLARATIONS}{line}");
    editor.open(MAIN, &marked.replace('‸', ""));
    let items = editor.ask_at("completion", MAIN, &marked);
    let mut labels = Vec::from_iter(list(&items).iter().map(|it| string(&it["label"])));
    labels.sort();
    labels
}

#[track_caller]
fn assert_offers(line: &str, wanted: &[&str], unwanted: &[&str]) {
    let labels = offered(line);
    let is_offered = |word: &&str| labels.iter().any(|it| it == word);
    assert!(wanted.iter().all(is_offered) && !unwanted.iter().any(is_offered), "{labels:?}");
}

#[test]
fn a_line_starts_with_an_instruction_or_a_stack() {
    assert_offers("‸", &["PUSH", "MATH", "TEXT", "data"], &["total", "ADD", "top"]);
    assert_offers("  pu‸", &["PUSH"], &[]);
}

#[test]
fn an_operand_is_only_what_fits_its_place() {
    assert_eq!(offered("JUMP ‸"), ["top"]);
    assert_eq!(offered("call tw‸"), ["twice"]);
    assert_eq!(offered("BRING ‸"), ["\"two words\"", "words"]);
    assert_offers("IMPORT ‸", &["amath", "text", "helper"], &["words"]);
    assert_offers("MATH ‸", &["ADD", "POW"], &["UPPER", "total"]);
    assert_offers("TEXT ‸", &["UPPER"], &["ADD"]);
    assert_offers("MATH ADD ‸", &["total", "ODA", "&"], &["+size", "@"]);
    assert_offers("POP ‸", &["total", "ODA"], &["&"]);
    assert_offers("PUSH ‸", &["total", "+size", "$data", "@", "TRUE"], &["top", "&"]);
    assert_offers("DROP ; allow: ‸", &["short-stack"], &["PUSH"]);
}

#[test]
fn nothing_is_offered_where_no_word_is_known() {
    for line in ["PUSH \"a ‸", "PUSH \"a‸b\"", "; PU‸", "REG ‸", "PUSH 1 ‸"] {
        assert_eq!(offered(line), NOTHING, "{line}");
    }
}

#[test]
fn a_choice_replaces_what_has_been_typed_with_its_sign() {
    with_open(MAIN, "IM size 1\nCONCAT ODA \"😀\" +si", |editor| {
        let items = editor.ask_at("completion", MAIN, "+si‸");
        let edit = &list(&items).iter().find(|it| it["label"] == "+size").unwrap()["textEdit"];
        assert_eq!(editor.quote(MAIN, &edit["range"]), "2:+si");
        assert_eq!(edit["newText"], "+size");
    });
}

#[test]
fn a_statement_may_follow_the_colon_of_a_block() {
    with_open(MAIN, "one: POINT p\n  JUMP \ntwo: JUMP \n", |editor| {
        assert_eq!(editor.ask_at("completion", MAIN, "  JUMP ‸")[0]["label"], "p");
        let items = editor.ask_at("completion", MAIN, "two: ‸");
        assert!(
            list(&items).iter().any(|it| it["label"] == "PUSH" && it["detail"] == "PUSH value")
        );
    });
}
