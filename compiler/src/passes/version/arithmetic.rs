//! Arithmetic and comparison on unboxed numbers, with the results of the runtime's.

use vertigo_runtime::abi::Routine;

use super::context::{Shape, WHOLE_LIMIT};
use super::dispatch::{Number, WHOLE};
use super::emitter::{Emitter, Path};
use super::steps::Test;
use crate::analysis::facts::{Range, decide_order};
use crate::ir::{Condition, FloatOp, Inst, IntOp, Op, Operand, Orders, Repr};

/// The integers that are exact as floats.
const EXACT: Range = Range::new(-WHOLE_LIMIT, WHOLE_LIMIT);

/// Two numbers in a form in which the machine can compare them.
pub enum Comparison {
    Ints([(Operand, Range); 2]),
    Floats([Operand; 2]),
}

impl Comparison {
    pub fn test(&self, orders: Orders) -> Test {
        match *self {
            Self::Ints([(left, left_range), (right, right_range)]) => {
                let open = Test::Open(Condition::Int(orders), [left, right].into());
                decide_order(orders, left_range, right_range).map_or(open, Test::Settled)
            }
            Self::Floats(args) => Test::Open(Condition::Float(orders), args.into()),
        }
    }
}

impl Number {
    pub fn as_integer(self) -> Option<(Operand, Range)> {
        match self {
            Self::Int(int, range) => Some((int, range)),
            Self::Whole(whole) => Some((whole, WHOLE)),
            Self::Float(_) => None,
        }
    }
}

impl Emitter<'_, '_> {
    /// Emits a routine's fast form, and ends the path.
    pub fn numeric(&mut self, routine: Routine, numbers: &[Number], inst: &Inst) {
        if self.idiom(inst, numbers) {
            return;
        }
        let (left, right) = (
            numbers[0],
            numbers.get(1).copied().unwrap_or(Number::Int(0.into(), Range::exactly(0))),
        );
        match routine {
            Routine::Add
            | Routine::Subtract
            | Routine::Multiply
            | Routine::Modulo
            | Routine::Divide => {
                self.binary(routine, left, right, self.guesses.divides_exactly(inst.args[1]));
            }
            Routine::Compare | Routine::CompareLoosely => {
                let comparison = self.comparison(left, right);
                let outcome = Orders::all().iter().fold(0.into(), |outcome, order| {
                    let holds = self.truth(comparison.test(order));
                    let bit = self.int(IntOp::Multiply, &[holds, i64::from(order.bits()).into()]);
                    self.int(IntOp::Or, &[outcome, bit])
                });
                self.finish(Shape::Int, outcome);
            }
            Routine::Equal | Routine::Truth => {
                let test = self.comparison(left, right).test(Orders::EQUAL);
                let mut truth = self.truth(test);
                if routine == Routine::Truth {
                    truth = self.int(Op::Test(Condition::Int(Orders::EQUAL)), &[truth, 0.into()]);
                }
                self.finish(Shape::Int, truth);
            }
            _ => self.function(routine, numbers, inst),
        }
    }

    pub fn comparison(&mut self, left: Number, right: Number) -> Comparison {
        match left.as_integer().zip(right.as_integer()) {
            Some(integers) => Comparison::Ints(integers.into()),
            None => Comparison::Floats([left, right].map(|number| self.exact_float(number))),
        }
    }

    fn binary(&mut self, routine: Routine, left: Number, right: Number, likely_exact: bool) {
        let integers = left.as_integer().zip(right.as_integer());
        let both_ints = matches!((left, right), (Number::Int(..), Number::Int(..)));
        let mut in_floats = Vec::new();
        match integers {
            Some((left, right)) if both_ints && routine != Routine::Divide => {
                let result = match IntOp::like(routine) {
                    Some(op) => self.checked(op, left, right),
                    None => self.floor_remainder(left, right),
                };
                return self.finish(Shape::Int, result);
            }
            Some((left, right)) if routine != Routine::Divide || likely_exact => {
                let result = self.whole(routine, left, right, &mut in_floats);
                self.finish(Shape::Whole, result);
            }
            _ => in_floats.push(self.path()),
        }
        let Some(path) = self.merge(in_floats) else { return };
        self.follow(path);
        // Dividing two integers rounds only once.
        let args = [left, right]
            .map(|it| if both_ints { self.exact_float(it) } else { self.rounded_float(it) });
        let result = match routine {
            Routine::Add => self.float(FloatOp::Add, &args),
            Routine::Subtract => self.float(FloatOp::Subtract, &args),
            Routine::Multiply => self.float(FloatOp::Multiply, &args),
            Routine::Divide => self.float_quotient(args[0], args[1]),
            _ => self.float_remainder(args[0], args[1], right),
        };
        self.finish(Shape::Float, result);
    }

    /// Joins paths that have the same context.
    pub fn merge(&mut self, mut paths: Vec<Path>) -> Option<Path> {
        let mut merged = paths.pop()?;
        if !paths.is_empty() {
            let block = self.code.new_block();
            for path in paths.iter().chain([&merged]) {
                self.code.block = path.block;
                self.code.jump(block);
            }
            merged.block = block;
        }
        Some(merged)
    }

