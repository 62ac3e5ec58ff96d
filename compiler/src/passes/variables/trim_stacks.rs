//! Has a stack give large memory back after an outermost loop that pops it. A test at each pop would
//! slow every loop down.
//!
//! ```text
//! block1:                                 block1:
//!     v0 = stack.pop $s           =>          v0 = stack.pop $s
//!     if ...: block1, block2                  if ...: block1, block3
//!                                         block3:
//!                                             stack.trim $s
//!                                             jump block2
//! ```

use indexmap::IndexSet;

use crate::analysis::cfg::Cfg;
use crate::analysis::loops::Loops;
use crate::budgets;
use crate::ir::{
    BlockId, Builder, Condition, Function, Op, Operand, Orders, Program, StackOp, Var,
};

pub fn run(program: &mut Program) {
    let selector = program.selector.map(Var::Global);
    program.functions.values_mut().for_each(|function| trim_after_loops(function, selector));
}

fn trim_after_loops(function: &mut Function, selector: Option<Var>) {
    let cfg = Cfg::new(function);
    let loops = Loops::new(function, &cfg);
    for (id, blocks) in loops.outermost(&cfg) {
        let insts = blocks.iter().flat_map(|&block| &function.blocks[block].insts);
        let pops = insts.filter(|inst| inst.op == Op::Stack(StackOp::Pop));
        let stacks: IndexSet<Operand> = pops
            .filter_map(|pop| pop.stack().map(Operand::from).or(selector.map(Operand::from)))
            .collect();
        let ways_out: Vec<_> = edges_from(function, &blocks)
            .filter(|&(block, way)| !loops.contains(id, function.blocks[block].exit.targets[way]))
            .collect();
        if !stacks.is_empty() && stacks.len() * ways_out.len() <= budgets::LOOP_TRIMS.get() {
            ways_out
                .into_iter()
                .for_each(|(block, way)| trim_on_edge(function, block, way, &stacks));
        }
    }
}

/// Each is a block, and the index of one of its targets.
fn edges_from(function: &Function, blocks: &[BlockId]) -> impl Iterator<Item = (BlockId, usize)> {
    let ways = |block| 0..function.blocks[block].exit.targets.len();
    blocks.iter().flat_map(move |&block| ways(block).map(move |way| (block, way)))
}

fn trim_on_edge(function: &mut Function, block: BlockId, way: usize, stacks: &IndexSet<Operand>) {
    let (target, site) =
        (function.blocks[block].exit.targets[way], function.blocks[block].exit.site);
    let edge = function.split_edge(block, way);
    let mut code = Builder { site, ..Builder::new(function, edge) };
    for &stack in stacks {
        // Where the stack is known only at run time, it is the current one, and there may be none.
        let done = code.new_block();
        if stack.var().is_some() {
            code.leave_if(true, Condition::Int(Orders::EQUAL), &[stack, 0.into()], done);
        }
        code.emit(StackOp::Trim, &[stack], &[]);
        code.fall_into(done);
    }
    code.jump(target);
}
