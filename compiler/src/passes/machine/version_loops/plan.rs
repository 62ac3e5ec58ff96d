//! Decides which of a loop's guards a test before it can cover.

use std::collections::BTreeMap;

use cranelift_entity::{EntitySet, PrimaryMap};

use crate::analysis::definitions::Definitions;
use crate::analysis::loops::LoopId;
use crate::ir::ssa::{Function, Inst, Operand, Operands};
use crate::ir::{BlockId, Condition, Memory, Op, Orders, Stack, StackId};
use crate::passes::machine::motion::{Motion, Motions};
use crate::passes::machine::nest::Nest;

pub struct Plan {
    pub preheader: BlockId,
    /// In reverse postorder, so the header is first.
    pub blocks: Vec<BlockId>,
    pub motions: Motions,
    pub bound: Option<Bound>,
    pub guards: Vec<Guard>,
    /// The stacks whose items are all to have one tag, with that tag.
    pub uniform_stacks: BTreeMap<StackId, i64>,
}

/// A test in every pass that ends the loop unless `rising` and `limit` are in one of these orders.
#[derive(Clone, Copy)]
pub struct Bound {
    pub rising: Operand,
    pub orders: Orders,
    pub limit: Operand,
    /// How much nearer the two get in each pass.
    pub step: i64,
    /// The block that follows the test in the loop.
    onward: BlockId,
}

pub struct Guard {
    pub block: BlockId,
    pub condition: Condition,
    pub args: Operands,
    /// The truth that it is expected to have.
    pub truth: bool,
    pub reach: Reach,
}

/// The passes for which a guard must be tested.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Reach {
    /// Any one, since its operands do not change.
    Once,
    /// All up to the one in which the loop ends.
    Throughout,
    /// All but that one, since it comes after the bound's test.
    UntilBound,
}

impl Plan {
    pub fn new(
        function: &Function,
        nest: &Nest,
        definitions: &Definitions,
        stacks: &PrimaryMap<StackId, Stack>,
        id: LoopId,
    ) -> Option<Self> {
        let (preheader, blocks) = (nest.preheader(id)?, &nest.members[id]);
        let planner = Planner { function, nest, blocks, latches: nest.latches(id).collect() };
        // Memory that only a failed guard writes is stable once that guard is gone. So this starts
        // by hoping that all such guards go, and tries again with those that stay.
        let mut kept = planner.blocks_left(|block| planner.expected_truth(block).is_some());
        loop {
            let is_stable = |memory| planner.insts(&kept).all(|inst| !inst.op.may_write(memory));
            let motions =
                Motions::new(function, definitions, (blocks, &planner.latches), is_stable);
            let bound = blocks.iter().find_map(|&block| planner.bound(block, &motions));
            let guards: Vec<_> =
                blocks.iter().filter_map(|&it| planner.guard(it, &motions, bound)).collect();
            let left = planner.blocks_left(|block| guards.iter().any(|guard| guard.block == block));
            if left.iter().all(|block| kept.contains(block)) {
                let tagged = planner.insts(&kept).filter_map(|inst| match inst.op {
                    Op::Load(_, Memory::Tags(stack)) | Op::Store(_, Memory::Tags(stack)) => stack,
                    _ => None,
                });
                let usual = |id: StackId| Some((id, stacks[id].usual_kind?.single_tag()?));
                let uniform_stacks: BTreeMap<_, _> = tagged
                    .filter(|&it| is_stable(Memory::Uniformity(it)))
                    .filter_map(usual)
                    .collect();
                let gains = !guards.is_empty() || !uniform_stacks.is_empty();
                return gains.then(|| Self {
                    preheader,
                    blocks: blocks.clone(),
                    motions,
                    bound,
                    guards,
                    uniform_stacks,
                });
            }
            kept = blocks
                .iter()
                .copied()
                .filter(|it| kept.contains(it) || left.contains(it))
                .collect();
        }
    }
}

