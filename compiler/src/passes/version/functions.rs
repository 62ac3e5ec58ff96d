//! Mathematical functions on unboxed numbers.

use vertigo_runtime::abi::Routine;

use super::context::Shape;
use super::dispatch::Number;
use super::emitter::Emitter;
use crate::analysis::facts::Range;
use crate::ir::{Condition, FloatOp, Inst, IntOp, Op, Operand, Orders};

/// The function of floats that gives the routine's result whenever its own is finite.
pub fn float_function(routine: Routine) -> Option<FloatOp> {
    Some(match routine {
        Routine::Sqrt => FloatOp::Sqrt,
        Routine::Sin => FloatOp::Sin,
        Routine::Cos => FloatOp::Cos,
        Routine::Tan => FloatOp::Tan,
        Routine::Asin => FloatOp::Asin,
        Routine::Acos => FloatOp::Acos,
        Routine::Atan => FloatOp::Atan,
        Routine::Atan2 => FloatOp::Atan2,
        Routine::Log => FloatOp::Log,
        Routine::Log10 => FloatOp::Log10,
        Routine::Exp => FloatOp::Exp,
        Routine::Power => FloatOp::Pow,
        _ => return None,
    })
}

impl Emitter<'_, '_> {
    /// Emits a routine's fast form, and ends the path.
    pub fn function(&mut self, routine: Routine, numbers: &[Number], inst: &Inst) {
        let rounding = match routine {
            Routine::Floor => Some(FloatOp::Floor),
            Routine::Ceil => Some(FloatOp::Ceil),
            Routine::Round => Some(FloatOp::Nearest),
            _ => None,
        };
        let (shape, result) = match (routine, numbers) {
            (Routine::Index, &[Number::Int(int, range)]) => {
                (Shape::Int, self.guard_range((int, range), Range::NATURAL).0)
            }
            (Routine::Abs, &[Number::Int(int, range)]) => (Shape::Int, self.abs(int, range)),
            (Routine::Abs, &[Number::Whole(whole)]) => (Shape::Whole, whole),
            (Routine::Abs, &[Number::Float(float)]) => {
                (Shape::Float, self.float(FloatOp::Abs, &[float]))
            }
            (Routine::Power, &[base, exponent]) => return self.power(base, exponent, inst),
            _ => match (rounding, float_function(routine), numbers[0]) {
                (Some(_), _, Number::Int(int, _) | Number::Whole(int)) => (Shape::Int, int),
                (Some(op), _, Number::Float(float)) => (Shape::Int, self.round(op, float)),
                (None, Some(op), _) => {
                    let args: Vec<_> = numbers.iter().map(|&it| self.rounded_float(it)).collect();
                    (Shape::Float, self.finite(op, &args))
                }
                (None, None, _) => return self.unchanged(inst),
            },
        };
        self.finish(shape, result);
    }

    fn abs(&mut self, int: Operand, range: Range) -> Operand {
        if range.low >= 0 {
            return int;
        }
        self.guard_range((int, range), Range::new(-i64::MAX, i64::MAX));
        let negative = self.int(IntOp::ShiftRight, &[int, 63.into()]);
        let sign = self.int(IntOp::Or, &[negative, 1.into()]);
        self.int(IntOp::Multiply, &[int, sign])
    }

    fn round(&mut self, op: FloatOp, float: Operand) -> Operand {
        let whole = self.float(op, &[float]);
        self.guard_magnitude(whole, -(i64::MIN as f64));
        self.int(Op::FloatToInt, &[whole])
    }

    /// Every error of these functions shows as an infinity or NaN, which general code looks into.
    pub fn finite(&mut self, op: FloatOp, args: &[Operand]) -> Operand {
        if op == FloatOp::Sqrt {
            self.guard(Condition::Float(Orders::AT_LEAST), &[args[0], 0.0.into()]);
            return self.float(op, args);
        }
        let result = self.float(op, args);
        self.guard_magnitude(result, f64::INFINITY);
        result
    }

    fn guard_magnitude(&mut self, float: Operand, limit: f64) {
        let magnitude = self.float(FloatOp::Abs, &[float]);
        self.guard(Condition::Float(Orders::LESS), &[magnitude, limit.into()]);
    }
}
