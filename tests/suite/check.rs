//! `vertigo check` of libraries and folders.

use crate::support::{HELLO, Outcome, Sandbox};

/// The level, code and place of each message.
fn headings(outcome: &Outcome) -> Vec<String> {
    let heading = |message: &str| {
        let (title, rest) = message.split_once(':')?;
        Some(format!("{title} {}", rest.split_once("--> ")?.1.lines().next()?))
    };
    outcome.stderr.split("\n\n").filter_map(heading).collect()
}

#[test]
fn a_library_of_either_style_passes_alone_and_with_its_program() {
    for library in ["halve:\n  MATH DIV & @ 2\nendsub:\n", "SUB halve\nMATH DIV & @ 2\nENDSUB"] {
        let sandbox = Sandbox::with_main("BRING halves\nNEW s\ns\nPUSH 4\nCALL halve")
            .with("halves.vtgo", library);
        sandbox.run(&["check", "halves.vtgo"]).success();
        sandbox.run(&["check", "halves.vtgo", "main.vtgo"]).success();
    }
}

#[test]
fn a_lone_librarys_own_faults_are_errors() {
    let sandbox = Sandbox::new().with("lib.vtgo", "f:\nPSUH 1\nDUPP\nJUMP away\nendsub:\nPUSH 2");
    let outcome = sandbox.run(&["check", "lib.vtgo"]);
    let expected = [
        "error[SyntaxError] lib.vtgo:2:1",
        "error[SyntaxError] lib.vtgo:3:1",
        "error[LookupError] lib.vtgo:4:6",
        "error[SyntaxError] lib.vtgo:6:1",
    ];
    assert_eq!((outcome.status, headings(&outcome)), (1, expected.map(String::from).into()));
}

#[test]
fn what_a_library_leaves_to_its_program_is_checked_with_that_program() {
    let library =
        "SUB add\npile\nMATH ADD total total +step\nCALL show\nAMATH SQRT ODA $pile\nENDSUB";
    let program = "BRING lib\nIMPORT amath\nNEW pile\nREG total\nMATH ADD total 0 0\nIM step 1\nCALL add\nSUB show\nENDSUB";
    let sandbox =
        Sandbox::with_main(program).with("lib.vtgo", library).with("bad.vtgo", "BRING lib");
    let alone = sandbox.run(&["check", "--deny-warnings", "lib.vtgo"]);
    let places = ["2:1", "3:10", "3:22", "4:6", "5:1", "5:16"];
    let notes = places.map(|place| format!("note[left-to-program] lib.vtgo:{place}"));
    assert_eq!((alone.status, headings(&alone)), (0, notes.into()));
    sandbox.run(&["check", "lib.vtgo", "main.vtgo"]).success();
    sandbox.run(&["check", "lib.vtgo", "bad.vtgo"]).assert_fails(1, "unknown register `total`");
}

#[test]
fn a_folder_is_searched_for_every_language_and_for_scripts() {
    let mut sandbox = Sandbox::new().with("src/good.vtgo", "BRING used");
    for name in ["a.vvm", "b/c.WHL", "b/d.mangle", ".hidden/e.vtgo", "notes.txt", "Makefile"] {
        sandbox = sandbox.with(&format!("src/{name}"), "wrong 1");
    }
    let sandbox = sandbox
        .with("src/libs/used.vtgo", "f: wrong 1")
        .with("src/libs/unused.vtgo", "f: wrong 1")
        .with("src/script", "#!/usr/bin/env vertigo\nwrong 1");
    #[cfg(unix)]
    std::os::unix::fs::symlink("..", sandbox.path("src/b/up")).unwrap();
    let outcome = sandbox.run(&["check", "src"]);
    let file = |heading: &String| heading.split([' ', ':']).nth(1).unwrap().replace("src/", "");
    let expected =
        ["a.vvm", "b/c.WHL", "b/d.mangle", "libs/used.vtgo", "script", "libs/unused.vtgo"];
    assert_eq!(Vec::from_iter(headings(&outcome).iter().map(file)), expected);
    assert_eq!(outcome.status, 1);
}

#[test]
fn a_folder_with_nothing_to_check_is_an_error() {
    let sandbox = Sandbox::with_main(HELLO).with("docs/notes.txt", "");
    sandbox.run(&["check", "."]).success();
    sandbox.run(&["check", "docs"]).assert_says("there is no program or library in `docs`");
}

#[test]
fn a_python_wheel_in_a_folder_is_no_rotawheel_program() {
    let sandbox =
        Sandbox::with_main("DUMP").with("dist/a-1-py3-none-any.whl", b"PK\x03\x04\x14\0\0");
    sandbox.run(&["check", "."]).success();
    sandbox.with("dist/b.whl", "PKG 1").run(&["check", "."]).assert_fails(1, "b.whl");
}
