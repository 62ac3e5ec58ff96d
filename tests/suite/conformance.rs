//! Runs the conformance cases and the examples. `tests/conformance/README.md` has the format.

use std::fs;
use std::path::Path;

use crate::support::{Mode, Outcome, Sandbox, in_repository};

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
    for mode in Mode::ALL {
        assert_all_pass("tests/conformance/vertigo-python", mode);
    }
}

#[test]
fn examples_print_what_they_should() {
    for mode in Mode::ALL {
        assert_all_pass("examples", mode);
    }
}

fn assert_all_pass(folder: &str, mode: Mode) {
    let paths = fs::read_dir(in_repository(folder)).unwrap().map(|entry| entry.unwrap().path());
    let cases: Vec<_> = paths.filter(|it| it.extension().is_some_and(|it| it == "vtgo")).collect();
    assert!(!cases.is_empty());
    let failures: Vec<_> = cases
        .iter()
        .filter_map(|case| Some(format!("{}: {}", case.display(), failure(case, mode)?)))
        .collect();
    assert!(failures.is_empty(), "{mode:?}:\n{}", failures.join("\n"));
}

fn failure(case: &Path, mode: Mode) -> Option<String> {
    let source = fs::read_to_string(case).unwrap();
    let directive = |name| source.lines().find_map(|it| it.strip_prefix(&format!("; {name}: ")));
    let beside = |extension| fs::read(case.with_extension(extension)).unwrap_or_default();
    let fault = |name| directive(name).map(|fault| fault.split_once(" at ").unwrap());

    // Each of these must be in the first two lines of standard error.
    let complaints = match (fault("error"), fault("refused")) {
        (Some((class, line)), _) => vec![format!(" at line {line}; STOP.\n {class}: ")],
        (_, Some((class, line))) => vec![format!("error[{class}]"), format!(".vtgo:{line}:")],
        (None, None) => Vec::new(),
    };
    let status =
        directive("status").map_or(complaints.len().min(1) as i32, |it| it.parse().unwrap());
    let arguments = shlex::split(directive("args").unwrap_or_default()).unwrap();

    let sandbox = Sandbox::new();
    let mut command = sandbox.vertigo(mode.words());
    let outcome = Outcome::with_input(command.arg(case).args(arguments), &beside("in"));
    let heading: String = outcome.stderr.split_inclusive('\n').take(2).collect();
    let passes = outcome.status == status
        && outcome.stdout.as_bytes() == beside("out")
        && heading.is_empty() == complaints.is_empty()
        && complaints.iter().all(|complaint| heading.contains(complaint));
    (!passes).then(|| format!("{outcome:?}"))
}
