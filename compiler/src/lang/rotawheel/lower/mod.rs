//! Lowers a checked program to one IR function.
//!
//! An instruction is lowered once for each direction in which control can reach it, so every jump
//! and every `ERRH` has a constant target. A function's body has no bounds that jumps must respect,
//! so a call is a jump too, and `RET` is a jump table over the calls.

mod arguments;
mod arithmetic;
mod calls;
mod wheel;

use vertigo_runtime::abi::Routine;

use self::arguments::Arguments;
use self::calls::Frames;
use self::wheel::Wheel;
use super::faults;
use super::program::{Instruction, Literal, Position, Program};
use crate::ir::{self, BlockId, Builder, Fault, Function, Operand, Repr, Site};
use crate::lang::shared::emit::{Emit, Test};
use crate::lang::shared::places::Places;

pub fn lower(program: &Program) -> ir::Program {
    let sites = program.locations.iter().copied().collect();
    let mut output = ir::Program { sites, ..ir::Program::default() };
    let mut function = Function::new("main");
    let mut lowering = Lowering {
        program,
        wheel: Wheel::new(program, &mut output),
        arguments: Arguments::new(program.dialect, &mut output),
        frames: Frames::new(program, &mut output),
        output: &mut output,
        code: Builder::new(&mut function, Function::ENTRY),
        places: Places::default(),
        at: Position::START,
        mnemonics: None,
    };
    lowering.face_forward();
    lowering.go_to(Position::START);
    while let Some(place) = lowering.places.next(&mut lowering.code) {
        match place {
            Place::Instruction(at) => lowering.step(at),
            Place::Return { direction } => lowering.return_to_caller(direction),
            Place::End => lowering.end(),
        }
    }
    output.functions.push(function);
    output
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Place {
    Instruction(Position),
    /// The part that every `RET` in a call has in common.
    Return {
        direction: isize,
    },
    End,
}

struct Lowering<'a> {
    program: &'a Program,
    output: &'a mut ir::Program,
    code: Builder<'a>,
    places: Places<Place>,
    /// The instruction being lowered.
    at: Position,
    wheel: Wheel,
    arguments: Arguments,
    frames: Frames,
    mnemonics: Option<Operand>,
}

impl<'a> Emit<'a> for Lowering<'a> {
    fn code(&mut self) -> &mut Builder<'a> {
        &mut self.code
    }

    fn output(&mut self) -> &mut ir::Program {
        self.output
    }
}

impl Lowering<'_> {
    fn step(&mut self, at: Position) {
        let program = self.program;
        (self.at, self.code.site) = (at, Site::from_u32(at.index as u32));
        match program.instructions[at.index as usize] {
            Instruction::TurnCode(direction @ (1 | -1)) => {
                self.go_to(Position { direction: direction as isize, ..at }.next());
            }
            Instruction::Jump(steps) => self.go_to(program.jump(at, steps)),
            Instruction::Define(ref name, _) => match program.past_body(at) {
                Some(next) => self.go_to(next),
                None => self.fail(faults::no_return(name)),
            },
            Instruction::Call(ref name, count) => match program.functions.get(name) {
                Some(function) => self.call(function.index, count.unwrap_or(function.count)),
                None => self.fail(faults::undefined_function(name)),
            },
            Instruction::Return => self.return_or_end(),
            ref other => {
                self.instruction(other);
                self.go_to(at.next());
            }
        }
    }

    /// One after which the next instruction may run.
    fn instruction(&mut self, instruction: &Instruction) {
        match *instruction {
            Instruction::New(Literal::Int(integer)) => self.add_cell(integer.into()),
            Instruction::New(Literal::Text(ref text)) => {
                let text = self.text(text);
                self.add_cell(text);
            }
            Instruction::Move(steps) => self.move_cursor(steps),
            Instruction::TurnValues(direction @ (1 | -1)) => self.face(direction),
            Instruction::TurnValues(other) | Instruction::TurnCode(other) => {
                self.fail(faults::bad_direction(other));
            }
            Instruction::JumpUnless(ref text, steps) => {
                let target = self.block(self.program.jump(self.at, steps));
                let holds = text.as_ref().map_or(self.wheel.flag.into(), |text| {
                    self.leave_unless(self.wheel.has_cell(), target);
                    self.cell_spells(text)
                });
                self.leave_if(Test::equal(holds, 0), target);
            }
            Instruction::AddArgument => self.add_argument(),
            Instruction::Arithmetic(operator, terms) => self.arithmetic(operator, terms),
            Instruction::Compare(ref literal) => self.compare(literal.as_ref()),
            Instruction::Output(Some(ref text)) => self.print_line(text),
            Instruction::Output(None) => {
                let cell = self.cell();
                self.code.emit(Routine::PrintCell, &[cell], &[]);
            }
            Instruction::Input(ref prompt) => {
                if !prompt.is_empty() {
                    self.print_line(prompt);
                }
                let answer = self.code.compute(Repr::Value, Routine::ReadAnswer, &[]);
                self.replace_cell(answer);
            }
            Instruction::Delay(time) => {
                let time = time.map_or_else(|| self.take_integer(), Operand::from);
                self.code.emit(Routine::Pause, &[time], &[]);
            }
            Instruction::ViewArguments => self.view_arguments(),
            Instruction::DrawValues => self.draw_values(),
            Instruction::DrawCode => {
                let all = self.mnemonics.unwrap_or_else(|| self.text(&self.program.mnemonics));
                self.mnemonics = Some(all);
                self.code.emit(Routine::DrawCode, &[all, (self.at.index as i64).into()], &[]);
            }
            Instruction::Handler(..) => {}
            Instruction::Jump(_) | Instruction::Define(..) => unreachable!("it jumps"),
            Instruction::Call(..) | Instruction::Return => unreachable!("it jumps"),
        }
    }

    fn print_line(&mut self, text: &str) {
        let text = self.text(text);
        self.code.emit(Routine::PrintLine, &[text], &[]);
    }

    fn end(&mut self) {
        self.code.site = Site::from_u32(self.program.instructions.len() as u32);
        self.code.emit(Routine::Exit, &[0.into()], &[]);
    }

    /// Fails unless the test holds. The instruction must not have changed anything yet.
    fn require(&mut self, test: Test, fault: Fault, value: Option<Operand>) {
        match self.program.recovery(self.at, fault.class) {
            Some(recovery) => {
                let handler = self.block(recovery);
                self.leave_unless(test, handler);
            }
            None => self.check(test, fault, value),
        }
    }

    fn fail(&mut self, fault: Fault) {
        self.require(Test::never(), fault, None);
    }

    fn block(&mut self, at: Position) -> BlockId {
        let place = self.program.instruction(at).map_or(Place::End, |_| Place::Instruction(at));
        self.places.block(place, &mut self.code)
    }

    fn go_to(&mut self, at: Position) {
        let block = self.block(at);
        self.code.jump(block);
    }
}
