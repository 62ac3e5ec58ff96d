//! The order and the predecessors of a function's reachable blocks.

use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

use super::order::DepthFirst;
use crate::ir::any::Function;
use crate::ir::{BlockId, Variable};

pub struct Cfg {
    /// Reverse postorder: a block comes before those that it leads to, except round loops.
    pub order: Vec<BlockId>,
    /// The same blocks, in the order in which that search found them.
    pub discovered: Vec<BlockId>,
    /// Each block's index in `order`.
    pub rank: SecondaryMap<BlockId, u32>,
    /// One entry an edge, in the order of `order`.
    pub predecessors: SecondaryMap<BlockId, SmallVec<[BlockId; 2]>>,
}

impl Cfg {
    pub fn new<V: Variable>(function: &Function<V>) -> Self {
        // What is visited last comes first in reverse postorder.
        let targets = |block: BlockId| function.blocks[block].exit.targets.iter().copied().rev();
        Self::from_search(function, DepthFirst::new(Function::<V>::ENTRY, targets))
    }

    /// Where it can, puts next after each block its first target with the least key.
    pub fn preferring<V: Variable, K: Ord>(
        function: &Function<V>,
        key: impl Fn(BlockId, BlockId) -> K,
    ) -> Self {
        let targets = |block: BlockId| {
            let mut targets = function.blocks[block].exit.targets.clone();
            targets.sort_by_key(|&target| key(block, target));
            targets.into_iter().rev()
        };
        Self::from_search(function, DepthFirst::new(Function::<V>::ENTRY, targets))
    }

    fn from_search<V>(function: &Function<V>, search: DepthFirst<BlockId>) -> Self {
        let DepthFirst { preorder: discovered, postorder: mut order } = search;
        order.reverse();
        let mut rank = SecondaryMap::with_default(u32::MAX);
        let mut predecessors = SecondaryMap::<_, SmallVec<_>>::new();
        rank.resize(function.blocks.len());
        predecessors.resize(function.blocks.len());
        for (index, &block) in order.iter().enumerate() {
            rank[block] = index as u32;
            for &target in &function.blocks[block].exit.targets {
                predecessors[target].push(block);
            }
        }
        Self { order, discovered, rank, predecessors }
    }

    pub fn reaches(&self, block: BlockId) -> bool {
        self.rank[block] != u32::MAX
    }

    /// Whether some retreating edge leads to the block.
    pub fn is_header(&self, block: BlockId) -> bool {
        self.predecessors[block].last().is_some_and(|&from| self.retreats(from, block))
    }

    /// Whether the edge goes backwards in `order`. Every cycle has such an edge.
    pub fn retreats(&self, from: BlockId, to: BlockId) -> bool {
        self.rank[to] <= self.rank[from]
    }
}
