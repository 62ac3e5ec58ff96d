//! Pairs of steps that cost less together than apart.
//!
//! All guards of a pair come before its first write, so it always resumes at its first step.

use vertigo_runtime::abi::Routine;

use super::context::Shape;
use super::dispatch::{Number, WHOLE};
use super::emitter::{Destination, Emitter};
use crate::analysis::facts::Range;
use crate::budgets;
use crate::ir::{BlockId, Condition, Inst, Op, Operand, Orders, Var};

/// The step that follows the current one and takes its result as the first operand, or as
/// either operand of a sum.
struct Second<'a> {
    step: BlockId,
    inst: &'a Inst,
    /// Its other operand.
    other: Operand,
    /// Where it goes on.
    next: BlockId,
    /// Whether anything else reads the first step's result.
    shares_result: bool,
}

impl<'a> Emitter<'a, '_> {
    /// Emits the current step together with the next if they form an idiom. Says whether it has
    /// ended the path; if not, it may still have dealt with some cases.
    pub fn idiom(&mut self, first: &Inst, numbers: &[Number]) -> bool {
        let Some(second) = self.second(self.step) else { return false };
        match (first.op, second.inst.op) {
            (Op::Runtime(Routine::Index), Op::Check(Condition::Int(Orders::LESS), _)) => {
                self.bounded_index(first, numbers[0], &second)
            }
            (Op::Runtime(Routine::Subtract), Op::Runtime(Routine::Divide)) => {
                self.exact_quotient(first, numbers, &second)
            }
            (Op::Runtime(Routine::Divide), Op::Runtime(Routine::Floor)) => {
                self.floor_quotient(numbers, &second)
            }
            (Op::Runtime(Routine::Multiply), Op::Runtime(Routine::Add | Routine::Modulo)) => {
                self.wide_product(first, numbers, &second)
            }
            _ => None,
        }
        .is_some()
    }

    /// The step that takes up the result of the one at `first`.
    fn second(&self, first: BlockId) -> Option<Second<'a>> {
        let blocks = &self.region.general.blocks;
        let step = Some(blocks[first].exit.targets[0]).filter(|&it| self.region.contains(it))?;
        let (inst, result) = (blocks[step].insts.first()?, blocks[first].insts[0].results[0]);
        let reads_result =
            |index: usize| inst.args.get(index).and_then(|arg| arg.var()) == Some(result);
        let (next, liveness) = (blocks[step].exit.targets[0], &self.facts.liveness);
        let is_live = liveness.slots.is_in(liveness.live_in(self.region.id, next), result);
        let shares_result = is_live && !inst.results.contains(&result);
        let other = match [0, 1].map(reads_result) {
            [true, false] => inst.args.get(1).copied().unwrap_or(0.into()),
            [false, true] if inst.op == Op::Runtime(Routine::Add) => inst.args[0],
            _ => return None,
        };
        Some(Second { step, inst, other, next, shares_result })
    }

    fn finish_pair(&mut self, results: &[(Var, Shape, Operand)], second: &Second) {
        // An operand may be the very local that an earlier result replaces.
        let copies: Vec<_> = results
            .iter()
            .map(|&(var, shape, value)| (var, shape, self.int(Op::Copy, &[value])))
            .collect();
        for (var, shape, value) in copies {
            let local = self.define(var, shape);
            self.code.copy(local, value);
        }
        self.finished.push((self.path(), Destination::Step(second.next)));
    }

    /// An operand of the second step, if it is already known to be an integer.
    fn known_integer(&mut self, operand: Operand) -> Option<(Operand, Range)> {
        let is_int =
            operand.var().map_or(operand.as_int().is_some(), |var| self.shape(var) == Shape::Int);
        is_int.then(|| self.known_number(operand).as_integer())?
    }

    /// One unsigned comparison checks both ends of an index.
    fn bounded_index(&mut self, first: &Inst, index: Number, second: &Second) -> Option<()> {
        let Number::Int(index, _) = index else { return None };
        let (depth, _) = self.known_integer(second.other).filter(|(_, range)| range.low >= 0)?;
        self.guard(Condition::Below, &[index, depth]);
        self.finish_pair(&[(first.results[0], Shape::Int, index)], second);
        Some(())
    }

    /// `(a - a mod b) / b` is the quotient that taking the remainder has already worked out.
    fn exact_quotient(&mut self, first: &Inst, numbers: &[Number], second: &Second) -> Option<()> {
        let (dividend, _) = numbers[0].as_integer().zip(numbers[1].as_integer())?;
        if second.shares_result || !self.is_remainder(first.args[1], first.args[0], second.other) {
            return None;
        }
        let divisor = self.known_integer(second.other)?;
        self.quotient_of_naturals(dividend, divisor, Shape::Whole, second)
    }

    /// Below 2^53 a quotient is never rounded up to a whole number.
    fn floor_quotient(&mut self, numbers: &[Number], second: &Second) -> Option<()> {
        let (dividend, divisor) = numbers[0]
            .as_integer()
            .zip(numbers[1].as_integer())
            .filter(|_| !second.shares_result)?;
        self.quotient_of_naturals(dividend, divisor, Shape::Int, second)
    }

    /// Finishes the pair where the operands are whole and the divisor positive, and goes on with
    /// the other cases.
    fn quotient_of_naturals(
        &mut self,
        dividend: (Operand, Range),
        divisor: (Operand, Range),
        shape: Shape,
        second: &Second,
    ) -> Option<()> {
        let mut others = Vec::new();
        let dividend = self.confine(dividend, WHOLE, &mut others);
        let (divisor, _) = self.confine(divisor, WHOLE.intersection(Range::POSITIVE), &mut others);
        let (quotient, _) = self.divide_naturals(dividend, divisor);
        self.finish_pair(&[(second.inst.results[0], shape, quotient)], second);
        let Some(other) = self.merge(others) else { return Some(()) };
        self.follow(other);
        None
    }

    /// Whether every way to this step leaves `dividend mod divisor` in `remainder`.
    fn is_remainder(&self, remainder: Operand, dividend: Operand, divisor: Operand) -> bool {
        let (general, cfg) = (self.region.general, self.region.cfg);
        let only_way = |&step: &BlockId| match cfg.predecessors[step][..] {
            [before] if general.blocks[before].exit.callee().is_none() => Some(before),
            _ => None,
        };
        let earlier =
            std::iter::successors(only_way(&self.step), only_way).take(budgets::LOOK_BACK.get());
        let involved = [remainder, dividend, divisor].map(Operand::var);
        let mut insts = earlier.flat_map(|step| &general.blocks[step].insts);
        insts
            .find(|inst| inst.results.iter().any(|&var| involved.contains(&Some(var))))
            .is_some_and(|inst| {
                inst.op == Op::Runtime(Routine::Modulo)
                    && involved.map(|var| var == Some(inst.results[0])) == [true, false, false]
                    && [inst.args[0], inst.args[1]].map(Operand::unmoved)
                        == [dividend, divisor].map(Operand::unmoved)
            })
    }

    /// A product that only a remainder reads, perhaps by way of a sum, may have 128 bits without
    /// becoming a big integer.
    fn wide_product(&mut self, first: &Inst, numbers: &[Number], second: &Second) -> Option<()> {
        let &[Number::Int(left, left_range), Number::Int(right, right_range)] = numbers else {
            return None;
        };
        let is_sum = second.inst.op == Op::Runtime(Routine::Add);
        let third = if is_sum { Some(self.second(second.step)?) } else { None };
        let last = third.as_ref().unwrap_or(second);
        if last.inst.op != Op::Runtime(Routine::Modulo)
            || second.shares_result
            || last.shares_result
        {
            return None;
        }
        let addend = if is_sum { self.known_integer(second.other)?.0 } else { 0.into() };
        let modulus = self.known_integer(last.other)?;
        let mut overflowed = Vec::new();
        let product = self.product((left, left_range), (right, right_range), &mut overflowed);
        let local = self.define(first.results[0], Shape::Int);
        self.code.copy(local, product);
        self.go_to_target(0);
        for path in overflowed {
            self.code.function.blocks[path.block].cold = true;
            self.follow(path);
            let (modulus, _) = self.guard_range(modulus, Range::POSITIVE);
            let remainder = self.int(Routine::ProductModulo, &[left, right, addend, modulus]);
            self.finish_pair(&[(last.inst.results[0], Shape::Int, remainder)], last);
        }
        Some(())
    }
}
