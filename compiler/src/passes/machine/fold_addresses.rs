//! Moves a constant that is added to an index into the offset of the load or the store.
//!
//! ```text
//! v2 = int.add v1, -1                     v3 = load.word payloads$s[v0, v1 -8]
//! v3 = load.word payloads$s[v0, v2]   =>
//! ```
//!
//! A sum that is needed anyway is left alone, since keeping its operand too would cost a register.
//! That does not hold for a loop's counter, whose step `update_in_place` can then delay.

use cranelift_entity::EntitySet;

use crate::analysis::definitions::Definitions;
use crate::ir::ssa::{Function, Inst, Operand};
use crate::ir::{IntOp, Op};
use crate::passes::Setting;

fn index_width(inst: &Inst) -> Option<i64> {
    match inst.op {
        Op::Load(width, _) | Op::Store(width, _) => Some(width.bytes()),
        _ => None,
    }
}

pub fn run(function: &mut Function, _: &Setting) {
    let mut needed = EntitySet::new();
    for block in function.blocks.values().filter(|block| !block.cold) {
        for inst in &block.insts {
            let others = inst
                .args
                .iter()
                .enumerate()
                .filter(|&(at, _)| at != 1 || index_width(inst).is_none());
            needed.extend(others.filter_map(|(_, arg)| arg.var()));
        }
        needed.extend(block.exit.args.iter().filter_map(|arg| arg.var()));
    }
    let definitions = Definitions::new(function);
    let split = |function: &Function, index: Operand| match index.as_int() {
        Some(constant) => Some((0.into(), constant)),
        None => {
            let is_carried = |sum: &Inst| definitions.inst(function, sum.args[0]).is_none();
            let sum = definitions.inst(function, index).filter(|sum| sum.op == Op::Int(IntOp::Add));
            let sum = sum.filter(|sum| is_carried(sum) || !needed.contains(sum.results[0]))?;
            Some((sum.args[0], sum.args[1].as_int()?))
        }
    };
    for block in function.blocks.keys() {
        for at in 0..function.blocks[block].insts.len() {
            let inst = &function.blocks[block].insts[at];
            let Some(width) = index_width(inst) else { continue };
            let Some((index, term)) = split(function, inst.args[1]) else { continue };
            let offset = term
                .checked_mul(width)
                .zip(inst.args[2].as_int())
                .and_then(|(x, y)| x.checked_add(y));
            if let Some(offset) = offset.filter(|&it| i16::try_from(it).is_ok()) {
                function.blocks[block].insts[at].args[1..3]
                    .copy_from_slice(&[index, offset.into()]);
            }
        }
    }
}
