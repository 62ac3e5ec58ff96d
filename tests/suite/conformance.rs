//! Runs the conformance cases and the examples.

use std::cell::LazyCell;
use std::path::Path;

use crate::cases::Case;
use crate::support::{
    IS_LIKE_MACOS, Mode, Outcome, PYTHON_LIBRARY, Sandbox, has_tool, programs_in,
};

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
fn module_cases_pass() {
    assert_all_pass_in_every_mode("tests/conformance/vertigo-modules");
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
    let has_python = LazyCell::new(|| has_tool(PYTHON_LIBRARY));
    let failures: Vec<_> = cases
        .iter()
        .filter(|case| !Case::read(case).may_need_python || *has_python)
        .filter_map(|case| Some(format!("{}: {}", case.display(), failure(case, mode)?)))
        .collect();
    assert!(failures.is_empty(), "{mode:?}:\n{}", failures.join("\n"));
}

fn failure(path: &Path, mode: Mode) -> Option<String> {
    let (case, sandbox) = (Case::read(path), Sandbox::new());
    let mut command = sandbox.vertigo(mode.words());
    command.arg(path).args(&case.arguments).envs(case.environment.clone());
    // Nothing is needed from there, but for Python, and on macOS a C compiler.
    if !case.may_need_python && !IS_LIKE_MACOS {
        command
            .env("PATH", "/no/such/folder")
            .env_remove("VERTIGO_PYTHON")
            .env_remove("VIRTUAL_ENV");
    }
    case.failure(&Outcome::with_input(&mut command, &case.input))
}
