//! Snapshots of the IR before and after each pass, made from small Vertigo programs.

use std::path::Path;

use super::{DEBUGGING, INLINING, OPTIMISING, run};
use crate::analysis::verify::verify;
use crate::diagnostic::Diagnostics;
use crate::ir::{Listing, Program};
use crate::lang::{Language, Options};
use crate::source::Sources;

/// `source` has a `/` between its lines.
fn lower(source: &str) -> (Program, Sources) {
    let (path, mut sources) = (Path::new("test.vtgo"), Sources::default());
    let lines: Vec<_> = source.split('/').map(str::trim).collect();
    let main = sources.add(path, lines.join("\n").as_bytes()).unwrap();
    let check = Language::of_file(path).unwrap().check;
    let checked = check(main, &Options::default(), &mut sources, &mut Diagnostics::default());
    (checked.expect("the program is refused").lower(), sources)
}

/// The program's text form before the pass first runs, and after that.
fn around(pass: &str, source: &str) -> String {
    let (mut program, sources) = lower(source);
    let passes =
        if pass == "mark_lines" { DEBUGGING.into() } else { [INLINING, OPTIMISING].concat() };
    let position = passes.iter().position(|it| it.name == pass).unwrap();
    let [before, after] = [&passes[..position], &passes[position..=position]].map(|passes| {
        run(&mut program, passes);
        Listing { program: &program, sources: &sources }.to_string()
    });
    assert_ne!(before, after, "`{pass}` changes nothing");
    format!("--- before\n{before}\n--- after\n{after}")
}

macro_rules! snapshots {
    ($($pass:ident { $($name:ident: $source:literal,)* })*) => {$(
        mod $pass {$(
            #[test]
            fn $name() {
                let snapshot = super::around(stringify!($pass), $source);
                let name = concat!(stringify!($pass), "__", stringify!($name));
                insta::with_settings!({prepend_module_to_snapshot => false, omit_expression => true}, {
                    insta::assert_snapshot!(name, snapshot);
                });
            }
        )*}
    )*};
}

