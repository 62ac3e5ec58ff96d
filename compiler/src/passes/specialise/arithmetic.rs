//! Sums, differences, products, quotients and remainders, with the results of the runtime's.

use vertigo_runtime::layout::tag;

use super::cases::Bail;
use super::conversions::{EQUAL, tag_word};
use super::held::Held;
use super::lowering::Lowering;
use crate::analysis::range::Range;
use crate::analysis::shapes::{Form, Shape};
use crate::ir::ssa::{Inst, Operand};
use crate::ir::{Condition, Conversion, FloatOp, IntOp, Kinds, Op, Orders, Reason};

/// Whether the number is held as one machine integer, whatever its kind.
pub fn is_integral(number: Held) -> bool {
    matches!(number.form(), Form::Payload | Form::Whole)
}

impl Lowering<'_> {
    pub fn ring(&mut self, (op, float_op): (IntOp, FloatOp), inst: &Inst, left: Held, right: Held) {
        let either = |test: fn(Held) -> bool| test(left) || test(right);
        if left.is(Kinds::INTEGER) && right.is(Kinds::INTEGER) {
            if either(Held::is_large) || matches!(self.cases.shape.form, Form::Wide | Form::Low) {
                return self.wide_ring(op, inst, left, right);
            }
            let result = match self.source.facts.of(inst.results[0]).kinds.contains(Kinds::BIG) {
                true => self.checked(op, [left.word, right.word], Bail::Overflow),
                false => self.code.int(Op::Exact(op), &[left.word, right.word]),
            };
            self.finish(Held::int(result));
        } else if self.cases.shape.form == Form::Whole && is_integral(left) && is_integral(right) {
            self.whole_ring(op, left, right);
        } else if either(|it| it.form() == Form::Low)
            || either(Held::is_large) && !either(|it| it.is(Kinds::FLOAT))
        {
            self.go_slowly();
        } else {
            let floats = [left, right].map(|number| self.rounded_float(number));
            let result = self.code.float(float_op, &floats);
            if either(|it| it.is(Kinds::FLOAT)) {
                return self.finish(Held::float(result));
            }
            self.finish_number(result, left, right);
        }
    }

    /// A sum, a difference or a product of two words, after a guard that it fits.
    pub fn checked(&mut self, op: IntOp, words: [Operand; 2], bail: Bail) -> Operand {
        self.guard(Condition::Fits(op), &words, bail, Reason::Overflow);
        self.code.int(Op::Exact(op), &words)
    }

    /// The result is a float if either operand is, which the tags' bits show.
    fn common_tag(&mut self, left: Held, right: Held) -> Operand {
        const _: () = assert!(tag::INT | tag::FLOAT == tag::FLOAT);
        if left.is(Kinds::FLOAT) || right.is(Kinds::FLOAT) {
            return tag_word(tag::FLOAT);
        } else if left.is(Kinds::INT) || right.is(Kinds::INT) {
            return if left.is(Kinds::INT) { right.tag } else { left.tag };
        }
        self.code.int(IntOp::Or, &[left.tag, right.tag])
    }

    /// Ends with a result that was worked out in floats, from operands that may both be integers.
    fn finish_number(&mut self, result: Operand, left: Held, right: Held) {
        // Integers among floats are mostly their first values.
        let (tag, integers) = (self.common_tag(left, right), self.code.new_cold_block());
        self.guard(EQUAL, &[tag, tag_word(tag::FLOAT)], Bail::To(integers), Reason::Kind);
        self.finish(Held::float(result));
        self.code.block = integers;
        self.require_exact(&[left, right]);
        let magnitude = self.code.float(FloatOp::Abs, &[result]);
        let is_exact = [magnitude, (Range::EXACT.high as f64).into()];
        self.guard(
            Condition::Float(Orders::AT_MOST),
            &is_exact,
            Bail::Deoptimise,
            Reason::Exactness,
        );
        // An integer has no negative zero.
        let whole = self.code.float(FloatOp::Add, &[result, 0.0.into()]);
        self.finish(Held::new(Shape { kinds: Kinds::INT, ..Shape::NUMBER }, tag, whole));
    }

    /// Deoptimises unless those of the numbers that are machine integers are exact as floats.
    fn require_exact(&mut self, numbers: &[Held]) {
        for number in numbers.iter().filter(|it| it.form() == Form::Payload) {
            self.confine(number.word, Range::EXACT, Bail::Deoptimise, Reason::Exactness);
        }
    }

    fn finish_whole(&mut self, word: Operand, left: Held, right: Held) {
        let is_float = left.is(Kinds::FLOAT) || right.is(Kinds::FLOAT);
        let shape = Shape { form: Form::Whole, kinds: Kinds::FLOAT | Kinds::INT.when(!is_float) };
        let tag = self.common_tag(left, right);
        self.finish(Held::new(shape, tag, word));
    }

    fn whole_ring(&mut self, op: IntOp, left: Held, right: Held) {
        self.require_exact(&[left, right]);
        let result = self.checked(op, [left.word, right.word], Bail::Deoptimise);
        self.confine(result, Range::EXACT, Bail::Deoptimise, Reason::Exactness);
        if op == IntOp::Multiply && right.word.as_int().is_none_or(|factor| factor <= 0) {
            // Zero times a negative float is -0.
            let signs = self.code.int(IntOp::Or, &[left.word, right.word]);
            self.unless(
                (Condition::Int(Orders::UNEQUAL), &[result, 0.into()]),
                Reason::Exactness,
                |this| {
                    this.confine(signs, Range::NATURAL, Bail::Deoptimise, Reason::Exactness);
                },
            );
        }
        self.finish_whole(result, left, right);
    }

    fn require_divisor(&mut self, divisor: Operand, is_float: bool) {
        let (test, zero) = match is_float {
            true => (Condition::Float(Orders::UNEQUAL), 0.0.into()),
            false => (Condition::Int(Orders::UNEQUAL), 0.into()),
        };
        let is_known = divisor.as_int().is_some_and(|it| it != 0)
            || divisor.as_float().is_some_and(|it| it != 0.0);
        if !is_known {
            self.guard(test, &[divisor, zero], Bail::Deoptimise, Reason::Divisor);
        }
    }

    pub fn modulo(&mut self, inst: &Inst, left: Held, right: Held) {
        let words = [left.word, right.word];
        if left.is(Kinds::INTEGER) && right.is(Kinds::INTEGER) {
            if left.is_large() || right.is_large() {
                return self.wide_modulo(inst, left, right);
            }
            self.require_divisor(right.word, false);
            let remainder = self.code.int(IntOp::FloorRemainder, &words);
            self.finish(Held::int(remainder));
        } else if is_integral(left) && is_integral(right) {
            self.require_exact(&[left, right]);
            self.confine(right.word, Range::POSITIVE, Bail::Slow, Reason::Divisor);
            let remainder = self.code.int(IntOp::FloorRemainder, &words);
            self.finish_whole(remainder, left, right);
        } else if left.is_large() || right.is_large() {
            self.go_slowly();
        } else {
            let floats = [left, right].map(|number| self.rounded_float(number));
            self.require_divisor(floats[1], true);
            let remainder = self.code.float(FloatOp::Modulo, &floats);
            self.finish(Held::float(remainder));
        }
    }

    pub fn divide(&mut self, inst: &Inst, left: Held, right: Held) {
        let divisor =
            self.source.facts.of(inst.args[1]).range.single().filter(|_| right.is(Kinds::INTEGER));
        if let Some(power) = divisor.filter(|&it| left.is_large() && it > 0 && it.count_ones() == 1)
        {
            let dividend = self.rounded_float(left);
            let quotient = self.code.float(FloatOp::Divide, &[dividend, (power as f64).into()]);
            return self.finish(Held::float(quotient));
        }
        let is_float = left.is(Kinds::FLOAT) || right.is(Kinds::FLOAT);
        let [left, right] = [left, right]
            .map(|it| if is_float { it } else { self.restrict(it, !Kinds::BIG, Bail::Slow) });
        if !is_integral(left) || !is_integral(right) {
            // Two integers are divided before they are rounded.
            let floats = [left, right]
                .map(|it| if is_float { self.rounded_float(it) } else { self.exact_float(it) });
            self.require_divisor(floats[1], true);
            let quotient = self.code.float(FloatOp::Divide, &floats);
            return self.finish(Held::float(quotient));
        }
        let words = [left.word, right.word];
        if self.cases.shape.form == Form::Whole {
            self.require_exact(&[left, right]);
            self.confine(right.word, Range::POSITIVE, Bail::Deoptimise, Reason::Divisor);
            let remainder = self.code.int(IntOp::FloorRemainder, &words);
            self.guard(EQUAL, &[remainder, 0.into()], Bail::Deoptimise, Reason::Exactness);
            let quotient = self.code.int(IntOp::FloorQuotient, &words);
            return self.finish(Held::new(
                Shape { form: Form::Whole, kinds: Kinds::FLOAT },
                0.into(),
                quotient,
            ));
        }
        if !(left.is(Kinds::INT) && right.is(Kinds::INT)) {
            _ = [left, right].map(|number| self.exact_float(number));
        }
        self.require_divisor(right.word, false);
        let quotient = self.code.float(FloatOp::Ratio, &words);
        self.ratios.insert(quotient, words);
        self.finish(Held::float(quotient));
    }

    /// The nearest float.
    pub fn rounded_float(&mut self, number: Held) -> Operand {
        match (number.form(), number.word.as_int()) {
            (Form::Float, _) => number.word,
            (Form::Wide | Form::Low, _) => self.wide_float(number),
            (_, Some(constant)) => (constant as f64).into(),
            (_, None) => self.code.float(Conversion::IntToFloat, &[number.word]),
        }
    }

    /// The float that equals the number. If there may be none, it takes the slow path.
    pub fn exact_float(&mut self, number: Held) -> Operand {
        let number = self.restrict(number, !Kinds::BIG, Bail::Slow);
        if number.form() == Form::Payload {
            self.confine(number.word, Range::EXACT, Bail::Slow, Reason::Exactness);
        }
        self.rounded_float(number)
    }
}
