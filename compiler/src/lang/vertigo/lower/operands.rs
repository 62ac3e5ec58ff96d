//! Reading operands and writing destinations, with the checks that their declarations have run.

use vertigo_runtime::Value;
use vertigo_runtime::abi::Routine;

use super::Lowering;
use super::declarations::Declared;
use super::state::stack_operand;
use crate::ir::{Condition, Const, Fault, Op, Operand, Orders, Repr, StackOp};
use crate::lang::vertigo::faults::{self, StackUse};
use crate::lang::vertigo::program::{self, Destination, RegisterId, StackId};

/// Tests an integer that stands for a truth, when given 0 as its second operand.
pub const IS_SET: Condition = Condition::Int(Orders::UNEQUAL);

impl Lowering<'_> {
    pub(super) fn read(&mut self, operand: &program::Operand) -> Operand {
        match *operand {
            program::Operand::Literal(ref value) => self.literal(value),
            program::Operand::Register(id) => {
                self.require_register(id);
                self.state.registers[id].into()
            }
            program::Operand::RegisterOrWord(id) => self.register_or_word(id),
            program::Operand::Immutable(id) => {
                let name = &self.program.immutables[id];
                self.require(Declared::Immutable(id), || faults::immutable_before_im(name));
                match &self.survey.constants[id] {
                    Some(value) => self.literal(value),
                    None => self.state.immutables[id].into(),
                }
            }
            program::Operand::Item(above) => self.peek(StackUse::Item(above), above.into()),
            program::Operand::Size { stack, register } => self.size(stack, register),
            program::Operand::Joined => {
                let args =
                    [self.selected(StackUse::Join), self.text(self.program.dialect.join_separator)];
                self.code.compute(Repr::Value, StackOp::Join, &args)
            }
        }
    }

    pub(super) fn read_all<'o>(
        &mut self,
        operands: impl IntoIterator<Item = &'o program::Operand>,
    ) -> Vec<Operand> {
        operands.into_iter().map(|operand| self.read(operand)).collect()
    }

    pub(super) fn literal(&mut self, value: &Value) -> Operand {
        match value {
            Value::None => Const::None.into(),
            Value::Bool(_) => Const::Bool(value.truth()).into(),
            Value::Int(int) => (*int).into(),
            Value::Float(float) => (*float).into(),
            Value::Big(big) => self.state.big_literal(big.to_hexadecimal(), self.output),
            Value::Text(text) => self.text(text.as_str()),
            Value::Complex(_) | Value::Object(_) => unreachable!("no literal is of this kind"),
        }
    }

    fn register_or_word(&mut self, id: RegisterId) -> Operand {
        let (value, done) = (self.code.function.add_local(Repr::Value), self.code.new_block());
        let word = self.text(&self.program.registers[id].name);
        self.code.copy(value, word);
        let marker = self.state.consult(Declared::Register(id), self.output);
        self.code.leave_if(false, IS_SET, &[marker.into(), 0.into()], done);
        self.code.copy(value, self.state.registers[id]);
        self.code.fall_into(done);
        value.into()
    }

    /// `$name`: the stack's depth once the stack exists, and until then the register's size.
    fn size(&mut self, stack: Option<StackId>, register: Option<RegisterId>) -> Operand {
        let size = self.code.function.add_local(Repr::Int);
        let done = self.code.new_block();
        if let Some(stack) = stack {
            let (declared, name) = (Declared::Stack(stack), &self.program.stacks[stack].name);
            let otherwise = self.code.new_block();
            if register.is_none() {
                self.require(declared, || faults::size_before_new(name));
            } else if let Some(created) = self.unless_certain(declared) {
                self.code.leave_if(false, IS_SET, &[created, 0.into()], otherwise);
            }
            self.code.emit(StackOp::Depth, &[stack_operand(stack)], &[size]);
            self.code.jump(done);
            self.code.block = otherwise;
            if let Some(register) = register {
                self.require(Declared::Register(register), || faults::size_before_new(name));
            }
        }
        if let Some(register) = register {
            let value = self.read(&program::Operand::Register(register));
            self.code.emit(Routine::Size, &[value], &[size]);
            self.code.jump(done);
        }
        self.code.block = done;
        size.into()
    }

    /// Runs an operation, then checks the destination and writes the result there.
    pub(super) fn assign(&mut self, destination: Destination, op: impl Into<Op>, args: &[Operand]) {
        match destination {
            Destination::Register(id) if self.has_run(Declared::Register(id)) => {
                self.code.emit(op, args, &[self.state.registers[id]]);
                self.after_writing(id);
            }
            Destination::Register(id) => {
                let result = self.code.compute(Repr::Value, op, args);
                self.require_register(id);
                self.code.copy(self.state.registers[id], result);
                self.after_writing(id);
            }
            Destination::Stack => {
                let result = self.code.compute(Repr::Value, op, args);
                self.push(result);
            }
        }
    }

    pub(super) fn require_register(&mut self, id: RegisterId) {
        let register = &self.program.registers[id];
        self.require(Declared::Register(id), || faults::missing_register(register));
    }

    /// Fails unless the declaration has run.
    pub(super) fn require(&mut self, declared: Declared, fault: impl FnOnce() -> Fault) {
        if let Some(marker) = self.unless_certain(declared) {
            let fault = self.fault(fault());
            self.code.emit(Op::Check(IS_SET, fault), &[marker, 0.into()], &[]);
        }
    }

    pub(super) fn declare(&mut self, declared: Declared) {
        let marker = self.state.marker(declared, self.output);
        self.code.copy(marker, 1);
    }

    /// The global that tells whether the declaration has run, if that is in doubt.
    fn unless_certain(&mut self, declared: Declared) -> Option<Operand> {
        (!self.has_run(declared)).then(|| self.state.consult(declared, self.output).into())
    }

    fn has_run(&self, declared: Declared) -> bool {
        // A module may have removed the stack since.
        if self.gateway.is_some() && matches!(declared, Declared::Stack(_)) {
            return false;
        }
        declared.exists_from_the_start(self.program)
            || self.survey.declarations.has_run(declared, self.subroutine, self.index)
    }
}
