//! The dominator tree, by the Semi-NCA method (Georgiadis, 2005). Unlike the iterative method, it
//! stays quick where many loops have several entries.
//!
//! A block *dominates* another if every path from the function's start to the other passes it.

use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

use super::cfg::Cfg;
use crate::ir::BlockId;

pub struct Dominators {
    /// Each block comes before those that it dominates, and they follow it without a gap. Apart
    /// from retreating edges, it also comes after all its predecessors.
    pub preorder: Vec<BlockId>,
    /// The immediate dominator. The first block is its own.
    pub parent: SecondaryMap<BlockId, BlockId>,
    /// The first block's is 1, and that of a block that cannot be reached is 0.
    pub depth: SecondaryMap<BlockId, u32>,
    /// The indices in `preorder` of each block and of the first that it does not dominate.
    span: SecondaryMap<BlockId, [u32; 2]>,
}

impl Dominators {
    pub fn new(cfg: &Cfg) -> Self {
        let (preorder, parent, depth, span) = Default::default();
        let mut tree = Self { preorder, parent, depth, span };
        let search = Search::new(cfg);
        for (&block, dominator) in cfg.discovered.iter().zip(search.immediate_dominators()) {
            tree.parent[block] = cfg.discovered[dominator];
            tree.depth[block] = tree.depth[tree.parent[block]] + 1;
        }
        tree.number(cfg);
        tree
    }

    fn number(&mut self, cfg: &Cfg) {
        let mut sizes = SecondaryMap::with_default(1);
        for &block in cfg.order[1..].iter().rev() {
            sizes[self.parent[block]] += sizes[block];
        }
        self.preorder = cfg.order.clone();
        // While a block's children are being placed, its span ends where the next one will start.
        self.span[cfg.order[0]] = [0, 1];
        for &block in &cfg.order[1..] {
            let start = self.span[self.parent[block]][1];
            self.span[self.parent[block]][1] += sizes[block];
            self.span[block] = [start, start + 1];
            self.preorder[start as usize] = block;
        }
    }

    /// Every block dominates itself.
    pub fn dominates(&self, one: BlockId, other: BlockId) -> bool {
        let [start, end] = self.span[one];
        (start..end).contains(&self.span[other][0])
    }

    /// For each block, the joins at which its dominance ends.
    pub fn frontiers(&self, cfg: &Cfg) -> SecondaryMap<BlockId, SmallVec<[BlockId; 2]>> {
        let mut frontiers = SecondaryMap::<_, SmallVec<[_; 2]>>::new();
        for &join in &cfg.order {
            for &from in &cfg.predecessors[join] {
                let mut block = from;
                while block != self.parent[join] && frontiers[block].last() != Some(&join) {
                    frontiers[block].push(join);
                    block = self.parent[block];
                }
            }
        }
        frontiers
    }
}

/// The depth-first search that ordered the blocks. Here a block is its index in `Cfg::discovered`.
struct Search {
    /// The block from which the search came to each.
    parents: Vec<usize>,
    /// For each block, the first from which a path leads to it through later blocks alone.
    semidominators: Vec<usize>,
    /// A shortcut up the tree from each block, and the least semidominator that it passes.
    shortcuts: Vec<(usize, usize)>,
}

impl Search {
    fn new(cfg: &Cfg) -> Self {
        let mut indices = SecondaryMap::with_capacity(cfg.order.len());
        cfg.discovered.iter().enumerate().for_each(|(index, &block)| indices[block] = index);
        let sources =
            |block: usize| cfg.predecessors[cfg.discovered[block]].iter().map(|&it| indices[it]);
        // Every predecessor that was found earlier is an ancestor, so the latest is the parent.
        let parent = |block| sources(block).filter(|&it| it < block).max().unwrap_or(0);
        let parents: Vec<_> = (0..cfg.order.len()).map(parent).collect();
        let shortcuts = parents.iter().copied().zip(0..).collect();
        let mut search = Self { semidominators: parents.clone(), parents, shortcuts };
        let mut path = Vec::new();
        for block in (1..cfg.order.len()).rev() {
            let least = sources(block).map(|it| search.least_above(it, block, &mut path)).min();
            search.semidominators[block] = least.unwrap_or(0);
            search.shortcuts[block].1 = search.semidominators[block];
        }
        search
    }

    /// The least semidominator of `start` and its ancestors that come after `limit`, or `start`
    /// itself if it does not. `path` is scratch space.
    fn least_above(&mut self, start: usize, limit: usize, path: &mut Vec<usize>) -> usize {
        if start <= limit {
            return start;
        }
        let mut top = start;
        while self.shortcuts[top].0 > limit {
            path.push(top);
            top = self.shortcuts[top].0;
        }
        let (end, mut least) = self.shortcuts[top];
        for block in path.drain(..).rev() {
            least = least.min(self.shortcuts[block].1);
            self.shortcuts[block] = (end, least);
        }
        least
    }

    /// Each is the nearest common ancestor of the block's parent and its semidominator.
    fn immediate_dominators(self) -> Vec<usize> {
        let mut dominators = self.parents;
        for block in 1..dominators.len() {
            while dominators[block] > self.semidominators[block] {
                dominators[block] = dominators[dominators[block]];
            }
        }
        dominators
    }
}

/// A log of changes that hold in a block and in those that it dominates, for a walk in preorder.
pub struct Undo<T> {
    changes: Vec<T>,
    /// How many changes there were as each block on the path from the first was entered.
    marks: Vec<usize>,
}

impl<T> Default for Undo<T> {
    fn default() -> Self {
        Self { changes: Vec::new(), marks: Vec::new() }
    }
}

impl<T> Undo<T> {
    pub fn log(&mut self, change: T) {
        self.changes.push(change);
    }

    /// Enters a block of this depth. Gives the changes that no longer hold, the latest first.
    pub fn enter(&mut self, depth: u32) -> impl Iterator<Item = T> {
        let kept = self.marks.get(depth as usize - 1).copied().unwrap_or(self.changes.len());
        self.marks.truncate(depth as usize - 1);
        self.marks.resize(depth as usize, kept);
        self.changes.drain(kept..).rev()
    }
}

#[cfg(test)]
mod tests {
    use cranelift_entity::{EntityRef, EntitySet};

    use super::*;
    use crate::ir::{Block, Exit, Function, Site, Transfer};

    fn reaches_avoiding(function: &Function, goal: BlockId, avoided: BlockId) -> bool {
        let (mut seen, mut pending) = (EntitySet::new(), vec![Function::ENTRY]);
        while let Some(block) = pending.pop() {
            if block != avoided && seen.insert(block) {
                pending.extend(&function.blocks[block].exit.targets);
            }
        }
        seen.contains(goal)
    }

    #[test]
    fn dominance_agrees_with_its_definition_on_random_graphs() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let count = rng.usize(2..24);
            let mut block = |_| {
                let targets = [(); 2].map(|()| BlockId::new(rng.usize(1..count)));
                let exit = Exit::new(Transfer::Switch(vec![0]), &[], &targets, Site::default());
                Block { exit, ..Block::default() }
            };
            let blocks = (0..count).map(&mut block).collect();
            let function = Function { blocks, ..Function::default() };
            let cfg = Cfg::new(&function);
            let tree = Dominators::new(&cfg);
            for &one in &cfg.order {
                for &other in &cfg.order {
                    assert_eq!(
                        tree.dominates(one, other),
                        !reaches_avoiding(&function, other, one)
                    );
                }
            }
        }
    }
}
