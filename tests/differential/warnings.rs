//! Holds the warnings against real runs: a line that is said to fail never finishes, and one that
//! is said to be unreachable never starts.

use std::fs;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

use crate::campaign::seeds;
use crate::case::Case;
use crate::generate::{generate, generate_with_modules};

const QUICK_COUNT: u64 = 60;
const DISPENSABLE: [&str; 10] =
    ["PUSH", "POP", "MATH", "CONCAT", "CMP", "DUP", "TEXT", "ARRAY", "INTEGER", "IO"];
const FAILURES: [&str; 4] = ["no-stack", "short-stack", "before-declaration", "wrong-type"];

/// A damaged program may never end, so only the start of its trace is read.
const TRACE: &str = "ulimit -t 2; ulimit -v 4000000; ulimit -c 0
    \"$0\" interpret --trace \"$@\" <stdin 2>&1 >/dev/null | head -n 5000";

#[test]
fn warnings_about_damaged_programs_are_true() {
    run(generate);
}

#[test]
fn warnings_about_damaged_module_programs_are_true() {
    run(generate_with_modules);
}

fn run(generate: fn(u64) -> Case) {
    let seeds = seeds(QUICK_COUNT);
    let count = seeds.end - seeds.start;
    let programs = seeds.map(|seed| damaged(generate(seed), seed));
    let borne_out = programs.filter(fails_as_warned).count();
    println!("{borne_out} of {count} programs stopped at a line that had a warning");
    assert!(borne_out > 0 || count < QUICK_COUNT);
}

/// Lacks a few lines, but none that would get it refused.
fn damaged(mut case: Case, seed: u64) -> Case {
    let mut random = fastrand::Rng::with_seed(seed);
    for _ in 0..random.usize(..8) {
        let index = random.usize(..case.lines.len());
        let word = case.lines[index].text.split_whitespace().next().unwrap_or_default();
        if DISPENSABLE.contains(&word.to_uppercase().as_str()) {
            case = case.without(&(index..index + 1));
        }
    }
    case
}

fn fails_as_warned(case: &Case) -> bool {
    let (folder, sources) = (TempDir::new().unwrap(), case.sources());
    sources.iter().for_each(|source| source.write_in(folder.path()));
    fs::write(folder.path().join("stdin"), &case.input).unwrap();
    let output = |command: &mut Command| {
        String::from_utf8_lossy(&command.current_dir(&folder).output().unwrap().stdout).into_owned()
    };
    let (vertigo, main) = (env!("CARGO_BIN_EXE_vertigo"), &sources[0].name);
    let warnings = output(Command::new(vertigo).args(["check", "--message-format=json", main]));
    let trace = output(Command::new("sh").args(["-c", TRACE, vertigo, main]).args(&case.arguments));

    let mut is_borne_out = false;
    for line in warnings.lines() {
        let warning: Value = serde_json::from_str(line).unwrap();
        let text = |field: &str| warning[field].as_str().unwrap();
        let place = format!("{}:{}: ", text("file"), warning["line"]);
        let mut rest = trace.lines().skip_while(|step| !step.starts_with(&place));
        let (start, next) = (rest.next(), rest.next());
        let fails = FAILURES.contains(&text("code"));
        let is_true = match text("code") {
            "unreachable-code" => start.is_none(),
            _ => !fails || next.is_none_or(|report| report.ends_with("; STOP.")),
        };
        assert!(is_true, "{}\n{}", text("rendered"), sources[0].contents);
        is_borne_out |= fails && next.is_some();
    }
    is_borne_out
}
