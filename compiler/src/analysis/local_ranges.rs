//! Which locals are live where a block starts, found by walking back from each use.
//!
//! The cost is the total length of the live ranges, so this suits functions of any size.

use cranelift_entity::SecondaryMap;

use super::cfg::Cfg;
use crate::ir::{BlockId, Function, LocalId, Operand, Var};

pub struct LocalRanges {
    live_in: SecondaryMap<BlockId, Vec<LocalId>>,
}

impl LocalRanges {
    pub fn new(function: &Function) -> Self {
        let cfg = Cfg::new(function);
        let mut read_first_in = SecondaryMap::<LocalId, Vec<BlockId>>::new();
        let mut written_in = SecondaryMap::<LocalId, Vec<BlockId>>::new();
        for &id in &cfg.order {
            let block = &function.blocks[id];
            let insts = block.insts.iter().map(|inst| (&inst.args, &inst.results));
            for (args, results) in insts.chain([(&block.exit.args, &block.exit.results)]) {
                for local in locals(args.iter().copied().filter_map(Operand::var)) {
                    if written_in[local].last() != Some(&id) {
                        read_first_in[local].push(id);
                    }
                }
                for local in locals(results.iter().copied()) {
                    written_in[local].push(id);
                }
            }
        }

        let mut live_in = SecondaryMap::<_, Vec<_>>::new();
        let mut writes = SecondaryMap::<BlockId, Option<LocalId>>::new();
        for (local, pending) in read_first_in.iter_mut() {
            for &block in &written_in[local] {
                writes[block] = Some(local);
            }
            while let Some(block) = pending.pop() {
                if live_in[block].last() != Some(&local) {
                    live_in[block].push(local);
                    let before = cfg.predecessors[block].iter();
                    pending.extend(before.filter(|&&from| writes[from] != Some(local)));
                }
            }
        }
        Self { live_in }
    }

    /// In ascending order.
    pub fn live_in(&self, block: BlockId) -> &[LocalId] {
        &self.live_in[block]
    }
}

fn locals(vars: impl Iterator<Item = Var>) -> impl Iterator<Item = LocalId> {
    vars.filter_map(|var| match var {
        Var::Local(local) => Some(local),
        Var::Global(_) => None,
    })
}
