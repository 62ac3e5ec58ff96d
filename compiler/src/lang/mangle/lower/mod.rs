//! Lowers a checked program to IR.
//!
//! Integers, flags and control are machine code, and strings and tables are the runtime's. The
//! loop over words is lowered twice, so that `--trace` costs nothing in a run without it.

mod calls;
mod control;
mod filters;
mod instructions;
mod integers;
mod matching;
mod survey;

use vertigo_runtime::abi::Routine;
use vertigo_runtime::mangle::{Failure, REGISTERS, layout, table, text};

use self::calls::Calls;
use self::control::Place;
use self::survey::Survey;
use super::program::Program;
use crate::ir::{
    self, BlockId, Builder, Condition, Function, FunctionId, Memory, Op, Operand, Orders, Repr,
    Site, Var, Width,
};
use crate::lang::shared::emit::{Emit, Test};
use crate::lang::shared::places::Places;

/// In place of a failure's code, this stands for the one that a routine has just met.
const FAILED_ROUTINE: i64 = -1;

const LOAD_FIELD: Op = Op::Load(Width::Word, Memory::Heap);

/// The machine's fields that nearly every instruction reads, which are therefore kept in globals.
const HELD_FIELDS: [(&str, usize); 2] =
    [("w.address", layout::characters(text::WORD)), ("w.len", layout::length(text::WORD))];

pub fn lower(program: &Program) -> ir::Program {
    let sites = program.locations.iter().copied().collect();
    let mut output = ir::Program { sites, ..ir::Program::default() };
    let survey = Survey::new(program);
    let state = State::new(&survey, &mut output);
    let between_words = Site::from_u32(program.instructions.len() as u32);
    output.functions.push(Function::default());

    let [plain, traced] = [("words", false), ("traced_words", true)].map(|(name, traces)| {
        let mut function = Function { is_cold: traces, ..Function::new(name) };
        Lowering {
            program,
            survey: &survey,
            state: &state,
            calls: Calls::plan(program, traces, &mut output),
            output: &mut output,
            code: Builder { site: between_words, ..Builder::new(&mut function, Function::ENTRY) },
            places: Places::default(),
            traces,
            between_words,
            index: 0,
            context: 0,
        }
        .words();
        output.functions.push(function)
    });
    let constants = output.constants.add_text(survey.constants.encode());
    output.functions[ir::Program::ENTRY] =
        main(state.machine, constants.into(), between_words, plain, traced);
    output
}

fn main(
    machine: Var,
    constants: Operand,
    site: Site,
    plain: FunctionId,
    traced: FunctionId,
) -> Function {
    let mut main = Function::new("main");
    let mut code = Builder { site, ..Builder::new(&mut main, Function::ENTRY) };
    code.emit(Routine::StartWords, &[constants], &[machine]);
    let field = [machine.into(), 0.into(), number(layout::TRACES)];
    let (traces, tracing) = (code.compute(Repr::Int, LOAD_FIELD, &field), code.new_block());
    code.leave_if(true, Condition::Int(Orders::UNEQUAL), &[traces, 0.into()], tracing);
    code.call(plain, &[], &[]);
    code.block = tracing;
    code.call(traced, &[], &[]);
    main
}

/// The globals. Every flag is 0 or 1.
struct State {
    /// The address of the runtime's machine.
    machine: Var,
    /// The offset and the global of each of [`HELD_FIELDS`].
    held: [(usize, Var); HELD_FIELDS.len()],
    registers: [Var; REGISTERS + 1],
    flags: [Var; REGISTERS],
    vm_flag: Var,
    match_length: Var,
    /// The number of the table in each register that the program ever loads.
    tables: [Option<Var>; table::LETTERS],
    /// The index of the instruction that has failed, and the code of its failure.
    failure: [Var; 2],
}

impl State {
    fn new(survey: &Survey, output: &mut ir::Program) -> Self {
        let mut global = |name: &str| output.add_global(name, Repr::Int);
        Self {
            machine: global("machine"),
            held: HELD_FIELDS.map(|(name, offset)| (offset, global(name))),
            registers: std::array::from_fn(|it| match it {
                REGISTERS => global("c"),
                _ => global(&format!("i{it}")),
            }),
            flags: std::array::from_fn(|it| global(&format!("f{it}"))),
            vm_flag: global("flag"),
            match_length: global("rl"),
            tables: std::array::from_fn(|it| {
                survey.loads_table(it).then(|| global(&format!("t{}", char::from(b'a' + it as u8))))
            }),
            failure: ["failure.index", "failure.code"].map(global),
        }
    }
}

/// The lowering of one loop over words.
struct Lowering<'a> {
    program: &'a Program,
    survey: &'a Survey,
    state: &'a State,
    output: &'a mut ir::Program,
    code: Builder<'a>,
    places: Places<Place>,
    calls: Calls,
    traces: bool,
    between_words: Site,
    /// The instruction being lowered, and the calls that it is known to be in.
    index: usize,
    context: calls::Context,
}

impl<'a> Emit<'a> for Lowering<'a> {
    fn code(&mut self) -> &mut Builder<'a> {
        &mut self.code
    }

    fn output(&mut self) -> &mut ir::Program {
        self.output
    }
}

impl<'a> Lowering<'a> {
    /// Reads a word of the machine.
    fn field(&mut self, offset: usize) -> Operand {
        match self.held().iter().find(|held| held.0 == offset) {
            Some(&(_, global)) => self.compute(Op::Copy, &[global.into()]),
            None => {
                self.compute(LOAD_FIELD, &[self.state.machine.into(), 0.into(), number(offset)])
            }
        }
    }

    /// The loop that traces holds none, since it is made to be small.
    fn held(&self) -> &'a [(usize, Var)] {
        if self.traces { &[] } else { &self.state.held }
    }

    fn reload_held(&mut self) {
        for &(offset, global) in self.held() {
            let field = [self.state.machine.into(), 0.into(), number(offset)];
            self.code.emit(LOAD_FIELD, &field, &[global]);
        }
    }

    /// Calls a routine of the machine that gives nothing.
    fn perform(&mut self, routine: Routine, args: &[Operand]) {
        self.code.emit(routine, &[&[self.state.machine.into()], args].concat(), &[]);
        self.reload_held();
    }

    /// Calls one that gives an integer.
    fn ask(&mut self, routine: Routine, args: &[Operand]) -> Operand {
        let result = self.compute(routine, &[&[self.state.machine.into()], args].concat());
        self.reload_held();
        result
    }

    /// Calls one whose result is negative if the word must end.
    fn attempt(&mut self, routine: Routine, args: &[Operand]) -> Operand {
        let result = self.ask(routine, args);
        self.when(Test::less(result, 0), |this| this.fail_with(FAILED_ROUTINE));
        result
    }

    fn fail_if(&mut self, test: Test, failure: Failure) {
        self.when(test, |this| this.fail(failure));
    }

    fn fail(&mut self, failure: Failure) {
        self.fail_with(failure.code().expect("generated code finds only failures with codes"));
    }

    fn fail_with(&mut self, code: i64) {
        self.code.copy(self.state.failure[0], number(self.index));
        self.code.copy(self.state.failure[1], code);
        let failure = self.block(Place::Failure);
        self.leave(failure);
    }

    fn block(&mut self, place: Place) -> BlockId {
        self.places.block(place, &mut self.code)
    }
}

fn number(number: usize) -> Operand {
    (number as i64).into()
}
