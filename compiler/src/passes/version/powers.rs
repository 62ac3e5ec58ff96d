//! The powers that need no call.
//!
//! The language's power of floats is the C library's `pow`. glibc's may be off by 0.52 units in the
//! last place, so it is not always `x * x` or `sqrt(x)`. It must be, though, where the exact result
//! lies well away from the midpoint of two floats. Fast code tests for that (Ziv, 1991), and calls
//! `pow` for the one operand in seventeen that fails. Other libraries promise less, and are called.

use super::context::Shape;
use super::dispatch::Number;
use super::emitter::Emitter;
use super::integers::Ranged;
use crate::analysis::facts::Range;
use crate::ir::{Condition, FloatOp, Inst, IntOp, Operand, Orders, Repr};

/// Up to this constant exponent, an integer's power is worked out by multiplying.
const MOST_FACTORS: i64 = 8;
/// An error that still rounds away when it is this much larger is 0.029 units from a midpoint.
const SAFETY_FACTOR: f64 = 1.0625;
/// Between these squares nothing below overflows or underflows, and `pow` is at its most accurate.
const TAME_SQUARES: [f64; 2] = [1e-60, 1e60];
/// Splits a float into two halves whose products are exact.
const SPLITTER: f64 = ((1 << 27) + 1) as f64;

impl Emitter<'_, '_> {
    /// Emits a power, and ends the path.
    pub fn power(&mut self, base: Number, exponent: Number, inst: &Inst) {
        if let (Number::Int(base, base_range), Number::Int(exponent, range)) = (base, exponent) {
            return match self.integer_power((base, base_range), (exponent, range)) {
                Some(result) => self.finish(Shape::Int, result),
                None => self.unchanged(inst),
            };
        }
        let [base, exponent] = [base, exponent].map(|it| self.rounded_float(it));
        let result = match exponent.as_float().filter(|_| self.program.has_accurate_pow) {
            Some(2.0) => {
                let (square, error) = self.square(base);
                self.unless_doubtful([base, exponent], square, square, error)
            }
            Some(0.5) => {
                let root = self.float(FloatOp::Sqrt, &[base]);
                let (square, error) = self.square(root);
                let excess = self.float(FloatOp::Subtract, &[base, square]);
                let excess = self.float(FloatOp::Subtract, &[excess, error]);
                let slope = self.float(FloatOp::Add, &[root, root]);
                let error = self.float(FloatOp::Divide, &[excess, slope]);
                self.unless_doubtful([base, exponent], base, root, error)
            }
            _ => self.finite(FloatOp::Pow, &[base, exponent]),
        };
        self.finish(Shape::Float, result);
    }

    fn integer_power(&mut self, base: Ranged, exponent: Ranged) -> Option<Operand> {
        Some(match (base.0.as_int(), exponent.0.as_int()) {
            (_, Some(exponent @ 1..=MOST_FACTORS)) => {
                let multiply = |power: Ranged, _| {
                    (self.checked(IntOp::Multiply, power, base), power.1.times(base.1))
                };
                (1..exponent).fold(base, multiply).0
            }
            (Some(2), None) => {
                let (exponent, _) = self.guard_range(exponent, Range::new(0, 62));
                self.int(IntOp::ShiftLeft, &[1.into(), exponent])
            }
            (Some(-1), None) => {
                let (exponent, _) = self.guard_range(exponent, Range::NATURAL);
                let parity = self.int(IntOp::And, &[exponent, 1.into()]);
                let twice = self.int(IntOp::Add, &[parity, parity]);
                self.int(IntOp::Subtract, &[1.into(), twice])
            }
            _ => return None,
        })
    }

    /// The rounded square, and what the exact one is greater by (Dekker, 1971).
    fn square(&mut self, x: Operand) -> (Operand, Operand) {
        let mut apply = |op, left, right| self.float(op, &[left, right]);
        let scaled = apply(FloatOp::Multiply, x, SPLITTER.into());
        let rest = apply(FloatOp::Subtract, scaled, x);
        let high = apply(FloatOp::Subtract, scaled, rest);
        let low = apply(FloatOp::Subtract, x, high);
        let (square, coarse) =
            (apply(FloatOp::Multiply, x, x), apply(FloatOp::Multiply, high, high));
        // This term is rounded, but by far less than the safety factor allows for.
        let sum = apply(FloatOp::Add, x, high);
        let fine = apply(FloatOp::Multiply, sum, low);
        let difference = apply(FloatOp::Subtract, coarse, square);
        (square, apply(FloatOp::Add, difference, fine))
    }

    /// The rounded result if `pow` must agree with it, and otherwise that of `pow`.
    fn unless_doubtful(
        &mut self,
        args: [Operand; 2],
        square: Operand,
        rounded: Operand,
        error: Operand,
    ) -> Operand {
        let result = self.code.function.add_local(Repr::Float);
        let (doubtful, done) = (self.code.new_block(), self.code.new_block());
        self.code.function.blocks[doubtful].cold = true;
        let margin = self.float(FloatOp::Multiply, &[error, SAFETY_FACTOR.into()]);
        let nudged = self.float(FloatOp::Add, &[rounded, margin]);
        for (orders, operands) in [
            (Orders::AT_LEAST, [square, TAME_SQUARES[0].into()]),
            (Orders::AT_MOST, [square, TAME_SQUARES[1].into()]),
            (Orders::EQUAL, [nudged, rounded]),
        ] {
            self.code.leave_if(false, Condition::Float(orders), &operands, doubtful);
        }
        self.code.copy(result, rounded);
        self.code.jump(done);
        self.code.block = doubtful;
        let called = self.finite(FloatOp::Pow, &args);
        self.code.copy(result, called);
        self.code.fall_into(done);
        result.into()
    }
}
