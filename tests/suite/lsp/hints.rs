//! The stack after each line.

use serde_json::json;

use super::editor::{MAIN, with_open};
use super::text::list;

/// Each line's comment is its hint, and a line with no comment has none.
#[track_caller]
fn assert_hints(lines: &[&str]) {
    let hints = with_open(MAIN, &lines.join("\n"), |editor| editor.hints(MAIN));
    let found = (1..).zip(lines).map(|(number, line)| {
        let code = line.split(" ; ").next().unwrap();
        hints.get(&number).map_or(code.to_owned(), |hint| format!("{code} ; {hint}"))
    });
    assert_eq!(Vec::from_iter(found), lines);
}

#[test]
fn a_hint_has_the_name_the_depth_and_the_top_four_kinds() {
    assert_hints(&[
        "NEW data",
        "data ; data[0]",
        "",
        "PUSH 1 ; data[1] int",
        "PUSH \"😀\" ; data[2] int str",
        "SWAP ; data[2] str int",
        "MATH DIV & 1 2 ; data[3] str int float",
        "PUSH NONE ; data[4] str int float None",
        "DUP ; data[5] … int float None None",
        "CLEAR ; data[0]",
        "IN ; data[0]",
        "PUSH IDA ; data[1] num|str",
        "PUSH LIN0 ; data[2] num|str ?",
    ]);
}

#[test]
fn it_covers_both_ways_to_a_label() {
    assert_hints(&[
        "NEW left",
        "NEW right",
        "left ; left[0]",
        "PUSH 1 ; left[1] int",
        "CMP LIN0 0 ; left[1] int",
        "JUMPEQ end ; left[1] int",
        "right ; right[0]",
        "PUSH \"a\" ; right[1] str",
        "POINT end ; left|right[0..1]",
    ]);
}

#[test]
fn it_covers_every_pass_of_a_loop() {
    assert_hints(&[
        "NEW s",
        "s ; s[0]",
        "MATH ADD LTM LIN0 0 ; s[0]",
        "LOOP ; s[0]",
        "PUSH 1.5 ; s[1..] … float",
        "ENDLOOP ; s[1..] … float",
        "PUSH 1 ; s[1..] … int",
        "DROP ; s[?]",
    ]);
}

#[test]
fn it_covers_every_call_of_a_subroutine() {
    assert_hints(&[
        "NEW s",
        "s ; s[0]",
        "PUSH 1 ; s[1] int",
        "CALL f ; s[0]",
        "PUSH \"a\" ; s[1] str",
        "CALL f ; s[0]",
        "SUB f",
        "DUP ; s[2] int|str int|str",
        "CLEAR ; s[0]",
        "ENDSUB",
    ]);
}

#[test]
fn a_line_that_cannot_be_reached_has_none() {
    assert_hints(&["NEW s", "s ; s[0]", "JUMP end ; s[0]", "PUSH 1", "POINT end ; s[0]"]);
}

#[test]
fn what_a_broken_line_may_have_changed_is_unknown() {
    assert_hints(&[
        "NEW s",
        "s ; s[0]",
        "PUSH 1 ; s[1] int",
        "CMP 1 ; s[1] int",
        "PUSH ; s[?]",
        "PUSH 2.5 ; s[1..] … float",
        "PUSHH 1 ; s[?]",
        "CLEAR ; s[0]",
        "LOOP ; s[0]",
        "PUSH 1 ; s[1] int",
    ]);
}

#[test]
fn a_library_has_the_stack_of_its_open_program() {
    with_open("words.vtgo", "twice:\n  DUP\n", |editor| {
        assert_eq!(editor.hints("words.vtgo"), [].into());
        editor.open(MAIN, "BRING words\nNEW s\ns\nPUSH 1\nCALL twice\n");
        assert_eq!(editor.hints("words.vtgo"), [(2, "s[2] int int".to_owned())].into());
        assert_eq!(editor.hints(MAIN)[&5], "s[2] int int");
        editor.open("later.vtgo", &editor.text(MAIN));
        editor.replace(MAIN, "PUSH 1", "PUSH 1.5");
        assert_eq!(editor.hints("words.vtgo")[&2], "s[2] float float");
    });
}

#[test]
fn only_the_lines_of_the_range_have_them() {
    with_open(MAIN, "NEW s\ns\nPUSH 1\nPUSH 2\n", |editor| {
        let cursor = editor.position(MAIN, "‸PUSH 1");
        let found =
            editor.ask("inlayHint", MAIN, json!({ "range": { "start": cursor, "end": cursor } }));
        assert_eq!(
            Vec::from_iter(list(&found.unwrap()).iter().map(|it| &it["label"])),
            ["s[1] int"]
        );
    });
}
