//! The loop over words, and where control goes within one.

use vertigo_runtime::abi::Routine;
use vertigo_runtime::mangle::{REGISTERS, layout, table};

use super::calls::Context;
use super::{Lowering, number};
use crate::ir::{IntOp, Operand, Site};
use crate::lang::mangle::program::{CURSOR, Instruction, Label};
use crate::lang::shared::emit::{Emit, Test};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Place {
    NextWord,
    /// The index may be that of the end.
    Instruction(usize, Context),
    /// Takes a call off the stack, and goes on after it.
    Return,
    Failure,
}

impl Lowering<'_> {
    pub(super) fn words(mut self) {
        self.go_to(Place::NextWord);
        while let Some(place) = self.places.next(&mut self.code) {
            self.code.site = self.between_words;
            match place {
                Place::NextWord => self.begin_word(),
                Place::Instruction(index, context) => {
                    (self.index, self.context) = (index, context);
                    self.code.site = Site::from_u32(index as u32);
                    self.step();
                }
                Place::Return => self.return_by_stack(),
                Place::Failure => self.report_failure(),
            }
        }
    }

    fn begin_word(&mut self) {
        let state = self.state;
        self.perform(Routine::NextWord, &[]);
        for register in 0..REGISTERS {
            let integer = self.field(layout::initial_integer(register));
            self.code.copy(state.registers[register], integer);
            let flag = self.field(layout::initial_flag(register));
            self.code.copy(state.flags[register], flag);
        }
        for &var in state.tables.iter().flatten() {
            self.code.copy(var, number(table::UNLOADED));
        }
        self.code.copy(state.registers[CURSOR], 0);
        self.code.copy(state.match_length, 0);
        self.code.copy(state.vm_flag, 1);
        self.forget_calls();
        self.go_to(Place::Instruction(0, Context::default()));
    }

    fn finish_word(&mut self, code: Operand) {
        self.code.site = self.between_words;
        self.perform(Routine::FinishWord, &[code]);
        self.go_to(Place::NextWord);
    }

    fn report_failure(&mut self) {
        let [index, code] = self.state.failure.map(Operand::from);
        self.perform(Routine::FailWord, &[index, code]);
        self.trace_as(index);
        self.finish_word(1.into());
    }

    fn step(&mut self) {
        let Some(instruction) = self.program.instructions.get(self.index) else {
            return self.finish_word(0.into());
        };
        match *instruction {
            Instruction::Jump(condition, label) => {
                self.skip_unless(condition);
                self.trace();
                self.go_to(self.place_of(label));
            }
            Instruction::Call(condition, label) => {
                self.skip_unless(condition);
                self.call(self.program.labels[label]);
            }
            Instruction::Return => self.return_from_call(),
            Instruction::Loop(register, label) => {
                let fewer = self.int(IntOp::Subtract, self.state.registers[register], 1);
                self.set(register, fewer);
                self.trace();
                let again = self.block(self.place_of(label));
                self.leave_if(Test::unequal(self.state.registers[register], 0), again);
                self.go_to(Place::Instruction(self.index + 1, self.context));
            }
            Instruction::Halt(code) => {
                let code = self.read(code);
                self.trace();
                self.finish_word(code);
            }
            Instruction::Compare(orders, left, right) => {
                let test = Test::int(self.read(left), orders, self.read(right));
                self.decide(test);
            }
            Instruction::CompareTexts { equal, left, right } => {
                let same = self.ask(Routine::SameWords, &[number(left), number(right)]);
                self.decide(Test::equal(same, i64::from(equal)));
            }
            Instruction::TestFlag(flag) => self.decide(Test::unequal(self.state.flags[flag], 0)),
            Instruction::Match(ref pattern) => self.try_match(pattern),
            ref other => {
                self.instruction(other);
                self.go_on();
            }
        }
    }

    fn skip_unless(&mut self, vm_flag: Option<bool>) {
        if let Some(wanted) = vm_flag {
            self.when(Test::unequal(self.state.vm_flag, i64::from(wanted)), Self::go_on);
        }
    }

    fn decide(&mut self, test: Test) {
        self.when(test, |this| this.conclude(true));
        self.conclude(false);
    }

    /// Sets the VM flag and goes on. A jump on the flag that comes next needs no second test.
    pub(super) fn conclude(&mut self, truth: bool) {
        self.code.copy(self.state.vm_flag, i64::from(truth));
        match self.program.instructions.get(self.index + 1).filter(|_| !self.traces) {
            Some(&Instruction::Jump(Some(wanted), label)) if wanted == truth => {
                self.go_to(self.place_of(label));
            }
            Some(Instruction::Jump(Some(_), _)) => {
                self.go_to(Place::Instruction(self.index + 2, self.context));
            }
            _ => self.go_on(),
        }
    }

    fn go_on(&mut self) {
        self.trace();
        self.go_to(Place::Instruction(self.index + 1, self.context));
    }

    pub(super) fn go_to(&mut self, place: Place) {
        let block = self.block(place);
        self.leave(block);
    }

    fn place_of(&self, label: Label) -> Place {
        Place::Instruction(self.program.labels[label], self.context)
    }

    /// Follows all of an instruction's effects.
    pub(super) fn trace(&mut self) {
        self.trace_as(number(self.index));
    }

    fn trace_as(&mut self, index: Operand) {
        if self.traces {
            self.perform(Routine::TraceWord, &[index, self.state.vm_flag.into()]);
        }
    }
}
