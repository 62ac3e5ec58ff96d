//! The whole IR before and after each pass that comes before specialising.

/// Records the first run of the pass that changes anything.
fn snapshot(pass: &str, source: &str) -> String {
    let mut runs = super::runs_of(pass, source).into_iter();
    let [before, after] = runs.find(|[before, after]| before != after).expect("nothing changes");
    format!("--- before\n{before}\n--- after\n{after}")
}

macro_rules! snapshots {
    ($($pass:ident { $($name:ident: $source:literal,)* })*) => {$(
        mod $pass {$(
            #[test]
            fn $name() {
                let snapshot = super::snapshot(stringify!($pass), $source);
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
    trim_stacks {
        follows_a_loop_that_pops: "NEW s / s / POINT top / POP LTM / CMP LTM 0 / JUMPGT top",
    }
    expand_stacks {
        works_on_the_depth: "NEW s / s / PUSH 7 / PICK LIN0",
    }
    build_ssa {
        gives_a_loop_parameters: "POINT top / MATH MINUS LIN0 LIN0 1 / CMP LIN0 0 / JUMPGT top",
    }
    number_values {
        computes_a_repeated_product_once:
            "MATH MUL LTM LIN0 LIN1 / WAIT LTM / MATH MUL LTM LIN0 LIN1 / WAIT LTM",
        works_out_constants: "MATH POW LTM 2 10 / WAIT LTM",
        joins_literals: "CONCAT LTM \"a\" \"b\" / WAIT LTM",
        leaves_a_failure_for_run_time: "MATH ADD LTM 0 0 / MATH DIV LTM 1 LTM",
    }
    fold {
        drops_the_checks_of_a_counted_loop: "MATH ADD LTM 9 0 / LOOP / WAIT CLI / ENDLOOP",
        prints_a_string_with_the_lighter_routine: "CONCAT ODA LIN0 \"a\" / MATH DIV ODA LIN0 2",
        appends_no_empty_string: "CONCAT LTM LIN0 \"a\" / CONCAT LTM LTM \"\" / WAIT LTM",
    }
    simplify_cfg {
        joins_what_folding_has_left: "CMP 1 2 / JUMPGT end / WAIT 1 / POINT end / WAIT 2",
    }
    dead_code {
        keeps_what_may_fail: "OPS NOT LTM LIN0 / MATH ADD LTM LIN0 1",
    }
    ownership {
        moves_a_last_use: "CONCAT LTM LIN0 \"a\" / CONCAT LTM LTM LIN0 / WAIT LTM",
    }
}
