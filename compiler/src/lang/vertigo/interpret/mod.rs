//! Runs a checked program directly.
//!
//! This is the reference against which compiled code is tested. It shares the front end and the
//! runtime library with the compiler and nothing else, and prefers the obvious way to the fast one.

mod instructions;
mod loops;
mod modules;
mod python;
mod stacks;
mod storage;

use std::ffi::OsString;

use cranelift_entity::SecondaryMap;
use vertigo_runtime::io::log;
use vertigo_runtime::process;
use vertigo_runtime::python::Python;
use vertigo_runtime::trace::{Call, with_calls};
use vertigo_runtime::{CALL_DEPTH_LIMIT, Error, Result, Value};

use self::loops::Passes;
use self::modules::Modules;
use self::stacks::Stacks;
use super::dialect::OdaPrinting;
use super::faults;
use super::program::{
    Body, ImmutableId, Instruction, Program, RegisterId, Statement, SubroutineId, TypedPaths,
};
use crate::ir::Fault;
use crate::lang::shared::{running, trace};
use crate::source::Sources;

pub fn run(program: &Program, sources: &Sources, arguments: &[OsString]) -> ! {
    running::begin(sources);
    log::start();
    let mut machine = Machine::new(program, arguments);
    match machine.run(sources) {
        Ok(status) => process::exit(status),
        Err(error) => process::fail(&with_calls(&error, machine.calls(sources))),
    }
}

/// All the state of a running program.
struct Machine<'p> {
    program: &'p Program,
    arguments: &'p [OsString],
    typed_paths: TypedPaths,
    /// `None` until declared.
    registers: SecondaryMap<RegisterId, Option<Value>>,
    immutables: SecondaryMap<ImmutableId, Option<Value>>,
    stacks: Stacks,
    /// The three flags, as bits.
    flags: u64,
    /// The setting `intpr`.
    interrupt_printing: bool,
    modules: Modules,
    /// `None` until the first Python module is imported.
    python: Option<Python>,
    keeps_log: bool,
    passes: Passes,
    /// Each `CALL` that has not returned.
    callers: Vec<Position<'p>>,
}

#[derive(Clone, Copy)]
struct Position<'p> {
    body: &'p Body,
    index: usize,
}

/// Where to go after a statement.
enum Flow {
    Next,
    /// To the statement of this index in the same body.
    Goto(usize),
    Call(SubroutineId),
    Exit(u8),
}

impl<'p> Machine<'p> {
    fn new(program: &'p Program, arguments: &'p [OsString]) -> Self {
        Self {
            program,
            arguments,
            typed_paths: TypedPaths::of(program),
            registers: storage::initial_registers(program, arguments),
            immutables: SecondaryMap::new(),
            stacks: Stacks::new(&program.stacks),
            flags: 0,
            interrupt_printing: false,
            modules: Modules::default(),
            python: None,
            keeps_log: program.keeps_log(),
            passes: Passes::default(),
            callers: Vec::new(),
        }
    }

    /// Gives the exit status.
    fn run(&mut self, sources: &Sources) -> Result<u8> {
        let mut at = Position { body: &self.program.main, index: 0 };
        loop {
            let Some(statement) = at.body.statements.get(at.index) else {
                let Some(caller) = self.callers.pop() else { return Ok(0) };
                self.end_call();
                let call = &caller.body.statements[caller.index];
                running::arrive_at(call.location);
                self.finish(call)?;
                at = Position { index: caller.index + 1, ..caller };
                continue;
            };
            running::arrive_at(statement.location);
            if let Some(python) = self.python {
                python.heed_ctrl_c();
            }
            if trace::is_on() {
                let instruction = statement.words.join(" ");
                trace::show(sources, statement.location, &instruction, &self.stacks.summary());
            }
            at.index = match self.execute(&statement.instruction, at.body)? {
                Flow::Next => at.index + 1,
                Flow::Goto(index) => index,
                Flow::Call(subroutine) => {
                    at = self.call(subroutine, at)?;
                    continue;
                }
                Flow::Exit(status) => return Ok(status),
            };
            self.finish(statement)?;
        }
    }

    fn call(&mut self, subroutine: SubroutineId, caller: Position<'p>) -> Result<Position<'p>> {
        if self.callers.len() == CALL_DEPTH_LIMIT {
            return Err(raise(faults::recursion()));
        }
        self.callers.push(caller);
        self.begin_call();
        Ok(Position { body: &self.program.subroutines[subroutine].body, index: 0 })
    }

    /// Those that have not returned, the latest first.
    fn calls(&self, sources: &'p Sources) -> impl Iterator<Item = Call<'p>> + Clone {
        self.callers.iter().rev().filter_map(|caller| {
            let Statement { instruction, location, .. } = &caller.body.statements[caller.index];
            let &Instruction::Call(callee) = instruction else { return None };
            let callee = &self.program.subroutines[callee].name;
            Some(Call { callee, file: sources.name(location.file), line: location.line })
        })
    }

    /// What follows every statement. A `CALL` finishes when its subroutine returns.
    #[inline]
    fn finish(&mut self, statement: &Statement) -> Result<()> {
        if self.keeps_log {
            log::instruction(&log::instruction_text(&statement.words))?;
        }
        let prints_now = self.program.dialect.oda_printing == OdaPrinting::AfterMainLine
            && self.callers.is_empty()
            && !self.interrupt_printing;
        if prints_now { self.print_and_clear_oda() } else { Ok(()) }
    }
}

#[cold]
fn raise(fault: Fault) -> Error {
    raise_about(fault, &Value::None)
}

#[cold]
fn raise_about(fault: Fault, value: &Value) -> Error {
    running::error(fault, Some(value))
}
