//! How many values the stack is sure to hold at each instruction.
//!
//! An instruction that is sure of its operands needs no test for a short stack. The passes then
//! keep those values in variables.

use std::collections::BTreeSet;

use crate::lang::vortex::program::{Instruction, Operator, Program};

/// Depths are not followed past this, so that a loop's analysis settles quickly.
const DEEPEST: i64 = 64;

/// The least depth before each instruction and at the end, or `None` where control never comes.
pub fn least_depths(program: &Program) -> Vec<Option<i64>> {
    let mut depths = vec![None; program.instructions.len() + 1];
    depths[0] = Some(0);
    let mut pending = BTreeSet::from([0]);
    while let Some(index) = pending.pop_first() {
        let (Some(instruction), Some(depth)) = (program.instructions.get(index), depths[index])
        else {
            continue;
        };
        let after = least_after(instruction, depth, program.jumps_pop).min(DEEPEST);
        let successors = match *instruction {
            Instruction::Return => [Some(program.instructions.len()), None],
            Instruction::Jump { target, .. } => [Some(index + 1), target],
            _ => [Some(index + 1), None],
        };
        for next in successors.into_iter().flatten() {
            if depths[next].is_none_or(|known| after < known) {
                depths[next] = Some(after);
                pending.insert(next);
            }
        }
    }
    depths
}

/// How many values an instruction needs in order to do anything.
pub fn needed(instruction: &Instruction) -> i64 {
    match instruction {
        Instruction::Swap | Instruction::Arithmetic(_) => 2,
        Instruction::Pop | Instruction::Dup | Instruction::Jump { .. } => 1,
        Instruction::Immediate(..) => 1,
        Instruction::Store(cells) => cells.count.clamp(0, 1),
        _ => 0,
    }
}

fn least_after(instruction: &Instruction, depth: i64, jumps_pop: bool) -> i64 {
    let change = match *instruction {
        Instruction::Store(cells) => return (depth - cells.count.max(0)).max(0),
        Instruction::Push(_) | Instruction::Dup => 1,
        Instruction::Read(address) => i64::from(address < super::CELLS),
        Instruction::Arithmetic(Operator::Divide) => -2,
        Instruction::Pop | Instruction::Arithmetic(_) => -1,
        Instruction::Jump { .. } => -i64::from(jumps_pop),
        _ => 0,
    };
    let needed = needed(instruction);
    if depth >= needed { depth + change } else { depth.min(needed + change) }
}
