//! Rewrites of one instruction or branch, by what its operands are and how they were computed.
//! Where those definitions stand does not matter.

use cranelift_entity::SecondaryMap;
use vertigo_runtime::abi::Routine;
use vertigo_runtime::arithmetic::Operator;

use crate::ir::routines::{self, Class};
use crate::ir::ssa::{Exit, Inst, Operand, Operands, Value};
use crate::ir::{
    Condition, Const, Constants, Conversion, FloatOp, IntOp, Kinds, Op, Orders, Repr, Transfer,
    Width,
};

/// The greatest exponent that is worked out, so that no huge integer is ever built.
const GREATEST_EXPONENT: i64 = 64;
/// The most bytes of a string that is made from two literals.
const LONGEST_TEXT: usize = 256;

/// An operation and its operands.
type Rewrite = Option<(Op, Operands)>;

pub struct Peephole<'a> {
    constants: Option<&'a mut Constants>,
    /// The operation that gave each value, with its first and last operands.
    definitions: SecondaryMap<Value, Option<(Op, [Operand; 2])>>,
}

fn to(op: impl Into<Op>, args: &[Operand]) -> Rewrite {
    Some((op.into(), args.into()))
}

fn just(operand: impl Into<Operand>) -> Rewrite {
    to(Op::Copy, &[operand.into()])
}

impl<'a> Peephole<'a> {
    pub fn new(constants: Option<&'a mut Constants>) -> Self {
        Self { constants, definitions: SecondaryMap::new() }
    }

    pub fn record(&mut self, inst: &Inst) {
        if let (&[result], &[first, .., last] | &[first @ last]) =
            (&inst.results[..], &inst.args[..])
        {
            self.definitions[result] = Some((inst.op, [first, last]));
        }
    }

    fn definition(&self, operand: Operand) -> Option<(Op, [Operand; 2])> {
        self.definitions[operand.var()?]
    }

    pub fn instruction(&mut self, inst: &mut Inst) {
        while let Some(simpler) = self.rewrite(inst.op, &inst.args) {
            (inst.op, inst.args) = simpler;
        }
    }

    pub fn exit(&self, exit: &mut Exit) {
        while let Some(old) = exit.condition()
            && let Some((condition, args, truth)) = self.condition(old, &exit.args)
        {
            (exit.transfer, exit.args) = (Transfer::Branch(condition), args);
            if !truth {
                exit.targets.reverse();
            }
        }
    }

    fn rewrite(&mut self, op: Op, args: &[Operand]) -> Rewrite {
        match op {
            Op::Runtime(routine) => {
                self.on_codes(routine, args).or_else(|| self.routine(routine, args))
            }
            Op::Int(int) | Op::Exact(int) => self.integer(op, int, args[0], args[1]),
            Op::Checked(int) if int.commutes() && comes_first(args[1], args[0]) => {
                to(op, &[args[1], args[0]])
            }
            Op::Float(float) => self.float(float, args[0], args[args.len() - 1]),
            Op::Convert(conversion) => self.conversion(conversion, args[0]),
            Op::Test(condition) => match self.condition(condition, args)? {
                (condition, args, true) => Some((Op::Test(condition), args)),
                (Condition::Int(orders), args, false) => {
                    Some((Op::Test(Condition::Int(!orders)), args))
                }
                _ => None,
            },
            Op::Select(condition) => {
                let (tested, choices) = args.split_at(condition.arity());
                if choices[0] == choices[1] {
                    return just(choices[0]);
                }
                let (condition, mut args, truth) = self.condition(condition, tested)?;
                args.extend([!truth, truth].map(|it| choices[usize::from(it)]));
                Some((Op::Select(condition), args))
            }
            Op::Store(Width::Word, memory) => match self.definition(args[3])? {
                (Op::Convert(Conversion::FloatToBits), [float, _]) => {
                    to(Op::Store(Width::Float, memory), &[args[0], args[1], args[2], float])
                }
                _ => None,
            },
            _ => None,
        }
    }

    /// A simpler condition, and the truth that it has when the given one holds.
    fn condition(&self, old: Condition, args: &[Operand]) -> Option<(Condition, Operands, bool)> {
        match (old, self.definition(args[0])) {
            (Condition::Int(orders), _)
                if args[0].as_int().is_some() && args[1].var().is_some() =>
            {
                Some((Condition::Int(orders.mirrored()), [args[1], args[0]][..].into(), true))
            }
            (Condition::Fits(op), _) if op.commutes() && comes_first(args[1], args[0]) => {
                Some((old, [args[1], args[0]][..].into(), true))
            }
            (Condition::Outcome(orders), Some((Op::Order(repr), compared))) => {
                let new = if repr == Repr::Int {
                    Condition::Int(orders)
                } else {
                    Condition::Float(orders)
                };
                (repr == Repr::Int || orders != Orders::UNEQUAL)
                    .then(|| (new, compared[..].into(), true))
            }
            // An item is within a stack whichever end it is counted from.
            (Condition::Below, Some((Op::Int(IntOp::Subtract), [last, position])))
                if self.distance(args[1], last) == Some(1) =>
            {
                Some((old, [position, args[1]][..].into(), true))
            }
            (Condition::Int(_), Some((Op::Test(inner), tested))) => {
                let against = Const::Int(args[1].as_int()?);
                let [if_not, if_so] = [0, 1].map(|it| old.apply(Const::Int(it), against));
                (if_not != if_so).then_some((inner, tested[..inner.arity()].into(), if_so?))
            }
            _ => None,
        }
    }

