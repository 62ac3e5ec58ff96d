//! Chooses machine code for the operations that have none of their own, by the ranges of their
//! operands. Until now each was one instruction, which the other passes could number and move.
//!
//! ```text
//! v1 = int.floor_quotient v0, 10      =>      v2 = int.multiply_high v0, 1844674407370955162
//! ```
//!
//! Here `v0` is known to be small and not negative. What the passes knew is then dropped: `assume`
//! goes, and exact arithmetic becomes plain.

mod division;
mod floats;
mod overflow;

use cranelift_entity::EntitySet;
use rustc_hash::FxHashMap;

use crate::analysis::cfg::Cfg;
use crate::analysis::dominators::Dominators;
use crate::analysis::facts::{FunctionFacts, Scope};
use crate::analysis::range::Range;
use crate::ir::ssa::{Builder, Function, Inst, Operand, Value};
use crate::ir::{
    BlockId, Condition, Constants, Effect, FloatOp, Goals, IntOp, Op, Orders, Reason, Repr,
    Transfer,
};
use crate::passes::Setting;
use crate::passes::ssa::simplify_cfg;

/// An integer and where it lies.
type Ranged = (Operand, Range);

pub fn run(function: &mut Function, &Setting { constants, goals, .. }: &Setting) {
    division::test_low_bits(function);
    let ranges = operand_ranges(function, constants);
    let mut carried = EntitySet::new();
    carried.extend(function.blocks.values().flat_map(|block| &block.params).copied());
    for block in function.blocks.keys() {
        let insts = std::mem::take(&mut function.blocks[block].insts);
        let mut exit = std::mem::take(&mut function.blocks[block].exit);
        let mut expander =
            Expander { code: Builder::new(function, block), goals, carried: &carried };
        let ranged = |index: usize, args: &[Operand]| {
            let ranges = ranges.get(&(block, index)).copied().unwrap_or([Range::WORD; 2]);
            [0, 1].map(|it| (args[it], args[it].as_int().map_or(ranges[it], Range::exactly)))
        };
        let end = insts.len();
        for (index, inst) in insts.into_iter().enumerate() {
            expander.instruction(inst, |args| ranged(index, args));
        }
        if let Some(Condition::Fits(op)) = exit.condition() {
            expander.code.site = exit.site;
            let (condition, args) = expander.fits(op, ranged(end, &exit.args));
            (exit.transfer, exit.args) = (Transfer::Branch(condition), args[..].into());
        }
        expander.code.function.blocks[expander.code.block].exit = exit;
    }
    simplify_cfg::tidy(function);
}

/// For each division and each test for overflow, by its block and its index there.
fn operand_ranges(
    function: &Function,
    constants: &Constants,
) -> FxHashMap<(BlockId, usize), [Range; 2]> {
    let cfg = Cfg::new(function);
    let tree = Dominators::new(&cfg);
    let mut scope = Scope::new(FunctionFacts::new(function, &cfg, &tree, constants), &cfg, &tree);
    let mut ranges = FxHashMap::default();
    for &id in &tree.preorder {
        if !scope.enter(function, id) {
            continue;
        }
        let mut note = |scope: &Scope, index, args: &[Operand]| {
            let found = [0, 1].map(|it| scope.range(args[it]).intersection(Range::WORD));
            if !found.iter().any(|range| range.is_empty()) {
                ranges.insert((id, index), found);
            }
        };
        let block = &function.blocks[id];
        for (index, inst) in block.insts.iter().enumerate() {
            if matches!(inst.op, Op::Int(_) | Op::Float(FloatOp::Ratio))
                && inst.op.effect() == Effect::Guarded
            {
                note(&scope, index, &inst.args);
            }
            scope.pass(inst);
        }
        if let Some(Condition::Fits(_)) = block.exit.condition() {
            note(&scope, block.insts.len(), &block.exit.args);
        }
        scope.leave(id);
    }
    ranges
}

struct Expander<'a> {
    code: Builder<'a>,
    goals: Goals,
    /// The parameters of blocks.
    carried: &'a EntitySet<Value>,
}

impl Expander<'_> {
    fn instruction(&mut self, inst: Inst, ranged: impl Fn(&[Operand]) -> [Ranged; 2]) {
        self.code.site = inst.site;
        let result = match inst.op {
            Op::Assume => return,
            Op::Exact(op) => return self.code.push(Inst { op: Op::Int(op), ..inst }),
            Op::Int(op) if op.is_division() => self.divide(op, ranged(&inst.args)),
            Op::Float(FloatOp::Ratio) => self.ratio(ranged(&inst.args)),
            Op::Float(FloatOp::Modulo) => self.float_remainder(inst.args[0], inst.args[1]),
            _ => return self.code.push(inst),
        };
        self.code.copy(inst.results[0], result);
    }

    fn int(&mut self, op: IntOp, left: Operand, right: impl Into<Operand>) -> Operand {
        match op.is_division() {
            true => self.code.guarded_int(op, &[left, right.into()]),
            false => self.code.int(op, &[left, right.into()]),
        }
    }

    /// Gives the result of `usual`, unless that leaves for the cold block that it is given. Then it
    /// gives the result of `rare`.
    fn either(
        &mut self,
        repr: Repr,
        usual: impl FnOnce(&mut Self, BlockId) -> Operand,
        rare: impl FnOnce(&mut Self) -> Operand,
    ) -> Operand {
        let (otherwise, done) = (self.code.new_cold_block(), self.code.new_block());
        let result = usual(self, otherwise);
        self.code.jump_with(done, &[result]);
        self.code.block = otherwise;
        let result = rare(self);
        self.code.jump_with(done, &[result]);
        self.code.block = done;
        self.code.add_param(done, repr)
    }

    fn require(&mut self, test: Condition, args: &[Operand], otherwise: BlockId, reason: Reason) {
        self.code.guard((test, true), args, otherwise, reason);
    }

    /// The cheapest test that an integer is within `wanted`, which is not all of them.
    fn within(&mut self, (int, range): Ranged, wanted: Range) -> (Condition, [Operand; 2]) {
        let [low, high] = [wanted.low, wanted.high].map(|bound| bound as i64);
        if range.low >= wanted.low {
            (Condition::Int(Orders::AT_MOST), [int, high.into()])
        } else if range.high <= wanted.high {
            (Condition::Int(Orders::AT_LEAST), [int, low.into()])
        } else {
            let offset = self.int(IntOp::Subtract, int, low);
            (Condition::Below, [offset, high.wrapping_sub(low).wrapping_add(1).into()])
        }
    }
}
