//! The ways out of fast code: each writes the live values home, and names a point in general code.
//!
//! They form a tree. A block stores one value and goes on to the block for another, so values that
//! stay the same from guard to guard share their stores. [`Spans`] chooses the order.

use std::cmp::Reverse;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::held::Held;
use super::lowering::Lowering;
use super::source::Point;
use super::spans::Spans;
use crate::ir::ssa::{Operand, Value};
use crate::ir::{BlockId, Repr};

#[derive(Default)]
pub struct Exits {
    /// Where a failed guard of the current instruction leads, once one needs it.
    pub current: Option<BlockId>,
    pub points: IndexSet<Point, FxBuildHasher>,
    pub may_deoptimise: bool,
    /// The block in which all ways end, and the number of the point, which it is given.
    pub root: Option<(BlockId, Operand)>,
    pub spans: Spans,
    /// The block that stores a value and then goes on to another block.
    stores: FxHashMap<(Value, Held, BlockId), BlockId>,
}

impl Lowering<'_> {
    /// A block from which general code goes on at the current point.
    pub fn deoptimisation(&mut self) -> BlockId {
        if let Some(block) = self.exits.current {
            return block;
        }
        let live = self.lifetimes.live_at(self.source, self.point);
        let block = self.exit_to(self.point, &live);
        (self.exits.current, self.exits.may_deoptimise) = (Some(block), true);
        block
    }

    /// The same for any point, with the values that are live there.
    pub fn exit_to(&mut self, point: Point, live: &[Value]) -> BlockId {
        let origin = self.code.block;
        let mut next = match self.exits.root {
            Some((root, _)) => root,
            None => {
                let root = self.begin_link();
                self.exits.root.insert(root).0
            }
        };
        let away = live.iter().filter(|value| !self.at_home.contains(value));
        let mut away: Vec<_> = away.filter_map(|it| Some((*it, *self.held.get(it)?))).collect();
        away.sort_by_cached_key(|&(value, _)| {
            (Reverse(self.exits.spans.level(value, self.point)), value)
        });
        for (value, held) in away {
            next = self.store_then(value, held, next);
        }
        let number = self.exits.points.insert_full(point).0 as i64 + 1;
        let first = self.code.new_cold_block();
        self.code.block = first;
        self.code.jump_with(next, &[number.into()]);
        self.code.block = origin;
        first
    }

    fn begin_link(&mut self) -> (BlockId, Operand) {
        self.code.block = self.code.new_cold_block();
        (self.code.block, self.code.add_param(self.code.block, Repr::Int))
    }

    fn store_then(&mut self, value: Value, held: Held, next: BlockId) -> BlockId {
        if let Some(&block) = self.exits.stores.get(&(value, held, next)) {
            return block;
        }
        let (block, number) = self.begin_link();
        let (home, boxed) = (self.home(value), self.boxed(value.into(), held));
        self.store(home, boxed);
        self.code.jump_with(next, &[number]);
        self.exits.stores.insert((value, held, next), block);
        block
    }
}
