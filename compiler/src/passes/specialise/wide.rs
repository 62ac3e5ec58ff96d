//! Arithmetic on integers of two words, and on the low bits of larger ones.

use vertigo_runtime::abi::Routine;

use super::cases::Bail;
use super::conversions::EQUAL;
use super::held::Held;
use super::lowering::Lowering;
use crate::analysis::range::Range;
use crate::analysis::shapes::{Form, Shape};
use crate::ir::ssa::{Inst, Operand};
use crate::ir::{Condition, Conversion, FloatOp, IntOp, Kinds, Op, Orders, Reason};

/// What makes division by one positive word a matter of multiplying.
struct Reciprocal {
    /// How far the divisor must be shifted to have its top bit set.
    shift: Operand,
    /// 2^128 over the shifted divisor, without its own top bit.
    inverse: Operand,
}

impl Lowering<'_> {
    pub fn apply(&mut self, op: IntOp, left: Operand, right: Operand) -> Operand {
        self.code.int(op, &[left, right])
    }

    pub fn wide_ring(&mut self, op: IntOp, inst: &Inst, left: Held, right: Held) {
        if self.cases.shape.form == Form::Low {
            let low = self.apply(op, left.word, right.word);
            return self.finish(Held::new(Shape::LOW, 0.into(), low));
        } else if left.form() == Form::Low || right.form() == Form::Low {
            return self.go_slowly();
        } else if op == IntOp::Multiply {
            return self.wide_product(inst, left, right);
        }
        let [left, right] = [left, right].map(|it| self.widen(it));
        let low = self.apply(op, left.word, right.word);
        let wraps = if op == IntOp::Add { [low, left.word] } else { [left.word, right.word] };
        let carry = self.code.int(Op::Test(Condition::Below), &wraps);
        let is_bounded = self.source.facts.of(inst.results[0]).range.is_bounded();
        let high = [right.high, carry].into_iter().fold(left.high, |high, term| match is_bounded {
            true => self.apply(op, high, term),
            false => self.checked(op, [high, term], Bail::Overflow),
        });
        self.finish(Held::wide(low, high));
    }

    fn wide_product(&mut self, inst: &Inst, left: Held, right: Held) {
        let range = |held: Held, index: usize| {
            let range = self.source.facts.of(inst.args[index]).range;
            if held.is_large() { range } else { range.intersection(Range::WORD) }
        };
        let fits = range(left, 0).times(range(right, 1)).is_bounded();
        let [left, right] = [left, right]
            .map(|it| if fits { it } else { self.restrict(it, Kinds::INT, Bail::Overflow) });
        let low = self.apply(IntOp::Multiply, left.word, right.word);
        if !left.is_large() && !right.is_large() {
            let high = self.apply(IntOp::SignedMultiplyHigh, left.word, right.word);
            return self.finish(Held::wide(low, high));
        }
        let [left, right] = [left, right].map(|it| self.widen(it));
        let mut high = self.apply(IntOp::MultiplyHigh, left.word, right.word);
        for (one, other) in [(left, right), (right, left)] {
            let term = self.apply(IntOp::Multiply, one.word, other.high);
            high = self.apply(IntOp::Add, high, term);
        }
        self.finish(Held::wide(low, high));
    }

    pub fn wide_modulo(&mut self, inst: &Inst, left: Held, right: Held) {
        let divisor = self.source.facts.of(inst.args[1]).range.single();
        let bits = divisor.filter(|&it| it > 0 && it.count_ones() == 1).map(i128::trailing_zeros);
        match bits {
            Some(bits @ ..64) => {
                let low = self.apply(IntOp::And, left.word, (((1u64 << bits) - 1) as i64).into());
                self.finish(Held::int(low));
            }
            Some(64) => self.finish(Held::wide(left.word, 0.into())),
            _ if left.form() == Form::Low || right.form() == Form::Low => self.go_slowly(),
            Some(bits) => {
                let left = self.widen(left);
                let high = self.apply(IntOp::And, left.high, ((1 << (bits - 64)) - 1).into());
                self.finish(Held::wide(left.word, high));
            }
            None => {
                let (left, right) =
                    (self.widen(left), self.restrict(right, Kinds::INT, Bail::Slow));
                self.confine(right.word, Range::POSITIVE, Bail::Slow, Reason::Divisor);
                self.remainder_by_word(left, right.word);
            }
        }
    }

    fn remainder_by_word(&mut self, dividend: Held, divisor: Operand) {
        let long = self.code.new_block();
        self.code.leave_if(false, EQUAL, &[dividend.high, 0.into()], long);
        let remainder = self.apply(IntOp::Remainder, dividend.word, divisor);
        self.finish(Held::int(remainder));

        // Multiples of the divisor in the upper word leave the same remainder.
        self.code.block = long;
        let too_high = self.code.new_cold_block();
        self.code.guard(
            (Condition::Below, true),
            &[dividend.high, divisor],
            too_high,
            Reason::Overflow,
        );
        let in_range =
            (std::mem::replace(&mut self.code.block, too_high), Held::int(dividend.high));
        let reduced = Held::int(self.apply(IntOp::FloorRemainder, dividend.high, divisor));
        let high = self.join(Shape::INT, &[in_range, (too_high, reduced)]).word;
        let remainder = self.long_remainder([dividend.word, high], divisor);
        self.finish(Held::int(remainder));
    }

    /// Division by an invariant integer (Möller and Granlund, 2011). The upper word must be below
    /// the divisor, which is positive.
    fn long_remainder(&mut self, [low, high]: [Operand; 2], divisor: Operand) -> Operand {
        use IntOp::{Add, Multiply, MultiplyHigh, Or, ShiftLeft, Subtract, UnsignedShiftRight};
        let Reciprocal { shift, inverse } = self.reciprocal(divisor);
        let (divisor, rest) =
            (self.apply(ShiftLeft, divisor, shift), self.apply(Subtract, 64.into(), shift));
        let (upper, carried) =
            (self.apply(ShiftLeft, high, shift), self.apply(UnsignedShiftRight, low, rest));
        let (high, low) = (self.apply(Or, upper, carried), self.apply(ShiftLeft, low, shift));

        let (product, estimate) =
            (self.apply(Multiply, inverse, high), self.apply(MultiplyHigh, inverse, high));
        let (fraction, next) = (self.apply(Add, product, low), self.apply(Add, high, 1.into()));
        let carry = self.code.int(Op::Test(Condition::Below), &[fraction, low]);
        let estimate = self.apply(Add, estimate, next);
        let quotient = self.apply(Add, estimate, carry);
        let multiple = self.apply(Multiply, quotient, divisor);

        // The quotient is often one too large, and now and then one too small.
        let remainder = self.apply(Subtract, low, multiple);
        let raised = self.apply(Add, remainder, divisor);
        let remainder =
            self.code.int(Op::Select(Condition::Below), &[fraction, remainder, raised, remainder]);
        let lowered = self.apply(Subtract, remainder, divisor);
        let remainder =
            self.code.int(Op::Select(Condition::Below), &[remainder, divisor, remainder, lowered]);
        self.apply(UnsignedShiftRight, remainder, shift)
    }

    /// A divisor that is not a constant seldom changes, so each remainder keeps the last one's.
    fn reciprocal(&mut self, divisor: Operand) -> Reciprocal {
        if let Some(constant @ 1..) = divisor.as_int() {
            let inverse = vertigo_runtime::arithmetic::reciprocal(constant as u64) as i64;
            return Reciprocal {
                shift: i64::from(constant.leading_zeros()).into(),
                inverse: inverse.into(),
            };
        }
        let name = |part| format!("{}.{part}", self.source.function.name);
        let [latest, shift, inverse] =
            ["divisor", "shift", "inverse"].map(name).map(|it| self.homes.add_word(it));
        let is_known = [self.load_word(latest), divisor];
        self.unless((EQUAL, &is_known), Reason::Divisor, |this| {
            let found = this.invoke(Routine::Reciprocal, &[divisor]).expect("it has a result").word;
            let zeros = this.code.int(Conversion::LeadingZeros, &[divisor]);
            [(latest, divisor), (shift, zeros), (inverse, found)]
                .into_iter()
                .for_each(|it| this.store_word(it.0, it.1));
        });
        Reciprocal { shift: self.load_word(shift), inverse: self.load_word(inverse) }
    }

    /// The nearest float to an integer of two words.
    pub fn wide_float(&mut self, number: Held) -> Operand {
        let (other, long) = (self.code.new_block(), self.code.new_cold_block());
        self.code.leave_if(false, EQUAL, &[number.high, 0.into()], other);
        // Both halves are exact, so only their sum is rounded.
        let halves =
            [(IntOp::UnsignedShiftRight, 32), (IntOp::And, i64::from(u32::MAX))].map(|(op, by)| {
                let half = self.apply(op, number.word, by.into());
                self.code.float(Conversion::IntToFloat, &[half])
            });
        let upper = self.code.float(FloatOp::Multiply, &[halves[0], ((1u64 << 32) as f64).into()]);
        let natural = Held::float(self.code.float(FloatOp::Add, &[upper, halves[1]]));
        let natural = (std::mem::replace(&mut self.code.block, other), natural);

        let small = self.restrict(number, Kinds::INT, Bail::To(long));
        let small = Held::float(self.code.float(Conversion::IntToFloat, &[small.word]));
        let small = (std::mem::replace(&mut self.code.block, long), small);
        let bits = self
            .invoke(Routine::WideToFloat, &[number.word, number.high])
            .expect("it has a result");
        let large = Held::float(self.code.float(Conversion::BitsToFloat, &[bits.word]));
        self.join(Shape::FLOAT, &[natural, small, (long, large)]).word
    }

    /// Runs `then` on two words that are in the same order as two integers of any width.
    pub fn with_comparable_words(
        &mut self,
        left: Held,
        right: Held,
        then: impl Fn(&mut Self, [Operand; 2]),
    ) {
        let [left, right] = [left, right]
            .map(|it| self.widen(Held { shape: Shape { kinds: Kinds::INT, ..it.shape }, ..it }));
        let unequal = self.code.new_block();
        self.code.leave_if(
            true,
            Condition::Int(Orders::UNEQUAL),
            &[left.high, right.high],
            unequal,
        );
        let lows = [left, right].map(|it| self.apply(IntOp::Xor, it.word, i64::MIN.into()));
        then(self, lows);
        self.code.block = unequal;
        then(self, [left.high, right.high]);
    }
}
