//! Incremental changes, and positions in each encoding.

use fastrand::Rng;
use serde_json::json;

use super::editor::{Editor, MAIN, with_open};
use super::text::Encoding;
use crate::support::Sandbox;

fn start(sandbox: &Sandbox, encoding: Encoding) -> Editor<'_> {
    let general = json!({ "positionEncodings": [encoding.name()] });
    Editor::start_with(sandbox, json!({ "capabilities": { "general": general } }))
}

#[test]
fn positions_are_in_utf16_unless_the_client_lists_another_first() {
    let sandbox = Sandbox::new();
    for (listed, chosen, column) in [
        (json!(null), "utf-16", 17),
        (json!(["utf-16", "utf-8"]), "utf-16", 17),
        (json!(["utf-7", "utf-8", "utf-16"]), "utf-8", 20),
        (json!(["utf-32"]), "utf-32", 16),
    ] {
        let capabilities = json!({ "general": { "positionEncodings": listed } });
        let mut editor = Editor::start_with(&sandbox, json!({ "capabilities": capabilities }));
        assert_eq!(editor.encoding.name(), chosen);
        editor.open(MAIN, "CONCAT ODA \"é😀\" nope\n");
        assert_eq!(editor.diagnostics(MAIN)[0]["range"]["start"]["character"], column);
    }
}

#[test]
fn every_line_ending_and_encoding_gives_the_same_places() {
    let sandbox = Sandbox::new();
    // Columns far along a line are found in another way.
    let long = "é😀漢".repeat(1000);
    for encoding in Encoding::ALL {
        let mut editor = start(&sandbox, encoding);
        for (ending, string) in [("\n", "😀"), ("\r\n", "😀"), ("\r", "😀"), ("\n", &long)] {
            let text = format!("REG é ; {string}\nCONCAT é \"{string}\" é\n").replace('\n', ending);
            editor.open(MAIN, &text);
            assert_eq!(editor.rename(MAIN, "\" ‸é", "ß").unwrap()[MAIN], {
                text.replace("REG é", "REG ß").replace("T é", "T ß").replace("\" é", "\" ß")
            });
            editor.replace(MAIN, "\" é", "\" nope");
            assert_eq!(editor.faults(MAIN), ["2:nope NameError"]);
            editor.close(MAIN);
        }
    }
}

/// No request gives the text back, but colours and diagnostics show each word and its place.
#[test]
fn random_changes_leave_the_text_that_the_editor_has() {
    const PIECES: [&str; 12] =
        ["\r", "\n", "\r\n", "😀", "é", " ", "\"", ";", "PUSH ", "1", "x", ""];
    let (sandbox, mut random) = (Sandbox::new(), Rng::with_seed(1));
    for encoding in Encoding::ALL {
        let mut editor = start(&sandbox, encoding);
        editor.open(MAIN, "");
        editor.open("copy.vtgo", "");
        for _ in 0..100 {
            let (mut text, mut changes) = (editor.text(MAIN), Vec::new());
            for _ in 0..random.usize(1..5) {
                // No position lies between a CR and its LF.
                let is_place = |&it: &usize| {
                    text.is_char_boundary(it)
                        && !(text[..it].ends_with('\r') && text[it..].starts_with('\n'))
                };
                let places = Vec::from_iter((0..=text.len()).filter(is_place));
                let first = random.usize(..places.len());
                let bytes =
                    places[first]..places[(first + random.usize(..3)).min(places.len() - 1)];
                let new = random.choice(PIECES).unwrap();
                text.replace_range(bytes.clone(), new);
                changes.push((bytes, new));
            }
            editor.change(MAIN, &changes);
            editor.set_text("copy.vtgo", &text);
            let [changed, copy] = [MAIN, "copy.vtgo"].map(|name| {
                (editor.ask("semanticTokens/full", name, json!({})), editor.diagnostics(name))
            });
            assert_eq!(changed, copy, "{encoding:?} {text:?}");
        }
    }
}

#[test]
fn a_change_past_an_end_is_at_that_end() {
    with_open(MAIN, "JUMP a\r\nJUMP b", |editor| {
        let at = |line: u32, text| {
            let position = json!({ "line": line, "character": 99 });
            json!({ "range": { "start": position, "end": position }, "text": text })
        };
        editor.send_changes(MAIN, json!([at(0, "x"), at(u32::MAX, "y")]));
        let messages = json!(editor.diagnostics(MAIN)).to_string();
        assert!(messages.contains("label `ax`") && messages.contains("label `by`"), "{messages}");
    });
}
