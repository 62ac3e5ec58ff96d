//! Any bytes at all give a program or a diagnostic, and never a crash.
//!
//! The inputs are conformance cases, damaged at random. `FUZZ_SEED` chooses other ones.

use std::fs;

use fastrand::Rng;

use crate::support::{Outcome, Sandbox, in_repository};

const PROGRAMS: usize = 1500;

const FRAGMENTS: [&str; 30] = [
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
    let seed = std::env::var("FUZZ_SEED").map_or(1, |seed| seed.parse().unwrap());
    let mut random = Rng::with_seed(seed);
    let originals = originals();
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
    for batch in files.chunks(100) {
        let outcome = Outcome::of(sandbox.vertigo(&["check"]).args(batch));
        let last_lines: Vec<_> = outcome.stderr.lines().rev().take(20).collect();
        assert_eq!(outcome.status, 1, "seed {seed}, from {}: {last_lines:#?}", batch[0]);
    }
}

fn originals() -> Vec<Vec<u8>> {
    let folders = ["tests/conformance/vertigo", "tests/conformance/vertigo/libs"];
    let entries = folders.into_iter().flat_map(|it| fs::read_dir(in_repository(it)).unwrap());
    let mut paths: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "vtgo"));
    paths.sort();
    paths.iter().map(|path| fs::read(path).unwrap()).collect()
}

fn damaged(originals: &[Vec<u8>], random: &mut Rng) -> Vec<u8> {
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
