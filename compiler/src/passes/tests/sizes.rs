//! The passes that keep build times linear.

use super::lower;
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
fn pin_globals_spares_those_of_a_loop() {
    let many: String =
        (0..3000).map(|it| format!("REG r{it} / MATH ADD r{it} LIN0 1 / ")).collect();
    let (mut program, _) = lower(&(many + "REG hot / POINT top / MATH ADD hot hot 1 / JUMP top"));
    pin_globals::run(&mut program);
    let is_pinned = |name| program.globals.values().any(|it| it.name == name && it.is_pinned);
    assert!(is_pinned("r2999"));
    assert!(!is_pinned("hot"));
}
