//! Each benchmark prints the same, compiled and interpreted, at its `check` size.

use std::fs;
use std::path::Path;

use crate::case::Case;
use crate::execute::{Mode, Runner};

#[test]
fn benchmarks_agree() {
    let runner = Runner::new();
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/programs");
    let files = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let programs: Vec<_> = files.filter(|it| it.extension() == Some("vtgo".as_ref())).collect();
    assert!(!programs.is_empty());

    for program in programs {
        let source = fs::read_to_string(&program).unwrap();
        let size = source.lines().find_map(|line| line.strip_prefix("; check: ")).unwrap();
        let case = Case { arguments: vec![size.to_owned()], ..Case::default() };
        let [expected, actual] =
            [Mode::Interpreted, Mode::Optimised].map(|mode| runner.run(mode, &program, &case));
        assert!(expected.status == 0 && !expected.stdout.is_empty(), "{program:?}: {expected}");
        assert_eq!(actual.difference_from(&expected), None, "{program:?}");
    }
}

#[test]
fn two_benchmarks_print_what_the_benchmarks_game_publishes() {
    let runner = Runner::new();
    for (name, size, published) in [
        ("n-body", "1000", "-0.169075164\n-0.169087605\n"),
        ("fannkuch-redux", "7", "228\nPfannkuchen(7) = 16\n"),
    ] {
        let path = format!("{}/benches/programs/{name}.vtgo", env!("CARGO_MANIFEST_DIR"));
        let case = Case { arguments: vec![size.to_owned()], ..Case::default() };
        assert_eq!(runner.run(Mode::Optimised, Path::new(&path), &case).stdout, published);
    }
}
