//! The nesting of a function's loops, by Havlak's method.
//!
//! A *header* is the target of a retreating edge. Its loop is the blocks that come after it and
//! reach such an edge without passing through it. A loop may have other entries than its header.

use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};

use super::cfg::Cfg;
use crate::ir::any::Function;
use crate::ir::{BlockId, Variable};

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LoopId(u32);
entity_impl!(LoopId, "loop");

pub struct Loop {
    pub header: BlockId,
    pub parent: Option<LoopId>,
    /// 1 for a loop that is in no other.
    pub depth: u32,
    /// Its instructions, with those of the loops inside it.
    pub size: usize,
    pub is_innermost: bool,
}

pub struct Loops {
    /// Each loop comes before its parent.
    pub all: PrimaryMap<LoopId, Loop>,
    pub innermost: SecondaryMap<BlockId, Option<LoopId>>,
}

impl Loops {
    pub fn new<V: Variable>(function: &Function<V>, cfg: &Cfg) -> Self {
        let mut loops = Self { all: PrimaryMap::new(), innermost: SecondaryMap::new() };
        // A finished loop is collapsed into its header, which takes over its entries.
        let mut collapsed_into = SecondaryMap::<BlockId, Option<BlockId>>::new();
        let mut entries = cfg.predecessors.clone();
        for &header in cfg.order.iter().rev() {
            if !entries[header].iter().any(|&from| cfg.retreats(from, header)) {
                continue;
            }
            let id = loops.all.next_key();
            let (mut size, mut is_innermost) = (function.blocks[header].size(), true);
            let mut pending = std::mem::take(&mut entries[header]).into_vec();
            while let Some(block) = pending.pop() {
                let block = representative(&mut collapsed_into, block);
                if cfg.rank[block] < cfg.rank[header] {
                    entries[header].push(block);
                } else if block != header {
                    collapsed_into[block] = Some(header);
                    pending.extend(std::mem::take(&mut entries[block]));
                    size += loops.adopt(id, block, function.blocks[block].size());
                    is_innermost &= loops.innermost[block] == Some(id);
                }
            }
            loops.innermost[header] = Some(id);
            loops.all.push(Loop { header, parent: None, depth: 0, size, is_innermost });
        }
        for id in loops.all.keys().rev() {
            loops.all[id].depth = 1 + loops.all[id].parent.map_or(0, |it| loops.all[it].depth);
        }
        loops
    }

    /// Puts a block, or the loop that it heads, into `parent`, and gives its size.
    fn adopt(&mut self, parent: LoopId, block: BlockId, size: usize) -> usize {
        match self.innermost[block] {
            Some(inner) => {
                self.all[inner].parent = Some(parent);
                self.all[inner].size
            }
            None => {
                self.innermost[block] = Some(parent);
                size
            }
        }
    }

    /// A guess at how often code runs that is in this many loops.
    pub fn weight(depth: u32) -> u64 {
        8u64.pow(depth.min(10))
    }

    /// How many loops the block is in.
    pub fn depth(&self, block: BlockId) -> u32 {
        self.innermost[block].map_or(0, |id| self.all[id].depth)
    }

    /// The loops that the block is in, from the inside out.
    pub fn around(&self, block: BlockId) -> impl Iterator<Item = LoopId> {
        std::iter::successors(self.innermost[block], |&id| self.all[id].parent)
    }

    pub fn contains(&self, id: LoopId, block: BlockId) -> bool {
        self.around(block).any(|around| around == id)
    }

    /// The blocks of each loop, those of inner loops included, in reverse postorder.
    pub fn members(&self, cfg: &Cfg) -> SecondaryMap<LoopId, Vec<BlockId>> {
        let mut members = SecondaryMap::<_, Vec<_>>::new();
        for &block in &cfg.order {
            self.around(block).for_each(|id| members[id].push(block));
        }
        members
    }
}

/// Union-find with path compression.
fn representative(parents: &mut SecondaryMap<BlockId, Option<BlockId>>, start: BlockId) -> BlockId {
    let mut root = start;
    while let Some(parent) = parents[root] {
        root = parent;
    }
    let mut block = start;
    while let Some(parent) = parents[block] {
        parents[block] = Some(root);
        block = parent;
    }
    root
}
