//! The order and the predecessors of a function's reachable blocks.

use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

use super::order::postorder;
use crate::ir::{BlockId, Function};

pub struct Cfg {
    /// Reverse postorder: a block comes before those that it leads to, except round loops.
    pub order: Vec<BlockId>,
    /// Each block's index in `order`.
    pub rank: SecondaryMap<BlockId, u32>,
    /// One entry an edge.
    pub predecessors: SecondaryMap<BlockId, SmallVec<[BlockId; 2]>>,
}

impl Cfg {
    pub fn new(function: &Function) -> Self {
        Self::preferring(function, |_, _| ())
    }

    /// Where it can, puts next after each block its first target with the least key.
    pub fn preferring<K: Ord>(function: &Function, key: impl Fn(BlockId, BlockId) -> K) -> Self {
        let targets = |block: BlockId| {
            let mut targets = function.blocks[block].exit.targets.clone();
            targets.sort_by_key(|&target| key(block, target));
            // What is visited last comes first in reverse postorder.
            targets.into_iter().rev()
        };
        let mut order = postorder(Function::ENTRY, targets);
        order.reverse();
        let mut rank = SecondaryMap::with_default(u32::MAX);
        let mut predecessors = SecondaryMap::<_, SmallVec<_>>::with_capacity(function.blocks.len());
        for (index, &block) in order.iter().enumerate() {
            rank[block] = index as u32;
            for &target in &function.blocks[block].exit.targets {
                predecessors[target].push(block);
            }
        }
        Self { order, rank, predecessors }
    }

    /// Whether the edge goes backwards in `order`. Every cycle has such an edge.
    pub fn retreats(&self, from: BlockId, to: BlockId) -> bool {
        self.rank[to] <= self.rank[from]
    }
}
