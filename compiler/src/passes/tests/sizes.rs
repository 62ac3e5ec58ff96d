//! The passes that keep build times linear.

use super::{lower, runs_of};
use crate::analysis::verify::verify;
use crate::passes::variables::{pin_globals, split};

#[test]
fn split_bounds_the_size_of_every_function() {
    let (mut program, _) = lower(&"MATH ADD LTM LTM LIN0 / WAIT LTM / ".repeat(4000));
    let whole = program.size();
    split::run(&mut program);
    assert_eq!(verify(&program), Ok(()));
    let largest = program.functions.values().map(|it| it.size()).max().unwrap();
    assert!(largest * 5 < whole, "a function has {largest} of {whole} instructions");
}

#[test]
fn split_cuts_a_deep_nest_between_its_levels() {
    let (mut program, _) = lower(&("LOOP / WAIT CLI / ".repeat(500) + &"ENDLOOP / ".repeat(500)));
    split::run(&mut program);
    assert_eq!(verify(&program), Ok(()));
    assert!(program.functions.len() > 5);
    let exits = program.functions.values().flat_map(|it| it.blocks.values().map(|it| &it.exit));
    assert!(exits.map(|exit| exit.targets.len()).all(|ways| ways <= 4));
}

#[test]
fn split_keeps_the_driver_small_where_every_part_leads_to_every_other() {
    let jump =
        |it: usize| format!("POINT to{it} / CMP LIN0 {it} / JUMPEQ to{} / ", it * 1237 % 8000);
    let (mut program, _) = lower(&String::from_iter((0..8000).map(jump)));
    split::run(&mut program);
    assert_eq!(verify(&program), Ok(()));
    let driver = &program.functions[crate::ir::Program::ENTRY];
    let edges: usize = driver.blocks.values().map(|it| it.exit.targets.len()).sum();
    let parts = program.functions.len();
    assert!(parts > 10 && edges < 5 * parts, "{edges} edges for {parts} parts");
}

#[test]
fn ways_out_share_their_stores_though_lives_overlap_in_a_chain() {
    const COUNT: usize = 64;
    let each = |line: &dyn Fn(usize) -> String| String::from_iter((0..COUNT).map(line));
    let start = each(&|it| format!("REG r{it} / MATH ADD r{it} LIN0 {it} / "));
    let sums = each(&|it| format!("MATH ADD r{it} r{it} r{} / ", (it + 1) % COUNT));
    let source = format!("{start} POINT top / {sums} CMP r0 0 / JUMPGT top");
    let [_, listing] = &runs_of("specialise", &source)[0];
    let fast = listing.split("function ").find(|it| it.starts_with("main.loop")).unwrap();
    // A store of each value in each way out would be twice the square, with the tags.
    let stores = fast.matches("store.").count();
    assert!((COUNT..COUNT * COUNT / 3).contains(&stores), "{stores} stores");
}

#[test]
fn pin_globals_spares_those_of_a_loop() {
    let many: String =
        (0..3000).map(|it| format!("REG r{it} / MATH ADD r{it} LIN0 1 / ")).collect();
    let (mut program, _) = lower(&(many + "REG hot / POINT top / MATH ADD hot hot 1 / JUMP top"));
    pin_globals::run(&mut program);
    let is_pinned = |name| program.globals.values().any(|it| it.name == name && it.is_pinned);
    assert!(is_pinned("r2999"));
    assert!(!is_pinned("hot"));
}
