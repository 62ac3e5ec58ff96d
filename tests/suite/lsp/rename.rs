//! Renaming, and when it is refused.

use serde_json::json;

use super::editor::{Editor, MAIN, uri_of, with_open};
use crate::support::Sandbox;

fn renamed(name: &str, marked: &str, new: &str) -> Result<String, String> {
    let files = with_open(name, &marked.replace('‸', ""), |it| it.rename(name, marked, new));
    files.map(|files| files[name].clone())
}

#[test]
fn each_kind_of_name_is_renamed_with_its_sign_among_broken_lines() {
    for (name, marked, new, expected) in [
        (MAIN, "REG ‸a\n???\nCONCAT a \"a\" $a ; a", "b", "REG b\n???\nCONCAT b \"a\" $b ; a"),
        (MAIN, "NEW a\na\nPUSH $‸a", "b", "NEW b\nb\nPUSH $b"),
        (MAIN, "IM a 1\nREG a\nCMP +‸a a", "b", "IM b 1\nREG a\nCMP +b a"),
        (MAIN, "IM a 1\nPUSH +‸a", "+b", "IM b 1\nPUSH +b"),
        (MAIN, "SUB ‸a\nPOINT a\nENDSUB\nCALL a", "b", "SUB b\nPOINT a\nENDSUB\nCALL b"),
        (MAIN, "POINT ‸1\nJUMP 1", "top", "POINT top\nJUMP top"),
        (
            MAIN,
            "IMPORT table\nTABLE NEW ‸a\nTABLE SET a 1 2",
            "b",
            "IMPORT table\nTABLE NEW b\nTABLE SET b 1 2",
        ),
        ("a.vvm", "‸a:\n???\nJIZ a", "b", "b:\n???\nJIZ b"),
        ("a.mangle", "a:\n???\njmp ‸a", "top", "top:\n???\njmp top"),
    ] {
        assert_eq!(renamed(name, marked, new).as_deref(), Ok(expected));
    }
}

#[test]
fn letter_case_matters_as_the_dialect_says() {
    let text = "REG ‸sum\nREG Sum\nPUSH Sum\n";
    assert_eq!(renamed(MAIN, text, "n").unwrap(), "REG n\nREG n\nPUSH n\n");
    assert_eq!(renamed(MAIN, text, "SUM").unwrap(), "REG SUM\nREG SUM\nPUSH SUM\n");
    let upstream = |text| format!("; dialect: upstream\n{text}");
    assert_eq!(renamed(MAIN, &upstream(text), "n"), Ok(upstream("REG n\nREG Sum\nPUSH Sum\n")));
    assert_eq!(renamed(MAIN, &upstream("REG ‸a\nREG b"), "B"), Ok(upstream("REG B\nREG b")));
}

#[test]
fn a_name_in_a_library_is_renamed_in_each_program_that_brings_it() {
    let files = [
        ("closed.vtgo", "BRING more\r\nCALL twice\r\n"),
        ("libs/more.vtgo", "BRING words\nfour: CALL twice\n"),
        ("libs/words.vtgo", "twice:\n  DUP\n:\n"),
        (MAIN, "BRING words\nCALL twice\n"),
    ];
    let stranger = Sandbox::new().with("stranger.vtgo", "SUB twice\nENDSUB\nCALL twice\n");
    let sandbox = files.iter().fold(stranger, |it, (name, text)| it.with(name, text));
    let expected = files.map(|(name, text)| (name.to_owned(), text.replace("twice", "double")));
    for (open, _) in files {
        let mut editor = Editor::start(&sandbox);
        editor.open_saved(open);
        assert_eq!(editor.rename(open, "‸twice", "double"), Ok(expected.clone().into()), "{open}");
    }
}

#[test]
fn a_clash_in_a_closed_program_stops_it() {
    let sandbox = Sandbox::new()
        .with("words.vtgo", "twice:\n  DUP\n")
        .with("closed.vtgo", "BRING words\nSUB double\nENDSUB\nCALL twice\n");
    let mut editor = Editor::start(&sandbox);
    editor.open_saved("words.vtgo");
    let reason = editor.rename("words.vtgo", "‸twice", "double").unwrap_err();
    assert_eq!(reason, "`closed.vtgo` already has the subroutine `double`");
}

