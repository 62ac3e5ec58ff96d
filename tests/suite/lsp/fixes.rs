//! Quick fixes.

use std::fs;

use serde_json::{Value, json};

use super::CONFORMANCE;
use super::editor::{Editor, MAIN, NOTHING, uri_of, with_open};
use super::text::{list, string};
use crate::support::{Sandbox, programs_in};

fn actions(editor: &mut Editor, name: &str) -> Vec<Value> {
    let params = json!({ "range": editor.whole(name), "context": { "diagnostics": [] } });
    list(&editor.ask("codeAction", name, params).unwrap()).to_vec()
}

/// Applies each fix on its own, and gives the texts that they make.
fn assert_each_removes_its_diagnostic(editor: &mut Editor, name: &str) -> Vec<String> {
    let (text, before) = (editor.text(name), editor.diagnostics(name));
    let actions = actions(editor, name);
    let apply = |action: &Value| {
        let diagnostic = &action["diagnostics"][0];
        assert!(before.contains(diagnostic), "{action}");
        let fixed = editor.edited(&action["edit"]).remove(name).unwrap();
        editor.set_text(name, &fixed);
        let count =
            |all: &[Value]| all.iter().filter(|it| it["message"] == diagnostic["message"]).count();
        assert!(count(&editor.diagnostics(name)) < count(&before), "{action}\n{fixed}");
        editor.set_text(name, &text);
        fixed
    };
    actions.iter().map(apply).collect()
}

#[test]
fn each_kind_of_fix_makes_its_edit_and_removes_its_diagnostic() {
    let sandbox = Sandbox::new().with("helper.py", "");
    let mut editor = Editor::start(&sandbox);
    for (name, text, fixed) in [
        (MAIN, "PUSHH 1", "PUSH 1"),
        (MAIN, "MATH ADDD ODA 1 2", "MATH ADD ODA 1 2"),
        (MAIN, "ADD ODA 1 2", "MATH ADD ODA 1 2"),
        (MAIN, "REG total\nPUSH totl", "REG total\nPUSH total"),
        (MAIN, "IM size 1\nPUSH size", "IM size 1\nPUSH +size"),
        (MAIN, "IM size 1\nPUSH +sise", "IM size 1\nPUSH +size"),
        (MAIN, "NEW data\nPUSH $datta", "NEW data\nPUSH $data"),
        (MAIN, "POINT again\nJUMP agian", "POINT again\nJUMP again"),
        (MAIN, "POP total", "REG total\nPOP total"),
        (MAIN, "#!/bin/vertigo\r\nPOP total\r\n", "#!/bin/vertigo\r\nREG total\r\nPOP total\r\n"),
        (MAIN, "numbers", "NEW numbers\nnumbers"),
        (MAIN, "AMATH SIN ODA 1", "IMPORT amath\nAMATH SIN ODA 1"),
        (MAIN, "PUSH +pi", "IMPORT amath\nPUSH +pi"),
        (
            MAIN,
            "IMPORT text\nTEXT SPLIT parts \"a\" \",\"",
            "NEW parts\nIMPORT text\nTEXT SPLIT parts \"a\" \",\"",
        ),
        (MAIN, "BRING amath", "IMPORT amath"),
        (MAIN, "IMPORT helper.py", "IMPORT helper"),
        (MAIN, "POINT p\nCALL p", "POINT p\nJUMP p"),
        (MAIN, "SUB f\nENDSUB\nJUMP f", "SUB f\nENDSUB\nCALL f"),
        (MAIN, "SUB f\nENDSUB\nf", "SUB f\nENDSUB\nCALL f"),
        (MAIN, "DUP\ntop:", "DUP\nPOINT top"),
        (MAIN, "// why", "; why"),
        (MAIN, "PUSH “a”", "PUSH \"a\""),
        (MAIN, "PUSH −1", "PUSH -1"),
        (MAIN, "CONCAT ODA \"\\n\" 1", "; dialect: upstream\nCONCAT ODA \"\\n\" 1"),
        (MAIN, "REG sum\nREG Sum", "REG sum\nREG sum"),
        (
            MAIN,
            "; dialect: upstream\nNEW s\ns\nPUSH 1\nRM",
            "; dialect: upstream\nNEW s\ns\nPUSH 1\nDROP",
        ),
        (MAIN, "REG idle ; why", "REG idle ; why  ; allow: unused-register"),
        (MAIN, "; allow: short-stak", "; allow: short-stack"),
        ("a.vvm", "MEMRED 1", "MEMREAD 1"),
        ("a.whl", "MOVW 1", "MOVVW 1"),
        ("a.mangle", "again:\njmp agian", "again:\njmp again"),
    ] {
        editor.open(name, text);
        let results = assert_each_removes_its_diagnostic(&mut editor, name);
        assert!(results.iter().any(|it| it == fixed), "{text:?} gives {results:?}");
        editor.close(name);
    }
}

