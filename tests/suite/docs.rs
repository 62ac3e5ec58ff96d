//! Each program in the docs prints the `output` block that follows it.

use std::fs;

use crate::support::{Sandbox, in_repository};

#[test]
fn the_readme_is_true() {
    assert_programs_print_their_output("README.md", "vertigo", "vtgo");
}

#[test]
fn the_tutorial_is_true() {
    assert_programs_print_their_output("docs/tutorial.md", "vertigo", "vtgo");
}

#[test]
fn the_reference_is_true() {
    assert_programs_print_their_output("docs/language.md", "vertigo", "vtgo");
}

#[test]
fn the_page_on_modules_is_true() {
    assert_programs_print_their_output("docs/modules.md", "vertigo", "vtgo");
}

#[test]
fn the_page_on_debugging_is_true() {
    assert_programs_print_their_output("docs/debugging.md", "vertigo", "vtgo");
}

#[test]
fn the_other_references_are_true() {
    assert_programs_print_their_output("docs/vortex.md", "vortex", "vvm");
    assert_programs_print_their_output("docs/rotawheel.md", "rotawheel", "whl");
    assert_programs_print_their_output("docs/mangle.md", "mangle", "mangle");
}

fn assert_programs_print_their_output(page: &str, language: &str, extension: &str) {
    let file = format!("program.{extension}");
    let text = fs::read_to_string(in_repository(page)).unwrap();
    let samples: Vec<_> = text.split(&format!("```{language}")).skip(1).collect();
    assert!(!samples.is_empty());
    for sample in samples {
        let (_, sample) = sample.split_once('\n').unwrap();
        let (program, rest) = sample.split_once("```\n\n```output\n").unwrap();
        let (output, _) = rest.split_once("```").unwrap();
        let arguments = program.lines().find_map(|line| line.strip_prefix("# Run with "));
        let words: Vec<_> =
            [&*file].into_iter().chain(arguments.unwrap_or("").split_whitespace()).collect();
        let outcome = Sandbox::new().with(&file, program).run_in_every_mode(&words);
        assert_eq!((outcome.stdout + &outcome.stderr).trim_end(), output.trim_end(), "{program}");
    }
}
