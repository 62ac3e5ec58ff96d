//! The order in which a way out of fast code stores the live values, so that ways share most stores.
//!
//! Number the points of a region in order. Each value then lives through a *span* of numbers, and a
//! segment tree cuts any span into a few aligned runs. If all the ways out within one run share one
//! store of the value, it needs only a few stores in all, however the lives of values overlap.

use rustc_hash::FxHashMap;

use super::source::{Point, Source};
use crate::ir::BlockId;
use crate::ir::ssa::Value;

#[derive(Default)]
pub struct Spans {
    /// The number of each block's first point.
    starts: FxHashMap<BlockId, usize>,
    /// The first and the last point at which each value is live.
    spans: FxHashMap<Value, [usize; 2]>,
    points: usize,
}

impl Spans {
    pub fn new(source: &Source, blocks: &[BlockId]) -> Self {
        let mut spans = Self::default();
        for &id in blocks {
            let block = &source.function.blocks[id];
            spans.starts.insert(id, spans.points);
            spans.extend(source.liveness.live_in(id).iter().chain(&block.params).copied());
            for inst in &block.insts {
                spans.extend(inst.uses());
                spans.points += 1;
                spans.extend(inst.results.iter().copied());
            }
            spans.extend(block.exit.args.iter().filter_map(|arg| arg.var()));
            spans.extend(source.liveness.live_in_any(&block.exit.targets).into_iter());
            spans.points += 1;
        }
        spans
    }

    /// Notes that the values are live at the latest point.
    fn extend(&mut self, values: impl Iterator<Item = Value>) {
        values
            .for_each(|value| self.spans.entry(value).or_insert([self.points; 2])[1] = self.points);
    }

    /// The logarithm of the longest aligned run that has the point and lies in the value's span.
    pub fn level(&self, value: Value, point: Point) -> u32 {
        let (Some(start), Some(&[first, last])) =
            (self.starts.get(&point.block), self.spans.get(&value))
        else {
            return u32::MAX;
        };
        let (before, after) = (first.checked_sub(1), Some(last + 1).filter(|&it| it < self.points));
        let level_short_of =
            |outside: usize| (outside ^ (start + point.index)).checked_ilog2().unwrap_or(0);
        before.into_iter().chain(after).map(level_short_of).min().unwrap_or(u32::MAX)
    }
}
