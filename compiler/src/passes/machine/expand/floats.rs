//! The quotient of two integers as a float, and the remainder of two floats.

use vertigo_runtime::abi::Routine;

use super::{Expander, Ranged};
use crate::analysis::range::Range;
use crate::ir::ssa::Operand;
use crate::ir::{Condition, Conversion, FloatOp, Op, Orders, Reason, Repr};

/// Below this, `float_remainder` needs no call.
const TAME: f64 = (1u64 << 52) as f64;

impl Expander<'_> {
    /// Calls a routine that gives the bits of a float.
    fn invoke(&mut self, routine: Routine, words: &[Operand]) -> Operand {
        let bits = self.code.int(Op::Invoke { routine, rarely: false }, words);
        self.code.float(Conversion::BitsToFloat, &[bits])
    }

    pub(super) fn ratio(&mut self, operands: [Ranged; 2]) -> Operand {
        let words = operands.map(|(word, _)| word);
        let divide = |this: &mut Self| {
            let floats = words.map(|word| this.code.float(Conversion::IntToFloat, &[word]));
            this.code.float(FloatOp::Divide, &floats)
        };
        // Dividing by a power of two adds no rounding of its own.
        let only_scales = words[1].as_int().is_some_and(|it| it.unsigned_abs().is_power_of_two());
        let mut doubtful =
            operands.into_iter().filter(|(_, range)| !range.is_within(Range::EXACT)).peekable();
        if only_scales || doubtful.peek().is_none() {
            return divide(self);
        }
        let if_exact = |this: &mut Self, otherwise| {
            for operand in doubtful {
                let (test, args) = this.within(operand, Range::EXACT);
                this.require(test, &args, otherwise, Reason::Exactness);
            }
            divide(this)
        };
        self.either(Repr::Float, if_exact, |this| this.invoke(Routine::Ratio, &words))
    }

    /// For a whole divisor, and operands below 2^52, `dividend - floor(quotient) * divisor` rounds
    /// only as the true remainder does. If the quotient was rounded up to a whole, it is negative.
    pub(super) fn float_remainder(&mut self, dividend: Operand, divisor: Operand) -> Operand {
        let by_call = |this: &mut Self| {
            let words = [dividend, divisor].map(|it| this.code.int(Conversion::FloatToBits, &[it]));
            this.invoke(Routine::FloatModulo, &words)
        };
        if divisor.as_float().is_some_and(|it| it.fract() != 0.0 || !(1.0..=TAME).contains(&it)) {
            return by_call(self);
        }
        let if_tame = |this: &mut Self, otherwise| {
            let mut tests =
                vec![(Orders::LESS, this.code.float(FloatOp::Abs, &[dividend]), TAME.into())];
            if divisor.as_float().is_none() {
                let whole = this.code.float(FloatOp::Floor, &[divisor]);
                let limits = [
                    (Orders::AT_LEAST, 1.0.into()),
                    (Orders::AT_MOST, TAME.into()),
                    (Orders::AT_MOST, whole),
                ];
                tests.extend(limits.map(|(orders, limit)| (orders, divisor, limit)));
            }
            let quotient = this.code.float(FloatOp::Divide, &[dividend, divisor]);
            let whole = this.code.float(FloatOp::Floor, &[quotient]);
            let multiple = this.code.float(FloatOp::Multiply, &[whole, divisor]);
            let remainder = this.code.float(FloatOp::Subtract, &[dividend, multiple]);
            tests.push((Orders::AT_LEAST, remainder, 0.0.into()));
            for (orders, left, right) in tests {
                this.require(Condition::Float(orders), &[left, right], otherwise, Reason::Finite);
            }
            remainder
        };
        self.either(Repr::Float, if_tame, by_call)
    }
}