    /// `op` is `int` as either `Op::Int` or `Op::Exact`.
    fn integer(&self, op: Op, int: IntOp, left: Operand, right: Operand) -> Rewrite {
        use IntOp::{Add, And, FloorQuotient, FloorRemainder, Multiply, Or, Subtract, Xor};
        let like = |new| if op == Op::Exact(int) { Op::Exact(new) } else { Op::Int(new) };
        match (int, left.as_int(), right.as_int()) {
            (_, Some(x), Some(y)) => just(int.apply(x, y)?),
            _ if int.commutes() && comes_first(right, left) => to(op, &[right, left]),
            (Add | Subtract | Or | Xor | IntOp::ShiftLeft | IntOp::ShiftRight, _, Some(0))
            | (IntOp::UnsignedShiftRight, _, Some(0))
            | (Multiply | FloorQuotient, _, Some(1))
            | (And, _, Some(-1)) => just(left),
            (Multiply | And | IntOp::MultiplyHigh, _, Some(0)) => just(0),
            (And | Or, ..) if left == right => just(left),
            (Subtract | Xor, ..) if left == right => just(0),
            (Subtract, _, Some(term)) => to(like(Add), &[left, term.checked_neg()?.into()]),
            (Add, _, Some(term)) => {
                let (inner @ (Op::Int(Add) | Op::Exact(Add)), [base, first]) =
                    self.definition(left)?
                else {
                    return None;
                };
                let sum = first.as_int()?.checked_add(term)?;
                to(if inner == op { op } else { Op::Int(Add) }, &[base, sum.into()])
            }
            (Subtract, ..) if let Some(remainder) = self.remainder(left, right) => Some(remainder),
            (Subtract, ..) => {
                let (Op::Int(Subtract) | Op::Exact(Subtract), [whole, part]) =
                    self.definition(right)?
                else {
                    return None;
                };
                to(Add, &[part, self.distance(left, whole)?.into()])
            }
            // Taking the remainder off first leaves none, and the same quotient.
            (FloorQuotient | FloorRemainder, ..) => {
                let (Op::Exact(Subtract), [whole, rest]) = self.definition(left)? else {
                    return None;
                };
                if self.definition(rest)? != (Op::Int(FloorRemainder), [whole, right]) {
                    return None;
                }
                if int == FloorQuotient { to(op, &[whole, right]) } else { just(0) }
            }
            _ => None,
        }
    }

    /// `whole - part` as a remainder, if `part` is `whole / c * c`. That has a much smaller range.
    fn remainder(&self, whole: Operand, part: Operand) -> Rewrite {
        let (Op::Int(IntOp::Multiply) | Op::Exact(IntOp::Multiply), [quotient, divisor]) =
            self.definition(part)?
        else {
            return None;
        };
        let (division, operands) = self.definition(quotient)?;
        let remainder = match division {
            _ if operands != [whole, divisor] || divisor.as_int()? <= 0 => return None,
            Op::Int(IntOp::SignedQuotient) => IntOp::SignedRemainder,
            Op::Int(IntOp::FloorQuotient) => IntOp::FloorRemainder,
            _ => return None,
        };
        to(remainder, &[whole, divisor])
    }

    /// `left - right`, if that is a constant.
    fn distance(&self, left: Operand, right: Operand) -> Option<i64> {
        let [left, right] =
            [left, right].map(|operand| match (operand.as_int(), self.definition(operand)) {
                (Some(constant), _) => (None, constant),
                (
                    _,
                    Some((
                        Op::Int(IntOp::Add) | Op::Exact(IntOp::Add),
                        [base, Operand::Const(Const::Int(term))],
                    )),
                ) => (Some(base), term),
                _ => (Some(operand), 0),
            });
        (left.0 == right.0).then(|| left.1.wrapping_sub(right.1))
    }

    fn float(&self, op: FloatOp, left: Operand, right: Operand) -> Rewrite {
        let is = |operand: Operand, float: f64| operand == float.into();
        match (op, left.as_float(), right.as_float()) {
            (_, Some(x), Some(y)) => just(op.apply(x, y)?),
            (FloatOp::Add | FloatOp::Multiply, Some(_), None) => to(op, &[right, left]),
            (FloatOp::Add, ..) if is(right, 0.0) && !self.may_be_negative_zero(left, 3) => {
                just(left)
            }
            (FloatOp::Subtract, ..) if is(right, 0.0) => just(left),
            (FloatOp::Multiply, ..) if is(right, 1.0) => just(left),
            (FloatOp::Multiply, ..) if is(right, 2.0) => to(FloatOp::Add, &[left, left]),
            // Only a power of two has no fraction bits, and its reciprocal is exact.
            (FloatOp::Divide, _, Some(divisor))
                if divisor.is_normal()
                    && divisor.recip().is_normal()
                    && divisor.to_bits() << 12 == 0 =>
            {
                to(FloatOp::Multiply, &[left, divisor.recip().into()])
            }
            _ => None,
        }
    }

