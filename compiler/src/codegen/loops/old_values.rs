//! Lets a loop change a sum in place, although a way out of the loop needs its old value.
//!
//! A failed guard resumes before the addition, so both values would need a register, and each pass
//! would end with a move and a jump. The way out undoes the addition instead.

use cranelift_codegen::Context;
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::{Block, DataFlowGraph, Function, InstBuilder, Opcode, Value};
use indexmap::IndexSet;

/// How a pass changes a parameter of the loop's header.
#[derive(Clone, Copy)]
struct Step {
    old: Value,
    new: Value,
    term: Value,
    adds: bool,
}

pub fn recompute_at_exits(context: &mut Context, header: Block, blocks: &IndexSet<Block>) {
    let Context { func: function, cfg, domtree, .. } = context;
    let dfg = &function.dfg;
    let latches = cfg.pred_iter(header).filter(|from| blocks.contains(&from.block));
    let calls = latches.flat_map(|from| {
        dfg.insts[from.inst].branch_destination(&dfg.jump_tables, &dfg.exception_tables)
    });
    let steps: Vec<_> = calls
        .filter(|call| call.block(&dfg.value_lists) == header)
        .flat_map(|call| dfg.block_params(header).iter().zip(call.args(&dfg.value_lists)))
        .filter_map(|(&old, new)| Step::between(dfg, old, new.as_value()?))
        .collect();
    let exits = blocks.iter().flat_map(|&block| cfg.succ_iter(block));
    for exit in exits.filter(|exit| !blocks.contains(exit) && cfg.pred_iter(*exit).nth(1).is_none())
    {
        for &step in &steps {
            let change = function.dfg.value_def(step.new).unwrap_inst();
            if domtree.dominates(change, exit, &function.layout) {
                step.undo_in(function, exit);
            }
        }
    }
}

impl Step {
    fn between(dfg: &DataFlowGraph, old: Value, new: Value) -> Option<Self> {
        let inst = dfg.value_def(new).inst().filter(|&inst| dfg.first_result(inst) == new)?;
        let adds = match dfg.insts[inst].opcode() {
            Opcode::Iadd | Opcode::SaddOverflow => true,
            Opcode::Isub | Opcode::SsubOverflow => false,
            _ => return None,
        };
        let term = match *dfg.inst_args(inst) {
            [left, right] if left == old => right,
            [left, right] if right == old && adds => left,
            _ => return None,
        };
        (term != old).then_some(Self { old, new, term, adds })
    }

    /// An overflow is undone too, since both operations wrap.
    fn undo_in(self, function: &mut Function, block: Block) {
        let reads_old = |&inst: &_| function.dfg.inst_values(inst).any(|value| value == self.old);
        let readers: Vec<_> = function.layout.block_insts(block).filter(reads_old).collect();
        let Some(&first) = readers.first() else { return };
        let mut cursor = FuncCursor::new(function).at_inst(first);
        let ins = cursor.ins();
        let again =
            if self.adds { ins.isub(self.new, self.term) } else { ins.iadd(self.new, self.term) };
        for inst in readers {
            function.dfg.map_inst_values(inst, |it| if it == self.old { again } else { it });
        }
    }
}
