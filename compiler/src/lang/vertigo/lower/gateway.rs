//! The one function through which a program that imports Python modules asks them for anything.
//!
//! It puts all of the program's state in memory before the request, and takes it back afterwards.
//! The passes therefore need to know nothing about Python, and code between requests is optimised
//! as in any other program.

use cranelift_entity::EntityRef;
use vertigo_runtime::abi::Routine;

use super::declarations::Declared;
use super::state::State;
use crate::ir::{
    self, Builder, Condition, Const, Function, FunctionId, GlobalId, GlobalOp, Inst, Op, Operand,
    Orders, Repr, Site, StackOp, Transfer, Var,
};
use crate::lang::vertigo::program::Program;

pub struct Gateway {
    /// It takes a request's index and an operand, and gives an `Answer`.
    pub function: FunctionId,
    /// The caller copies the current stack here. Sharing the selector itself would hide from the
    /// passes that it only ever holds constants.
    pub selection: Var,
    /// The globals that modules may read and replace.
    shared: Vec<GlobalId>,
    /// Start-up code that tells the runtime where those are.
    pub bindings: Vec<Inst>,
}

impl Gateway {
    pub fn new(program: &Program, state: &mut State, output: &mut ir::Program) -> Self {
        let mut gateway = Self {
            function: FunctionId::new(program.subroutines.len() + 1),
            selection: output.add_global(".selection", Repr::Int),
            shared: Vec::new(),
            bindings: Vec::new(),
        };
        // The runtime selects a stack that a module has added by moving it into the last one.
        output.stacks.push(ir::Stack::new(".added"));
        gateway.bind(Routine::BindSwitches, &[state.comparison, state.intpr, gateway.selection]);

        let registers = state
            .registers
            .iter()
            .map(|(id, &home)| (Routine::BindRegister, Some(home), Declared::Register(id)));
        let immutables = state
            .immutables
            .iter()
            .map(|(id, &home)| (Routine::BindImmutable, Some(home), Declared::Immutable(id)));
        let stacks =
            program.stacks.keys().map(|id| (Routine::BindStack, None, Declared::Stack(id)));
        for (routine, home, declared) in Vec::from_iter(registers.chain(immutables).chain(stacks)) {
            let marker = state.consult(declared, output);
            if declared.exists_from_the_start(program) {
                gateway.bindings.push(Inst::copy(marker, 1, Site::default()));
            }
            gateway.bind(routine, &Vec::from_iter(home.into_iter().chain([marker])));
        }
        gateway.shared.iter().for_each(|&global| output.globals[global].is_shared = true);
        gateway
    }

    fn bind(&mut self, routine: Routine, globals: &[Var]) {
        let globals = globals.iter().filter_map(|global| global.as_global());
        let homes: Vec<Operand> = globals.clone().map(|it| Const::Address(it).into()).collect();
        self.bindings.push(Inst::new(routine, &homes, &[], Site::default()));
        self.shared.extend(globals);
    }

    pub fn build(&self, selector: Var, output: &ir::Program) -> Function {
        let mut function = Function::new("python");
        let params = [Repr::Int, Repr::Value].map(|repr| function.add_local(repr));
        (function.params, function.results) = (params.into(), vec![Repr::Int]);
        let mut code = Builder::new(&mut function, Function::ENTRY);
        for &global in &self.shared {
            code.emit(Op::Global(GlobalOp::Put, global), &[Var::Global(global).into()], &[]);
        }
        output.stacks.keys().for_each(|stack| code.emit(StackOp::Publish, &[stack.into()], &[]));
        let answer = code.compute(Repr::Int, Routine::AskPython, &params.map(Operand::from));
        for &global in &self.shared {
            code.emit(Op::Global(GlobalOp::Take, global), &[], &[Var::Global(global)]);
        }
        output.stacks.keys().for_each(|stack| code.emit(StackOp::Refresh, &[stack.into()], &[]));

        let done = code.new_block();
        for stack in output.stacks.keys() {
            let (other, args) = (code.new_block(), [self.selection.into(), stack.into()]);
            code.leave_if(false, Condition::Int(Orders::EQUAL), &args, other);
            code.copy(selector, stack);
            code.jump(done);
            code.block = other;
        }
        code.copy(selector, 0);
        code.fall_into(done);
        code.finish(Transfer::Return, &[answer], &[]);
        function
    }
}