    /// Adding zero, which is how a program copies a number, changes that one float.
    fn may_be_negative_zero(&self, float: Operand, depth: u32) -> bool {
        let may = |operand| depth == 0 || self.may_be_negative_zero(operand, depth - 1);
        match self.definition(float) {
            Some((Op::Float(FloatOp::Add), [left, right])) => may(left) && may(right),
            Some((Op::Float(FloatOp::Subtract | FloatOp::Sqrt), [left, _])) => may(left),
            Some((Op::Float(FloatOp::Multiply), [left, right])) => left != right,
            Some((Op::Float(FloatOp::Abs) | Op::Convert(Conversion::IntToFloat), _)) => false,
            _ => float.as_float().is_none_or(|it| it.to_bits() == (-0.0f64).to_bits()),
        }
    }

    fn conversion(&self, conversion: Conversion, operand: Operand) -> Rewrite {
        use Conversion::{BitsToFloat, FloatToBits};
        if let Operand::Const(constant) = operand {
            return just(conversion.apply(constant)?);
        }
        match (conversion, self.definition(operand)?) {
            (BitsToFloat, (Op::Convert(FloatToBits), [original, _]))
            | (FloatToBits, (Op::Convert(BitsToFloat), [original, _])) => just(original),
            _ => None,
        }
    }

    /// The code of a string that is known to be one character.
    fn code(&self, string: Operand) -> Option<Operand> {
        if let Operand::Const(Const::Text(text)) = string {
            let only: char = self.constants.as_ref()?.text(text).parse().ok()?;
            return Some(i64::from(u32::from(only)).into());
        }
        let (op, [code, _]) = self.definition(string)?;
        (op == Routine::Character.into()).then_some(code)
    }

    /// Works on the codes of single characters, whose strings may then not be needed.
    fn on_codes(&self, routine: Routine, args: &[Operand]) -> Rewrite {
        let codes = [self.code(*args.first()?)?, self.code(*args.last()?)?];
        match routines::row(routine).class {
            Class::Code => just(codes[0]),
            Class::Length => just(1),
            Class::Compare => to(Op::Order(Repr::Int), &codes),
            Class::Equal => to(Op::Test(Condition::Int(Orders::EQUAL)), &codes),
            _ => None,
        }
    }

    fn routine(&mut self, routine: Routine, args: &[Operand]) -> Rewrite {
        let constant = |index: usize| match args.get(index) {
            Some(&Operand::Const(constant)) => Some(constant),
            _ => None,
        };
        let is_none = Op::Test(Condition::Is(Kinds::NONE));
        match (routine, constant(0), constant(1)) {
            (Routine::Equal, _, Some(Const::None)) => to(is_none, &args[..1]),
            (Routine::Equal, Some(Const::None), _) => to(is_none, &args[1..]),
            (Routine::Length, Some(Const::Text(text)), _) => {
                just(self.constants.as_ref()?.text(text).chars().count() as i64)
            }
            (Routine::Concat, Some(Const::Text(left)), Some(Const::Text(right))) => {
                let constants = self.constants.as_mut()?;
                let parts = [left, right].map(|it| constants.text(it));
                let joined =
                    (parts[0].len() + parts[1].len() <= LONGEST_TEXT).then(|| parts.concat());
                just(constants.add_text(joined?))
            }
            (_, Some(left), Some(right)) => just(evaluate(routine, left, right)?),
            _ => None,
        }
    }
}

/// The order in which to write operands that may be exchanged: values by age, and then constants.
fn comes_first(one: Operand, other: Operand) -> bool {
    one.var().is_some_and(|one| other.var().is_none_or(|other| one < other))
}

/// The result of arithmetic on constants, unless it fails or is no machine number.
fn evaluate(routine: Routine, left: Const, right: Const) -> Option<Const> {
    use vertigo_runtime::Value;
    let operator = Operator::ALL.into_iter().find(|&it| Routine::from(it) == routine)?;
    // A power of floats depends on the C library of the machine that runs the program.
    let is_plain = matches!((left, right), (Const::Int(_), Const::Int(0..=GREATEST_EXPONENT)));
    if operator == Operator::Power && !is_plain {
        return None;
    }
    let number = |constant| match constant {
        Const::Int(int) => Some(Value::Int(int)),
        Const::Float(bits) => Some(Value::Float(f64::from_bits(bits))),
        _ => None,
    };
    match operator.apply(number(left)?, &number(right)?) {
        Ok(Value::Int(int)) => Some(Const::Int(int)),
        Ok(Value::Float(float)) => Some(Const::Float(float.to_bits())),
        _ => None,
    }
}
