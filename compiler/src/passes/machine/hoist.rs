//! Loop-invariant code motion: what is the same in every pass is computed before the loop.
//!
//! ```text
//!                                         v1 = load.word [$s]
//! block1(v0):                     =>      block1(v0):
//!     v1 = load.word [$s]                     v2 = load.word payloads$s[v1, v0]
//!     v2 = load.word payloads$s[v1, v0]
//! ```
//!
//! An innermost loop also gives up its loads of static data. If only cold code writes that
//! memory, as when a stack grows, the cold code loads it again.

use cranelift_entity::EntitySet;

use super::nest::Nest;
use crate::analysis::loops::LoopId;
use crate::ir::ssa::{Builder, Function, Inst, Value};
use crate::ir::{BlockId, Effect};
use crate::passes::Setting;
use crate::passes::ssa::repair;

/// Each takes a register.
const MOST_LOADS: usize = 8;

pub fn run(function: &mut Function, _: &Setting) {
    let Some(nest) = Nest::new(function) else { return };
    let mut has_reloads = false;
    for (id, it) in &nest.loops.all {
        let Some(preheader) = nest.preheader(id).filter(|_| !function.blocks[it.header].cold)
        else {
            continue;
        };
        let mut hoister = Hoister::new(function, &nest, id, preheader);
        if it.is_innermost && !hoister.hot_insts().any(|inst| inst.op.clobbers_registers()) {
            has_reloads |= hoister.loads();
        }
        hoister.invariants();
    }
    if has_reloads {
        repair::run(function);
    }
}

struct Hoister<'a> {
    /// Appends to the preheader.
    code: Builder<'a>,
    blocks: &'a [BlockId],
    hot: Vec<BlockId>,
}

impl<'a> Hoister<'a> {
    fn new(function: &'a mut Function, nest: &'a Nest, id: LoopId, preheader: BlockId) -> Self {
        let blocks = &nest.members[id];
        // What inner loops could give up is in their preheaders by now.
        let hot = nest.own_hot_blocks(function, id);
        let site = function.blocks[preheader].exit.site;
        Self { code: Builder { site, ..Builder::new(function, preheader) }, blocks, hot }
    }

    fn hot_insts(&self) -> impl Iterator<Item = &Inst> {
        self.hot.iter().flat_map(|&block| &self.code.function.blocks[block].insts)
    }

    fn invariants(&mut self) {
        let mut varying = EntitySet::<Value>::new();
        varying.extend(
            self.blocks.iter().flat_map(|&block| self.code.function.blocks[block].results()),
        );
        for &block in &self.hot {
            let mut insts = std::mem::take(&mut self.code.function.blocks[block].insts);
            let is_invariant = |inst: &mut Inst| {
                let moves = inst.can_run_anywhere() && !inst.uses().any(|it| varying.contains(it));
                inst.results
                    .iter()
                    .filter(|_| moves)
                    .for_each(|&result| _ = varying.remove(result));
                moves
            };
            insts.extract_if(.., is_invariant).for_each(|inst| self.code.push(inst));
            self.code.function.blocks[block].insts = insts;
        }
    }

    /// Says whether there were any.
    fn loads(&mut self) -> bool {
        let mut early = Vec::<Inst>::new();
        for inst in self.hot_insts() {
            if let Effect::Reads(memory) = inst.op.effect()
                && inst.is_static_load()
                && early.len() < MOST_LOADS
                && !early.iter().any(|it| (it.op, &it.args) == (inst.op, &inst.args))
                && !self.hot_insts().any(|it| it.op.may_write(memory))
            {
                early.push(inst.clone());
            }
        }
        for load in &mut early {
            load.results[0] =
                self.code.function.add_local(self.code.function.locals[load.results[0]]);
            self.code.push(load.clone());
        }
        for &block in self.blocks {
            let insts = std::mem::take(&mut self.code.function.blocks[block].insts);
            let output = &mut self.code.function.blocks[block].insts;
            for inst in insts {
                let op = inst.op;
                output.push(match early.iter().find(|it| (it.op, &it.args) == (op, &inst.args)) {
                    Some(load) => Inst::copy(inst.results[0], load.results[0], inst.site),
                    None => inst,
                });
                let is_stale = |load: &&Inst| matches!(load.op.effect(), Effect::Reads(it) if op.may_write(it));
                output.extend(early.iter().filter(is_stale).cloned());
            }
        }
        !early.is_empty()
    }
}
