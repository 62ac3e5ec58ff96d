//! What `--emit remarks` and `--emit ir` say is left in loops, wherever their lines stand.

use crate::support::Sandbox;

const NOTHING_LEFT: &str = "has no check or call left";
/// Makes `n` and `LTM` an integer that is known only at run time.
const START: &str = "IMPORT amath / REG n / REG x / REG y / NEW s / s / STRLEN n LIN0 / \
                     MATH ADD x n 0 / MATH ADD y n 1 / MATH ADD LTM n 0";
const END: &str = "CONCAT ODA x y / MATH ADD ODA $s 0";
const FILL: &str = "LOOP / MATH DIV & CLI 7 / ENDLOOP / MATH ADD LTM n 0";

fn emit(source: &str, words: &[&str]) -> String {
    let source = format!("{START} / {source} / {END}").replace(" / ", "\n");
    let sandbox = Sandbox::with_main(source).with("module.py", "def word(): pass");
    let outcome = sandbox.run(&[&["build", "main.vtgo", "--emit"], words].concat());
    assert!(!outcome.stdout.is_empty(), "{outcome:?}");
    outcome.stdout
}

/// The remarks on the program's last `LOOP`.
fn last_loop(source: &str) -> String {
    let remarks = emit(source, &["remarks"]);
    let before_end = format!("{START} / {}", source.rsplit_once("ENDLOOP").unwrap().0);
    let topic = format!("main.vtgo:{}: the loop that ends here", before_end.split(" / ").count());
    remarks.split_once(&topic).expect(&remarks).1.trim().to_owned()
}

#[track_caller]
fn assert_no_call(source: &str) {
    let remarks = last_loop(source);
    assert!(!remarks.contains("calls") && !remarks.contains("general"), "{remarks}");
}

#[test]
fn remarks_name_each_test_and_call_by_its_line() {
    let remarks = last_loop("LOOP / MATH MUL x x y / WAIT x / ENDLOOP");
    let expected = "main.vtgo:12: tests for overflow, since no bound on the operands is known\n    \
                    main.vtgo:13: calls the runtime's `wait`";
    assert_eq!(remarks, expected);
}

#[test]
fn remarks_say_that_all_is_general_code_without_optimisation() {
    let remarks = emit(FILL, &["remarks", "-O0"]);
    assert!(remarks.contains("runs as general code") && remarks.contains("optimisation is off"));
}

#[test]
fn the_result_of_any_pass_can_be_shown() {
    let after = |pass| emit(FILL, &["ir", "--after", pass]);
    assert!(after("lower").starts_with("; after lower\n") && after("lower").contains("%CLI"));
    assert!(after("fold").starts_with("; after fold, run 1 of 3\n"));
    assert!(!after("ownership").contains("main.loop") && after("specialise").contains("main.loop"));

    let sandbox = Sandbox::with_main("WAIT 0");
    let build = |words: &[&str]| sandbox.run(&[&["build", "main.vtgo"], words].concat());
    build(&["--emit", "ir", "--after", "flod"]).assert_fails(2, "fold");
    build(&["--after", "fold"]).assert_fails(2, "`--after` chooses what `--emit ir` shows");
}

#[test]
fn one_test_before_a_loop_covers_capacity_bounds_and_kinds() {
    assert_eq!(last_loop(FILL), NOTHING_LEFT);
    let sum = "MATH ADD y 0.0 0 / LOOP / MATH MINUS x n CLI / PICK x / POP x / MATH ADD y y x";
    assert_eq!(last_loop(&format!("{FILL} / {sum} / ENDLOOP")), NOTHING_LEFT);
}

#[test]
fn a_quotient_that_is_only_rounded_down_is_no_float() {
    for between in ["", "MATH ADD y y 1 / CMP y 5 / JUMPEQ on / WAIT 0 / POINT on / "] {
        let source =
            format!("LOOP / MATH DIV x CLI 7 / {between}AMATH FLOOR x x / WAIT x / ENDLOOP");
        let ir = emit(&source, &["ir"]);
        let fast_code = ir.split_once("function main.loop").unwrap().1;
        assert!(!fast_code.contains("float"), "{fast_code}");
    }
}

#[test]
fn a_wide_product_makes_no_big_integer() {
    for between in ["", "MATH ADD y y 1 / "] {
        assert_no_call(&format!(
            "MATH MOD x x 4611686018427387847 / LOOP / MATH MUL x x x / {between}\
             MATH MOD x x 4611686018427387847 / ENDLOOP"
        ));
    }
}

#[test]
fn a_hash_of_64_bits_wraps() {
    let hash = "LOOP / MATH MUL x x 11400714819323198485 / MATH ADD x x CLI / \
                MATH MOD x x 18446744073709551616 / ENDLOOP";
    assert_eq!(last_loop(hash), NOTHING_LEFT);
}

#[test]
fn a_stack_is_reordered_and_emptied_with_no_call() {
    for line in ["PPICK 2", "MATH MINUS x $s 1 / PPICK x", "CLEAR / PUSH 0.5", "NEW s / PUSH 0.5"] {
        assert_no_call(&format!("{FILL} / LOOP / {line} / ENDLOOP"));
    }
}

#[test]
fn strings_are_measured_and_compared_with_no_call() {
    assert_no_call(
        "PUSH \"a long string\" / CONCAT x LIN0 \"\" / LOOP / STRLEN y x / STRCMP x @ / \
         JUMPEQ end / PUSH x / SWAP / POP x / ENDLOOP / POINT end",
    );
}

