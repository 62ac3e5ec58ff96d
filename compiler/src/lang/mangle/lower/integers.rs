//! Reading, writing and combining integers.

use vertigo_runtime::abi::Routine;
use vertigo_runtime::mangle::{Failure, layout, text};

use super::{FAILED_ROUTINE, Lowering, number};
use crate::ir::{IntOp, Memory, Op, Operand, Width};
use crate::lang::mangle::program::{CURSOR, Int, Operator, Register, Text};
use crate::lang::shared::emit::{Emit, Test};

impl Lowering<'_> {
    pub(super) fn read(&mut self, int: Int) -> Operand {
        match int {
            Int::Constant(integer) => integer.into(),
            Int::Register(register) => self.state.registers[register].into(),
            Int::Length(text) => self.length(text),
            Int::LastIndex(text) => {
                let length = self.length(text);
                let has_any = self.truth(Test::unequal(length, 0));
                self.int(IntOp::Subtract, length, has_any)
            }
            Int::Random => self.ask(Routine::DrawNumber, &[]),
            Int::MatchLength => self.state.match_length.into(),
            Int::AtCursor => self.character(text::WORD, self.state.registers[CURSOR].into()),
        }
    }

    pub(super) fn set(&mut self, register: Register, value: Operand) {
        let var = self.state.registers[register];
        self.code.copy(var, value);
        if register == CURSOR {
            let length = self.length(text::WORD);
            self.when(Test::below(length, var), |this| {
                let is_past_end = this.truth(Test::at_least(var, 0));
                this.code.emit(IntOp::Multiply, &[length, is_past_end], &[var]);
            });
        }
    }

    /// The string must not be a literal, here or in the next two.
    pub(super) fn length(&mut self, text: Text) -> Operand {
        self.field(layout::length(text))
    }

    pub(super) fn address(&mut self, text: Text, position: Operand) -> Operand {
        let start = self.field(layout::characters(text));
        let offset = self.int(IntOp::Multiply, position, number(layout::CHARACTER_BYTES));
        self.int(IntOp::Add, start, offset)
    }

    /// The character that is so many past an address.
    pub(super) fn character_past(&mut self, address: Operand, count: usize) -> Operand {
        let place = [address, 0.into(), number(count * layout::CHARACTER_BYTES)];
        self.compute(Op::Load(Width::Half, Memory::Heap), &place)
    }

    pub(super) fn character(&mut self, text: Text, index: Operand) -> Operand {
        if text >= text::LITERALS {
            return self.attempt(Routine::CharacterAt, &[number(text), index]);
        }
        let length = self.length(text);
        let inside = self.code.new_block();
        self.leave_if(Test::below(index, length), inside);
        self.ask(Routine::CharacterAt, &[number(text), index]);
        self.fail_with(FAILED_ROUTINE);
        self.code.block = inside;
        let address = self.address(text, index);
        self.character_past(address, 0)
    }

    pub(super) fn arithmetic(
        &mut self,
        operator: Operator,
        left: Operand,
        right: Operand,
    ) -> Operand {
        match operator {
            Operator::Add => self.int(IntOp::Add, left, right),
            Operator::Subtract => self.int(IntOp::Subtract, left, right),
            Operator::Multiply => self.int(IntOp::Multiply, left, right),
            Operator::Divide => self.floor_quotient(left, right),
            Operator::Modulo => {
                let quotient = self.floor_quotient(left, right);
                let multiple = self.int(IntOp::Multiply, quotient, right);
                self.int(IntOp::Subtract, left, multiple)
            }
        }
    }

    /// Rounding toward zero has gone up if the remainder's sign is not the divisor's.
    fn floor_quotient(&mut self, dividend: Operand, divisor: Operand) -> Operand {
        self.fail_if(Test::equal(divisor, 0), Failure::DivisionByZero);
        let quotient = self.variable(dividend);
        self.divide_wrapping(quotient, divisor);
        let multiple = self.int(IntOp::Multiply, quotient, divisor);
        let remainder = self.int(IntOp::Subtract, dividend, multiple);
        let sign = self.int(IntOp::ShiftRight, divisor, 63);
        let sign = self.int(IntOp::Or, sign, 1);
        let aligned = self.int(IntOp::Multiply, remainder, sign);
        let went_up = self.truth(Test::less(aligned, 0));
        self.int(IntOp::Subtract, quotient, went_up)
    }
}
