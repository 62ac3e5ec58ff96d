//! Runs a checked program directly, in the obvious way.

use std::collections::VecDeque;
use std::ops::Range;

use vertigo_runtime::{CALL_DEPTH_LIMIT, Error, Result, Value, io, process, rotawheel};

use super::faults;
use super::program::{Instruction, Literal, Operator, Position, Program, Terms};
use crate::ir::Fault;
use crate::lang::shared::running::{self, error};
use crate::lang::shared::trace;
use crate::source::Sources;

pub fn run(program: &Program, sources: &Sources) -> ! {
    running::begin(sources);
    let (wheel, callers, arguments) = Default::default();
    let mut machine = Machine { program, wheel, callers, arguments };
    let mut at = Position::START;
    while let Some(instruction) = program.instruction(at) {
        let location = program.locations[at.index as usize];
        running::arrive_at(location);
        if trace::is_on() {
            let Wheel { cells, cursor, .. } = &machine.wheel;
            let wheel = format!("{} at {cursor}", trace::list(cells.iter().cloned()));
            trace::show(sources, location, sources.line_text(location), &wheel);
        }
        at = machine.execute(instruction, at).unwrap_or_else(|error| {
            program.recovery(at, error.class()).unwrap_or_else(|| process::fail(&error))
        });
    }
    running::arrive_at(program.locations[program.instructions.len()]);
    process::exit(0)
}

#[derive(Default)]
struct Wheel {
    cells: Vec<Value>,
    cursor: usize,
    turns_back: bool,
    flag: bool,
}

impl Wheel {
    fn cell(&mut self) -> Result<&mut Value> {
        self.cells.get_mut(self.cursor).ok_or_else(|| plain(faults::empty_wheel()))
    }

    fn integer(&mut self) -> Result<i64> {
        let cell = self.cell()?;
        cell.as_int().ok_or_else(|| error(faults::cell_not_an_integer(), Some(cell)))
    }
}

struct Machine<'p> {
    program: &'p Program,
    wheel: Wheel,
    /// The wheel and the index of each `CALL` that has not returned.
    callers: Vec<(Wheel, usize)>,
    /// Oldest first.
    arguments: VecDeque<Value>,
}

