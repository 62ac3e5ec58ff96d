//! Each program in the docs prints the `output` block that follows it.

use std::fs;

use crate::support::{Sandbox, in_repository};

#[test]
fn the_tutorial_is_true() {
    assert_programs_print_their_output("docs/tutorial.md", "vertigo", "vtgo");
}

#[test]
fn the_reference_is_true() {
    assert_programs_print_their_output("docs/language.md", "vertigo", "vtgo");
}

#[test]
fn the_page_on_debugging_is_true() {
    assert_programs_print_their_output("docs/debugging.md", "vertigo", "vtgo");
}

#[test]
fn the_other_references_are_true() {
    assert_programs_print_their_output("docs/vortex.md", "vortex", "vvm");
    assert_programs_print_their_output("docs/rotawheel.md", "rotawheel", "whl");
}

fn assert_programs_print_their_output(page: &str, language: &str, extension: &str) {
    let file = format!("program.{extension}");
    let text = fs::read_to_string(in_repository(page)).unwrap();
    let samples: Vec<_> = text.split(&format!("```{language}\n")).skip(1).collect();
    assert!(!samples.is_empty());
    for sample in samples {
        let (program, rest) = sample.split_once("```\n\n```output\n").unwrap();
        let (output, _) = rest.split_once("```").unwrap();
        let sandbox = Sandbox::new().with(&file, program);
        let outcome = sandbox.run_in_every_mode(&[&file]);
        assert_eq!((outcome.stdout + &outcome.stderr).trim_end(), output.trim_end(), "{program}");
    }
}
