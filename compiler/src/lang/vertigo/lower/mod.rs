//! Lowers a checked program to IR.
//!
//! All of the language's state becomes globals: registers, immutables, the flags, `intpr`, the
//! current stack, and whether each declaration has run. The passes find out how little of that is
//! needed at run time.

mod control;
mod declarations;
mod gateway;
mod instructions;
mod modules;
mod operands;
mod output;
mod python;
mod stacks;
mod state;
mod survey;

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;
use vertigo_runtime::CALL_DEPTH_LIMIT;
use vertigo_runtime::abi::Routine;

use self::control::Counters;
use self::gateway::Gateway;
use self::state::State;
use self::survey::Survey;
use super::program::{Body, LoopId, Program, SubroutineId};
use super::python::manifest;
use crate::ir::{
    self, BlockId, Builder, Const, Fault, FaultId, Function, FunctionId, Operand, Repr, Transfer,
};
use crate::source::{FileId, Location};

pub fn lower(program: &Program) -> ir::Program {
    let survey = Survey::new(program);
    let call_limit = survey.recurses.then_some(CALL_DEPTH_LIMIT as u64);
    let mut output = ir::Program { call_limit, ..ir::Program::default() };
    let mut state = State::new(program, &mut output);
    let gateway = program.imports_python().then(|| Gateway::new(program, &mut state, &mut output));
    let manifest = gateway.is_some().then(|| output.constants.add_text(manifest(program)));
    let start = program.main.statements.first().map(|first| first.location);
    output.sites.push(start.unwrap_or(Location { file: FileId::new(0), line: 1 }));

    let subroutines = program.subroutines.iter().map(|(id, it)| (Some(id), &it.name[..], &it.body));
    for (subroutine, name, body) in [(None, "main", &program.main)].into_iter().chain(subroutines) {
        let mut function = Function::new(name);
        Lowering {
            program,
            survey: &survey,
            gateway: gateway.as_ref(),
            manifest,
            state: &mut state,
            output: &mut output,
            code: Builder::new(&mut function, Function::ENTRY),
            subroutine,
            body,
            index: 0,
            labels: FxHashMap::default(),
            calls_left: None,
            passes: FxHashMap::default(),
        }
        .body();
        output.functions.push(function);
    }
    if let Some(gateway) = gateway {
        output.functions.push(gateway.build(state.current_stack, &output));
        output.constants.has_bridge = true;
        state::run_first(gateway.bindings, &mut output);
    }
    state.finish(program, &mut output);
    output
}

fn function_of(subroutine: SubroutineId) -> FunctionId {
    FunctionId::new(subroutine.index() + 1)
}

/// The lowering of one body.
struct Lowering<'a> {
    program: &'a Program,
    survey: &'a Survey,
    /// Like `manifest`, only in a program that imports Python modules.
    gateway: Option<&'a Gateway>,
    manifest: Option<Const>,
    state: &'a mut State,
    output: &'a mut ir::Program,
    code: Builder<'a>,
    /// `None` for the main program.
    subroutine: Option<SubroutineId>,
    body: &'a Body,
    /// The statement being lowered.
    index: usize,
    /// The block that starts at each statement that is jumped to.
    labels: FxHashMap<usize, BlockId>,
    /// How many more calls may nest, in a program that recurses.
    calls_left: Option<Operand>,
    /// `CLI` and `LTM` as they were when a loop's latest pass began or, for `None`, the call.
    passes: FxHashMap<Option<LoopId>, Counters>,
}

impl Lowering<'_> {
    fn body(&mut self) {
        if self.subroutine.is_some()
            && let Some(first) = self.body.statements.first()
        {
            self.code.site = self.output.sites.push(first.location);
        }
        self.begin_counting_calls();
        self.prepare_control();
        for (index, statement) in self.body.statements.iter().enumerate() {
            self.arrive_at(index);
            self.code.site = self.output.sites.push(statement.location);
            self.instruction(&statement.instruction);
        }
        self.arrive_at(self.body.statements.len());
        match self.subroutine {
            Some(_) => self.code.finish(Transfer::Return, &[], &[]),
            None => self.end_program(0),
        }
    }

    /// What is lowered after this cannot be reached.
    fn end_program(&mut self, status: u8) {
        self.code.emit(Routine::Exit, &[i64::from(status).into()], &[]);
        self.code.block = self.code.new_block();
    }

    fn fault(&mut self, fault: Fault) -> FaultId {
        self.output.constants.add_fault(fault)
    }

    fn text(&mut self, text: impl Into<String>) -> Operand {
        self.output.constants.add_text(text).into()
    }

    /// Calls a routine that gives a machine integer.
    fn measure(&mut self, routine: Routine, args: &[Operand]) -> Operand {
        self.code.compute(Repr::Int, routine, args)
    }
}
