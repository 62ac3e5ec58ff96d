//! Files, folders and standard input: what is changed, what is said, and the status.

use std::fs::{self, File};
use std::time::{Duration, SystemTime};

use super::{TIDY, UNTIDY, assert_becomes};
use crate::support::{HELLO, Outcome, Sandbox};

const BROKEN: &str = "loop\n   push\n";

#[test]
fn check_names_what_would_change_and_changes_nothing() {
    let sandbox = Sandbox::new().with("a.vtgo", UNTIDY).with("b.vtgo", TIDY).with("c.vtgo", UNTIDY);
    let outcome = sandbox.run(&["fmt", "--check", "a.vtgo", "b.vtgo", "c.vtgo", "./a.vtgo"]);
    assert_eq!(
        outcome,
        Outcome { status: 1, stdout: "a.vtgo\nc.vtgo\n".into(), stderr: "".into() }
    );
    assert_eq!([sandbox.read("a.vtgo"), sandbox.read("c.vtgo")], [UNTIDY; 2]);
    assert_eq!(sandbox.run(&["fmt", "--check", "b.vtgo"]).success(), "");
}

#[test]
fn a_folder_stands_for_its_vertigo_files() {
    let script = |body| format!("#!/usr/bin/env vertigo\n{body}");
    let formatted = ["a.vtgo", "deep/er/B.VTGO"];
    let others = ["c.vvm", "d.whl", "e.mangle", "f.txt", "notes", ".g.vtgo", ".hidden/h.vtgo"];
    let sandbox = Sandbox::new().with("script", script(UNTIDY));
    let sandbox = formatted.iter().chain(&others).fold(sandbox, |it, name| it.with(name, UNTIDY));
    assert_eq!(sandbox.run(&["fmt", "."]).success(), "");
    assert_eq!(formatted.map(|name| sandbox.read(name)), [TIDY; 2]);
    assert_eq!(sandbox.read("script"), script(TIDY));
    assert_eq!(others.map(|name| sandbox.read(name)), [UNTIDY; 7]);
}

#[test]
fn a_path_that_cannot_be_formatted_says_why() {
    let sandbox = Sandbox::with_main(TIDY).with("other/a.vvm", "  pop").with("a.txt", UNTIDY);
    let run = |path| sandbox.run(&["fmt", path]);
    run("other").assert_says("there is no Vertigo file in `other`");
    run("other/a.vvm")
        .assert_says("`other/a.vvm` is not formatted, since there is no formatter for Vortex");
    run("main").assert_fails(1, "did you mean `main.vtgo`?");
    run("a.txt").assert_fails(2, "cannot tell the language of `a.txt`");
    sandbox.run(&["fmt"]).assert_fails(2, "<PATH>");
    assert_eq!([sandbox.read("other/a.vvm"), sandbox.read("a.txt")], ["  pop", UNTIDY]);
}

#[test]
fn a_broken_file_is_left_alone_and_the_others_are_formatted() {
    let sandbox =
        Sandbox::new().with("a.vtgo", UNTIDY).with("b.vtgo", BROKEN).with("c.vtgo", UNTIDY);
    let outcome = sandbox.run(&["fmt", "a.vtgo", "b.vtgo", "gone.vtgo", "c.vtgo"]);
    outcome.assert_fails(1, "b.vtgo:2:4");
    outcome.assert_fails(1, "`b.vtgo` is not formatted, since it has a syntax error");
    outcome.assert_fails(1, "cannot read `gone.vtgo`");
    assert_eq!(["a.vtgo", "b.vtgo", "c.vtgo"].map(|it| sandbox.read(it)), [TIDY, BROKEN, TIDY]);
    assert_eq!(sandbox.files(), ["a.vtgo", "b.vtgo", "c.vtgo"]);

    let checked = sandbox.run(&["fmt", "--check", "."]);
    checked.assert_fails(1, "it has a syntax error");
    assert_eq!(checked.stdout, "");
}

#[test]
fn every_kind_of_syntax_error_stops_it() {
    for line in
        ["in \"open", "in “curly”", "puhs 1", "endloop", "sub f", "math plus & 1 2", "in \x01"]
    {
        let old = format!("  dump\n{line}\n");
        let sandbox = Sandbox::with_main(&old);
        sandbox.run(&["fmt", "main.vtgo"]).assert_fails(1, "error[SyntaxError]");
        assert_eq!(sandbox.read("main.vtgo"), old);
    }
}

#[test]
fn a_syntax_error_is_not_lost_among_thousands_of_others() {
    let unknown_names = " pop gone\n".repeat(2500);
    let sandbox = Sandbox::with_main(format!("{unknown_names}push\n"))
        .with("program.vtgo", format!("BRING words\n{unknown_names}"))
        .with("words.vtgo", " f: push\n");
    for name in ["main.vtgo", "words.vtgo"] {
        let old = sandbox.read(name);
        sandbox.run(&["fmt", name]).assert_fails(1, "`PUSH` takes 1 operand");
        assert_eq!(sandbox.read(name), old);
    }
}

