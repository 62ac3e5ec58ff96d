//! Which locals are live where a block starts, found by walking back from each use.
//!
//! The cost is the total length of the live ranges, so this suits functions of any size.

use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

use super::cfg::Cfg;
use crate::ir::any::Function;
use crate::ir::{BlockId, LocalId, Variable};

pub struct Liveness {
    live_in: SecondaryMap<BlockId, Vec<LocalId>>,
}

impl Liveness {
    pub fn new<V: Variable>(function: &Function<V>, cfg: &Cfg) -> Self {
        Self::of_some(function, cfg, |_| true)
    }

    /// Takes the locals that are not `wanted` to be dead everywhere.
    pub fn of_some<V: Variable>(
        function: &Function<V>,
        cfg: &Cfg,
        wanted: impl Fn(LocalId) -> bool,
    ) -> Self {
        let local = |var: V| var.into().as_local().filter(|&it| wanted(it));
        let mut read_first_in = SecondaryMap::<LocalId, SmallVec<[BlockId; 2]>>::new();
        let mut written_in = SecondaryMap::<LocalId, SmallVec<[BlockId; 2]>>::new();
        for &id in &cfg.order {
            let block = &function.blocks[id];
            let insts = block.insts.iter().map(|it| (&it.args[..], it.guard, &it.results[..]));
            let params = (&[][..], None, &block.params[..]);
            let exit = (&block.exit.args[..], None, &block.exit.results[..]);
            for (args, guard, results) in [params].into_iter().chain(insts).chain([exit]) {
                for read in args.iter().filter_map(|arg| arg.var()).chain(guard).filter_map(local) {
                    if written_in[read].last() != Some(&id) {
                        read_first_in[read].push(id);
                    }
                }
                results.iter().filter_map(|&it| local(it)).for_each(|it| written_in[it].push(id));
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
                    let before = cfg.predecessors[block].iter().copied();
                    pending.extend(before.filter(|&from| writes[from] != Some(local)));
                }
            }
        }
        Self { live_in }
    }

    /// In ascending order. The block's own parameters are not among them, but the function's may be.
    pub fn live_in(&self, block: BlockId) -> &[LocalId] {
        &self.live_in[block]
    }

    pub fn is_live_in(&self, block: BlockId, local: LocalId) -> bool {
        self.live_in[block].binary_search(&local).is_ok()
    }

    /// What is live into any of the blocks, in ascending order.
    pub fn live_in_any(&self, blocks: &[BlockId]) -> Vec<LocalId> {
        let mut live: Vec<_> = blocks.iter().flat_map(|&it| &self.live_in[it]).copied().collect();
        live.sort();
        live.dedup();
        live
    }
}
