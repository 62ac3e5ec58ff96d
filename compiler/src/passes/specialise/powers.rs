//! The powers that need no call.
//!
//! The language's power of floats is the C library's `pow`. glibc's may be off by 0.52 units in the
//! last place, so it is not always `x * x` or `sqrt(x)`. It must be, though, where the exact result
//! lies well away from the midpoint of two floats. Fast code tests for that (Ziv, 1991), and calls
//! `pow` for the one operand in seventeen that fails. Other libraries promise less, and are called.

use vertigo_runtime::abi::Routine;

use super::cases::Bail;
use super::held::Held;
use super::lowering::Lowering;
use crate::analysis::range::Range;
use crate::ir::ssa::Operand;
use crate::ir::{Condition, FloatOp, IntOp, Kinds, Orders, Reason};

/// Up to this constant exponent, an integer's power is worked out by multiplying.
const MOST_FACTORS: i64 = 8;
/// An error that still rounds away when it is this much larger is 0.029 units from a midpoint.
const SAFETY_FACTOR: f64 = 1.0625;
/// Between these squares nothing below overflows or underflows, and `pow` is at its most accurate.
const TAME_SQUARES: [f64; 2] = [1e-60, 1e60];
/// Splits a float into two halves whose products are exact.
const SPLITTER: f64 = ((1 << 27) + 1) as f64;

impl Lowering<'_> {
    pub fn power(&mut self, base: Held, exponent: Held) {
        if base.is_large() || exponent.is_large() {
            return self.go_slowly();
        } else if base.is(Kinds::INT) && exponent.is(Kinds::INT) {
            return match self.integer_power(base.word, exponent.word) {
                Some(result) => self.finish(Held::int(result)),
                None => self.go_slowly(),
            };
        }
        let floats @ [base, exponent] = [base, exponent].map(|it| self.rounded_float(it));
        match exponent.as_float().filter(|_| self.source.context.program.goals.has_accurate_pow) {
            Some(2.0) => {
                let (square, error) = self.square(base);
                self.finish_unless_doubtful(square, square, error);
            }
            Some(0.5) => {
                let root = self.code.float(FloatOp::Sqrt, &[base]);
                let (square, error) = self.square(root);
                let excess = self.code.float(FloatOp::Subtract, &[base, square]);
                let excess = self.code.float(FloatOp::Subtract, &[excess, error]);
                let slope = self.code.float(FloatOp::Add, &[root, root]);
                let error = self.code.float(FloatOp::Divide, &[excess, slope]);
                self.finish_unless_doubtful(base, root, error);
            }
            _ => {}
        }
        self.finish_with_library(Routine::Power, &floats);
    }

    fn integer_power(&mut self, base: Operand, exponent: Operand) -> Option<Operand> {
        Some(match (base.as_int(), exponent.as_int()) {
            (_, Some(exponent @ 1..=MOST_FACTORS)) => (1..exponent).fold(base, |power, _| {
                self.checked(IntOp::Multiply, [power, base], Bail::Overflow)
            }),
            (Some(2), None) => {
                self.confine(exponent, Range::new(0, 62), Bail::Slow, Reason::Overflow);
                self.code.int(IntOp::ShiftLeft, &[1.into(), exponent])
            }
            (Some(-1), None) => {
                self.confine(exponent, Range::NATURAL, Bail::Slow, Reason::Kind);
                let parity = self.code.int(IntOp::And, &[exponent, 1.into()]);
                let twice = self.code.int(IntOp::Add, &[parity, parity]);
                self.code.int(IntOp::Subtract, &[1.into(), twice])
            }
            _ => return None,
        })
    }

    /// The rounded square, and what the exact one is greater by (Dekker, 1971).
    fn square(&mut self, x: Operand) -> (Operand, Operand) {
        let mut apply = |op, left, right| self.code.float(op, &[left, right]);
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

    /// Ends a case with the rounded result if `pow` must agree with it, and goes on if it need not.
    fn finish_unless_doubtful(&mut self, square: Operand, rounded: Operand, error: Operand) {
        let doubtful = self.code.new_cold_block();
        let margin = self.code.float(FloatOp::Multiply, &[error, SAFETY_FACTOR.into()]);
        let nudged = self.code.float(FloatOp::Add, &[rounded, margin]);
        for (orders, operands) in [
            (Orders::AT_LEAST, [square, TAME_SQUARES[0].into()]),
            (Orders::AT_MOST, [square, TAME_SQUARES[1].into()]),
            (Orders::EQUAL, [nudged, rounded]),
        ] {
            self.guard(Condition::Float(orders), &operands, Bail::To(doubtful), Reason::Finite);
        }
        self.finish(Held::float(rounded));
        self.code.block = doubtful;
    }
}
