//! Formatting a document.

use super::editor::{MAIN, with_open};
use crate::support::Sandbox;

fn formatted(name: &str, text: &str) -> String {
    with_open(name, text, |editor| editor.formatted(name))
}

#[test]
fn it_gives_what_fmt_does() {
    for ending in ["\n", "\r\n", "\r"] {
        let text =
            "new   s\ns\nsub f\npush \"😀  \"   ; why\n   \n\tendsub  \n".replace('\n', ending);
        let sandbox = Sandbox::with_main(&text);
        assert_eq!(sandbox.run(&["fmt", MAIN]).status, 0);
        assert_ne!(sandbox.read(MAIN), text);
        assert_eq!(formatted(MAIN, &text), sandbox.read(MAIN));
    }
}

#[test]
fn a_line_that_cannot_be_split_is_left_as_it_is() {
    assert_eq!(
        formatted(MAIN, "LOOP\nPUSH   \"open  \nPUSH   1\nENDLOOP\n"),
        "LOOP\nPUSH   \"open  \n  PUSH 1\nENDLOOP\n"
    );
}

#[test]
fn indentation_is_kept_while_an_end_is_missing() {
    assert_eq!(formatted(MAIN, "LOOP\n     PUSH   1\nPUSH   2\n"), "LOOP\n     PUSH 1\nPUSH 2\n");
}

#[test]
fn the_other_languages_are_left_alone() {
    assert_eq!(formatted("a.vvm", "   PUSH   1\n"), "   PUSH   1\n");
}
