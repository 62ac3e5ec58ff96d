//! Compiled conformance cases under valgrind, which must find no error and no definite leak.

use std::fs;
use std::path::{Path, PathBuf};

use crate::cases::Case;
use crate::support::{Outcome, Sandbox, has_tool, programs_in};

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

#[test]
fn the_systems_allocator_lets_it_see_every_block() {
    if !has_tool("valgrind") {
        return;
    }
    let sandbox =
        Sandbox::with_main("REG text\nMATH ADD LTM 500 0\nLOOP\nCONCAT text LIN0 CLI\nENDLOOP");
    Outcome::of(&mut sandbox.vertigo(&["build", "main.vtgo", "-o", "built"])).success();
    let blocks = |allocator| -> usize {
        let mut valgrind = sandbox.command("valgrind");
        let report =
            Outcome::of(valgrind.env("VERTIGO_ALLOCATOR", allocator).args(["./built", "a"])).stderr;
        report
            .split("total heap usage: ")
            .nth(1)
            .unwrap()
            .split(' ')
            .next()
            .unwrap()
            .parse()
            .unwrap()
    };
    assert!(blocks("") < 50 && blocks("system") >= 500);
}

fn assert_clean(stride: usize, levels: &[&str]) {
    if !has_tool("valgrind") {
        return;
    }
    let mut cases = ["tests/conformance/vertigo", "tests/conformance/vertigo-modules"]
        .map(programs_in)
        .concat();
    cases.retain(|case| directive(case, "refused").is_none() && !Case::read(case).may_need_python);
    assert!(!cases.is_empty());
    let runs =
        cases.iter().step_by(stride).flat_map(|case| levels.iter().map(move |it| (case, it)));
    let fault = |(case, level): (&PathBuf, &&str)| {
        let log = log(case, level);
        (!log.is_empty()).then(|| format!("{} {level}\n{log}", case.display()))
    };
    let faults: Vec<_> = runs.filter_map(fault).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

fn directive(case: &Path, name: &str) -> Option<String> {
    let (source, opening) = (fs::read_to_string(case).unwrap(), format!("; {name}: "));
    source.lines().find_map(|line| line.strip_prefix(&opening)).map(str::to_owned)
}

fn log(case: &Path, level: &str) -> String {
    let sandbox = Sandbox::new();
    let built = Outcome::of(sandbox.vertigo(&["build", level, "-o", "built"]).arg(case));
    assert_eq!(built.status, 0, "{} {level} does not build: {}", case.display(), built.stderr);
    let arguments = shlex::split(&directive(case, "args").unwrap_or_default()).unwrap();
    let mut valgrind = sandbox.command("valgrind");
    valgrind.env("VERTIGO_ALLOCATOR", "system").args(VALGRIND).arg("./built").args(arguments);
    Outcome::with_input(&mut valgrind, &fs::read(case.with_extension("in")).unwrap_or_default());
    sandbox.read("valgrind.log")
}