struct Planner<'a> {
    function: &'a Function,
    nest: &'a Nest,
    blocks: &'a [BlockId],
    latches: Vec<BlockId>,
}

impl Planner<'_> {
    fn insts<'b>(&'b self, blocks: &'b [BlockId]) -> impl Iterator<Item = &'b Inst> {
        blocks.iter().flat_map(|&block| &self.function.blocks[block].insts)
    }

    /// If the block ends in a guard, the truth that keeps it off cold code.
    fn expected_truth(&self, block: BlockId) -> Option<bool> {
        let exit = &self.function.blocks[block].exit;
        exit.condition()?;
        let [first, second] = [0, 1].map(|way| self.function.blocks[exit.targets[way]].cold);
        (first != second).then_some(second)
    }

    /// The blocks that can still run once those that `always_hold` have no guard.
    fn blocks_left(&self, always_holds: impl Fn(BlockId) -> bool) -> Vec<BlockId> {
        let mut reached = EntitySet::new();
        reached.insert(self.blocks[0]);
        for &block in self.blocks {
            if reached.contains(block) {
                let targets = self.function.blocks[block].exit.targets.iter().copied();
                reached.extend(
                    targets.filter(|&it| !self.function.blocks[it].cold || !always_holds(block)),
                );
            }
        }
        self.blocks.iter().copied().filter(|&block| reached.contains(block)).collect()
    }

    fn runs_in_every_pass(&self, block: BlockId) -> bool {
        self.latches.iter().all(|&latch| self.nest.tree.dominates(block, latch))
    }

    fn bound(&self, block: BlockId, motions: &Motions) -> Option<Bound> {
        let exit = &self.function.blocks[block].exit;
        let Condition::Int(orders) = exit.condition()? else { return None };
        let way = exit.targets.iter().position(|target| !self.blocks.contains(target))?;
        if self.function.blocks[exit.targets[way]].cold || !self.runs_in_every_pass(block) {
            return None;
        }
        let (orders, onward, [left, right]) =
            (orders.given(way == 1), exit.targets[1 - way], [exit.args[0], exit.args[1]]);
        let step = motions.of(left)?.slope()?.checked_sub(motions.of(right)?.slope()?)?;
        let bound = match step {
            0 => return None,
            1.. => Bound { rising: left, orders, limit: right, step, onward },
            _ => Bound {
                rising: right,
                orders: orders.mirrored(),
                limit: left,
                step: step.checked_neg()?,
                onward,
            },
        };
        [Orders::LESS, Orders::AT_MOST, Orders::UNEQUAL].contains(&bound.orders).then_some(bound)
    }

    fn guard(&self, block: BlockId, motions: &Motions, bound: Option<Bound>) -> Option<Guard> {
        let exit = &self.function.blocks[block].exit;
        let (condition, truth) = (exit.condition()?, self.expected_truth(block)?);
        let guard = |reach| Some(Guard { block, condition, args: exit.args.clone(), truth, reach });
        let operands: Vec<_> =
            exit.args.iter().map(|&arg| motions.of(arg)).collect::<Option<_>>()?;
        if operands.iter().all(|&it| it == Motion::Invariant) {
            return guard(Reach::Once);
        }
        // The passes in which it holds must have no gap. A guard that some passes skip is left
        // alone, since it may well fail for the first or the last.
        let has_no_gap = match condition {
            Condition::Int(orders) => orders.given(truth) != Orders::UNEQUAL,
            Condition::Below => truth && operands[1] == Motion::Invariant,
            Condition::Fits(op) => {
                truth && motions.of_arithmetic(op, exit.args[0], exit.args[1]).is_some()
            }
            _ => false,
        };
        let onward = bound.filter(|_| has_no_gap && self.runs_in_every_pass(block))?.onward;
        guard(if self.nest.tree.dominates(onward, block) {
            Reach::UntilBound
        } else {
            Reach::Throughout
        })
    }
}
