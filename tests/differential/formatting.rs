//! Scrambles the layout of generated programs and formats them, which must not change what they do.

#[path = "../suite/format/scramble.rs"]
mod scramble;

use std::fs;
use std::process::Command;

use tempfile::TempDir;

use self::scramble::{Scrambler, assert_same_lines, split_comment};
use crate::campaign::seeds;
use crate::case::{Case, File};
use crate::execute::{Mode, Runner};
use crate::generate::{generate_with_modules, generate_without_log};

const QUICK_COUNT: u64 = 40;

#[test]
fn formatted_programs_keep_their_meaning() {
    run(generate_without_log);
}

#[test]
fn formatted_module_programs_keep_their_meaning() {
    run(generate_with_modules);
}

fn run(generate: fn(u64) -> Case) {
    let seeds = seeds(QUICK_COUNT);
    let count = seeds.end - seeds.start;
    let runner = Runner::new();
    let (mut compared, mut with_library) = (0, 0);
    for seed in seeds {
        let case = generate(seed);
        let untidy = scrambled(&case.sources(), seed);
        let tidy = formatted(&untidy, &runner);
        assert_ne!(code_of(&tidy), code_of(&untidy), "{}", case.name);
        let unscrambled = formatted(&case.sources(), &runner);
        assert_eq!(code_of(&tidy), code_of(&unscrambled), "{}", case.name);

        let expected = runner.run_case(Mode::Interpreted, &case);
        if expected.exhausted_a_limit() {
            continue;
        }
        assert!(expected.is_orderly(), "{}: {expected}", case.name);
        let actual = runner.run_sources(Mode::Interpreted, &tidy, &case);
        assert_eq!(actual.difference_from(&expected), None, "{}:\n{}", case.name, tidy[0].contents);
        compared += 1;
        with_library += usize::from(tidy.len() > 1);
    }
    println!("{count} programs; {compared} compared, {with_library} with a library");
    assert!(compared * 2 > count || count < QUICK_COUNT);
}

fn scrambled(sources: &[File], seed: u64) -> Vec<File> {
    let mut scrambler = Scrambler::new(seed, sources.iter().map(|it| it.contents.as_str()));
    let scramble =
        |it: &File| File { name: it.name.clone(), contents: scrambler.file(&it.contents) };
    sources.iter().map(scramble).collect()
}

/// Each line without its comment.
fn code_of(sources: &[File]) -> Vec<&str> {
    let lines = sources.iter().flat_map(|it| it.contents.lines());
    lines.map(|line| split_comment(line).0.trim_end()).collect()
}

/// Asserts that each file keeps its lines, and that a second run changes nothing.
fn formatted(sources: &[File], runner: &Runner) -> Vec<File> {
    let folder = TempDir::new().unwrap();
    sources.iter().for_each(|source| source.write_in(folder.path()));
    for words in [&["fmt", "."][..], &["fmt", "--check", "."]] {
        let mut vertigo = Command::new(&runner.vertigo);
        let output = vertigo.args(words).current_dir(&folder).output().unwrap();
        assert!(output.status.success(), "{}: {words:?}: {output:?}", sources[0].name);
    }
    let read = |File { name, contents: old }: &File| {
        let contents = fs::read_to_string(folder.path().join(name)).unwrap();
        assert_same_lines(name, old, &contents);
        File { name: name.clone(), contents }
    };
    sources.iter().map(read).collect()
}