#[test]
fn it_is_refused_unless_every_word_keeps_its_meaning() {
    for (marked, new, reason) in [
        ("REG ‸a\nREG b", "b", "already has the register `b`"),
        ("REG ‸a\nREG b", "B", "already has the register `B`"),
        ("IM ‸a 1\nIM b 2", "+b", "already has the immutable `b`"),
        ("NEW ‸a\na", "DUP", "`DUP` cannot be the name of this stack"),
        ("REG ‸a\nPUSH a", "ODA", "cannot be the name"),
        ("REG ‸a\nPUSH a", "12", "cannot be the name"),
        ("REG ‸a\nPUSH a", "two words", "cannot be the name"),
        ("REG ‸a\nPUSH a", "b\nDUP", "cannot be the name"),
        ("REG ‸a ; c\nPUSH a ; c", "b;", "cannot be the name"),
        ("REG ‸a\nPUSH a", "", "cannot be the name"),
        ("REG ‸a\nPUSH b", "b", "cannot be the name"),
        ("; dialect: v1\nREG ‸a\nPUSH word", "word", "cannot be the name"),
        ("PUSH ‸CLI", "b", "`CLI` is built in"),
        ("IMPORT amath\nPUSH +‸pi", "b", "`pi` is built in"),
        ("CALL ‸a", "b", "`a` is not declared"),
    ] {
        let answer = renamed(MAIN, marked, new);
        assert!(answer.as_ref().is_err_and(|it| it.contains(reason)), "{marked} {new}: {answer:?}");
    }
}

#[test]
fn a_name_that_a_python_module_quotes_is_refused() {
    let sandbox = Sandbox::new().with("helper.py", "registers['total'] = 1\n");
    let mut editor = Editor::start(&sandbox);
    editor.open(MAIN, "REG total\nREG other\nIMPORT helper\n");
    let reason = editor.rename(MAIN, "‸total", "sum").unwrap_err();
    assert_eq!(reason, "the Python module `helper.py` has `total` in a string");
    assert!(editor.rename(MAIN, "‸other", "sum").is_ok());
    // The module's spelling is the declaration's, and not that of the word under the cursor.
    editor.replace(MAIN, "REG other", "PUSH TOTAL");
    assert!(editor.rename(MAIN, "‸TOTAL", "sum").is_err());
}

#[test]
fn preparing_gives_the_name_without_its_sign() {
    with_open(MAIN, "IM size 1\nCMP +size CLI", |editor| {
        let range = editor.ask_at("prepareRename", MAIN, "+si‸ze");
        assert_eq!(editor.quote(MAIN, &range), "2:size");
        assert!(editor.ask_at("prepareRename", MAIN, "C‸MP").is_null());
        let params = json!({ "position": editor.position(MAIN, "‸CLI") });
        assert_eq!(editor.ask("prepareRename", MAIN, params).unwrap_err().code, -32803);
    });
}

#[test]
fn a_library_that_is_not_the_users_own_is_left_alone() {
    let sandbox = Sandbox::new()
        .with("installed/words.vtgo", "twice: DUP")
        .with("mine/libs/locked.vtgo", "four: DUP");
    let locked = sandbox.path("mine/libs/locked.vtgo");
    let mut permissions = locked.metadata().unwrap().permissions();
    permissions.set_readonly(true);
    std::fs::set_permissions(locked, permissions).unwrap();
    let (main, options) = ("mine/main.vtgo", json!({ "libraryDirs": [sandbox.path("installed")] }));
    for root in [Some(uri_of(&sandbox.path("mine"))), None] {
        let params = json!({ "rootUri": root, "initializationOptions": options });
        let mut editor = Editor::start_with(&sandbox, params);
        editor.open(main, "BRING words\nBRING locked\nREG own\nCALL twice\nCALL four\n");
        for (place, reason) in [("‸twice", "is outside the workspace"), ("‸four", "is read-only")]
        {
            assert!(editor.rename(main, place, "other").unwrap_err().ends_with(reason));
            let params = json!({ "position": editor.position(main, place) });
            assert!(editor.ask("prepareRename", main, params).is_err());
        }
        assert!(editor.rename(main, "‸own", "other").is_ok());
    }
}
