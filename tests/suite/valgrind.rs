//! Compiled conformance cases under valgrind, which must find no error and no definite leak.

use std::fs;
use std::path::Path;

use crate::support::{Outcome, Sandbox, in_repository};

const VALGRIND: [&str; 5] = [
    "--quiet",
    "--leak-check=full",
    "--show-leak-kinds=definite",
    "--errors-for-leak-kinds=definite",
    "--log-file=valgrind.log",
];

#[test]
fn some_cases_are_clean() {
    assert_clean(20, &["-O2"]);
}

#[test]
#[ignore = "takes minutes"]
fn all_cases_are_clean() {
    assert_clean(1, &["-O0", "-O2"]);
}

fn assert_clean(stride: usize, levels: &[&str]) {
    let entries = fs::read_dir(in_repository("tests/conformance/vertigo")).unwrap();
    let mut cases: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    cases.retain(|case| case.extension().is_some_and(|it| it == "vtgo"));
    cases.sort();
    let runs =
        cases.iter().step_by(stride).flat_map(|case| levels.iter().map(move |it| (case, it)));
    let logs: Vec<_> =
        runs.filter_map(|(case, level)| Some((case, level, log(case, level)?))).collect();
    assert!(!logs.is_empty());
    let faults = logs.iter().filter(|(.., log)| !log.is_empty());
    let faults: Vec<_> =
        faults.map(|(case, level, log)| format!("{} {level}\n{log}", case.display())).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

/// `None` for a case that is refused.
fn log(case: &Path, level: &str) -> Option<String> {
    let sandbox = Sandbox::new();
    let built = Outcome::of(sandbox.vertigo(&["build", level, "-o", "built"]).arg(case));
    if built.status != 0 {
        return None;
    }
    let source = fs::read_to_string(case).unwrap();
    let arguments = source.lines().find_map(|line| line.strip_prefix("; args: "));
    let mut valgrind = sandbox.command("valgrind");
    valgrind.args(VALGRIND).arg("./built").args(shlex::split(arguments.unwrap_or_default())?);
    Outcome::with_input(&mut valgrind, &fs::read(case.with_extension("in")).unwrap_or_default());
    Some(sandbox.read("valgrind.log"))
}
