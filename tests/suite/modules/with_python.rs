//! The built-in modules held against Python, and beside a module that is written in it.

use super::{agreed, sandbox};
use crate::support::{Outcome, PYTHON, PYTHON_LIBRARY, Sandbox, has_tool, needs};

const RANGES: [(&str, &str); 7] = [
    ("1", "6"),
    ("5", "5"),
    ("0", "4294967295"),
    ("-9223372036854775808", "9223372036854775807"),
    ("0", "9223372036854775807"),
    ("-1", "340282366920938463463374607431768211456"),
    ("-100000000000000000000000000000", "-99999999999999999999999999990"),
];

/// Takes enough numbers for the generator to renew its state.
fn draws(start: &str) -> Sandbox {
    let integers = RANGES.map(|(low, high)| format!("RANDOM INT ODA {low} {high}")).join(" / ");
    sandbox(&format!(
        "IMPORT random / NEW s / s / {start} / MATH ADD LTM 40 0 / LOOP / {integers} / \
         RANDOM FLOAT ODA / PUSH CLI / RANDOM SHUFFLE s / ENDLOOP / DUMP @"
    ))
}

fn pythons_draws(seeds: &str) -> String {
    let integers = RANGES.map(|(low, high)| format!("print(randint({low}, {high}))")).join("; ");
    let script = format!(
        "from random import *\nfor n in {seeds:?}.split():\n seed(int(n)); s = []\n \
         for i in range(1, 41): {integers}; print(random()); s.append(i); shuffle(s)\n print(s)"
    );
    Outcome::of(Sandbox::new().command(PYTHON).args(["-c", &script])).success()
}

#[test]
fn a_seed_gives_pythons_numbers() {
    if has_tool(PYTHON) {
        let seeds = format!("0 1 -7 4294967296 -9223372036854775808 {}", "9".repeat(700));
        let script = format!("for n in {seeds}; do VERTIGO_SEED=3 PROGRAM $n; done");
        assert_eq!(agreed(&draws("RANDOM SEED LIN0"), &script).success(), pythons_draws(&seeds));
    }
}

#[test]
fn a_seed_from_the_environment_gives_pythons_numbers() {
    if has_tool(PYTHON) {
        let seeds = "0 42 -42 123456789012345678901234567890";
        let script = format!("for n in {seeds}; do VERTIGO_SEED=$n PROGRAM; done");
        assert_eq!(agreed(&draws(""), &script).success(), pythons_draws(seeds));
    }
}

#[test]
fn with_no_seed_each_run_differs() {
    for outcome in draws("").shell_in_every_mode("main.vtgo", "PROGRAM; echo next; PROGRAM") {
        let output = outcome.success();
        let (first, second) = output.split_once("next\n").unwrap();
        assert_ne!(first, second);
    }
}

#[test]
fn a_users_own_module_of_the_same_name_wins() {
    needs!(PYTHON_LIBRARY);
    let own = "instruction_handlers['TEXT'] = lambda words: print('mine', *words[1:])";
    for place in ["text.py", "libs/text.py"] {
        let sandbox = sandbox("IMPORT text / TEXT UPPER ODA 1 / TEXT SHOUT").with(place, own);
        let output = sandbox.run_in_every_mode(&["main.vtgo"]).success();
        assert_eq!(output, "mine UPPER ODA 1\nmine SHOUT\n");
    }
}

/// Runs a program in which `PY "code"` runs that code.
#[track_caller]
fn beside_python(program: &str) -> Outcome {
    let module = "from fractions import Fraction\n\
                  instruction_handlers['PY'] = lambda words: exec(words[1][1:-1], globals())";
    let imports = "IMPORT m / IMPORT text / IMPORT array / IMPORT table";
    sandbox(&format!("{imports} / {program}"))
        .with("m.py", module)
        .run_in_every_mode(&["main.vtgo"])
}

#[test]
fn a_python_object_is_stored_and_printed_but_is_no_key() {
    needs!(PYTHON_LIBRARY);
    let outcome = beside_python(
        "REG x / NEW s / PY \"registers['x'] = half = Fraction(1, 2)\" / ARRAY FILL s 2 x / \
         TABLE NEW t / TABLE SET t 1 x / s / TABLE GET & t 1 / TEXT JOIN ODA s \",\" / \
         TEXT PAD ODA x 5 / PY \"print([it is half for it in stacks['s']])\" / TABLE SET t x 1",
    );
    assert_eq!(outcome.stdout, "1/2,1/2,1/2\n  1/2\n[True, True, True]\n");
    outcome.assert_fails(1, " TypeError: ");
}

#[test]
fn a_python_modules_stack_is_shared_until_it_is_removed() {
    needs!(PYTHON_LIBRARY);
    let outcome = beside_python(
        "PY \"stacks['made'] = [3, 1.5, 2]\" / ARRAY SORT made / ARRAY SET made -1 \"top\" / \
         PY \"print(list(stacks['made'])); stacks['made'][0] = 'low'\" / ARRAY GET ODA made 0 / \
         PY \"del stacks['made']\" / ARRAY GET ODA made 0",
    );
    assert_eq!(outcome.stdout, "[1.5, 2, 'top']\nlow\n");
    outcome.assert_fails(1, " NameError: ");
}
