//! Runs the conformance cases and the examples. `tests/conformance/README.md` has the format.

use std::fs;
use std::path::Path;

use crate::support::{Mode, Outcome, Sandbox, programs_in};

#[test]
fn cases_pass_optimised() {
    assert_all_pass("tests/conformance/vertigo", Mode::Optimised);
}

#[test]
fn cases_pass_unoptimised() {
    assert_all_pass("tests/conformance/vertigo", Mode::Unoptimised);
}

#[test]
fn cases_pass_interpreted() {
    assert_all_pass("tests/conformance/vertigo", Mode::Interpreted);
}

#[test]
fn python_cases_pass() {
    assert_all_pass_in_every_mode("tests/conformance/vertigo-python");
}

#[test]
fn vortex_cases_pass() {
    assert_all_pass_in_every_mode("tests/conformance/vortex");
}

#[test]
fn rotawheel_cases_pass() {
    assert_all_pass_in_every_mode("tests/conformance/rotawheel");
}

#[test]
fn mangle_cases_pass() {
    assert_all_pass_in_every_mode("tests/conformance/mangle");
}

#[test]
fn the_other_languages_benchmarks_print_what_they_should() {
    assert_all_pass("benches/siblings", Mode::Optimised);
}

#[test]
fn examples_print_what_they_should() {
    assert_all_pass_in_every_mode("examples");
}

fn assert_all_pass_in_every_mode(folder: &str) {
    for mode in Mode::ALL {
        assert_all_pass(folder, mode);
    }
}

fn assert_all_pass(folder: &str, mode: Mode) {
    let cases = programs_in(folder);
    assert!(!cases.is_empty());
    let failures: Vec<_> = cases
        .iter()
        .filter_map(|case| Some(format!("{}: {}", case.display(), failure(case, mode)?)))
        .collect();
    assert!(failures.is_empty(), "{mode:?}:\n{}", failures.join("\n"));
}

fn failure(case: &Path, mode: Mode) -> Option<String> {
    let source = fs::read_to_string(case).unwrap();
    let extension = case.extension().unwrap().display();
    let comments = || source.lines().filter_map(|line| line.strip_prefix([';', '#']));
    let directive = |name| comments().find_map(|it| it.strip_prefix(&format!(" {name}: ")));
    let beside = |extension| fs::read(case.with_extension(extension)).unwrap_or_default();
    let fault = |name| directive(name).map(|fault| fault.split_once(" at ").unwrap());

    // Each of these must be in the first two lines of standard error.
    let complaints = match (fault("error"), fault("refused")) {
        (Some((class, line)), _) => vec![format!(" at line {line}; STOP.\n {class}: ")],
        (_, Some((class, line))) => {
            vec![format!("error[{class}]"), format!(".{extension}:{line}:")]
        }
        // A Mangle program fails only after an error in its options or in a word.
        _ if extension.to_string() == "mangle" && directive("status").is_some() => {
            vec!["error: ".to_owned()]
        }
        (None, None) => Vec::new(),
    };
    let status =
        directive("status").map_or(complaints.len().min(1) as i32, |it| it.parse().unwrap());
    let arguments = shlex::split(directive("args").unwrap_or_default()).unwrap();

    let sandbox = Sandbox::new();
    let mut command = sandbox.vertigo(mode.words());
    command.envs(directive("budgets").map(|it| ("VERTIGO_BUDGETS", it)));
    let outcome = Outcome::with_input(command.arg(case).args(arguments), &beside("in"));
    let heading: String = outcome.stderr.split_inclusive('\n').take(2).collect();
    let is_quiet = heading.is_empty() || heading.starts_with("warning");
    let passes = outcome.status == status
        && outcome.stdout.as_bytes() == beside("out")
        && is_quiet == complaints.is_empty()
        && complaints.iter().all(|complaint| heading.contains(complaint));
    (!passes).then(|| format!("{outcome:?}"))
}
