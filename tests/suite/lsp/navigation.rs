//! Definitions, references and highlights.

use serde_json::json;

use super::editor::{Editor, MAIN, NOTHING, uri_of, with_open};
use super::text::list;
use crate::support::Sandbox;

const LIBRARY: &str = "libs/count.vtgo";

fn project() -> Sandbox {
    Sandbox::with_main("BRING count\nREG total\n???\nCALL bump\nPOINT end\nJUMP end\n")
        .with(LIBRARY, "SUB bump\n  MATH ADD total total 1\n  JUMP end\n  POINT end\nENDSUB\n")
        .with("far/user.vtgo", "BRING \"../libs/count\"\nCALL bump\n")
        .with("stranger.vtgo", "SUB bump\nENDSUB\nCALL bump\n")
}

#[test]
fn a_jump_leads_to_its_label_among_broken_lines() {
    for (name, text, definition) in [
        (MAIN, "JUMP end\n???\nPOINT end", "main.vtgo:3:end"),
        ("a.vvm", "JIZ end\n???\nend:", "a.vvm:3:end"),
        ("a.whl", "CALL end\n???\nDEF \"end\" 0", "a.whl:3:end"),
        ("a.mangle", "jmp end\n???\nend:", "a.mangle:3:end"),
    ] {
        with_open(name, text, |editor| {
            assert_eq!(editor.places("definition", name, " e‸nd"), [definition]);
            assert_eq!(editor.places("references", name, " end‸").len(), 2);
        });
    }
}

#[test]
fn one_word_may_name_a_thing_of_each_kind() {
    let text = "REG x\nIM x 1\nNEW x\nSUB x\nENDSUB\nPOINT x\nPUSH x\nPUSH +x\nx\nCALL x\nJUMP x\n";
    with_open(MAIN, text, |editor| {
        for (place, line) in
            [("PUSH ‸x", 1), ("+‸x", 2), ("‸x\nCALL", 3), ("CALL ‸x", 4), ("JUMP ‸x", 6)]
        {
            assert_eq!(editor.places("definition", MAIN, place), [format!("{MAIN}:{line}:x")]);
        }
    });
}

#[test]
fn a_library_with_an_unfinished_line_outside_its_subroutines_is_still_shared() {
    let sandbox = project();
    let mut editor = Editor::start(&sandbox);
    editor.open(LIBRARY, &(editor.text(LIBRARY) + "SU"));
    assert_eq!(editor.places("references", LIBRARY, "SUB ‸bump").len(), 3);
    assert_eq!(editor.places("definition", LIBRARY, "ADD ‸total"), ["main.vtgo:2:total"]);
}

#[test]
fn definitions_cross_bring_in_both_directions_but_labels_do_not() {
    let sandbox = project();
    let mut editor = Editor::start(&sandbox);
    editor.open_saved(LIBRARY);
    assert_eq!(editor.places("definition", LIBRARY, "‸total"), ["main.vtgo:2:total"]);
    editor.open_saved(MAIN);
    assert_eq!(editor.places("definition", LIBRARY, "‸total"), ["main.vtgo:2:total"]);
    assert_eq!(editor.places("definition", MAIN, "‸bump"), ["libs/count.vtgo:1:bump"]);
    assert_eq!(editor.places("definition", MAIN, "‸count"), ["libs/count.vtgo:1:"]);
    assert_eq!(editor.places("definition", MAIN, "JUMP ‸end"), ["main.vtgo:5:end"]);
    assert_eq!(editor.places("definition", LIBRARY, "JUMP ‸end"), ["libs/count.vtgo:4:end"]);
    assert_eq!(editor.places("definition", MAIN, "‸CALL"), NOTHING);
}

#[test]
fn references_are_found_in_the_closed_programs_of_the_workspace() {
    let sandbox = project();
    let mut editor = Editor::start(&sandbox);
    editor.open_saved(MAIN);
    assert_eq!(
        editor.places("references", MAIN, "‸bump"),
        ["far/user.vtgo:2:bump", "libs/count.vtgo:1:bump", "main.vtgo:4:bump"]
    );
    let context = json!({ "includeDeclaration": false });
    let params = json!({ "position": editor.position(MAIN, "‸bump"), "context": context });
    assert_eq!(list(&editor.ask("references", MAIN, params).unwrap()).len(), 2);
}

#[test]
fn without_a_workspace_they_are_found_near_the_library() {
    let sandbox = project().with("libs/beside.vtgo", "BRING count\nCALL bump\n");
    let mut editor = Editor::start_with(&sandbox, json!({}));
    editor.open_saved(LIBRARY);
    let near = ["libs/beside.vtgo:2:bump", "libs/count.vtgo:1:bump", "main.vtgo:4:bump"];
    assert_eq!(editor.places("references", LIBRARY, "‸bump"), near);

    let far = json!([{ "uri": uri_of(&sandbox.path("far")), "name": "far" }]);
    for (added, removed, count) in [(&far, &json!([]), 4), (&json!([]), &far, 3)] {
        let event = json!({ "added": added, "removed": removed });
        editor.server.notify("workspace/didChangeWorkspaceFolders", json!({ "event": event }));
        assert_eq!(editor.places("references", LIBRARY, "‸bump").len(), count);
    }
}

#[test]
fn highlights_keep_to_the_file() {
    let sandbox = project();
    let mut editor = Editor::start(&sandbox);
    editor.open_saved(MAIN);
    editor.open_saved(LIBRARY);
    let found = editor.ask_at("documentHighlight", LIBRARY, "‸total");
    let words = Vec::from_iter(list(&found).iter().map(|it| editor.quote(LIBRARY, &it["range"])));
    assert_eq!(words, ["2:total", "2:total"]);
}
