//! The nesting of a function's loops, by Havlak's method.
//!
//! A *header* is the target of a retreating edge. Its loop is the blocks that come after it and
//! reach such an edge without passing through it. A loop may have other entries than its header.

use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};
use indexmap::IndexMap;
use smallvec::SmallVec;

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
    /// The loop that it is in and that is in no other, which may be itself.
    root: LoopId,
    /// Its number and the one past those of all the loops inside it, in a preorder of the nest.
    span: [u32; 2],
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
        let mut entries = SecondaryMap::<BlockId, SmallVec<[BlockId; 2]>>::new();
        for &header in cfg.order.iter().rev() {
            // An edge is in no loop whose header comes after its source. Adding it only now spares
            // each of those from handing it on (Ramalingam, 1999).
            let targets = &function.blocks[header].exit.targets;
            for &target in targets.iter().filter(|&&it| !cfg.retreats(header, it)) {
                entries[representative(&mut collapsed_into, target)].push(header);
            }
            let latches = cfg.predecessors[header].iter().filter(|&&it| cfg.retreats(it, header));
            let mut pending: Vec<_> = latches.copied().collect();
            if pending.is_empty() {
                continue;
            }
            let id = loops.all.next_key();
            let (mut size, mut is_innermost) = (function.blocks[header].size(), true);
            while let Some(block) = pending.pop() {
                let block = representative(&mut collapsed_into, block);
                if block != header {
                    collapsed_into[block] = Some(header);
                    pending.extend(std::mem::take(&mut entries[block]));
                    size += loops.adopt(id, block, function.blocks[block].size());
                    is_innermost &= loops.innermost[block] == Some(id);
                }
            }
            loops.innermost[header] = Some(id);
            let (parent, depth, root, span) = (None, 1, id, [0, 0]);
            loops.all.push(Loop { header, parent, depth, size, is_innermost, root, span });
        }
        loops.number();
        loops
    }

    /// Fills in what each loop takes from its place in the nest.
    fn number(&mut self) {
        let mut counts = SecondaryMap::with_default(1);
        for (id, it) in &self.all {
            it.parent.into_iter().for_each(|parent| counts[parent] += counts[id]);
        }
        // While the loops in one are being numbered, its span ends where the next will start.
        let mut next_outermost = 0;
        for id in self.all.keys().rev() {
            let mut next = &mut next_outermost;
            if let Some(parent) = self.all[id].parent {
                (self.all[id].depth, self.all[id].root) =
                    (self.all[parent].depth + 1, self.all[parent].root);
                next = &mut self.all[parent].span[1];
            }
            let start = std::mem::replace(next, *next + counts[id]);
            self.all[id].span = [start, start + 1];
        }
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
        let [start, end] = self.all[id].span;
        self.innermost[block].is_some_and(|inner| (start..end).contains(&self.all[inner].span[0]))
    }

    /// The blocks of each loop that is in no other, in reverse postorder.
    pub fn outermost(&self, cfg: &Cfg) -> IndexMap<LoopId, Vec<BlockId>> {
        let mut members = IndexMap::<_, Vec<_>>::new();
        for &block in &cfg.order {
            if let Some(inner) = self.innermost[block] {
                members.entry(self.all[inner].root).or_default().push(block);
            }
        }
        members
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
