//! Watches memory in long steady loops: an executable that holds little must run in little.

use crate::campaign::{draw_budgets, report, seeds};
use crate::case::{Case, Line};
use crate::execute::{Mode, Runner};
use crate::generate::generate_steady;

const QUICK_COUNT: u64 = 12;

#[test]
fn steady_loops_need_little_memory() {
    let (runner, seeds) = (Runner::new(), seeds(QUICK_COUNT));
    let (count, mut finished, mut failed) = (seeds.end - seeds.start, 0, Vec::new());
    for seed in seeds {
        let case = Case { budgets: draw_budgets(seed), ..generate_steady(seed) };
        let outcome = runner.run_case(Mode::Confined, &case);
        if outcome.ran_out_of_memory() || !(outcome.is_orderly() || outcome.exhausted_a_limit()) {
            report(&case, &outcome, &format!("in little memory it ends with {outcome}"));
            failed.push(seed);
        }
        finished += u64::from(outcome.is_orderly() && outcome.error.is_none());
    }
    println!("{finished} of {count} programs ran to their end");
    assert!(failed.is_empty(), "these seeds failed: {failed:?}");
    assert!(finished * 2 > count || count < QUICK_COUNT, "most programs should run to their end");
}

#[test]
fn a_loop_that_gains_a_string_in_each_pass_is_noticed() {
    let runs_out = |last_line: &str| {
        let texts = [
            "REG text",
            "NEW s",
            "s",
            "MATH ADD LTM 150000 0",
            "LOOP",
            "CONCAT text CLI 1",
            "PUSH text",
            last_line,
            "ENDLOOP",
            "DUMP",
        ];
        let lines = texts.map(|text| Line { text: text.to_owned(), in_library: false }).to_vec();
        let case = Case {
            name: "loop".to_owned(),
            extension: "vtgo",
            dialect: "manual",
            lines,
            ..Case::default()
        };
        Runner::new().run_case(Mode::Confined, &case).ran_out_of_memory()
    };
    assert!(runs_out("") && !runs_out("DROP"));
}