snapshots! {
    cleanup {
        drops_what_is_never_reached: "SUB idle / ENDSUB / JUMP end / WAIT 1 / POINT end",
    }
    mark_lines {
        marks_each_line_once: "WAIT 1 / CMP LIN0 1 / JUMPEQ end / WAIT 2 / POINT end",
    }
    peel {
        tests_the_base_case_before_the_call:
            "SUB down / CMP LTM 0 / JUMPEQ end / MATH MINUS LTM LTM 1 / CALL down / POINT end /
             ENDSUB / CALL down",
    }
    inline {
        copies_a_small_subroutine: "SUB pause / WAIT 1 / ENDSUB / CALL pause / CALL pause",
    }
    select_stacks {
        copies_code_that_runs_on_two_stacks:
            "NEW a / NEW b / a / CMP LIN0 0 / JUMPEQ both / b / POINT both / PUSH 1",
    }
    stack_values {
        turns_a_push_and_pop_into_copies: "NEW s / s / PUSH LIN0 / PUSH 2 / SWAP / POP LTM",
        passes_items_to_a_subroutine:
            "SUB down / CMP @ 0 / JUMPEQ end / POP LTM / MATH MINUS & LTM 1 / CALL down /
             POINT end / ENDSUB / NEW s / s / PUSH LIN0 / CALL down",
    }
    expand_stacks {
        works_on_the_depth: "NEW s / s / PUSH 7 / PICK LIN0",
    }
    propagate {
        fuses_a_comparison_with_its_jump: "CMP LIN0 3 / JUMPLT end / WAIT 1 / POINT end",
        works_out_constants: "MATH POW LTM 2 10 / WAIT LTM",
        joins_literals: "CONCAT LTM \"a\" \"b\" / WAIT LTM",
        leaves_a_failure_for_run_time: "MATH ADD LTM 0 0 / MATH DIV LTM 1 LTM",
    }
    fold {
        drops_the_checks_of_a_counted_loop: "MATH ADD LTM 9 0 / LOOP / WAIT CLI / ENDLOOP",
        prints_a_string_with_the_lighter_routine: "CONCAT ODA LIN0 \"a\" / MATH DIV ODA LIN0 2",
        appends_no_empty_string: "CONCAT LTM LIN0 \"a\" / CONCAT LTM LTM \"\" / WAIT LTM",
    }
    dead_code {
        keeps_what_may_fail: "OPS NOT LTM LIN0 / MATH ADD LTM LIN0 1",
    }
    unbox_signatures {
        passes_a_small_integer_bare:
            "SUB down / CMP @ 1 / JUMPLT end / POP LTM / MATH MINUS & LTM 1 / CALL down /
             POINT end / ENDSUB / NEW s / s / PUSH 9 / CALL down",
    }
    ownership {
        moves_a_last_use: "CONCAT LTM LIN0 \"a\" / CONCAT LTM LTM LIN0 / WAIT LTM",
    }
    elide_counts {
        drops_no_float: "MATH DIV LTM LIN0 2 / CMP LTM 0 / JUMPEQ end / WAIT 1 / POINT end",
        counts_no_literal:
            "CONCAT LTM \"a\" \"\" / CMP LIN0 0 / JUMPEQ end / CONCAT LTM \"b\" \"\" / POINT end /
             WAIT LTM",
    }
    version {
        tests_a_kind_once_outside_the_loop:
            "POINT top / MATH MINUS LIN0 LIN0 1 / CMP LIN0 0 / JUMPGT top",
        keeps_floats_unboxed:
            "MATH DIV LTM LIN0 2 / POINT top / MATH MUL LTM LTM 0.5 / CMP LTM 1.0 / JUMPGT top",
        counts_with_no_overflow_test:
            "MATH ADD LTM 0 0 / POINT top / MATH ADD LTM LTM 1 / CMP LTM LIN0 / JUMPNEQ top",
    }
    switches {
        joins_a_chain_of_tests:
            "STRLEN LTM LIN0 / CMP LTM 1 / JUMPEQ end / CMP LTM 2 / JUMPEQ end / CMP LTM 3 /
             JUMPEQ end / CMP LTM 4 / JUMPEQ end / CMP LTM 6 / JUMPEQ end / WAIT 1 / POINT end",
    }
    selects {
        takes_the_greater_without_a_branch:
            "REG x / STRLEN x LIN0 / POINT top / IN / STRLEN IDA IDA / CMP IDA x / JUMPLT less /
             MATH ADD x IDA 0 / POINT less / WAIT x / JUMP top",
    }
    layout {
        puts_cold_blocks_last: "POINT top / MATH MINUS LIN0 LIN0 1 / CMP LIN0 0 / JUMPGT top",
    }
}

#[test]
fn split_bounds_the_size_of_every_function() {
    let (mut program, _) = lower(&"MATH ADD LTM LTM LIN0 / WAIT LTM / ".repeat(4000));
    let whole = program.size();
    super::split::run(&mut program);
    assert_eq!(verify(&program), Ok(()));
    let largest = program.functions.values().map(|it| it.size()).max().unwrap();
    assert!(largest * 5 < whole, "a function has {largest} of {whole} instructions");
}

#[test]
fn pin_globals_spares_those_of_a_loop() {
    let many: String =
        (0..3000).map(|it| format!("REG r{it} / MATH ADD r{it} LIN0 1 / ")).collect();
    let (mut program, _) = lower(&(many + "REG hot / POINT top / MATH ADD hot hot 1 / JUMP top"));
    super::pin_globals::run(&mut program);
    let is_pinned = |name| program.globals.values().any(|it| it.name == name && it.pinned);
    assert!(is_pinned("r2999"));
    assert!(!is_pinned("hot"));
}
