//! Puts an innermost loop's float constants in registers before it starts, unless it makes calls.
//!
//! ```text
//!                                             v2: float = 0.5
//! block1(v0):                         =>      block1(v0):
//!     v1 = float.multiply v0, 0.5                 v1 = float.multiply v0, v2
//! ```

use indexmap::IndexMap;

use super::nest::Nest;
use crate::ir::ssa::{Builder, Function, Operand};
use crate::ir::{BlockId, Op};
use crate::passes::Setting;

/// About half the registers for floats.
const MOST_CONSTANTS: usize = 8;

pub fn run(function: &mut Function, _: &Setting) {
    let Some(nest) = Nest::new(function) else { return };
    for (id, _) in nest.loops.all.iter().filter(|(_, it)| it.is_innermost) {
        let hot = nest.own_hot_blocks(function, id);
        let mut insts = hot.iter().flat_map(|&block| &function.blocks[block].insts);
        if let Some(preheader) =
            nest.preheader(id).filter(|_| !insts.any(|it| it.op.clobbers_registers()))
        {
            let site = function.blocks[preheader].exit.site;
            hoist(Builder { site, ..Builder::new(function, preheader) }, &hot);
        }
    }
}

fn hoist(mut code: Builder, blocks: &[BlockId]) {
    let mut registers = IndexMap::<Operand, Operand>::new();
    for &id in blocks {
        let mut block = std::mem::take(&mut code.function.blocks[id]);
        let tested =
            if block.exit.condition().is_some() { &mut block.exit.args[..] } else { &mut [] };
        let args = block.insts.iter_mut().flat_map(|inst| &mut inst.args).chain(tested);
        for arg in args.filter(|arg| arg.as_float().is_some()) {
            if registers.len() < MOST_CONSTANTS || registers.contains_key(arg) {
                *arg = *registers.entry(*arg).or_insert_with(|| code.float(Op::Copy, &[*arg]));
            }
        }
        code.function.blocks[id] = block;
    }
}
