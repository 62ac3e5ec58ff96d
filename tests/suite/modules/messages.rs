//! What a program that misuses a module is told before it runs.
//!
//! `INSTA_UPDATE=always cargo test modules::messages` rewrites the snapshots.

use super::sandbox;
use crate::diagnostics::report;

macro_rules! refusals {
    ($($test:ident: $program:literal;)*) => {$(
        #[test]
        fn $test() {
            let report = report(&[("main.vtgo", &$program.replace(" / ", "\n"))]);
            insta::with_settings!({ omit_expression => true }, { insta::assert_snapshot!(report) });
        }
    )*};
}

refusals! {
    no_import: "IMPORT array / TEXT UPPER ODA \"a\" / IO WRITE 1";
    unknown_and_mistyped_operations:
        "IMPORT text / IMPORT integer / IMPORT io / TEXT UPER ODA \"a\" / TEXT FROBNICATE ODA 1 / \
         INTEGER MOD ODA 7 2 / TEXT SHL ODA 1 2 / IO";
    operand_counts:
        "IMPORT text / IMPORT table / IMPORT random / TABLE NEW ages / TEXT AT ODA \"a\" / \
         TEXT FIND ODA \"a\" / TABLE GET ODA ages 1 2 3 / TABLE SET ages 1 / RANDOM FLOAT";
    unknown_stacks_and_tables:
        "IMPORT array / IMPORT table / NEW items / TABLE NEW ages / ARRAY SORT itmes / \
         TABLE SIZE ODA agse / ARRAY SORT ages / TABLE SIZE ODA items";
    swapped_operands:
        "IMPORT array / IMPORT table / IMPORT io / REG item / NEW items / TABLE NEW ages / \
         ARRAY GET items item 0 / TABLE KEYS ages items / IO SAVE \"out.txt\" items / \
         ARRAY SET 0 items 5";
}

/// What `check` says of a program that it accepts.
#[track_caller]
fn warnings(program: &str) -> String {
    let outcome = sandbox(program).run(&["check", "main.vtgo"]);
    assert_eq!(outcome.status, 0, "{outcome:?}");
    outcome.stderr
}

#[test]
fn lines_that_must_fail_or_cannot_run_get_warnings() {
    for (program, code, line) in [
        ("IMPORT text / TEXT UPPER ODA 5", "wrong-type", 2),
        (
            "IMPORT text / IMPORT integer / REG s / TEXT CHAR s 97 / INTEGER AND ODA s 1",
            "wrong-type",
            5,
        ),
        ("IMPORT array / ARRAY SORT s / NEW s", "before-declaration", 2),
        ("IMPORT random / RANDOM FLOAT &", "no-stack", 2),
        ("IMPORT io / IO EXIT 0 / IO WRITE 1", "unreachable-code", 3),
    ] {
        let said = warnings(program);
        assert!(said.starts_with(&format!("warning[{code}]")), "{program}\n{said}");
        assert!(said.contains(&format!("main.vtgo:{line}:")), "{program}\n{said}");
    }
}

#[test]
fn a_warning_names_the_stack_that_is_used_before_its_new() {
    let said = warnings("IMPORT array / ARRAY SORT items / NEW items");
    assert!(said.contains("`items` is used before its `NEW` has run"), "{said}");
}

#[test]
fn a_stack_that_a_module_fills_is_not_short() {
    assert_eq!(warnings("IMPORT text / NEW s / s / TEXT SPLIT s \"a b\" / SWAP / POP ODA"), "");
}

#[test]
fn exit_ends_a_loop_that_has_no_limit() {
    let looping = |last| format!("; dialect: upstream / IMPORT io / LOOP / {last} / ENDLOOP");
    assert!(warnings(&looping("IO WRITE 1")).starts_with("warning[no-loop-limit]"));
    assert_eq!(warnings(&looping("CMP CLI 3 / JUMPLT on / IO EXIT 0 / POINT on")), "");
}
