//! Moves guards out of innermost loops, by loop versioning. One test before the loop shows that the
//! guards will hold in every pass, and then a copy without them runs. If the test fails, the loop
//! runs as it was, so a test that asks too much costs little.
//!
//! ```text
//!                                         if 0 <= first and last < depth: block2(first), block1(first)
//! block1(v0):                             block2(v0):
//!     if unsigned v0 < depth: ...   =>        ...
//!     ...                                 block1(v0) spare:
//!                                             if unsigned v0 < depth: ...
//! ```
//!
//! That covers:
//!
//! - a guard on values that do not change in the loop;
//! - a bound, or a test for overflow, on values that are linear in the number of the pass. If it
//!   holds in the first pass and in the last, it holds in between;
//! - the tags of a stack's items, while the stack records that all are of its usual kind.

mod plan;
mod pretest;

use self::plan::Plan;
use super::nest::Nest;
use crate::analysis::definitions::Definitions;
use crate::analysis::loops::Loop;
use crate::budgets;
use crate::ir::ssa::{Function, Inst};
use crate::ir::{BlockId, Memory, Op};
use crate::passes::Setting;
use crate::passes::ssa::repair;

pub fn run(function: &mut Function, &Setting { stacks, .. }: &Setting) {
    let Some(nest) = Nest::new(function) else { return };
    let definitions = Definitions::new(function);
    let is_worth_it = |it: &Loop| {
        it.is_innermost
            && it.size <= budgets::VERSIONED_LOOP.get()
            && !function.blocks[it.header].cold
    };
    let loops = nest.loops.all.iter().filter(|(_, it)| is_worth_it(it));
    let plans: Vec<_> =
        loops.filter_map(|(id, _)| Plan::new(function, &nest, &definitions, stacks, id)).collect();
    for plan in &plans {
        let header = copy_without_guards(function, plan);
        pretest::emit(function, plan, header);
    }
    if !plans.is_empty() {
        repair::run(function);
    }
}

/// Gives the header of the copy. Its values keep their names until SSA form is repaired.
fn copy_without_guards(function: &mut Function, plan: &Plan) -> BlockId {
    let copies = function.copy_blocks(&plan.blocks);
    for id in &plan.blocks {
        function.blocks[*id].spare = true;
        function.blocks[copies[id]].insts.retain_mut(|inst| {
            let (Op::Load(_, Memory::Tags(Some(stack))) | Op::Store(_, Memory::Tags(Some(stack)))) =
                inst.op
            else {
                return true;
            };
            let Some(&tag) = plan.uniform_stacks.get(&stack) else { return true };
            inst.results
                .first()
                .copied()
                .map(|result| *inst = Inst::copy(result, tag, inst.site))
                .is_some()
        });
    }
    for guard in &plan.guards {
        function.blocks[copies[&guard.block]].exit.settle_on(usize::from(!guard.truth));
    }
    copies[&plan.blocks[0]]
}
