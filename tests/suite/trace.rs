//! `interpret --trace`.

use std::fs::File;

use crate::support::{Outcome, Sandbox};

fn traced(sandbox: &Sandbox, file: &str) -> String {
    let merged = File::create(sandbox.path("merged")).unwrap();
    let mut command = sandbox.vertigo(&["interpret", "--trace", file]);
    Outcome::with_input(command.stdout(merged.try_clone().unwrap()).stderr(merged), b"x");
    sandbox
        .read("merged")
        .lines()
        .map(|line| line.split_whitespace().collect::<Vec<_>>().join(" ") + "\n")
        .collect()
}

#[test]
fn each_instruction_comes_with_its_stack_and_before_its_output() {
    let sandbox = Sandbox::with_main("BRING show\nNEW s\ns\nPUSH \"a\" ; why\nCALL show\nDROP")
        .with("show.vtgo", "SUB show\n  POP ODA\nENDSUB");
    let expected = "\
main.vtgo:1: BRING show
main.vtgo:2: NEW s
main.vtgo:3: s
main.vtgo:4: PUSH \"a\" s []
main.vtgo:5: CALL show s ['a']
show.vtgo:2: POP ODA s ['a']
a
main.vtgo:6: DROP s []
File main.vtgo at line 6; STOP.
";
    let trace = traced(&sandbox, "main.vtgo");
    assert!(trace.starts_with(expected), "{trace}");
    assert_eq!(sandbox.run(&["interpret", "--trace", "main.vtgo"]).stdout, "a\n");
}

#[test]
fn a_deep_stack_and_a_long_item_are_cut_short() {
    let (pushes, long) = ("PUSH 1\n".repeat(99), "x".repeat(40));
    let sandbox = Sandbox::with_main(format!("NEW s\ns\n{pushes}PUSH \"{long}y\"\nDROP"));
    let ending = format!("DROP s [(92 more), 1, 1, 1, 1, 1, 1, 1, '{long}'...]\n");
    assert!(traced(&sandbox, "main.vtgo").ends_with(&ending));
}

#[test]
fn the_other_languages_show_their_own_state() {
    let sandbox = Sandbox::new().with("a.vvm", "push 4\ndup").with("b.whl", "NEWV 4\nOUT");
    assert_eq!(
        traced(&sandbox, "a.vvm"),
        "a.vvm:1: push 4 []\na.vvm:2: dup [4]\nFinal stack: [4, 4]\n"
    );
    assert_eq!(traced(&sandbox, "b.whl"), "b.whl:1: NEWV 4 [] at 0\nb.whl:2: OUT [4] at 0\n4\n");
    let sandbox = sandbox.with("c.mangle", "load w, \"ab\"\nload c, 1\nload c, 0");
    assert!(traced(&sandbox, "c.mangle").contains("c.mangle:3: load c, 0 'ab' at 1\n"));
}
