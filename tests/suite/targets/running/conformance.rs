//! The conformance cases of every language.

use std::path::Path;

use super::foreign::{EXECUTABLE, Foreign, with_piped_input};
use crate::cases::Case;
use crate::support::{Outcome, Sandbox, programs_in};

const FOLDERS: [&str; 5] = ["vertigo", "vertigo-modules", "vortex", "rotawheel", "mangle"];

#[test]
fn cases_pass_under_wine_optimised() {
    assert_all_pass(Foreign::windows(), &FOLDERS, "-O2");
}

#[test]
fn cases_pass_under_wine_unoptimised() {
    assert_all_pass(Foreign::windows(), &FOLDERS, "-O0");
}

#[test]
fn cases_pass_under_qemu_optimised() {
    assert_all_pass(Foreign::arm(), &FOLDERS, "-O2");
}

#[test]
fn cases_pass_under_qemu_unoptimised() {
    assert_all_pass(Foreign::arm(), &FOLDERS, "-O0");
}

#[test]
fn python_cases_pass_under_wine() {
    for level in ["-O2", "-O0"] {
        let folders = ["vertigo-python", "vertigo-modules"];
        assert_all_pass(Foreign::windows_with_python(), &folders, level);
    }
}

fn assert_all_pass(foreign: Option<Foreign>, folders: &[&str], level: &str) {
    let Some(foreign) = foreign else { return };
    let mut failures = Vec::new();
    for folder in folders {
        let mut cases = programs_in(&format!("tests/conformance/{folder}"));
        cases.retain(|case| Case::read(case).may_need_python == foreign.has_python());
        assert!(!cases.is_empty());
        let describe = |case: &Path| Some(format!("{case:?}: {}", failure(&foreign, case, level)?));
        failures.extend(cases.iter().filter_map(|case| describe(case)));
    }
    assert!(failures.is_empty(), "{level}:\n{}", failures.join("\n"));
}

fn failure(foreign: &Foreign, path: &Path, level: &str) -> Option<String> {
    let (case, sandbox) = (Case::read(path), Sandbox::new());
    let mut build = foreign.build_command(&sandbox, path);
    let built = Outcome::of(build.arg(level).envs(case.environment.clone()));
    if built.status != 0 {
        return case.failure(&built);
    }
    let mut run = foreign.command(&sandbox, EXECUTABLE);
    case.failure(&with_piped_input(run.args(&case.arguments), &case.input))
}
