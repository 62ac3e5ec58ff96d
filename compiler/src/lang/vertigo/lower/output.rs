//! When `ODA` is printed, interrupts, `DUMP` and the log.

use vertigo_runtime::abi::Routine;
use vertigo_runtime::io::log;

use super::Lowering;
use super::operands::IS_SET;
use crate::ir::{Condition, Const, Kinds, Op, Operand, StackOp};
use crate::lang::vertigo::dialect::OdaPrinting;
use crate::lang::vertigo::faults::{self, StackUse};
use crate::lang::vertigo::program::{self, Dump, RegisterId, RequestId};

impl Lowering<'_> {
    pub(super) fn after_writing(&mut self, register: RegisterId) {
        if register != RegisterId::ODA {
            return;
        }
        match self.program.dialect.oda_printing {
            OdaPrinting::OnWrite => self.unless_intpr(|this| this.print_oda(false)),
            OdaPrinting::AfterMainLine => self.after_main_line(),
            OdaPrinting::OnStep => {}
        }
    }

    /// Follows each instruction that can leave something in `ODA` while `intpr` is off.
    pub(super) fn after_main_line(&mut self) {
        if self.program.dialect.oda_printing == OdaPrinting::AfterMainLine
            && self.subroutine.is_none()
        {
            self.unless_intpr(|this| this.print_and_clear_oda(false));
        }
    }

    fn unless_intpr(&mut self, action: impl FnOnce(&mut Self)) {
        let done = self.code.new_block();
        if self.survey.sets_intpr {
            self.code.leave_if(true, IS_SET, &[self.state.intpr.into(), 0.into()], done);
        }
        action(self);
        self.code.fall_into(done);
    }

    fn print_oda(&mut self, even_none: bool) {
        let (oda, done) = (self.state.registers[RegisterId::ODA].into(), self.code.new_block());
        if !even_none {
            self.code.leave_if(true, Condition::Is(Kinds::NONE), &[oda], done);
        }
        self.print(oda);
        self.code.fall_into(done);
    }

    pub(super) fn print_and_clear_oda(&mut self, even_none: bool) {
        self.print_oda(even_none);
        self.code.copy(self.state.registers[RegisterId::ODA], Const::None);
    }

    fn print(&mut self, value: Operand) {
        let routine =
            if self.program.dialect.prints_newline { Routine::PrintLine } else { Routine::Print };
        self.code.emit(routine, &[value], &[]);
    }

    pub(super) fn interrupt(&mut self, number: &program::Operand, request: Option<RequestId>) {
        let number = self.read(number);
        match request {
            Some(request) => {
                self.ask_python_or(request, number, |this| this.built_in_interrupt(number));
            }
            None => self.built_in_interrupt(number),
        }
    }

    fn built_in_interrupt(&mut self, number: Operand) {
        let dialect = self.program.dialect;
        let (stop, intpr_off, done) =
            (self.code.new_block(), self.code.new_block(), self.code.new_block());
        let equals = |this: &mut Self, int: i64| match number.as_int() {
            Some(literal) => i64::from(literal == int).into(),
            None => this.equal(number, int.into()),
        };
        let is_stop = equals(self, 0);
        self.code.leave_if(true, IS_SET, &[is_stop, 0.into()], stop);
        let is_print = equals(self, 1);
        let fault = self.fault(faults::unknown_interrupt(self.gateway.is_some()));
        self.code.emit(Op::Check(IS_SET, fault), &[is_print, 0.into(), number], &[]);
        self.code.leave_if(false, IS_SET, &[self.state.intpr.into(), 0.into()], intpr_off);
        self.print_and_clear_oda(dialect.interrupt_prints_none);
        self.code.jump(done);

        self.code.block = stop;
        self.end_program(dialect.stop_status);

        self.code.block = intpr_off;
        if let Some(complaint) = dialect.interrupt_complaint {
            let complaint = self.text(complaint);
            self.print(complaint);
        }
        self.code.fall_into(done);
    }

    pub(super) fn dump(&mut self, dump: Dump) {
        match dump {
            Dump::Logs => return self.code.emit(Routine::WriteLog, &[], &[]),
            Dump::AllStacks => {
                for stack in self.output.stacks.keys() {
                    self.code.emit(StackOp::Publish, &[stack.into()], &[]);
                }
                let print = self.gateway.map_or(Routine::PrintStacks, |_| Routine::PrintAllStacks);
                self.code.emit(print, &[], &[]);
            }
            Dump::CurrentStack => {
                let stack = self.selected(StackUse::Dump);
                self.code.emit(StackOp::Print, &[stack], &[]);
            }
        }
        let nothing = self.text("");
        self.print(nothing);
        if let Some(status) =
            self.program.dialect.status_after_dump.filter(|_| dump == Dump::CurrentStack)
        {
            self.end_program(status);
        }
    }

    /// Records that the current statement has finished.
    pub(super) fn log(&mut self) {
        if self.survey.keeps_log {
            let text = self.text(log::instruction_text(&self.body.statements[self.index].words));
            self.code.emit(Routine::LogInstruction, &[text], &[]);
        }
    }
}
