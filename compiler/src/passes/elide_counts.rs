//! Removes the reference counting of values that are never of a counted kind, or are literals.

use vertigo_runtime::abi::Routine;

use crate::analysis::facts::{Facts, State};
use crate::ir::{Inst, ItemOp, Op, Operand, Program};

pub fn run(program: &mut Program) {
    let facts = Facts::new(program);
    let mut state = State::new(program, &facts.liveness);
    for (id, function) in &mut program.functions {
        for (block, contents) in &mut function.blocks {
            let mut reached = facts.enter(&mut state, id, block);
            contents.insts.retain_mut(|inst| {
                let original = inst.clone();
                let needed = !reached || elide(inst, &facts, &state);
                reached = reached && facts.step(&mut state, &original);
                needed
            });
            if reached && contents.exit.accepts_moves() {
                move_uncounted(&mut contents.exit.args, &state);
            }
        }
    }
}

/// Says whether the instruction is still needed.
fn elide(inst: &mut Inst, facts: &Facts, state: &State) -> bool {
    let uncounted_items = |stack| facts.items(stack).counted().is_empty();
    match inst.op {
        Op::Drop { .. } => {
            let fact = state.fact(inst.args[0]);
            inst.op = Op::Drop { rare: !fact.likely.intersects(fact.counted()) };
            return !fact.counted().is_empty();
        }
        Op::Runtime(Routine::ClearStack) => {
            return !inst.args[0].as_stack().is_some_and(uncounted_items);
        }
        // Taking an item that has no count leaves it as it is.
        Op::Item(ItemOp::Load) if inst.stack().is_some_and(uncounted_items) => {
            inst.op = ItemOp::Take.into();
        }
        Op::Copy | Op::Item(ItemOp::Store) => move_uncounted(&mut inst.args, state),
        _ => {}
    }
    true
}

/// A move changes no count, and leaves a value without one as it is.
fn move_uncounted(args: &mut [Operand], state: &State) {
    for arg in args {
        if let Some(var) = arg.var().filter(|&var| state.fact(var).counted().is_empty()) {
            *arg = Operand::Move(var);
        }
    }
}
