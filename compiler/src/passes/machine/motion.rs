//! How each value of a loop moves from pass to pass: its induction variables.

use rustc_hash::FxHashMap;

use crate::analysis::definitions::Definitions;
use crate::ir::ssa::{Function, Inst, Operand, Value};
use crate::ir::{BlockId, Effect, IntOp, Memory, Op};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Motion {
    Invariant,
    /// It moves by the same amount in each pass, unless it wraps. That amount may be a constant.
    Linear(Option<i64>),
}

impl Motion {
    pub fn slope(self) -> Option<i64> {
        match self {
            Self::Invariant => Some(0),
            Self::Linear(slope) => slope,
        }
    }
}

/// How to work out a value of the loop for any pass.
#[derive(Clone)]
pub enum Recipe {
    /// It is the header's parameter of this index, and moves by a constant.
    Counter {
        index: usize,
        step: i64,
    },
    Computed(Inst),
}

/// The values that the loop defines. Those that follow no rule are `None`.
pub struct Motions(FxHashMap<Value, Option<(Motion, Recipe)>>);

impl Motions {
    /// `blocks` are in reverse postorder, and `is_stable` tells what the loop never writes.
    pub fn new(
        function: &Function,
        definitions: &Definitions,
        (blocks, latches): (&[BlockId], &[BlockId]),
        is_stable: impl Fn(Memory) -> bool,
    ) -> Self {
        let contents = || blocks.iter().map(|&id| &function.blocks[id]);
        let mut motions =
            Self(contents().flat_map(|it| it.results()).map(|it| (it, None)).collect());
        for (index, &param) in function.blocks[blocks[0]].params.iter().enumerate() {
            let mut steps = latches.iter().map(|&latch| {
                let next = definitions.inst(function, function.blocks[latch].exit.args[index])?;
                let adds = matches!(next.op, Op::Int(IntOp::Add) | Op::Exact(IntOp::Add));
                (adds && next.args[0] == param.into()).then(|| next.args[1].as_int())?
            });
            if let Some(step) =
                steps.next().flatten().filter(|&first| steps.all(|it| it == Some(first)))
            {
                motions.0.insert(
                    param,
                    Some((Motion::Linear(Some(step)), Recipe::Counter { index, step })),
                );
            }
        }
        for inst in contents().flat_map(|it| &it.insts).filter(|inst| inst.results.len() == 1) {
            let known =
                motions.of_inst(inst, &is_stable).map(|it| (it, Recipe::Computed(inst.clone())));
            motions.0.insert(inst.results[0], known);
        }
        motions
    }

    pub fn of(&self, operand: Operand) -> Option<Motion> {
        match operand.var().and_then(|value| self.0.get(&value)) {
            Some(known) => known.as_ref().map(|it| it.0),
            None => Some(Motion::Invariant),
        }
    }

    /// `None` for what comes from outside the loop.
    pub fn recipe(&self, operand: Operand) -> Option<&Recipe> {
        Some(&self.0.get(&operand.var()?)?.as_ref()?.1)
    }

    fn of_inst(&self, inst: &Inst, is_stable: impl Fn(Memory) -> bool) -> Option<Motion> {
        if let Op::Int(op @ (IntOp::Add | IntOp::Subtract | IntOp::Multiply)) | Op::Exact(op) =
            inst.op
        {
            return self.of_arithmetic(op, inst.args[0], inst.args[1]);
        }
        let can_run_early = match inst.op.effect() {
            Effect::Reads(memory) => inst.is_static_load() && is_stable(memory),
            _ => inst.can_run_anywhere(),
        };
        let is_invariant = inst.args.iter().all(|&arg| self.of(arg) == Some(Motion::Invariant));
        (can_run_early && is_invariant).then_some(Motion::Invariant)
    }

    pub fn of_arithmetic(&self, op: IntOp, left: Operand, right: Operand) -> Option<Motion> {
        let scaled = |slope: Option<i64>, factor: Operand| slope?.checked_mul(factor.as_int()?);
        Some(match (op, self.of(left)?, self.of(right)?) {
            (_, Motion::Invariant, Motion::Invariant) => Motion::Invariant,
            (IntOp::Multiply, Motion::Linear(slope), Motion::Invariant) => {
                Motion::Linear(scaled(slope, right))
            }
            (IntOp::Multiply, Motion::Invariant, Motion::Linear(slope)) => {
                Motion::Linear(scaled(slope, left))
            }
            (IntOp::Multiply, ..) => return None,
            (_, left, right) => {
                let slopes = left.slope().zip(right.slope());
                Motion::Linear(slopes.and_then(|(x, y)| op.apply_exactly(x, y)?.try_into().ok()))
            }
        })
    }
}
