//! `vertigo fmt`.

mod cases;
mod encodings;
mod files;
mod layout;
mod letter_case;
mod scramble;
mod sizes;
#[cfg(unix)]
mod unix;

use crate::support::{Outcome, Sandbox, in_repository};

const UNTIDY: &str = "loop\ndump  ; all\nendloop\n";
const TIDY: &str = "LOOP\n  DUMP  ; all\nENDLOOP\n";

/// Formats one file of the sandbox, and gives its text. A second run must find nothing to change.
#[track_caller]
fn formatted_in(sandbox: &Sandbox, name: &str) -> String {
    assert_eq!(sandbox.run(&["fmt", name]).success(), "");
    let text = sandbox.read(name);
    let again = sandbox.run(&["fmt", "--check", name]);
    assert_eq!(again.status, 0, "a second run would change this:\n{text}");
    text
}

#[track_caller]
fn assert_becomes(old: &str, new: &str) {
    assert_eq!(formatted_in(&Sandbox::with_main(old), "main.vtgo"), new);
}

#[track_caller]
fn assert_stays(text: &str) {
    assert_becomes(text, text);
}

#[test]
fn the_examples_are_formatted() {
    let sandbox = Sandbox::new();
    let mut check = sandbox.vertigo(&["fmt", "--check"]);
    assert_eq!(Outcome::of(check.arg(in_repository("examples"))).success(), "");
}
