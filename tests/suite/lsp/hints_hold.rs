//! The hints are true of real runs.
//!
//! A row of `--trace` shows the stack before its line, which is the stack after the row before.

use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::Stdio;

use super::editor::{Editor, uri_of};
use crate::cases::Case;
use crate::support::{Sandbox, programs_in};

const MOST_ROWS: usize = 1000;

/// The stack in a row of the trace.
#[derive(Debug)]
struct Shown {
    name: String,
    /// The top one first.
    kinds: Vec<&'static str>,
    is_whole: bool,
}

/// Leaves each string as a lone `'`, since it may hold any of the marks that are looked for.
fn without_strings(row: &str) -> String {
    let (mut kept, mut characters) = (String::new(), row.chars());
    while let Some(first) = characters.next() {
        let is_quote = matches!(first, '"' | '\'');
        kept.push(if is_quote { '\'' } else { first });
        while is_quote && let Some(next) = characters.next().filter(|&it| it != first) {
            if next == '\\' {
                characters.next();
            }
        }
    }
    kept
}

fn shown(row: &str) -> Option<Shown> {
    let row = without_strings(row);
    let (before, items) = row.strip_suffix(']')?.rsplit_once(" [")?;
    let mut items = Vec::from_iter(items.split(", ").filter(|it| !it.is_empty()));
    let is_whole = items.first().is_none_or(|it| !it.ends_with("more)"));
    items.drain(..usize::from(!is_whole));
    let kind = |item: &&str| match *item {
        "None" => "None",
        _ if item.starts_with('\'') => "str",
        _ if item.contains('j') => "complex",
        _ if item.contains(['.', 'n']) || item.contains("e+") || item.contains("e-") => "float",
        _ => "int",
    };
    let name = before.rsplit(' ').next()?.to_owned();
    Some(Shown { name, kinds: items.iter().rev().map(kind).collect(), is_whole })
}

fn holds(hint: &str, stack: &Shown) -> bool {
    let (names, rest) = hint.split_once('[').unwrap();
    let (depth, kinds) = rest.split_once(']').unwrap();
    let (least, most) = depth.split_once("..").unwrap_or((depth, depth));
    let (least, most) = (least.parse().unwrap_or(0), most.parse().unwrap_or(usize::MAX));
    let allows = |(hinted, kind): (&str, &&str)| {
        hinted.replace("num", "int|float").split('|').any(|it| it == "?" || it == *kind)
    };
    names.split('|').any(|it| it == stack.name)
        && (least <= stack.kinds.len() || !stack.is_whole)
        && stack.kinds.len() + usize::from(!stack.is_whole) <= most
        && kinds.split_whitespace().rev().filter(|it| *it != "…").zip(&stack.kinds).all(allows)
}

fn trace(sandbox: &Sandbox, path: &Path, case: &Case) -> Vec<String> {
    fs::write(sandbox.path("input"), &case.input).unwrap();
    let mut command = sandbox.vertigo(&["interpret", "--trace"]);
    // A benchmark takes its size.
    let size = path.iter().any(|it| it == "benches").then_some("5");
    command.arg(path).args(&case.arguments).args(size).env("VERTIGO_SEED", "1");
    command.stdin(File::open(sandbox.path("input")).unwrap()).stdout(Stdio::null());
    let mut child = command.spawn().unwrap();
    let mut lines = BufReader::new(child.stderr.take().unwrap()).lines();
    let rows = lines.by_ref().take(MOST_ROWS).map_while(Result::ok).collect();
    child.kill().unwrap();
    child.wait().unwrap();
    rows
}

#[test]
fn every_hint_is_true_of_a_trace() {
    let folders = [
        "examples",
        "benches/programs",
        "tests/conformance/vertigo",
        "tests/conformance/vertigo-modules",
    ];
    let mut compared = 0;
    for path in folders.into_iter().flat_map(programs_in) {
        let case = Case::read(&path);
        if path.extension().unwrap() != "vtgo" || case.may_need_python {
            continue;
        }
        let (sandbox, text) = (Sandbox::new(), fs::read_to_string(&path).unwrap());
        let mut editor = Editor::start(&sandbox);
        editor.open(&uri_of(&path), &text);
        let hints = editor.hints(&uri_of(&path));
        if hints.is_empty() {
            continue;
        }
        let prefix = format!("/{}:", path.file_name().unwrap().display());
        let line_of = |row: &str| row.split_once(&prefix)?.1.split_once(": ")?.0.parse().ok();
        let lines = Vec::from_iter(text.lines().map(|line| line.trim().to_uppercase()));
        let starts = |line: usize, word| line > 0 && lines[line - 1].starts_with(word);
        for rows in trace(&sandbox, &path, &case).windows(2) {
            let Some(stack) = shown(&rows[1]) else { continue };
            // The row after a call is inside the subroutine, and a jump leaves no row for its label.
            let previous = line_of(&rows[0]).filter(|&line| !starts(line, "CALL "));
            let label = line_of(&rows[1]).map(|line| line - 1).filter(|&it| starts(it, "POINT "));
            for hint in [previous, label].iter().flatten().filter_map(|line| hints.get(line)) {
                assert!(holds(hint, &stack), "{hint} is not {stack:?}: {rows:#?}");
                compared += 1;
            }
        }
    }
    assert!(compared > 10_000, "{compared}");
}
