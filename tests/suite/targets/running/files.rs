//! What the `io` module asks of each system.

use std::fs;
use std::time::{SystemTime, UNIX_EPOCH};

use super::foreign::{Foreign, with_piped_input};
use crate::support::{Outcome, Sandbox};

#[test]
fn files_are_replaced_extended_and_read_back() {
    let source = "IMPORT io\nNEW s\ns\nPUSH \"é\"\nPUSH 2\nIO SAVE s LIN0\nIO APPEND LIN0 3.5\n\
                  IO LOAD s LIN0\nDUMP @";
    for foreign in Foreign::all() {
        for path in ["notes.txt", "dossier é/日本.txt"] {
            let sandbox = Sandbox::with_main(source).with(path, "an older and longer text\n");
            let output = Outcome::of(foreign.built(&sandbox).arg(path)).success();
            assert_eq!(output, "['é', '2', '3.5']\n", "{}", foreign.triple);
            assert_eq!(sandbox.read(path), "é\n2\n3.5\n", "{}", foreign.triple);
        }
    }
}

#[test]
fn a_folder_exists_and_a_missing_file_cannot_be_loaded() {
    let source = "IMPORT io\nNEW s\nIO EXISTS ODA \"folder\"\nIO EXISTS ODA \"gone\"\n\
                  IO LOAD s \"gone\"";
    let sandbox = Sandbox::with_main(source).with("folder/file", "");
    for foreign in Foreign::all() {
        let outcome = Outcome::of(&mut foreign.built(&sandbox));
        assert_eq!(outcome.stdout, "1\n0\n", "{}", foreign.triple);
        outcome.assert_fails(1, "FileNotFoundError: IO LOAD cannot read 'gone'");
    }
}

#[test]
fn a_variable_is_unicode_and_an_unset_one_is_none() {
    let source =
        "IMPORT io\nNEW s\ns\nIO ENV & \"GREETING\"\nIO ENV & \"VERTIGO_NEVER_SET\"\nDUMP @";
    let sandbox = Sandbox::with_main(source);
    for foreign in Foreign::all() {
        let output = Outcome::of(foreign.built(&sandbox).env("GREETING", "é 日本")).success();
        assert_eq!(output, "['é 日本', None]\n", "{}", foreign.triple);
    }
}

#[test]
fn the_clock_counts_seconds_from_1970() {
    let now = || SystemTime::now().duration_since(UNIX_EPOCH).unwrap().as_secs_f64();
    let sandbox = Sandbox::with_main("IMPORT io\nIO CLOCK ODA");
    for foreign in Foreign::all() {
        let (before, output) = (now(), Outcome::of(&mut foreign.built(&sandbox)).success());
        let seconds: f64 = output.trim().parse().unwrap();
        assert!((before - 60.0..now() + 60.0).contains(&seconds), "{}: {seconds}", foreign.triple);
    }
}

/// Wine has no limit of 259 characters, so this shows only that the way round it works.
#[test]
fn a_long_path_may_have_slashes_and_dots() {
    let Some(wine) = Foreign::windows() else { return };
    let folder = ["a", "b", "c"].map(|it| it.repeat(100)).join("/");
    let source = "IMPORT io\nNEW s\ns\nIO LOAD s LIN0\nPUSH 2\nIO SAVE s LIN0\nIO APPEND LIN0 3\n\
                  IO EXISTS ODA LIN0";
    let sandbox = Sandbox::with_main(source).with(&format!("{folder}/data"), "1\r\n");
    let path = format!("./{folder}/gone/../data");
    assert_eq!(Outcome::of(wine.built(&sandbox).arg(path)).success(), "1\n");
    assert_eq!(sandbox.read(&format!("{folder}/data")), "1\n2\n3\n");
}

#[test]
fn the_standard_streams_have_their_names_everywhere() {
    let source =
        "IMPORT io\nNEW s\nIO LINE ODA\nIO LOAD s \"/dev/stdin\"\nIO SAVE s \"/dev/stdout\"";
    let sandbox = Sandbox::with_main(source);
    for foreign in Foreign::all() {
        let outcome = with_piped_input(&mut foreign.built(&sandbox), b"a\nb\n");
        assert_eq!(outcome.success(), "a\nb\n", "{}", foreign.triple);
    }
}

#[test]
fn an_appended_line_fits_the_file_and_a_hard_link_stays() {
    let source = "IMPORT io\nNEW s\ns\nPUSH 1\nIO SAVE s \"one\"\nIO APPEND \"wide\" \"b\"";
    for foreign in Foreign::all() {
        let sandbox = Sandbox::with_main(source).with("one", "old\n").with("wide", b"\xff\xfea\0");
        fs::hard_link(sandbox.path("one"), sandbox.path("other")).unwrap();
        Outcome::of(&mut foreign.built(&sandbox)).success();
        assert_eq!(sandbox.read("other"), "1\n", "{}", foreign.triple);
        assert_eq!(fs::read(sandbox.path("wide")).unwrap(), b"\xff\xfea\0\n\0b\0\n\0");
    }
}
