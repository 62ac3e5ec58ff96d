//! Indentation, spacing and the column of comments.

use super::{assert_becomes, assert_stays, formatted_in};
use crate::support::Sandbox;

#[test]
fn each_block_around_a_line_adds_two_spaces() {
    assert_becomes(
        "   SUB f\nLOOP\n\tLOOP\nPOINT in\n; deep\nENDLOOP\n; after\n      ENDLOOP\nENDSUB\n  CALL f\n",
        "SUB f\n  LOOP\n    LOOP\n      POINT in\n      ; deep\n    ENDLOOP\n    ; after\n  ENDLOOP\n\
         ENDSUB\nCALL f\n",
    );
}

#[test]
fn words_are_one_space_apart_and_strings_stay_whole() {
    assert_becomes(
        "CONCAT\tODA \u{a0}\u{3000} \"a  ;\tb \"    \"\"  \t\n \t \nDUMP\n",
        "CONCAT ODA \"a  ;\tb \" \"\"\n\nDUMP\n",
    );
    assert_stays("CONCAT ODA\"a\"\"b\"\n");
}

#[test]
fn a_colon_block_is_indented_however_it_ends() {
    for (old, new) in [
        (" a:\nDUP\n  endsub:\n", "a:\n  DUP\nENDSUB:\n"),
        ("a:\nDUP\n  endsub\n", "a:\n  DUP\nENDSUB\n"),
        ("a:\nPUSH 1:\n  ; between\nb:\ndup:\n", "a:\n  PUSH 1:\n; between\nb:\n  DUP:\n"),
        ("a:\nDUP\n; inside\n  :\n", "a:\n  DUP\n  ; inside\n:\n"),
        ("a:\nDUP\n  ; about b\n  b:\nDUP\n", "a:\n  DUP\n; about b\nb:\n  DUP\n"),
        ("a:\nLOOP\nDUP\nENDLOOP", "a:\n  LOOP\n    DUP\n  ENDLOOP"),
        ("a:\nLOOP\nDUP\nENDLOOP:\n", "a:\n  LOOP\n    DUP\n  ENDLOOP:\n"),
        ("  a\n\n  :\nDUP\n", "a\n\n:\n  DUP\n"),
        ("  a:   push  1:  b:dup  :\n", "a: PUSH 1: b:DUP :\n"),
        ("a: loop\ndup\nendloop\n", "a: LOOP\n    DUP\n  ENDLOOP\n"),
        ("a:\npush \"x:  y\" ; z:  w\ndup\n", "a:\n  PUSH \"x:  y\"  ; z:  w\n  DUP\n"),
    ] {
        assert_becomes(old, new);
    }
}

#[test]
fn a_colon_is_part_of_a_word_outside_colon_blocks() {
    assert_becomes("REG  a:b\nPOINT x:\nJUMP x:\n", "REG a:b\nPOINT x:\nJUMP x:\n");
    assert_becomes("SUB f\nREG a:b\nDUP\nENDSUB\n", "SUB f\n  REG a:b\n  DUP\nENDSUB\n");
}

#[test]
fn trailing_comments_share_a_column_until_a_blank_line() {
    assert_becomes(
        "DUMP;a\nCONCAT ODA \"long, and bare\" 1\nREG total ;; b  \n\nDUMP        ; c\n",
        "DUMP       ;a\nCONCAT ODA \"long, and bare\" 1\nREG total  ;; b\n\nDUMP  ; c\n",
    );
}

#[test]
fn a_comment_stays_under_the_trailing_one_that_it_goes_on_with() {
    assert_becomes(
        "DUMP ; one\n     ; two\n     ; three\n  ; alone\nREG total ; four\n",
        "DUMP       ; one\n           ; two\n           ; three\n; alone\nREG total  ; four\n",
    );
    assert_becomes("DUMP\t; one\n\t; two\n", "DUMP  ; one\n      ; two\n");
}

#[test]
fn columns_are_those_of_a_terminal() {
    assert_becomes(
        "IN \"日本語\" ; wide\nIN \"e\u{301}\" ; combined\nIN \"abcdef\" ; plain\n",
        "IN \"日本語\"  ; wide\nIN \"e\u{301}\"       ; combined\nIN \"abcdef\"  ; plain\n",
    );
    assert_becomes(
        "IN \"\t\" ; tab\n          ; more\nDUMP ; plain\n",
        "IN \"\t\"  ; tab\n           ; more\nDUMP       ; plain\n",
    );
}

#[test]
fn a_script_line_stays_and_no_other_line_becomes_one() {
    assert_becomes("#!/usr/bin/env  vertigo ;x \n dump\n", "#!/usr/bin/env  vertigo ;x \nDUMP\n");
    let sandbox = Sandbox::with_main("  #!added  1\nimport idle\n").with("idle.py", "");
    assert_eq!(formatted_in(&sandbox, "main.vtgo"), "  #!added  1\nIMPORT idle\n");
}

#[test]
fn a_dialect_comment_chooses_as_it_did() {
    let old = "   ;  Dialect:upstream \nconcat ODA 1 \"\\n\" ; dialect: v1\n";
    let sandbox = Sandbox::with_main(old);
    let new = formatted_in(&sandbox, "main.vtgo");
    assert_eq!(new, ";  Dialect:upstream\nCONCAT ODA 1 \"\\n\"  ; dialect: v1\n");
    assert_eq!(sandbox.run(&["interpret", "main.vtgo"]).success(), "1\n");
}

#[test]
fn no_line_is_added_or_removed() {
    for text in ["", "\n", "\n\n\nDUMP\n\n\n", "DUMP", "; only this", "DUMP\n  "] {
        assert_stays(text);
    }
    assert_becomes(" dump ", "DUMP");
}
