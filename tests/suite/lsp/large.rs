//! Files that are long, or wide, or too large to read.
//!
//! `LSP_LINES` sets the size. With 100,000, `--nocapture` shows any time that grows too fast.

use std::time::Instant;

use serde_json::json;

use super::any_text::ask_everything;
use super::editor::{MAIN, NOTHING, with_open};
use super::text::list;

fn lines() -> usize {
    std::env::var("LSP_LINES").map_or(1000, |it| it.parse().unwrap())
}

#[test]
fn every_request_is_answered_on_a_long_file_and_on_a_wide_one() {
    let many = |piece: fn(usize) -> String| String::from_iter((0..lines()).map(piece));
    for (shape, name, text) in [
        ("uses", MAIN, format!("REG é\nNEW s\ns\n{}", many(|_| "push  é\n".into()))),
        ("names", MAIN, format!("REG é\n{}PUSH r1", many(|it| format!("REG r{it}\n")))),
        ("errors", MAIN, format!("REG é\n{}", many(|it| format!("PUSHH r{it}\n")))),
        ("open blocks", MAIN, format!("REG é\n{}", many(|it| format!("SUB f{it}\nLOOP\n")))),
        ("library", MAIN, format!("abc:REG é:\n{}", many(|it| format!("f{it}: CALL abc\n")))),
        ("wide operands", MAIN, format!("REG é\nCONCAT é{}", many(|_| " é".into()))),
        (
            "wide library",
            MAIN,
            format!("abcdé: DUP: {}", many(|it| format!("f{it}: CALL abcdé: "))),
        ),
        ("wide comment", MAIN, format!("REG é ; allow: {}", many(|_| "é-é, ".into()))),
        ("labels", "a.vvm", format!("abcde:\n{}", many(|it| format!("l{it}:\nJIZ abcde\n")))),
    ] {
        with_open(name, &text, |editor| {
            let start = Instant::now();
            ask_everything(editor, name, &json!({ "line": 0, "character": 4 }));
            let last_word = editor.encoding.position(&text, text.trim_end().len());
            ask_everything(editor, name, &last_word);
            println!("{shape}: {:?}", start.elapsed());
        });
    }
}

/// That is how an editor reports the edits of formatting.
#[test]
fn one_message_may_change_every_line() {
    with_open(MAIN, &"DUPP\n".repeat(lines()), |editor| {
        let change = |line| {
            let at = |column| json!({ "line": line, "character": column });
            json!({ "range": { "start": at(0), "end": at(4) }, "text": ";" })
        };
        let changes = (0..lines()).rev().map(change).collect();
        let start = Instant::now();
        editor.send_changes(MAIN, changes);
        assert_eq!(editor.faults(MAIN), NOTHING);
        println!("changes: {:?}", start.elapsed());
    });
}

#[test]
fn text_over_the_limit_is_one_error_until_it_is_shorter() {
    with_open(MAIN, &" ".repeat((16 << 20) + 1), |editor| {
        let diagnostics = editor.diagnostics(MAIN);
        assert_eq!(diagnostics.len(), 1);
        assert!(diagnostics[0]["message"].as_str().unwrap().ends_with("size limit of 16 MiB"));
        ask_everything(editor, MAIN, &json!({ "line": 0, "character": 0 }));
        editor.set_text(MAIN, "REG a");
        assert_eq!(list(&editor.ask("documentSymbol", MAIN, json!({})).unwrap()).len(), 1);
    });
}
