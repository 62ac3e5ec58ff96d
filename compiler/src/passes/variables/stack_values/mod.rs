//! Keeps the top items of stacks in variables, which is static stack caching (Ertl, 1995).
//!
//! ```text
//! stack.push $s, %a               =>      v0 = %a
//! stack.require_item $s, 0                %b = v0
//! %b = stack.pop $s
//! ```
//!
//! At each point a fixed number of each stack's top items are *held* in locals, and the rest are
//! in memory. A push adds a held item and a pop takes one. Where paths meet, the least number
//! wins, and the other paths *spill* their lowest held items. Held items cross calls as arguments
//! and results. A function that never touches a stack's memory lets its callers hold their deeper
//! items across the call, so recursion with a fixed stack effect needs no memory at all.

mod plan;
mod rewrite;

use self::plan::Plan;
use self::rewrite::rewrite_all;
use crate::analysis::call_graph::CallGraph;
use crate::budgets;
use crate::ir::{Inst, Op, Program, StackOp};

/// Beyond this many stacks, the rest stay in memory.
const MOST_STACKS: usize = 32;

/// How many items may stay held while one is read at an index that is not a constant.
const MOST_PASSED_OVER: u8 = 3;

/// How many items of each stack are held.
type Held = [u8; MOST_STACKS];
/// A bit for each stack.
type StackSet = u32;

pub fn run(program: &mut Program) {
    if program.stacks.is_empty() || program.has_dynamic_stacks() {
        return;
    }
    let calls = CallGraph::new(program);
    let mut plan = Plan::new(program, &calls);
    for round in 0.. {
        if round == budgets::HOLDING_ROUNDS.get() {
            plan.in_memory = plan.touched.clone();
        }
        plan.settle(program, &calls);
        let (functions, mut in_memory) = rewrite_all(program, &calls, &plan);
        calls.propagate_to_callers(&mut in_memory, add_stacks);
        if calls.order.iter().all(|&id| in_memory[id] & !plan.in_memory[id] == 0) {
            program.functions = functions;
            return;
        }
        calls.order.iter().for_each(|&id| plan.in_memory[id] |= in_memory[id]);
    }
}

fn add_stacks(set: &mut StackSet, more: &StackSet) -> bool {
    std::mem::replace(set, *set | more) != *set
}

fn members(set: StackSet) -> impl Iterator<Item = usize> {
    (0..MOST_STACKS).filter(move |stack| set >> stack & 1 == 1)
}

/// The stack of an operation that this pass handles.
fn tracked(inst: &Inst) -> Option<(StackOp, usize)> {
    let Op::Stack(op) = inst.op else { return None };
    Some((op, inst.stack()?.as_u32() as usize)).filter(|&(_, stack)| stack < MOST_STACKS)
}

/// Follows how many items are held through one block.
struct Count {
    held: Held,
    /// The stacks whose held items have all been pushed in this block.
    fresh: StackSet,
}

impl Count {
    fn new(held: Held) -> Self {
        Self { held, fresh: 0 }
    }

    /// Gives how many items of the stack are held after an operation.
    fn pass(&mut self, op: StackOp, stack: usize, inst: &Inst) -> u8 {
        let held = self.held[stack];
        self.fresh |= StackSet::from(held == 0) << stack;
        // Items that a block has just pushed are likely to be its operands, and soon popped.
        let are_operands = self.fresh >> stack & 1 == 1 && held <= MOST_PASSED_OVER;
        self.held[stack] = match op {
            // Spilling all at once leaves nothing to shift down.
            StackOp::Push => held % budgets::HELD_ITEMS.get() as u8 + 1,
            StackOp::Pop => held.saturating_sub(1),
            StackOp::Depth | StackOp::RequireSelected(_) => held,
            StackOp::Peek | StackOp::RequireItem(_)
                if are_operands || inst.args[1].as_int().is_some() =>
            {
                held
            }
            _ => 0,
        };
        self.held[stack]
    }
}