#[test]
fn each_fix_in_a_conformance_case_removes_its_diagnostic() {
    let sandbox = Sandbox::new();
    let (mut editor, mut count) = (Editor::start(&sandbox), 0);
    for path in CONFORMANCE.into_iter().flat_map(programs_in) {
        let name = uri_of(&path);
        editor.open(&name, &fs::read_to_string(&path).unwrap());
        count += assert_each_removes_its_diagnostic(&mut editor, &name).len();
        editor.close(&name);
    }
    assert!(count > 20, "{count}");
}

#[test]
fn a_name_that_a_library_lacks_is_declared_in_its_program() {
    with_open("words.vtgo", "keep:\n  POP total\n", |editor| {
        editor.open(MAIN, "BRING words\n");
        let edit = &actions(editor, "words.vtgo")[0]["edit"];
        assert_eq!(editor.edited(edit)[MAIN], "REG total\nBRING words\n");
    });
}

#[test]
fn only_the_lines_and_the_kinds_that_are_asked_for_have_fixes() {
    with_open(MAIN, "PUSHH 1\nDUPP\n", |editor| {
        let cursor = editor.position(MAIN, "1‸");
        let mut titles = |only| {
            let context = json!({ "diagnostics": [], "only": [only] });
            let params = json!({ "range": { "start": cursor, "end": cursor }, "context": context });
            let found = editor.ask("codeAction", MAIN, params).unwrap();
            Vec::from_iter(list(&found).iter().map(|it| string(&it["title"])))
        };
        assert_eq!(titles("quickfix"), ["Change to `PUSH`"]);
        assert_eq!(titles("refactor"), NOTHING);
    });
}

#[test]
fn a_fix_for_a_warning_keeps_what_a_working_program_prints() {
    for text in [
        "NEW s\ns\nPUSH 10\nPUSH 3\nMATH MINUS ODA @1 @\nCONCAT ODA \"\\n\" 1",
        "NEW s\ns\nPUSH 1\nPUSH 2\nPUSH 3\nCONCAT ODA @ @2\nLOOP\nDUMP\nENDLOOP",
        "IMPORT io\nIO WRITE \"\\n\"\nCONCAT ODA 1 2",
        "POINT here\nCONCAT ODA here \"\\n\"",
        "NEW dup\nNEW Dup\nDup\nPUSH 1\nDUMP",
    ] {
        let printed = |text: &str| Sandbox::with_main(text).run(&["interpret", MAIN]).stdout;
        let fixed = with_open(MAIN, text, |editor| {
            assert!(actions(editor, MAIN).iter().all(|it| it["isPreferred"] == false));
            assert_each_removes_its_diagnostic(editor, MAIN)
        });
        assert!(!fixed.is_empty() && fixed.iter().all(|it| printed(it) == printed(text)), "{text}");
    }
}

#[test]
fn no_comment_is_offered_where_the_python_interpreter_would_misread_it() {
    with_open(MAIN, "; dialect: upstream\nSUB f\nREG idle\nENDSUB\nCALL f", |editor| {
        assert_eq!(editor.faults(MAIN), ["3:idle unused-register"]);
        assert_eq!(json!(actions(editor, MAIN)), json!([]));
    });
}
