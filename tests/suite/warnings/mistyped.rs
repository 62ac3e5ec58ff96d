//! `mistyped-instruction`, where it is given and where it is not.

use super::{found_in, objects};
use crate::support::{Outcome, Sandbox, in_repository};

fn sandbox(module: &str, lines: &str) -> Sandbox {
    Sandbox::with_main(format!("IMPORT helper\n{lines}")).with("helper.py", module)
}

#[test]
fn each_kind_of_slip_names_what_was_meant() {
    for (lines, meant) in [
        ("PUHS 1", "PUSH"),
        ("concatt ODA 1 2", "CONCAT"),
        ("SWP", "SWAP"),
        ("CMO 1 2", "CMP"),
        // `POP` is as near, but takes an operand.
        ("DOP", "DUP"),
        ("IMPORT text\nTXET TRIM ODA 1", "TEXT"),
    ] {
        let outcome = sandbox("", lines).run(&["check", "main.vtgo"]);
        outcome.assert_fails(0, "warning[mistyped-instruction]");
        outcome.assert_fails(0, &format!("did you mean `{meant}`?"));
    }
}

#[test]
fn a_word_that_may_be_meant_gets_none() {
    for (module, lines) in [
        ("instruction_handlers['PUSHA'] = print", "pusha 1"),
        ("instruction_handlers['DUP?'] = print", "DUP?"),
        ("def pusha(words): pass", "PUSHA 1"),
        ("", "NEW swop\nswop"),
        ("", "PSHU 1"),
        // It lacks its `IMPORT`, and is no slip for `IN` or `IM`.
        ("", "IO EXIT 0"),
    ] {
        assert_eq!(found_in(&sandbox(module, lines), "main.vtgo"), [""; 0], "{lines}");
    }
    let sandbox = sandbox("import names", "PUSHA 1").with("names.py", "NAME = 'PUSHA'");
    assert_eq!(found_in(&sandbox, "main.vtgo"), [""; 0]);
}

#[test]
fn part_of_a_longer_word_is_no_mention() {
    let sandbox = sandbox("PUSHALL = my_pusha = 1", "PUSHA 1\nPUSHA 2");
    let expected = ["mistyped-instruction at 2", "mistyped-instruction at 3"];
    assert_eq!(found_in(&sandbox, "main.vtgo"), expected);
}

#[test]
fn the_program_still_runs_unless_warnings_are_denied() {
    let sandbox = sandbox("", "CONCAT ODA 1 2\nPUHS 1");
    let outcome = sandbox.run(&["interpret", "main.vtgo"]);
    outcome.assert_fails(1, "at line 3; STOP.");
    assert_eq!(outcome.stdout, "12\n");
    let denied = sandbox.run(&["interpret", "--deny-warnings", "main.vtgo"]);
    denied.assert_fails(1, "error[mistyped-instruction]");
    assert_eq!(denied.stdout, "");
}

#[test]
fn no_case_or_example_has_one() {
    let sandbox = Sandbox::new();
    let mut check = sandbox.vertigo(&["check", "--message-format=json"]);
    let messages =
        objects(&Outcome::of(check.args(["tests/conformance", "examples"].map(in_repository))));
    assert!(
        messages
            .iter()
            .any(|it| it["file"].as_str().is_some_and(|it| it.contains("vertigo-python")))
    );
    assert_eq!(messages.iter().find(|it| it["code"] == "mistyped-instruction"), None);
}

/// To search the module once for each word would take many minutes.
#[test]
fn many_slips_beside_a_long_module_are_all_found() {
    let lines: String = ('一'..).take(20_000).map(|letter| format!("DUP{letter}\n")).collect();
    let outcome =
        sandbox(&"# nothing to see\n".repeat(50_000), &lines).run(&["check", "main.vtgo"]);
    outcome.assert_fails(0, "found 20000 warnings");
}
