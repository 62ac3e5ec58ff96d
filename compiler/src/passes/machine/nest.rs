//! A function's loops, each with a *preheader*: one block outside it through which it is entered.

use cranelift_entity::SecondaryMap;

use crate::analysis::cfg::Cfg;
use crate::analysis::dominators::Dominators;
use crate::analysis::loops::{LoopId, Loops};
use crate::ir::BlockId;
use crate::ir::ssa::{Builder, Function};

pub struct Nest {
    pub cfg: Cfg,
    pub tree: Dominators,
    pub loops: Loops,
    pub members: SecondaryMap<LoopId, Vec<BlockId>>,
}

impl Nest {
    /// Adds the preheaders. `None` if there is no loop.
    pub fn new(function: &mut Function) -> Option<Self> {
        let cfg = Cfg::new(function);
        let headers: Vec<_> = cfg.order.iter().copied().filter(|&it| cfg.is_header(it)).collect();
        if headers.is_empty() {
            return None;
        }
        headers.into_iter().for_each(|header| add_preheader(function, &cfg, header));
        let cfg = Cfg::new(function);
        let (tree, loops) = (Dominators::new(&cfg), Loops::new(function, &cfg));
        Some(Self { members: loops.members(&cfg), cfg, tree, loops })
    }

    /// `None` if the loop has other ways in than its header.
    pub fn preheader(&self, id: LoopId) -> Option<BlockId> {
        let header = self.loops.all[id].header;
        let has_one_way_in = self.members[id].iter().all(|&it| self.tree.dominates(header, it));
        has_one_way_in.then(|| self.tree.parent[header])
    }

    /// The loop's blocks that are neither cold nor in an inner loop.
    pub fn own_hot_blocks(&self, function: &Function, id: LoopId) -> Vec<BlockId> {
        let is_own = |&block: &BlockId| self.loops.innermost[block] == Some(id);
        self.members[id]
            .iter()
            .copied()
            .filter(is_own)
            .filter(|&it| !function.blocks[it].cold)
            .collect()
    }

    /// Where to put what ends a pass. If the latch is only the edge of a branch, code in it would
    /// cost a jump, so that is the block with the branch.
    pub fn end_of_pass(&self, function: &Function, latch: BlockId) -> BlockId {
        match self.cfg.predecessors[latch][..] {
            [from] if function.blocks[latch].insts.is_empty() && !self.cfg.is_header(latch) => from,
            _ => latch,
        }
    }

    /// The blocks that jump back to the loop's header.
    pub fn latches(&self, id: LoopId) -> impl Iterator<Item = BlockId> {
        let header = self.loops.all[id].header;
        self.cfg.predecessors[header]
            .iter()
            .copied()
            .filter(move |&it| self.cfg.retreats(it, header))
    }
}

fn add_preheader(function: &mut Function, cfg: &Cfg, header: BlockId) {
    let entries: Vec<_> =
        cfg.predecessors[header].iter().filter(|&&it| !cfg.retreats(it, header)).collect();
    if entries.len() == 1 {
        return;
    }
    let mut code = Builder::new(function, header);
    code.block = code.new_block();
    let params = code.function.blocks[header].params.clone();
    let args: Vec<_> =
        params.iter().map(|&it| code.add_param(code.block, code.function.locals[it])).collect();
    code.jump_with(header, &args);
    entries.into_iter().for_each(|&entry| code.function.blocks[entry].exit.targets[0] = code.block);
}
