//! The operations of `INTEGER` and `RANDOM INT`, on integers of one word or two, and on the low bits
//! of larger ones.

use vertigo_runtime::abi::Routine;

use super::cases::Bail;
use super::conversions::EQUAL;
use super::held::Held;
use super::lowering::Lowering;
use crate::analysis::range::Range;
use crate::analysis::shapes::{Form, Shape};
use crate::ir::ssa::{Inst, Operand};
use crate::ir::{Conversion, FloatOp, IntOp, Kinds, Op, Reason};

/// The counts that the processor's own shifts take.
const COUNTS: Range = Range::new(0, 63);
/// Within this, rounding a float's square root down gives the integer's.
const EXACT_ROOTS: Range = Range::new(0, (1 << 52) - 1);

impl Lowering<'_> {
    fn may_be_big(&self, inst: &Inst) -> bool {
        self.source.facts.of(inst.results[0]).kinds.contains(Kinds::BIG)
    }

    fn finish_low(&mut self, word: Operand) {
        self.finish(Held::new(Shape::LOW, 0.into(), word));
    }

    pub fn bitwise(&mut self, op: IntOp, inst: &Inst, left: Held, right: Held) {
        let low = self.apply(op, left.word, right.word);
        let is_mask =
            |&arg: &Operand| self.source.facts.of(arg).range.is_within(Range::UNSIGNED_WORD);
        if self.cases.shape.form == Form::Low {
            self.finish_low(low);
        } else if !left.is_large() && !right.is_large() {
            self.finish(Held::int(low));
        } else if op == IntOp::And && inst.args.iter().any(is_mask) {
            self.finish(if self.may_be_big(inst) {
                Held::wide(low, 0.into())
            } else {
                Held::int(low)
            });
        } else if left.form() == Form::Low || right.form() == Form::Low {
            self.go_slowly();
        } else {
            let [left, right] = [left, right].map(|it| self.widen(it));
            let high = self.apply(op, left.high, right.high);
            self.finish(Held::wide(low, high));
        }
    }

    /// The word of a number, which takes the slow path unless it is in the range.
    fn word_within(&mut self, number: Held, range: Range, reason: Reason) -> Operand {
        let word = self.restrict(number, Kinds::INT, Bail::Slow).word;
        self.confine(word, range, Bail::Slow, reason);
        word
    }

    /// The bits that a shift by `count` moves out of a word and into its neighbour. `onward` is the
    /// opposite shift, which is made in two steps so that a count of 0 moves none.
    fn carried(&mut self, onward: IntOp, word: Operand, count: Operand) -> Operand {
        let rest = self.apply(IntOp::Subtract, 63.into(), count);
        let first = self.apply(onward, word, 1.into());
        self.apply(onward, first, rest)
    }

    pub fn shift_left(&mut self, inst: &Inst, integer: Held, count: Held) {
        if integer.form() == Form::Low && self.cases.shape.form != Form::Low {
            return self.go_slowly();
        }
        let count = self.word_within(count, COUNTS, Reason::Count);
        let low = self.apply(IntOp::ShiftLeft, integer.word, count);
        if self.cases.shape.form == Form::Low {
            self.finish_low(low);
        } else if integer.is_large() || self.cases.shape.form == Form::Wide {
            let integer = self.widen(integer);
            let upper = self.apply(IntOp::ShiftLeft, integer.high, count);
            let carried = self.carried(IntOp::UnsignedShiftRight, integer.word, count);
            if !self.source.facts.of(inst.results[0]).range.is_bounded() {
                self.require_no_loss(integer.high, upper, count);
            }
            let high = self.apply(IntOp::Or, upper, carried);
            self.finish(Held::wide(low, high));
        } else {
            if self.may_be_big(inst) {
                self.require_no_loss(integer.word, low, count);
            }
            self.finish(Held::int(low));
        }
    }

    fn require_no_loss(&mut self, word: Operand, shifted: Operand, count: Operand) {
        let back = self.apply(IntOp::ShiftRight, shifted, count);
        self.guard(EQUAL, &[back, word], Bail::Overflow, Reason::Overflow);
    }

    pub fn shift_right(&mut self, integer: Held, count: Held) {
        if let Some(count @ 64..) = count.word.as_int().filter(|_| !count.is_large()) {
            let upper = self.widen(integer).high;
            let result = self.apply(IntOp::ShiftRight, upper, (count - 64).min(63).into());
            return self.finish(Held::int(result));
        }
        let count = self.word_within(count, COUNTS, Reason::Count);
        if !integer.is_large() {
            let result = self.apply(IntOp::ShiftRight, integer.word, count);
            return self.finish(Held::int(result));
        }
        let lower = self.apply(IntOp::UnsignedShiftRight, integer.word, count);
        let carried = self.carried(IntOp::ShiftLeft, integer.high, count);
        let (low, high) = (
            self.apply(IntOp::Or, lower, carried),
            self.apply(IntOp::ShiftRight, integer.high, count),
        );
        self.finish(Held::wide(low, high));
    }

    pub fn quotient(&mut self, inst: &Inst, dividend: Held, divisor: Held) {
        let divisor = self.word_within(divisor, Range::POSITIVE, Reason::Divisor);
        if dividend.is_large() && self.source.facts.of(inst.args[0]).range.low >= 0 {
            self.guard(EQUAL, &[dividend.high, 0.into()], Bail::Slow, Reason::Overflow);
            let quotient = self.apply(IntOp::Quotient, dividend.word, divisor);
            return self.finish(Held::wide(quotient, 0.into()));
        }
        let dividend = self.restrict(dividend, Kinds::INT, Bail::Slow).word;
        let quotient = self.apply(IntOp::FloorQuotient, dividend, divisor);
        self.finish(Held::int(quotient));
    }

    /// Calls a routine that has nothing left to test.
    pub fn random_integer(&mut self, generator: Held, low: Held, high: Held) {
        let bounds = [low, high].map(|it| self.restrict(it, Kinds::INT, Bail::Slow).word);
        let distance = self.checked(IntOp::Subtract, [bounds[1], bounds[0]], Bail::Slow);
        self.confine(distance, Range::NATURAL, Bail::Deoptimise, Reason::Rule);
        let offset =
            self.invoke(Routine::RandomUpTo, &[generator.word, distance]).expect("it has a result");
        let drawn = self.code.int(Op::Exact(IntOp::Add), &[bounds[0], offset.word]);
        self.finish(Held::int(drawn));
    }

    pub fn integer_root(&mut self, integer: Held) {
        let word = self.word_within(integer, EXACT_ROOTS, Reason::Exactness);
        let float = self.code.float(Conversion::IntToFloat, &[word]);
        let root = self.code.float(FloatOp::Sqrt, &[float]);
        let root = self.code.int(Conversion::FloatToInt, &[root]);
        self.finish(Held::int(root));
    }
}