impl Machine<'_> {
    /// Gives the instruction to go on with. It changes nothing if it fails.
    fn execute(&mut self, instruction: &Instruction, at: Position) -> Result<Position> {
        let (program, wheel) = (self.program, &mut self.wheel);
        match *instruction {
            Instruction::New(Literal::Int(integer)) => wheel.cells.push(integer.into()),
            Instruction::New(Literal::Text(ref text)) => wheel.cells.push(text.as_str().into()),
            Instruction::Move(steps) => {
                wheel.cell()?;
                let steps = if wheel.turns_back { -i128::from(steps) } else { steps.into() };
                let cursor = (wheel.cursor as i128 + steps).rem_euclid(wheel.cells.len() as i128);
                wheel.cursor = cursor as usize;
            }
            Instruction::TurnValues(to) => wheel.turns_back = direction(to)? == -1,
            Instruction::TurnCode(to) => {
                return Ok(Position { direction: direction(to)?, ..at }.next());
            }
            Instruction::Jump(steps) => return Ok(program.jump(at, steps)),
            Instruction::JumpUnless(ref text, steps) => {
                let holds = match text {
                    Some(text) => wheel.cells.get(wheel.cursor).is_some_and(|it| spells(it, text)),
                    None => wheel.flag,
                };
                return Ok(if holds { at.next() } else { program.jump(at, steps) });
            }
            Instruction::Define(ref name, _) => {
                return program.past_body(at).ok_or_else(|| plain(faults::no_return(name)));
            }
            Instruction::Call(ref name, count) => return self.call(name, count, at),
            Instruction::Return => return Ok(self.return_from(at)),
            Instruction::AddArgument => self.arguments.push_back(wheel.cell()?.clone()),
            Instruction::Arithmetic(operator, terms) => self.arithmetic(operator, terms)?,
            Instruction::Compare(Some(Literal::Int(bound))) => {
                wheel.flag = wheel.integer()? > bound;
            }
            Instruction::Compare(Some(Literal::Text(ref text))) => {
                wheel.flag = spells(wheel.cell()?, text);
            }
            Instruction::Compare(None) => self.compare_with_argument()?,
            Instruction::Output(Some(ref text)) => io::print_line(&text.as_str().into())?,
            Instruction::Output(None) => rotawheel::print_cell(wheel.cell()?)?,
            Instruction::Input(ref prompt) => {
                if !prompt.is_empty() {
                    io::print_line(&prompt.as_str().into())?;
                }
                let answer = rotawheel::read_answer()?;
                *wheel.cell()? = answer;
            }
            Instruction::Delay(Some(milliseconds)) => rotawheel::pause(milliseconds)?,
            Instruction::Delay(None) => {
                let taken = self.next_arguments(1)?;
                let milliseconds = self.integers(taken.clone())?[0];
                self.arguments.drain(taken);
                rotawheel::pause(milliseconds)?;
            }
            Instruction::ViewArguments => rotawheel::print_arguments(self.arguments.iter())?,
            Instruction::DrawValues => rotawheel::draw_values(wheel.cells.iter(), wheel.cursor)?,
            Instruction::DrawCode => rotawheel::draw_code(&program.mnemonics, at.index as usize)?,
            Instruction::Handler(..) => {}
        }
        Ok(at.next())
    }

    fn call(&mut self, name: &str, count: Option<i64>, at: Position) -> Result<Position> {
        let function = self.program.functions.get(name);
        let function = function.ok_or_else(|| plain(faults::undefined_function(name)))?;
        let taken = self.next_arguments(count.unwrap_or(function.count))?;
        if self.callers.len() == CALL_DEPTH_LIMIT {
            return Err(plain(faults::recursion()));
        }
        let wheel = Wheel { cells: self.arguments.drain(taken).collect(), ..Wheel::default() };
        self.callers.push((std::mem::replace(&mut self.wheel, wheel), at.index as usize));
        Ok(at.after(function.index))
    }

    fn return_from(&mut self, at: Position) -> Position {
        let Some((wheel, call)) = self.callers.pop() else { return Position { index: -1, ..at } };
        let callee = std::mem::replace(&mut self.wheel, wheel);
        let result = callee.cells.get(callee.cursor).filter(|_| self.program.dialect.returns_value);
        match (result, self.wheel.cells.get_mut(self.wheel.cursor)) {
            (Some(result), Some(cell)) => *cell = result.clone(),
            (result, _) => self.wheel.cells.extend(result.cloned()),
        }
        self.program.resumption(at, call)
    }

    fn arithmetic(&mut self, operator: Operator, terms: Terms) -> Result<()> {
        let mut taken = 0..0;
        let integers = match terms {
            Terms::CellAnd(operand) => vec![self.wheel.integer()?, operand],
            Terms::Arguments(count) => {
                taken = self.next_arguments(count.unwrap_or(self.arguments.len().max(1) as i64))?;
                self.integers(taken.clone())?
            }
            Terms::Wheel if self.wheel.cells.is_empty() => {
                return Err(plain(faults::nothing_to_fold(operator)));
            }
            Terms::Wheel => self.wheel.cells.iter().filter_map(Value::as_int).collect(),
        };
        let (&first, rest) =
            integers.split_first().ok_or_else(|| plain(faults::no_integer_on_wheel()))?;
        let fold = |step: fn(i64, i64) -> i64| rest.iter().copied().fold(first, step).into();
        let result = match operator {
            Operator::Add => fold(i64::wrapping_add),
            Operator::Subtract => fold(i64::wrapping_sub),
            Operator::Multiply => fold(i64::wrapping_mul),
            Operator::Divide if rest.contains(&0) => return Err(plain(faults::division_by_zero())),
            Operator::Divide
                if matches!(terms, Terms::Wheel) && self.program.dialect.divides_reals =>
            {
                Value::Float(rest.iter().fold(first as f64, |real, &it| real / it as f64))
            }
            Operator::Divide => fold(i64::wrapping_div),
        };
        *self.wheel.cell()? = result;
        self.arguments.drain(taken);
        Ok(())
    }

    fn compare_with_argument(&mut self) -> Result<()> {
        let argument = &self.arguments[self.next_arguments(1)?.start];
        match (&*self.wheel.cell()?, argument) {
            (Value::Int(cell), Value::Int(argument)) => self.wheel.flag = cell > argument,
            (Value::Text(cell), Value::Text(argument)) => self.wheel.flag = **cell == **argument,
            (Value::Float(_), _) => {}
            _ => return Err(error(faults::incomparable(), Some(argument))),
        }
        Ok(())
    }

    /// Where the arguments are that would be taken next.
    fn next_arguments(&self, count: i64) -> Result<Range<usize>> {
        let present = self.arguments.len();
        match present.checked_sub(count as usize) {
            None => Err(error(faults::too_few_arguments(count), Some(&(present as i64).into()))),
            Some(_) if self.program.dialect.arguments_queue => Ok(0..count as usize),
            Some(others) => Ok(others..present),
        }
    }

    fn integers(&self, arguments: Range<usize>) -> Result<Vec<i64>> {
        let refuse = |value| error(faults::argument_not_an_integer(), Some(value));
        self.arguments.range(arguments).map(|it| it.as_int().ok_or_else(|| refuse(it))).collect()
    }
}

fn plain(fault: Fault) -> Error {
    error(fault, None)
}

fn direction(operand: i64) -> Result<isize> {
    match operand {
        1 | -1 => Ok(operand as isize),
        _ => Err(plain(faults::bad_direction(operand))),
    }
}

fn spells(cell: &Value, text: &str) -> bool {
    match cell {
        Value::Text(own) => own.as_str() == text,
        Value::Int(integer) => integer.to_string() == text,
        _ => false,
    }
}
