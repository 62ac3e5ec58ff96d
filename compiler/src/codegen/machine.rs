//! Operations and conditions on machine numbers.

use cranelift_codegen::ir::condcodes::{CondCode, FloatCC, IntCC};
use cranelift_codegen::ir::types::{F64, I32, I64};
use cranelift_codegen::ir::{self as clif, InstBuilder};
use vertigo_runtime::abi::Routine;
use vertigo_runtime::layout;

use super::function::Translator;
use super::symbols::Symbol;
use super::values::{Datum, Memory};
use crate::ir::{Condition, FloatOp, IntOp, Kinds, Op, Operand, Orders, Width};

/// An integer comparison that has not been emitted yet.
type Comparison = (IntCC, clif::Value, clif::Value);

impl Translator<'_> {
    pub fn int_op(&mut self, op: IntOp, args: &[Operand]) -> clif::Value {
        let (x, y) = (self.int(args[0]), self.int(args[1]));
        let may_narrow = self.is_hot && self.unit.backend.is_x86_64() && args[1].as_int().is_none();
        match op {
            IntOp::Quotient | IntOp::SignedQuotient if may_narrow => {
                self.divide_narrowly(op, IntOp::Quotient, [x, y])
            }
            IntOp::Remainder | IntOp::SignedRemainder if may_narrow => {
                self.divide_narrowly(op, IntOp::Remainder, [x, y])
            }
            _ => self.plain_int_op(op, [x, y]),
        }
    }

    /// Older Intel processors divide three times as fast in 32 bits, where most operands fit.
    fn divide_narrowly(
        &mut self,
        op: IntOp,
        unsigned: IntOp,
        args: [clif::Value; 2],
    ) -> clif::Value {
        let both = self.builder.ins().bor(args[0], args[1]);
        let high_bits = self.builder.ins().ushr_imm_u(both, 32);
        let ((wide, narrow), done) = (self.fork(high_bits, true), self.builder.create_block());
        self.builder.seal_block(narrow);

        self.builder.switch_to_block(wide);
        let result = self.plain_int_op(op, args);
        self.builder.ins().jump(done, &[result.into()]);

        self.builder.switch_to_block(narrow);
        let halves = args.map(|arg| self.builder.ins().ireduce(I32, arg));
        let result = self.plain_int_op(unsigned, halves);
        let result = self.builder.ins().uextend(I64, result);
        self.builder.ins().jump(done, &[result.into()]);

        let result = self.builder.append_block_param(done, I64);
        self.builder.seal_block(done);
        self.builder.switch_to_block(done);
        result
    }

    fn plain_int_op(&mut self, op: IntOp, [x, y]: [clif::Value; 2]) -> clif::Value {
        let ins = self.builder.ins();
        match op {
            IntOp::Add => ins.iadd(x, y),
            IntOp::Subtract => ins.isub(x, y),
            IntOp::Multiply => ins.imul(x, y),
            IntOp::MultiplyHigh => ins.umulhi(x, y),
            IntOp::Quotient => ins.udiv(x, y),
            IntOp::Remainder => ins.urem(x, y),
            IntOp::SignedQuotient => ins.sdiv(x, y),
            IntOp::SignedRemainder => ins.srem(x, y),
            IntOp::And => ins.band(x, y),
            IntOp::Or => ins.bor(x, y),
            IntOp::ShiftLeft => ins.ishl(x, y),
            IntOp::ShiftRight => ins.sshr(x, y),
        }
    }

    pub fn load_int(&mut self, width: Width, args: &[Operand]) -> clif::Value {
        let (address, flags) = (self.int_op(IntOp::Add, args), self.flags(Memory::Heap));
        match width {
            Width::Half => self.builder.ins().uload32(flags, address, 0),
            Width::Word => self.builder.ins().load(I64, flags, address, 0),
        }
    }

    pub fn checked_op(&mut self, op: IntOp, args: &[Operand]) -> [clif::Value; 2] {
        let (x, y) = (self.int(args[0]), self.int(args[1]));
        let (result, overflowed) = match op {
            IntOp::Add => self.builder.ins().sadd_overflow(x, y),
            IntOp::Subtract => self.builder.ins().ssub_overflow(x, y),
            IntOp::Multiply => self.builder.ins().smul_overflow(x, y),
            _ => unreachable!("{op:?} cannot overflow"),
        };
        [result, self.builder.ins().uextend(I64, overflowed)]
    }

    pub fn float_op(&mut self, op: FloatOp, args: &[Operand]) -> clif::Value {
        let args: Vec<_> = args.iter().map(|&arg| self.float(arg)).collect();
        if op == FloatOp::Pow && !self.is_hot {
            return self.rare_float(Routine::FloatPower, &args);
        }
        if let Some(function) = Symbol::libm(op) {
            return self.call(function, &args)[0];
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
            FloatOp::Modulo => self.rare_float(Routine::FloatModulo, &args),
            _ => unreachable!("the C library has {op:?}"),
        }
    }

    fn rare_float(&mut self, routine: Routine, args: &[clif::Value]) -> clif::Value {
        let result = self.call_rarely(routine, args);
        let bits = self.load(Memory::Variables, result, 0);
        self.bitcast(F64, bits)
    }

    pub fn conversion(&mut self, op: Op, operand: Operand) -> Datum {
        match op {
            Op::IntToFloat => {
                let int = self.int(operand);
                Datum::Float(self.builder.ins().fcvt_from_sint(F64, int))
            }
            Op::FloatToInt => {
                let float = self.float(operand);
                Datum::Int(self.builder.ins().fcvt_to_sint_sat(I64, float))
            }
            _ => {
                let [_, text] = self.boxed(operand);
                Datum::Int(self.load(Memory::Heap, text, layout::text::CODE_POINTS))
            }
        }
    }

    /// The two choices have the same representation.
    pub fn select(&mut self, args: &[Operand]) -> Datum {
        let (flag, choices) = (self.int(args[0]), [self.read(args[1]), self.read(args[2])]);
        let mut choose = |word: usize| {
            let [first, second] = choices.map(|choice| choice.words()[word]);
            self.builder.ins().select(flag, first, second)
        };
        match choices[0] {
            Datum::Int(_) => Datum::Int(choose(0)),
            Datum::Float(_) => Datum::Float(choose(0)),
            Datum::Boxed { .. } => Datum::Boxed { tag: choose(0), payload: choose(1) },
        }
    }

    pub fn text_key(&mut self, text: Operand) -> clif::Value {
        let [_, text] = self.boxed(text);
        self.load(Memory::Heap, text, layout::text::KEY)
    }

    /// Tests whether the condition has this truth.
    pub fn condition(
        &mut self,
        condition: Condition,
        args: &[Operand],
        truth: bool,
    ) -> clif::Value {
        let (code, x, y) = match condition {
            Condition::Int(orders) => {
                (condition_codes(orders).0, self.int(args[0]), self.int(args[1]))
            }
            Condition::Below => (IntCC::UnsignedLessThan, self.int(args[0]), self.int(args[1])),
            Condition::Float(orders) => {
                let (code, x, y) =
                    (condition_codes(orders).1, self.float(args[0]), self.float(args[1]));
                return self.builder.ins().fcmp(if truth { code } else { code.complement() }, x, y);
            }
            Condition::Values(routine, orders) => {
                let outcome =
                    self.call_routine(routine, &args[..2]).expect("a comparison has an outcome");
                self.has_bits(outcome.words()[0], orders.bits())
            }
            Condition::Outcome(orders) => {
                let outcome = self.int(args[0]);
                self.has_bits(outcome, orders.bits())
            }
            Condition::Is(kinds) => {
                let [tag, _] = self.boxed(args[0]);
                self.is_of(tag, kinds)
            }
        };
        self.builder.ins().icmp(if truth { code } else { code.complement() }, x, y)
    }

    fn has_bits(&mut self, word: clif::Value, bits: u8) -> Comparison {
        (IntCC::NotEqual, self.builder.ins().band_imm_u(word, i64::from(bits)), self.constant(0))
    }

    fn is_of(&mut self, tag: clif::Value, kinds: Kinds) -> Comparison {
        if let Some(only) = kinds.single_tag() {
            return (IntCC::Equal, tag, self.constant(only));
        }
        if let Some(other) = (!kinds).single_tag() {
            return (IntCC::NotEqual, tag, self.constant(other));
        }
        let members = self.constant(kinds.bits());
        let shifted = self.builder.ins().ushr(members, tag);
        self.has_bits(shifted, 1)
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
