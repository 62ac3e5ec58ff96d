//! Any bytes at all give a program or a diagnostic, and never a crash.
//!
//! The inputs are conformance cases, damaged at random. `FUZZ_SEED` chooses other ones.

use std::fs;

use fastrand::Rng;

use crate::support::{Outcome, Sandbox, programs_in};

const PROGRAMS: usize = 1500;

const FRAGMENTS: [&str; 36] = [
    "'",
    "\\",
    ",",
    "{",
    "}",
    "%",
    "\n",
    "\r",
    " ",
    "\t",
    "\"",
    ";",
    ":",
    "@",
    "&",
    "#",
    "$",
    "+",
    "-",
    "0x",
    "é",
    "“",
    "漢",
    "\0",
    "\u{feff}",
    "\u{301}",
    "\u{2028}",
    "\nSUB f\n",
    "\nENDSUB\n",
    "\nLOOP\n",
    "\nENDLOOP\n",
    "\nPOINT a\n",
    "\nJUMP a\n",
    "\nf:\n",
    "; dialect:",
    "99999999999999999999",
];

#[test]
fn damaged_programs_never_crash_the_front_end() {
    let mut random = Rng::with_seed(seed());
    let originals = originals(&["tests/conformance/vertigo", "tests/conformance/vertigo/libs"]);
    let mut sandbox = Sandbox::new();
    let mut files = Vec::new();
    for index in 0..PROGRAMS {
        let name = format!("{index}.vtgo");
        sandbox = sandbox.with(&name, damaged(&originals, &mut random));
        // A library is read by other rules, so some are checked as one.
        if index % 3 == 0 {
            let user = format!("brings-{name}");
            sandbox = sandbox.with(&user, format!("BRING {index}"));
            files.push(user);
        } else {
            files.push(name);
        }
    }
    assert_none_crashes(&sandbox, &files);
}

#[test]
fn damaged_programs_never_crash_the_other_front_ends() {
    let mut random = Rng::with_seed(seed());
    for (language, extension) in [("vortex", "vvm"), ("rotawheel", "whl"), ("mangle", "mangle")] {
        let originals = originals(&[&format!("tests/conformance/{language}")]);
        let files: Vec<_> = (0..PROGRAMS / 3).map(|index| format!("{index}.{extension}")).collect();
        let add = |it: Sandbox, name: &String| it.with(name, damaged(&originals, &mut random));
        assert_none_crashes(&files.iter().fold(Sandbox::new(), add), &files);
    }
}

pub fn seed() -> u64 {
    std::env::var("FUZZ_SEED").map_or(1, |seed| seed.parse().unwrap())
}

fn assert_none_crashes(sandbox: &Sandbox, files: &[String]) {
    let seed = seed();
    for batch in files.chunks(100) {
        let outcome = Outcome::of(sandbox.vertigo(&["check"]).args(batch));
        let last_lines: Vec<_> = outcome.stderr.lines().rev().take(20).collect();
        assert_eq!(outcome.status, 1, "seed {seed}, from {}: {last_lines:#?}", batch[0]);
    }
}

pub fn originals(folders: &[&str]) -> Vec<Vec<u8>> {
    folders.iter().flat_map(|it| programs_in(it)).map(|path| fs::read(path).unwrap()).collect()
}

pub fn damaged(originals: &[Vec<u8>], random: &mut Rng) -> Vec<u8> {
    let mut bytes = random.choice(originals).unwrap().clone();
    for _ in 0..random.usize(1..8) {
        let start = random.usize(..=bytes.len());
        let end = bytes.len().min(start + random.usize(..6));
        let replacement = match random.u8(..10) {
            0 => vec![random.u8(..)],
            1 => Vec::new(),
            2 => random.choice(originals).unwrap().clone(),
            3 => random.choice(FRAGMENTS).unwrap().repeat(random.usize(..100)).into_bytes(),
            _ => random.choice(FRAGMENTS).unwrap().into(),
        };
        bytes.splice(start..end, replacement);
    }
    bytes
}
