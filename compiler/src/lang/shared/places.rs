//! Lowering only what can be reached, once for each state in which it can be.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use crate::ir::{BlockId, Builder};

/// The block of each *place*: an instruction, with whatever is known when control arrives there.
pub struct Places<P> {
    blocks: FxHashMap<P, BlockId>,
    pending: Vec<(P, BlockId)>,
}

impl<P> Default for Places<P> {
    fn default() -> Self {
        Self { blocks: FxHashMap::default(), pending: Vec::new() }
    }
}

impl<P: Copy + Eq + Hash> Places<P> {
    /// The place's block. The first request for it puts it on the list for [`Self::next`].
    pub fn block(&mut self, place: P, code: &mut Builder) -> BlockId {
        *self.blocks.entry(place).or_insert_with(|| {
            let block = code.new_block();
            self.pending.push((place, block));
            block
        })
    }

    /// Moves `code` to the block of a place that has yet to be lowered.
    pub fn next(&mut self, code: &mut Builder) -> Option<P> {
        let (place, block) = self.pending.pop()?;
        code.block = block;
        Some(place)
    }
}
