//! Removes instructions whose results nothing reads.

use crate::analysis::liveness::Liveness;
use crate::ir::{Block, Condition, Exit, Inst, Op, Operand, Program, Transfer};

pub fn run(program: &mut Program) {
    let liveness = Liveness::new(program);
    let slots = &liveness.slots;
    for &id in &liveness.calls.order {
        for Block { insts, exit, .. } in program.functions[id].blocks.values_mut() {
            let mut live = liveness.live_before(id, exit);
            let mut kept: Vec<Inst> = Vec::with_capacity(insts.len());
            while let Some(inst) = insts.pop() {
                let unread = !inst.results.iter().any(|&var| slots.is_in(&live, var));
                let idle = inst.op == Op::Copy && inst.args[0] == Operand::Var(inst.results[0]);
                if idle
                    || unread && (inst.op.is_pure() || kept.is_empty() && hand_over(&inst, exit))
                {
                    continue;
                }
                slots.step_back(&mut live, &inst.args, &inst.results);
                kept.push(inst);
            }
            insts.extend(kept.into_iter().rev());
        }
    }
}

/// If the exit repeats this comparison, makes it fail in the comparison's name, and says so.
fn hand_over(inst: &Inst, exit: &mut Exit) -> bool {
    let repeats = matches!(
        exit.transfer,
        Transfer::Branch(Condition::Values(routine, _)) if inst.op == Op::Runtime(routine)
    );
    if repeats && inst.args == exit.args {
        exit.site = inst.site;
        return true;
    }
    false
}
