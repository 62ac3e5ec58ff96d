//! Statements that no path through their body leads to, whichever way each test goes.

use smallvec::{SmallVec, smallvec};
use vertigo_runtime::modules::Operation;

use crate::diagnostic::Diagnostic;
use crate::lang::vertigo::program::{Body, Dump, Instruction, JumpCondition, Program};
use crate::lang::warnings;

/// One for each run of such statements.
pub fn warnings(program: &Program) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    for body in program.bodies() {
        let reached = reached(program, body);
        // The last statement that is reached, until the run after it has had its warning.
        let mut barrier = None;
        for (statement, is_reached) in body.statements.iter().zip(reached) {
            // A label does nothing, and `ENDLOOP` must be there even if every pass ends in a jump.
            let is_code =
                !matches!(statement.instruction, Instruction::Nothing | Instruction::EndLoop(_));
            if is_reached {
                barrier = Some(statement);
            } else if let Some(barrier) = barrier.take_if(|_| is_code) {
                let cause = match barrier.instruction {
                    Instruction::Jump(_) => "this always jumps",
                    Instruction::Dump(_) => "in the `upstream` dialect, this ends the program",
                    _ => "this ends the program",
                };
                let warning = Diagnostic::warning(
                    warnings::UNREACHABLE_CODE,
                    statement.span,
                    "this can never run",
                );
                warnings.push(warning.label("no jump leads here").related(barrier.span, cause));
            }
        }
    }
    warnings
}

fn reached(program: &Program, body: &Body) -> Vec<bool> {
    let mut reached = vec![false; body.statements.len()];
    let mut pending = vec![0];
    while let Some(index) = pending.pop() {
        if reached.get(index) == Some(&false) {
            reached[index] = true;
            pending.extend(successors(program, body, index));
        }
    }
    reached
}

fn successors(program: &Program, body: &Body, index: usize) -> SmallVec<[usize; 2]> {
    let statement = &body.statements[index];
    match statement.instruction {
        Instruction::Jump(jump) if jump.condition == JumpCondition::Always => {
            smallvec![jump.target]
        }
        Instruction::Jump(jump) => smallvec![jump.target, index + 1],
        Instruction::Loop(id) | Instruction::EndLoop(id) => {
            smallvec![body.loops[id].start + 1, body.loops[id].end + 1]
        }
        // With a request, a module may have replaced the interrupt.
        Instruction::Interrupt(_, None) if statement.interrupt_number() == Some(0) => smallvec![],
        Instruction::Dump(Dump::CurrentStack) if program.dialect.status_after_dump.is_some() => {
            smallvec![]
        }
        _ if statement.invokes(Operation::IoExit) => smallvec![],
        _ => smallvec![index + 1],
    }
}
