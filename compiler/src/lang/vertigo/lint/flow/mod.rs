//! Finds statements that go wrong whenever they are reached, by abstract interpretation.
//!
//! A *state* describes every way in which the machine can be at one statement: the kinds and the
//! range of each register, the depth and the top items of each stack, the selection and the flags.
//! States only grow, until they cover every run. A jump whose flags are known goes one way, so
//! code behind a guard is not blamed for what the guard rules out.
//!
//! A statement that fails in all of its state ends the path, as it would end the program. That is
//! what exposes a fault on a loop's first pass. When nothing more changes, such statements are
//! reported and then *forgiven*: paths go on through them, with whatever was wrong made unknown,
//! so that one run finds later mistakes and each mistake gives one warning.
//!
//! A subroutine has one state for all its calls. A caller takes from it only what it may have
//! written. The work is limited in proportion to the program's size, and states that have not
//! settled by then give no warning.

mod computations;
mod control;
mod fact;
mod finding;
mod hints;
mod instructions;
mod modules;
mod operands;
mod paths;
mod solver;
mod stacks;
mod state;
mod table;

use cranelift_entity::EntitySet;

pub use self::finding::{Finding, Problem};
pub use self::hints::stack_hints;
use self::solver::Solver;
use crate::lang::vertigo::program::{Instruction, Program, RegisterId};

/// How far from a subroutine's end to look for the `POP` that restores a register.
const LONGEST_EPILOGUE: usize = 200;

pub fn analyse(program: &Program) -> Vec<Finding<'_>> {
    let mut findings = Solver::new(program).run_to_end();
    let mut unset = EntitySet::new();
    findings.retain(|finding| match finding.problem {
        Problem::Unset(id) => !saves_register(program, finding, id) && unset.insert(id),
        _ => true,
    });
    findings
}

/// A subroutine may push a register in order to give it back, whether or not it has a value.
fn saves_register(program: &Program, finding: &Finding, id: RegisterId) -> bool {
    let mut epilogue = finding.body.statements.iter().rev().take(LONGEST_EPILOGUE);
    matches!(finding.statement.instruction, Instruction::Push(_))
        && !std::ptr::eq(finding.body, &program.main)
        && epilogue.any(|it| matches!(it.instruction, Instruction::Pop(popped) if popped == id))
}
