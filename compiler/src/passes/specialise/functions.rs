//! Mathematical functions.

use vertigo_runtime::abi::Routine;

use super::cases::Bail;
use super::held::Held;
use super::lowering::Lowering;
use crate::analysis::range::Range;
use crate::analysis::shapes::Form;
use crate::ir::ssa::Operand;
use crate::ir::{Condition, Conversion, FloatOp, IntOp, Kinds, Op, Orders, Reason};

impl Lowering<'_> {
    pub fn abs(&mut self, number: Held) {
        let number = self.restrict(number, !Kinds::BIG, Bail::Slow);
        if number.form() == Form::Float {
            let word = self.code.float(FloatOp::Abs, &[number.word]);
            return self.finish(Held { word, ..number });
        }
        let negated = self.checked(IntOp::Subtract, [0.into(), number.word], Bail::Overflow);
        let choice = [number.word, 0.into(), negated, number.word];
        let word = self.code.int(Op::Select(Condition::Int(Orders::LESS)), &choice);
        self.code.emit(Op::Assume, &[word, 0.into(), i64::MAX.into()], &[]);
        self.finish(Held { word, ..number });
    }

    pub fn round(&mut self, rounding: FloatOp, number: Held) {
        if number.form() != Form::Float {
            return self.finish(if number.is_large() { number } else { Held::int(number.word) });
        }
        if let Some(&[dividend, divisor]) =
            self.ratios.get(&number.word).filter(|_| rounding == FloatOp::Floor)
        {
            // Below 2^53 a quotient is never rounded up to a whole number.
            let inexact = self.code.new_cold_block();
            self.confine(dividend, Range::EXACT, Bail::To(inexact), Reason::Exactness);
            self.confine(divisor, Range::POSITIVE, Bail::To(inexact), Reason::Divisor);
            let quotient = self.code.int(IntOp::FloorQuotient, &[dividend, divisor]);
            self.finish(Held::int(quotient));
            self.code.block = inexact;
        }
        let whole = self.code.float(rounding, &[number.word]);
        self.require_magnitude_below(whole, -(i64::MIN as f64), Bail::Overflow);
        let int = self.code.int(Conversion::FloatToInt, &[whole]);
        self.finish(Held::int(int));
    }

    pub fn square_root(&mut self, number: Held) {
        let float = self.rounded_float(number);
        self.guard(
            Condition::Float(Orders::AT_LEAST),
            &[float, 0.0.into()],
            Bail::Deoptimise,
            Reason::Finite,
        );
        let root = self.code.float(FloatOp::Sqrt, &[float]);
        self.finish(Held::float(root));
    }

    pub fn library(&mut self, routine: Routine, numbers: &[Held]) {
        let floats: Vec<_> = numbers.iter().map(|&number| self.rounded_float(number)).collect();
        self.finish_with_library(routine, &floats);
    }

    /// Every error of these functions shows as an infinity or NaN, which the runtime looks into.
    pub fn finish_with_library(&mut self, routine: Routine, floats: &[Operand]) {
        let result = self.code.float(Op::Library(routine), floats);
        self.require_magnitude_below(result, f64::INFINITY, Bail::Slow);
        self.finish(Held::float(result));
    }

    fn require_magnitude_below(&mut self, float: Operand, limit: f64, bail: Bail) {
        let magnitude = self.code.float(FloatOp::Abs, &[float]);
        self.guard(
            Condition::Float(Orders::LESS),
            &[magnitude, limit.into()],
            bail,
            Reason::Finite,
        );
    }
}
