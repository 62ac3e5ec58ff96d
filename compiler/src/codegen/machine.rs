//! Operations and conditions on machine numbers.

use cranelift_codegen::ir::condcodes::{CondCode, FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I32, I64};
use cranelift_codegen::ir::{self as clif, InstBuilder, MemFlagsData};

use super::function::Translator;
use crate::ir::ssa::Operand;
use crate::ir::{Condition, Conversion, FloatOp, IntOp, Orders, Repr};

impl Translator<'_> {
    pub fn int_op(&mut self, op: IntOp, left: Operand, right: Operand) -> clif::Value {
        let x = self.word(left);
        if let (IntOp::Multiply, Some(factor @ 2..)) = (op, right.as_int())
            && let Some(product) = self.shifted_product(x, factor as u64)
        {
            return product;
        }
        let y = self.word(right);
        let ins = self.builder.ins();
        match op {
            IntOp::Add => ins.iadd(x, y),
            IntOp::Subtract => ins.isub(x, y),
            IntOp::Multiply => ins.imul(x, y),
            IntOp::MultiplyHigh => ins.umulhi(x, y),
            IntOp::SignedMultiplyHigh => ins.smulhi(x, y),
            IntOp::Quotient => ins.udiv(x, y),
            IntOp::Remainder => ins.urem(x, y),
            IntOp::NarrowQuotient | IntOp::NarrowRemainder => self.divide_narrowly(op, [x, y]),
            IntOp::SignedQuotient => ins.sdiv(x, y),
            IntOp::SignedRemainder => ins.srem(x, y),
            IntOp::And => ins.band(x, y),
            IntOp::Or => ins.bor(x, y),
            IntOp::Xor => ins.bxor(x, y),
            IntOp::ShiftLeft => ins.ishl(x, y),
            IntOp::ShiftRight => ins.sshr(x, y),
            IntOp::UnsignedShiftRight => ins.ushr(x, y),
            IntOp::SignExtend => {
                let low = ins.ireduce(I32, x);
                self.builder.ins().sextend(I64, low)
            }
            IntOp::FloorQuotient | IntOp::FloorRemainder => {
                unreachable!("{op:?} has been expanded")
            }
        }
    }

    /// Multiplies by a power of two, or by a neighbour of one, sooner than a multiplier would.
    fn shifted_product(&mut self, x: clif::Value, factor: u64) -> Option<clif::Value> {
        let power = [factor, factor - 1, factor + 1].into_iter().find(|it| it.is_power_of_two())?;
        let shifted = self.builder.ins().ishl_imm_u(x, i64::from(power.ilog2()));
        Some(match factor.cmp(&power) {
            std::cmp::Ordering::Less => self.builder.ins().isub(shifted, x),
            std::cmp::Ordering::Equal => shifted,
            std::cmp::Ordering::Greater => self.builder.ins().iadd(x, shifted),
        })
    }

    fn divide_narrowly(&mut self, op: IntOp, words: [clif::Value; 2]) -> clif::Value {
        let [x, y] = words.map(|word| self.builder.ins().ireduce(I32, word));
        let ins = self.builder.ins();
        let result = if op == IntOp::NarrowQuotient { ins.udiv(x, y) } else { ins.urem(x, y) };
        self.builder.ins().uextend(I64, result)
    }

    pub fn checked_op(&mut self, op: IntOp, args: &[Operand]) -> [clif::Value; 2] {
        let (x, y) = (self.word(args[0]), self.word(args[1]));
        let (result, overflowed) = match op {
            IntOp::Add => self.builder.ins().sadd_overflow(x, y),
            IntOp::Subtract => self.builder.ins().ssub_overflow(x, y),
            IntOp::Multiply => self.builder.ins().smul_overflow(x, y),
            _ => unreachable!("{op:?} cannot overflow"),
        };
        [result, self.builder.ins().uextend(I64, overflowed)]
    }

    pub fn float_op(&mut self, op: FloatOp, args: &[Operand]) -> clif::Value {
        let args = self.words(args);
        if let FloatOp::Lesser | FloatOp::Greater = op {
            // Cranelift knows both of these forms as one instruction.
            let [low, high] =
                if op == FloatOp::Lesser { [0, 1] } else { [1, 0] }.map(|it| args[it]);
            let holds = self.builder.ins().fcmp(FloatCC::LessThan, low, high);
            return self.builder.ins().select(holds, args[0], args[1]);
        }
        let ins = self.builder.ins();
        match op {
            FloatOp::Add => ins.fadd(args[0], args[1]),
            FloatOp::Subtract => ins.fsub(args[0], args[1]),
            FloatOp::Multiply => ins.fmul(args[0], args[1]),
            FloatOp::Divide => ins.fdiv(args[0], args[1]),
            FloatOp::Abs => ins.fabs(args[0]),
            FloatOp::Sqrt => ins.sqrt(args[0]),
            FloatOp::Floor => ins.floor(args[0]),
            FloatOp::Ceil => ins.ceil(args[0]),
            FloatOp::Nearest => ins.nearest(args[0]),
            _ => unreachable!("{op:?} has been expanded"),
        }
    }

    pub fn convert(&mut self, conversion: Conversion, operand: Operand) -> clif::Value {
        let (word, ins) = (self.word(operand), self.builder.ins());
        match conversion {
            Conversion::IntToFloat => ins.fcvt_from_sint(F64, word),
            Conversion::FloatToInt => ins.fcvt_to_sint_sat(I64, word),
            Conversion::FloatToBits => ins.bitcast(I64, MemFlagsData::new(), word),
            Conversion::BitsToFloat => ins.bitcast(F64, MemFlagsData::new(), word),
            Conversion::LeadingZeros => ins.clz(word),
            Conversion::ReverseBytes => ins.bswap(word),
        }
    }

    /// 1 if the condition holds, and otherwise 0.
    pub fn truth(&mut self, condition: Condition, args: &[Operand]) -> clif::Value {
        let holds = self.condition(condition, args, true);
        self.builder.ins().uextend(I64, holds)
    }

    /// On x86-64 the result takes the register of the value that is chosen if the test fails. A value
    /// that a loop carries should be that one, so that it stays where it is.
    pub fn select(&mut self, condition: Condition, args: &[Operand]) -> clif::Value {
        let mut choices = self.words(&args[condition.arity()..]);
        let is_param = |word| self.builder.func.dfg.value_def(word).inst().is_none();
        let is_reversed = is_param(choices[0]) && !is_param(choices[1]);
        if is_reversed {
            choices.reverse();
        }
        let holds = self.condition(condition, args, !is_reversed);
        self.builder.ins().select(holds, choices[0], choices[1])
    }

    pub fn order(&mut self, repr: Repr, args: &[Operand]) -> clif::Value {
        let compare = if repr == Repr::Float { Condition::Float } else { Condition::Int };
        Orders::all().iter().fold(self.constant(0), |outcome, order| {
            let (holds, bit) =
                (self.condition(compare(order), args, true), self.constant(order.bits()));
            self.builder.ins().select(holds, bit, outcome)
        })
    }

    /// The narrower value that a word has been made from, which can be tested as it is.
    fn widened_from(&self, word: clif::Value) -> Option<clif::Value> {
        let dfg = &self.builder.func.dfg;
        let inst = dfg.value_def(word).inst()?;
        (dfg.insts[inst].opcode() == clif::Opcode::Uextend).then(|| dfg.inst_args(inst)[0])
    }

    /// Tests whether the condition has this truth.
    pub fn condition(
        &mut self,
        condition: Condition,
        args: &[Operand],
        truth: bool,
    ) -> clif::Value {
        let words = self.words(&args[..condition.arity()]);
        let (code, x, y) = match condition {
            Condition::Int(orders @ (Orders::EQUAL | Orders::UNEQUAL))
                if args[1].as_int() == Some(0)
                    && let Some(flag) = self.widened_from(words[0]) =>
            {
                let narrow = self.builder.func.dfg.value_type(flag);
                let zero = self.builder.ins().iconst(narrow, 0);
                (condition_codes(orders).0, flag, zero)
            }
            Condition::Int(orders) => (condition_codes(orders).0, words[0], words[1]),
            Condition::Below => (IntCC::UnsignedLessThan, words[0], words[1]),
            Condition::Float(orders) => {
                let code = condition_codes(orders).1;
                return self.builder.ins().fcmp(
                    if truth { code } else { code.complement() },
                    words[0],
                    words[1],
                );
            }
            Condition::Outcome(orders) => {
                let bits = self.builder.ins().band_imm_u(words[0], i64::from(orders.bits()));
                (IntCC::NotEqual, bits, self.constant(0))
            }
            Condition::Fits(_) | Condition::Is(_) => {
                unreachable!("{condition:?} has been expanded")
            }
        };
        self.builder.ins().icmp(if truth { code } else { code.complement() }, x, y)
    }
}

fn condition_codes(orders: Orders) -> (IntCC, FloatCC) {
    match orders {
        Orders::LESS => (IntCC::SignedLessThan, FloatCC::LessThan),
        Orders::EQUAL => (IntCC::Equal, FloatCC::Equal),
        Orders::GREATER => (IntCC::SignedGreaterThan, FloatCC::GreaterThan),
        Orders::AT_MOST => (IntCC::SignedLessThanOrEqual, FloatCC::LessThanOrEqual),
        Orders::AT_LEAST => (IntCC::SignedGreaterThanOrEqual, FloatCC::GreaterThanOrEqual),
        Orders::UNEQUAL => (IntCC::NotEqual, FloatCC::NotEqual),
        _ => unreachable!("no instruction tests for {orders:?}"),
    }
}