    /// Works out a float result in integers. The paths on which that would not be exact, or could
    /// lose the sign of a zero, go to `inexact`.
    fn whole(
        &mut self,
        routine: Routine,
        left: (Operand, Range),
        right: (Operand, Range),
        inexact: &mut Vec<Path>,
    ) -> Operand {
        let result = match routine {
            // With one operand whole, only an exact other operand gives a whole result.
            Routine::Add => self.int(IntOp::Add, &[left.0, right.0]),
            Routine::Subtract => {
                let (left, _) = self.confine(left, WHOLE, inexact);
                self.int(IntOp::Subtract, &[left, right.0])
            }
            Routine::Multiply => {
                let [left, right] = [left, right].map(|it| self.confine(it, WHOLE, inexact));
                self.product(left, right, inexact)
            }
            _ => {
                let dividend = self.confine(left, WHOLE, inexact);
                let divisor = self.confine(right, WHOLE.intersection(Range::POSITIVE), inexact);
                if routine == Routine::Modulo {
                    return self.remainder(dividend, divisor.0);
                }
                let (quotient, remainder) = self.divide_naturals(dividend, divisor.0);
                inexact.push(self.fork(Condition::Int(Orders::EQUAL), &[remainder, 0.into()]));
                return quotient;
            }
        };
        self.confine((result, Range::ALL), WHOLE, inexact).0
    }

    /// The nearest float.
    pub fn rounded_float(&mut self, number: Number) -> Operand {
        match number {
            Number::Float(float) => float,
            Number::Int(int, _) | Number::Whole(int) => match int.as_int() {
                Some(constant) => (constant as f64).into(),
                None => self.float(Op::IntToFloat, &[int]),
            },
        }
    }

    fn exact_float(&mut self, number: Number) -> Operand {
        if let Number::Int(int, range) = number {
            self.guard_range((int, range), EXACT);
        }
        self.rounded_float(number)
    }

    fn guard_nonzero(&mut self, float: Operand) {
        if float.as_float().is_none_or(|constant| constant == 0.0) {
            self.guard(Condition::Float(Orders::UNEQUAL), &[float, 0.0.into()]);
        }
    }

    fn float_quotient(&mut self, dividend: Operand, divisor: Operand) -> Operand {
        // Only a power of two has no fraction bits, and its reciprocal is exact.
        let has_exact_reciprocal =
            |it: &f64| it.is_normal() && it.recip().is_normal() && it.to_bits() << 12 == 0;
        if let Some(constant) = divisor.as_float().filter(has_exact_reciprocal) {
            return self.float(FloatOp::Multiply, &[dividend, constant.recip().into()]);
        }
        self.guard_nonzero(divisor);
        self.float(FloatOp::Divide, &[dividend, divisor])
    }

    /// For a whole divisor, and operands below 2^52, `dividend - floor(quotient) * divisor` rounds
    /// only as the true remainder does. If the quotient was rounded up to a whole, it is negative.
    fn float_remainder(
        &mut self,
        dividend: Operand,
        divisor: Operand,
        original: Number,
    ) -> Operand {
        let limit = (WHOLE_LIMIT / 2) as f64;
        let suits = |it: f64| it.fract() == 0.0 && (1.0..=limit).contains(&it);
        let (result, slow, done) = (
            self.code.function.add_local(Repr::Float),
            self.code.new_block(),
            self.code.new_block(),
        );
        self.guard_nonzero(divisor);
        if divisor.as_float().is_none_or(suits) {
            let mut tests =
                vec![(Orders::LESS, self.float(FloatOp::Abs, &[dividend]), limit.into())];
            if divisor.as_float().is_none() {
                tests.extend([
                    (Orders::AT_LEAST, divisor, 1.0.into()),
                    (Orders::AT_MOST, divisor, limit.into()),
                ]);
                if matches!(original, Number::Float(_)) {
                    tests.push((Orders::AT_MOST, divisor, self.float(FloatOp::Floor, &[divisor])));
                }
            }
            let quotient = match divisor.as_float() {
                Some(_) => self.float_quotient(dividend, divisor),
                None => self.float(FloatOp::Divide, &[dividend, divisor]),
            };
            let whole = self.float(FloatOp::Floor, &[quotient]);
            let multiple = self.float(FloatOp::Multiply, &[whole, divisor]);
            self.code.emit(FloatOp::Subtract, &[dividend, multiple], &[result]);
            tests.push((Orders::AT_LEAST, result.into(), 0.0.into()));
            for (orders, left, right) in tests {
                self.code.leave_if(false, Condition::Float(orders), &[left, right], slow);
            }
            self.code.jump(done);
            self.code.function.blocks[slow].cold = true;
        } else {
            self.code.jump(slow);
        }
        self.code.block = slow;
        self.code.emit(FloatOp::Modulo, &[dividend, divisor], &[result]);
        self.code.fall_into(done);
        result.into()
    }
}
