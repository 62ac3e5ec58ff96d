use std::collections::HashSet;

use vertigo_runtime::modules::{Module, Operation};

use super::is_seeded;
use crate::generate::{generate, generate_with_modules};

const SEEDS: u64 = 1000;

/// The first two words of a line, and how many follow them. A string counts as one.
fn signature(line: &str) -> Option<(String, usize)> {
    let unquoted = Vec::from_iter(line.split('"').step_by(2)).join("string");
    let mut words = unquoted.split_whitespace();
    Some((format!("{} {}", words.next()?, words.next()?), words.count()))
}

#[test]
fn every_operation_is_generated() {
    let lines = (0..SEEDS).flat_map(|seed| generate_with_modules(seed).lines);
    let generated: HashSet<_> = lines.filter_map(|line| signature(&line.text)).collect();
    let is_missing = |operation: &&Operation| {
        let row = operation.row();
        let operands = row.written().count() + usize::from(row.has_result());
        !generated.contains(&(format!("{} {}", row.module.instruction(), row.name), operands))
    };
    let missing = Vec::from_iter(Operation::ALL.iter().filter(is_missing));
    assert!(missing.is_empty(), "never generated: {missing:?}");
}

#[test]
fn some_ordinary_programs_use_the_modules_and_most_do_not() {
    let import = format!("IMPORT {}", Module::Array.name());
    let imports = |&seed: &u64| generate(seed).lines.iter().any(|line| line.text == import);
    let count = (0..SEEDS).filter(imports).count() as u64;
    assert!((SEEDS / 5..SEEDS / 2).contains(&count), "{count} of {SEEDS}");
}

#[test]
fn a_program_that_loses_its_seed_is_noticed() {
    let case = generate_with_modules(0);
    let seed = case.lines.iter().position(|line| line.text.starts_with("RANDOM SEED")).unwrap();
    assert!(is_seeded(&case));
    assert!(!is_seeded(&case.without(&(seed..seed + 1))));
}