#[test]
fn other_errors_do_not_stop_it() {
    assert_becomes(
        "pop gone\njump away\ncall none_such\nimport lost\n",
        "POP gone\nJUMP away\nCALL none_such\nIMPORT lost\n",
    );
    let sandbox = Sandbox::with_main("bring words\n").with("words.vtgo", "f: push");
    sandbox.run(&["fmt", "main.vtgo"]).success();
    assert_eq!(
        ["main.vtgo", "words.vtgo"].map(|it| sandbox.read(it)),
        ["BRING words\n", "f: push"]
    );
}

#[test]
fn standard_input_is_printed() {
    let sandbox = Sandbox::new().with("words.vtgo", "f: NEW dup");
    let run =
        |words, input: &str| Outcome::with_input(&mut sandbox.vertigo(words), input.as_bytes());
    assert_eq!(run(&["fmt", "-"], UNTIDY).success(), TIDY);
    assert_eq!(run(&["fmt", "-"], TIDY).success(), TIDY);
    assert_eq!(run(&["fmt", "-"], "").success(), "");
    assert_eq!(run(&["fmt", "-"], "\u{feff} dump\r\n").success(), "\u{feff}DUMP\r\n");
    assert_eq!(run(&["fmt", "-"], "bring words\ndup\n").success(), "BRING words\ndup\n");
    assert_eq!(run(&["fmt", "-"], "f:\ndup\n").success(), "f:\n  DUP\n");
    assert_eq!(run(&["fmt", "--check", "-"], TIDY).success(), "");

    let untidy = run(&["fmt", "--check", "-"], UNTIDY);
    assert_eq!((untidy.status, untidy.stdout.as_str()), (1, "<stdin>\n"));
    let broken = run(&["fmt", "-"], BROKEN);
    broken.assert_fails(1, "<stdin>:2:4");
    assert_eq!(broken.stdout, "");
    assert_eq!(sandbox.files(), ["words.vtgo"]);
}

#[test]
fn a_file_that_needs_no_change_is_not_touched() {
    let sandbox = Sandbox::with_main(TIDY);
    let (path, long_ago) =
        (sandbox.path("main.vtgo"), SystemTime::UNIX_EPOCH + Duration::from_secs(1 << 30));
    File::options().write(true).open(&path).unwrap().set_modified(long_ago).unwrap();
    sandbox.run(&["fmt", "main.vtgo"]).success();
    assert_eq!(fs::metadata(path).unwrap().modified().unwrap(), long_ago);
}

#[test]
fn a_read_only_file_is_refused_if_it_would_change() {
    let sandbox = Sandbox::with_main(UNTIDY).with("tidy.vtgo", TIDY);
    for path in ["main.vtgo", "tidy.vtgo"].map(|name| sandbox.path(name)) {
        let mut permissions = fs::metadata(&path).unwrap().permissions();
        permissions.set_readonly(true);
        fs::set_permissions(path, permissions).unwrap();
    }
    let outcome = sandbox.run(&["fmt", "main.vtgo", "tidy.vtgo"]);
    outcome.assert_says("cannot write `main.vtgo`: it is read-only");
    assert_eq!(sandbox.read("main.vtgo"), UNTIDY);
}

#[test]
fn another_hard_link_gets_the_new_text() {
    let sandbox = Sandbox::with_main(UNTIDY);
    fs::hard_link(sandbox.path("main.vtgo"), sandbox.path("twin.vtgo")).unwrap();
    sandbox.run(&["fmt", "main.vtgo"]).success();
    assert_eq!([sandbox.read("main.vtgo"), sandbox.read("twin.vtgo")], [TIDY, TIDY]);
}

#[test]
fn a_script_that_is_named_like_a_newer_command_is_still_run() {
    for name in ["fmt", "explain", "lsp", "targets"] {
        let sandbox = Sandbox::new().with(name, HELLO);
        assert_eq!(sandbox.run(&[name]).success(), "hello\n");
        assert_eq!(sandbox.run(&[name, "--check", "."]).success(), "hello\n");
    }
    let sandbox =
        Sandbox::new().with("lsp", HELLO).with("fmt/a.vtgo", UNTIDY).with("fmt.vtgo", HELLO);
    assert_eq!(sandbox.run(&["lsp", "--stdio"]).stdout, "");
    assert_eq!(sandbox.run(&["fmt", "fmt"]).success(), "");
    assert_eq!(sandbox.read("fmt/a.vtgo"), TIDY);
}
