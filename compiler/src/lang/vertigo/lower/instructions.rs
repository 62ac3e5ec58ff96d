//! What each instruction is lowered to.

use vertigo_runtime::abi::Routine;

use super::Lowering;
use super::declarations::Declared;
use super::operands::IS_SET;
use crate::ir::{Condition, IntOp, Op, Operand, Orders, Repr, StackOp};
use crate::lang::vertigo::faults::{self, StackUse};
use crate::lang::vertigo::program::{
    self, Destination, ImmutableId, Instruction, Logic, RegisterId,
};

impl Lowering<'_> {
    pub(super) fn instruction(&mut self, instruction: &Instruction) {
        match *instruction {
            // These may go elsewhere, so they log themselves first.
            Instruction::Jump(jump) => return self.jump(jump),
            Instruction::Loop(id) => return self.enter_loop(id),
            Instruction::EndLoop(id) => return self.repeat_loop(id),

            Instruction::Nothing => {}
            Instruction::Faulty(_) => unreachable!("a program with errors is refused"),
            Instruction::Register(id) => self.declare(Declared::Register(id)),
            Instruction::Immutable(id, ref value) => self.define_immutable(id, value),
            Instruction::ImportBuiltIn(module, ref constants) => {
                self.import_built_in(module, constants);
            }
            Instruction::Import(request) => self.import(request),
            Instruction::Added { request, ref name, stack } => {
                self.added_instruction(request, name, stack);
            }
            Instruction::SetAdded { request, ref name, ref value } => {
                self.added_setting(request, name, value);
            }
            Instruction::New(id) => self.create(id),
            Instruction::Select(id) => self.select(id),
            Instruction::Push(ref value) => {
                let value = self.read(value);
                self.push(value);
            }
            Instruction::Pop(id) => self.pop_into(id),
            Instruction::Dup => self.pick(StackUse::Dup, 0.into()),
            Instruction::Drop => self.shuffle(StackUse::Drop, 1, []),
            Instruction::Swap => self.shuffle(StackUse::Swap, 2, [0, 1]),
            Instruction::Rot => self.shuffle(StackUse::Rot, 3, [1, 0, 2]),
            Instruction::ReverseRot => self.shuffle(StackUse::ReverseRot, 3, [0, 2, 1]),
            Instruction::Pick(ref index) => {
                let index = self.read_index(index);
                self.pick(StackUse::Pick, index);
            }
            Instruction::Raise(ref index) => {
                let index = self.read_index(index);
                self.raise(index);
            }
            Instruction::Clear => {
                let stack = self.selected(StackUse::Clear);
                self.code.emit(StackOp::Clear, &[stack], &[]);
            }
            Instruction::Math(operator, to, ref left, ref right) => {
                self.apply(operator.into(), to, [left, right]);
            }
            Instruction::Operation(ref invocation) => self.invoke(invocation),
            Instruction::Logic(logic, to, ref operands) => self.logic(logic, to, operands),
            Instruction::Concat(to, ref left, ref right) => {
                self.apply(Routine::Concat, Destination::Register(to), [left, right]);
            }
            Instruction::Length(to, ref text) => {
                self.apply(Routine::Length, Destination::Register(to), [text]);
            }
            Instruction::Compare(ref left, ref right) => {
                let loose = self.program.dialect.compares_numeric_strings;
                self.compare(
                    if loose { Routine::CompareLoosely } else { Routine::Compare },
                    [left, right],
                );
            }
            Instruction::CompareStrings(ref left, ref right) => {
                self.compare(Routine::CompareStrings, [left, right]);
            }
            Instruction::Call(callee) => {
                self.call(callee);
                self.after_main_line();
            }
            Instruction::Input(ref prompt) => self.input(prompt.as_ref()),
            Instruction::Interrupt(ref number, request) => self.interrupt(number, request),
            Instruction::SetInterruptPrinting(ref setting) => {
                let setting = self.read(setting);
                let is_on = self.truth(setting);
                self.code.copy(self.state.intpr, is_on);
                self.after_main_line();
            }
            Instruction::Step => self.print_and_clear_oda(false),
            Instruction::Wait(ref time) => {
                let time = self.read(time);
                self.code.emit(Routine::Wait, &[time], &[]);
            }
            Instruction::Dump(dump) => self.dump(dump),
        }
        self.log();
    }

    fn apply<'o>(
        &mut self,
        routine: Routine,
        to: Destination,
        operands: impl IntoIterator<Item = &'o program::Operand>,
    ) {
        let args = self.read_all(operands);
        self.assign(to, routine, &args);
    }

    fn compare(&mut self, routine: Routine, operands: [&program::Operand; 2]) {
        let args = self.read_all(operands);
        self.code.emit(routine, &args, &[self.state.comparison]);
    }

    fn logic(&mut self, logic: Logic, to: Destination, operands: &[program::Operand]) {
        let args = self.read_all(operands);
        let truth = match logic {
            Logic::Equal | Logic::NotEqual => self.equal(args[0], args[1]),
            Logic::And => self.combine_truths(IntOp::And, &args),
            Logic::Or | Logic::Not => self.combine_truths(IntOp::Or, &args),
        };
        match logic {
            Logic::Not | Logic::NotEqual => {
                self.assign(to, Op::Test(Condition::Int(Orders::EQUAL)), &[truth, 0.into()]);
            }
            Logic::And | Logic::Or | Logic::Equal => self.assign(to, Op::Copy, &[truth]),
        }
    }

    fn combine_truths(&mut self, op: IntOp, values: &[Operand]) -> Operand {
        let first = self.truth(values[0]);
        values[1..].iter().fold(first, |so_far, &value| {
            let truth = self.truth(value);
            self.code.compute(Repr::Int, op, &[so_far, truth])
        })
    }

    fn input(&mut self, prompt: Option<&program::Operand>) {
        if let Some(prompt) = prompt {
            let prompt = self.read(prompt);
            self.code.emit(Routine::Print, &[prompt], &[]);
        }
        let ida = self.state.registers[RegisterId::IDA];
        self.code.emit(Routine::ReadLine, &[], &[ida]);
        if self.program.dialect.converts_input(prompt.is_some()) {
            self.code.emit(Routine::ReadNumber, &[ida.into()], &[ida]);
        }
    }

    fn define_immutable(&mut self, id: ImmutableId, value: &program::Operand) {
        let (value, declared) = (self.read(value), Declared::Immutable(id));
        let is_variable = self.survey.constants[id].is_none();
        let (defined, done) = (self.code.new_block(), self.code.new_block());
        if is_variable || self.survey.keeps_log {
            let marker = self.state.consult(declared, self.output);
            self.code.leave_if(true, IS_SET, &[marker.into(), 0.into()], defined);
        }
        if is_variable {
            self.code.copy(self.state.immutables[id], value);
        }
        self.declare(declared);
        self.code.jump(done);

        self.code.block = defined;
        if self.survey.keeps_log {
            let note = self.text(faults::ignored_im_note(&self.program.immutables[id]));
            self.code.emit(Routine::LogNote, &[note], &[]);
        }
        self.code.fall_into(done);
    }
}
