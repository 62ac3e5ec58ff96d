//! Where `BRING` looks, and how it reads what it finds.

use std::fs;
#[cfg(unix)]
use std::os::unix::fs::symlink;

use crate::support::{Outcome, Sandbox};

fn library_that_prints(text: &str) -> String {
    format!("SUB show\nCONCAT ODA \"{text}\" \"\"\nENDSUB")
}

#[test]
#[cfg(unix)]
fn folders_are_searched_in_order() {
    let folders = ["bin", "bin/libs", "app", "app/libs", "first", "second", ".", "third", "fourth"];
    let mut sandbox = Sandbox::new().with("app/main.vtgo", "BRING place\nCALL show");
    for folder in folders {
        sandbox = sandbox.with(&format!("{folder}/place.vtgo"), library_that_prints(folder));
    }
    symlink("../app/main.vtgo", sandbox.path("bin/main")).unwrap();
    let run =
        || sandbox.shell("VERTIGO_PATH=third::fourth \"$0\" interpret -L first -Lsecond bin/main");
    for folder in folders {
        assert_eq!(run().success(), format!("{folder}\n"));
        fs::remove_file(sandbox.path(&format!("{folder}/place.vtgo"))).unwrap();
    }
    run().assert_fails(1, "`first`, `second`, the working directory, `third`, `fourth`;");
}

#[test]
#[cfg(unix)]
fn a_script_is_followed_through_links_to_its_libraries_and_its_language() {
    crate::support::needs!(crate::support::PYTHON_LIBRARY);
    let sandbox = Sandbox::new()
        .with("tools/greet.vtgo", "BRING greeting\nIMPORT helper\nCALL show")
        .with("tools/libs/helper.py", "print('loaded')")
        .with("shelf/greeting.vtgo", "BRING inner")
        .with("shelf/inner.vtgo", library_that_prints("hi"))
        .with("tools/word.mangle", "load w, \"ho\"");
    for (link, target) in [
        ("tools/greeting.vtgo", "../shelf/greeting.vtgo"),
        ("greet.vtgo", "tools/greet.vtgo"),
        ("greet", "greet.vtgo"),
        ("word", "tools/word.mangle"),
    ] {
        symlink(target, sandbox.path(link)).unwrap();
    }
    assert_eq!(sandbox.run_in_every_mode(&["greet"]).success(), "loaded\nhi\n");
    assert_eq!(sandbox.run(&["word", "--n", "1"]).success(), "T ho\n");
}

#[test]
#[cfg(unix)]
fn a_file_is_brought_once_under_any_name() {
    let sandbox =
        Sandbox::with_main("BRING real\nBRING alias\nBRING ./real\nBRING main\nCALL show")
            .with("real.vtgo", library_that_prints("once"));
    symlink("real.vtgo", sandbox.path("alias.vtgo")).unwrap();
    assert_eq!(sandbox.run(&["interpret", "main.vtgo"]).success(), "once\n");
}

#[test]
fn a_folder_of_the_same_name_does_not_hide_a_library() {
    let sandbox = Sandbox::with_main("BRING tools\nCALL show")
        .with("tools/notes.txt", "")
        .with("tools.vtgo", library_that_prints("file"));
    assert_eq!(sandbox.run(&["interpret", "main.vtgo"]).success(), "file\n");
}

#[test]
fn colon_blocks_may_share_a_line_and_end_in_a_bare_instruction() {
    let sandbox = Sandbox::with_main("BRING ops\nNEW s\ns\nCALL one\nCALL dup\nCALL two\nDUMP @")
        .with("ops.vtgo", "one: PUSH 1: dup:\nDUP:\ntwo:\nPUSH 2");
    assert_eq!(sandbox.run(&["interpret", "main.vtgo"]).success(), "[1, 1, 2]\n");
}

#[test]
fn a_name_may_have_its_colon_on_a_later_line() {
    let sandbox = Sandbox::with_main("BRING ops\nNEW s\nNEW t\ns\nCALL one\nCALL two\nDUMP")
        .with("ops.vtgo", "one\n\n:\nPUSH 1\nt\n:\ntwo\n: PUSH 2");
    assert_eq!(sandbox.run(&["interpret", "main.vtgo"]).success(), "{'s': [1], 't': [2]}\n");
}

#[test]
fn a_stacks_name_and_a_colon_start_a_block() {
    let sandbox = Sandbox::with_main("BRING ops\nNEW s\nNEW t\ns\nCALL one\nCALL t\nDUMP")
        .with("ops.vtgo", "one:\nPUSH 1\nt:\nPUSH 2");
    assert_eq!(sandbox.run(&["interpret", "main.vtgo"]).success(), "{'s': [1, 2], 't': []}\n");
}

#[test]
fn a_colon_is_part_of_a_name_in_a_sub_block() {
    let sandbox = Sandbox::with_main("BRING ops\nCALL show")
        .with("ops.vtgo", "SUB show\nPOINT a:b\nMATH ADD ODA a:b 0\nENDSUB");
    assert_eq!(sandbox.run(&["interpret", "main.vtgo"]).success(), "2\n");
}

#[test]
fn an_executable_outlives_its_libraries() {
    let sandbox = Sandbox::with_main("BRING tools\nCALL show")
        .with("elsewhere/tools.vtgo", library_that_prints("built in"));
    sandbox.run(&["build", "main.vtgo", "-L", "elsewhere"]).success();
    fs::remove_dir_all(sandbox.path("elsewhere")).unwrap();
    assert_eq!(Outcome::of(&mut sandbox.command(sandbox.path("main"))).success(), "built in\n");
}

#[test]
fn a_declaration_outside_a_subroutine_is_told_where_to_go() {
    for line in ["REG n", "NEW s", "IM k 1", "IMPORT text"] {
        let library = format!("{line}\nSUB f\nENDSUB");
        let sandbox = Sandbox::with_main("BRING words").with("words.vtgo", library);
        sandbox.run(&["check", "main.vtgo"]).assert_fails(1, "move it inside a subroutine");
    }
}