#[test]
fn a_string_from_a_stack_is_appended_in_place() {
    let source = "LOOP / PUSH \"ab\" / PUSH \"c\" / ENDLOOP / MATH ADD LTM n 0 / CONCAT x LIN0 \"\" / \
                  LOOP / PICK CLI / POP y / CONCAT x x y / ENDLOOP";
    assert!(emit(source, &["ir"]).contains("store.word heap["));
}

#[test]
fn a_python_module_slows_only_the_loops_that_call_it() {
    let source = |body| format!("IMPORT module / MATH ADD LTM 99 0 / LOOP / {body} / ENDLOOP");
    assert_no_call(&source("MATH ADD x x CLI"));
    assert!(last_loop(&source("WORD")).contains("calls"));
}

#[test]
fn every_subroutine_of_a_long_program_gets_fast_code() {
    let rule = |n| format!("SUB rule{n} / MATH MUL x x 1{n} / MATH MOD x x 1009 / ENDSUB / ");
    let rules: String = (0..1500).map(rule).collect();
    let calls: String = (0..1500).map(|n| format!("CALL rule{n} / ")).collect();
    let remarks = emit(&format!("{rules}LOOP / {calls}ENDLOOP"), &["remarks"]);
    assert!(remarks.matches("a part of `main`").count() >= 3, "{remarks}");
    assert!(!remarks.contains("general code") && !remarks.contains("`multiply`"), "{remarks}");
}

#[test]
fn a_slow_operation_is_followed_by_fast_code() {
    let ir = emit("LOOP / MATH POW x CLI y / MATH MOD x x 7 / WAIT x / ENDLOOP", &["ir"]);
    let fast_code = ir.split("\nfunction ").find(|it| it.starts_with("main.loop")).unwrap();
    assert!(fast_code.contains(" power(") && fast_code.contains(" wait("), "{fast_code}");
}

const MODULES: &str = "IMPORT array / IMPORT integer / IMPORT table / IMPORT text / REG t";

#[test]
fn the_checks_of_an_index_leave_a_loop_over_a_stack() {
    let walk = "LOOP / MATH MINUS x CLI 1 / ARRAY GET y s x / MATH MUL y y 0.5 / ARRAY SET s x y";
    let remarks = last_loop(&format!("{MODULES} / ARRAY FILL s n 1.5 / {walk} / ENDLOOP"));
    assert_eq!(remarks, NOTHING_LEFT);
}

#[test]
fn reading_and_then_setting_an_item_checks_its_index_once() {
    let source = format!("{MODULES} / ARRAY FILL s n 0 / ARRAY GET y s LIN1 / ARRAY SET s LIN1 n");
    let count = |pass| emit(&source, &["ir", "--after", pass]).matches("position(").count();
    assert_eq!([count("build_ssa"), count("ownership")], [2, 1]);
}

#[test]
fn a_loop_over_a_string_tests_nothing_and_makes_no_characters() {
    let walk = "LOOP / MATH MINUS x CLI 1 / TEXT AT t LIN0 x / CMP t \"a\" / JUMPEQ skip / \
                TEXT CODE x t / INTEGER XOR y y x / POINT skip / ENDLOOP";
    let source = format!("{MODULES} / {walk}");
    assert_eq!(last_loop(&source), NOTHING_LEFT);
    assert!(!emit(&source, &["ir", "--after", "ownership"]).contains("character("));
}

#[test]
fn a_character_of_ascii_is_made_with_no_call() {
    assert_no_call(&format!("{MODULES} / LOOP / MATH MOD x CLI 128 / TEXT CHAR & x / ENDLOOP"));
}

#[test]
fn integer_operations_need_no_call_on_words_or_on_masked_hashes() {
    let small = "INTEGER DIV x CLI 3 / INTEGER SQRT x x / INTEGER SHL x x 2 / INTEGER OR y y x";
    let hash = "INTEGER SHL t x 13 / INTEGER XOR x x t / MATH MUL x x 0xBF58476D1CE4E5B9 / \
                INTEGER AND x x 0xFFFFFFFFFFFFFFFF / INTEGER SHR t x 7 / INTEGER XOR x x t";
    for body in [small, hash] {
        assert_eq!(last_loop(&format!("{MODULES} / LOOP / {body} / ENDLOOP")), NOTHING_LEFT);
    }
}

#[test]
fn the_values_of_a_table_have_known_kinds_and_are_used_where_they_lie() {
    let count =
        "TEXT SLICE t LIN0 0 CLI / TABLE GET x seen t 0 / MATH ADD x x 1 / TABLE SET seen t x";
    let remarks = last_loop(&format!("{MODULES} / TABLE NEW seen / LOOP / {count} / ENDLOOP"));
    let calls = remarks.lines().filter_map(|line| line.split_once("calls the runtime's "));
    let expected = ["`slice_string`", "`find_string`", "`enter_string`"];
    assert_eq!(Vec::from_iter(calls.map(|it| it.1)), expected);
    assert!(!remarks.contains("kind"), "{remarks}");
}

#[test]
fn a_random_integer_of_one_word_is_drawn_with_no_test_of_kinds() {
    let remarks = last_loop("IMPORT random / LOOP / RANDOM INT x 1 6 / ENDLOOP");
    assert_eq!(remarks, "main.vtgo:13: calls the runtime's `random_up_to`");
}
