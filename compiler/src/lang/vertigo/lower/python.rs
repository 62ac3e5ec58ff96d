//! The instructions that go to Python modules, and the operations that may run their objects' code.

use cranelift_entity::EntityRef;
use vertigo_runtime::abi::Routine;
use vertigo_runtime::python::Answer;

use super::Lowering;
use super::operands::IS_SET;
use crate::ir::{BlockId, Condition, Const, Fault, Kinds, Op, Operand, Orders, Repr};
use crate::lang::vertigo::faults;
use crate::lang::vertigo::program::{self, RegisterId, RequestId, StackId};

impl Lowering<'_> {
    pub(super) fn import(&mut self, request: RequestId) {
        if let Some(manifest) = self.manifest {
            self.code.emit(Routine::StartPython, &[Const::Blob.into(), manifest.into()], &[]);
        }
        self.ask_python_or(request, Const::None.into(), |_| ());
    }

    pub(super) fn added_instruction(
        &mut self,
        request: RequestId,
        name: &str,
        stack: Option<StackId>,
    ) {
        self.ask_python_or(request, Const::None.into(), |this| match stack {
            Some(stack) => this.select(stack),
            None => this.raise_fault(faults::unknown_instruction(name)),
        });
    }

    pub(super) fn added_setting(
        &mut self,
        request: RequestId,
        name: &str,
        value: &program::Operand,
    ) {
        let value = self.read(value);
        self.ask_python_or(request, value, |this| this.raise_fault(faults::unknown_setting(name)));
    }

    /// `otherwise` lowers what is done if no module answers to the request.
    pub(super) fn ask_python_or(
        &mut self,
        request: RequestId,
        operand: Operand,
        otherwise: impl FnOnce(&mut Self),
    ) {
        let Some(gateway) = self.gateway else { return otherwise(self) };
        let answer = self.code.function.add_local(Repr::Int);
        self.code.emit(Routine::EnterSite, &[], &[]);
        self.code.copy(gateway.selection, self.state.current_stack);
        self.code.call(gateway.function, &[(request.index() as i64).into(), operand], &[answer]);

        let (unknown, done) = (self.code.new_block(), self.code.new_block());
        self.leave_on(Answer::Served, answer.into(), done);
        self.leave_on(Answer::Unknown, answer.into(), unknown);
        self.after_writing(RegisterId::ODA);
        self.code.jump(done);
        self.code.block = unknown;
        otherwise(self);
        self.code.fall_into(done);
        // A module may have turned `intpr` off.
        self.after_main_line();
    }

    fn leave_on(&mut self, expected: Answer, answer: Operand, target: BlockId) {
        let args = [answer, (expected as i64).into()];
        self.code.leave_if(true, Condition::Int(Orders::EQUAL), &args, target);
    }

    fn raise_fault(&mut self, fault: Fault) {
        let fault = self.fault(fault);
        self.code.emit(Op::Check(IS_SET, fault), &[0.into(), 0.into()], &[]);
        self.code.block = self.code.new_block();
    }

    pub(super) fn truth(&mut self, value: Operand) -> Operand {
        self.test(Routine::Truth, Routine::ObjectTruth, &[value])
    }

    pub(super) fn equal(&mut self, left: Operand, right: Operand) -> Operand {
        self.test(Routine::Equal, Routine::ObjectEqual, &[left, right])
    }

    /// Python objects get a routine that may print or fail, so that the passes can still take the
    /// plain one to have no effect.
    fn test(&mut self, plain: Routine, for_objects: Routine, args: &[Operand]) -> Operand {
        if self.gateway.is_none() {
            return self.measure(plain, args);
        }
        let result = self.code.function.add_local(Repr::Int);
        let (has_object, done) = (self.code.new_block(), self.code.new_block());
        for &arg in args.iter().filter(|arg| arg.var().is_some()) {
            self.code.leave_if(true, Condition::Is(Kinds::OBJECT), &[arg], has_object);
        }
        self.code.emit(plain, args, &[result]);
        self.code.jump(done);
        self.code.block = has_object;
        self.code.emit(for_objects, args, &[result]);
        self.code.fall_into(done);
        result.into()
    }
}
