//! A program at a limit is accepted, and one past it is refused by name. All run under a 1 GB cap.

use crate::support::{Outcome, Sandbox};

fn check(sandbox: &Sandbox, file: &str) -> Outcome {
    sandbox.shell(&format!("ulimit -v 1000000 && exec \"$0\" check {file}"))
}

#[track_caller]
fn assert_limit(limit: usize, complaint: &str, program_of_size: impl Fn(usize) -> Sandbox) {
    assert_eq!(check(&program_of_size(limit), "main.vtgo").success(), "");
    let refusal = check(&program_of_size(limit + 1), "main.vtgo");
    refusal.assert_fails(1, complaint);
    assert_eq!(refusal.stderr.matches("error").count(), 1, "{refusal:?}");
}

#[test]
fn source_size_counts_libraries() {
    assert_limit(16 << 20, "source size limit of 16 MiB", |bytes| {
        let main = "BRING padding\n";
        Sandbox::with_main(main).with("padding.vtgo", ";".repeat(bytes - main.len()))
    });
}

#[test]
fn an_endless_file_is_over_the_limit() {
    let sentence = "cannot read `/dev/zero`: the program is over the source size limit of 16 MiB";
    check(&Sandbox::new(), "/dev/zero").assert_says(sentence);
}

#[test]
fn instructions() {
    assert_limit(1_000_000, "limit of 1000000 instructions", |count| {
        Sandbox::with_main("NEW s\ns\n".to_owned() + &"PUSH 1\n".repeat(count - 2))
    });
}

#[test]
fn operands() {
    assert_limit(10_000, "limit of 10000 operands", |count| {
        Sandbox::with_main(format!("OPS AND ODA{}", " 1".repeat(count - 2)))
    });
}

#[test]
fn loop_nesting() {
    assert_limit(1_000, "loop nesting limit of 1000", |depth| {
        let loops = "LOOP\n".repeat(depth) + &"ENDLOOP\n".repeat(depth);
        Sandbox::with_main(format!("MATH ADD LTM 1 0\n{loops}"))
    });
}

#[test]
fn library_depth() {
    assert_limit(200, "library depth limit of 200", |depth| {
        let start = Sandbox::with_main("BRING 1").with(&format!("{depth}.vtgo"), "");
        (1..depth).fold(start, |it, n| it.with(&format!("{n}.vtgo"), format!("BRING {}", n + 1)))
    });
}

#[test]
fn the_fuzzers_setting_shrinks_the_budgets() {
    let sandbox = Sandbox::with_main("SUB pause\nWAIT 0\nENDSUB\nCALL pause\nCALL pause");
    let has_call = |budgets| {
        let mut build = sandbox.vertigo(&["build", "main.vtgo", "--emit", "ir"]);
        Outcome::of(build.env("VERTIGO_BUDGETS", budgets)).success().contains("call pause")
    };
    assert_eq!([has_call("1"), has_call("1000")], [false, true]);
}
