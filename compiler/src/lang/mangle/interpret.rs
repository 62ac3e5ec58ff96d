//! Runs a checked program directly, in the obvious way.

use std::ffi::OsString;

use vertigo_runtime::mangle::{self, Attempt, Failure, Machine, REGISTERS, table, text};
use vertigo_runtime::{Result, io, process};

use super::program::{
    CURSOR, Element, Instruction, Int, Letter, Logged, Logic, Match, Operator, Piece, Program,
    Register, Truth,
};
use crate::ir::Orders;
use crate::lang::shared::{running, trace};
use crate::platform;
use crate::source::Sources;

pub fn run(program: &Program, sources: &Sources, arguments: &[OsString]) -> ! {
    running::begin(sources);
    running::arrive_at(program.locations[program.instructions.len()]);
    let arguments = arguments.iter().map(|argument| platform::argument_bytes(argument));
    let mut machine = Machine::start(program.constants.clone(), arguments);
    loop {
        or_exit(machine.next_word());
        let succeeded = Word::new(program, &mut machine).run(sources);
        running::arrive_at(program.locations[program.instructions.len()]);
        or_exit(machine.finish_word(succeeded));
    }
}

fn or_exit(outcome: Result<()>) {
    outcome.unwrap_or_else(|error| process::fail(&error));
}

/// The run of one word.
struct Word<'p> {
    program: &'p Program,
    machine: &'p mut Machine,
    registers: [i64; REGISTERS + 1],
    flags: [bool; REGISTERS],
    vm_flag: bool,
    match_length: i64,
    /// The number of the table in each register.
    tables: [Option<usize>; table::LETTERS],
    returns: Vec<usize>,
    next: usize,
    code: i64,
}

impl<'p> Word<'p> {
    fn new(program: &'p Program, machine: &'p mut Machine) -> Self {
        Self {
            program,
            registers: std::array::from_fn(|it| *machine.settings.integers.get(it).unwrap_or(&0)),
            flags: machine.settings.flags.map(|flag| flag != 0),
            machine,
            vm_flag: true,
            match_length: 0,
            tables: Default::default(),
            returns: Vec::new(),
            next: 0,
            code: 0,
        }
    }

    /// Says whether the word succeeds.
    fn run(mut self, sources: &Sources) -> bool {
        while let Some(instruction) = self.program.instructions.get(self.next) {
            let index = self.next;
            let location = self.program.locations[index];
            running::arrive_at(location);
            if trace::is_on() {
                let word: String = self.machine.text(text::WORD).iter().collect();
                let word = trace::item(&word.as_str().into());
                let state = format!("{word} at {}", self.registers[CURSOR]);
                trace::show(sources, location, sources.line_text(location), &state);
            }
            self.next += 1;
            if let Err(failure) = self.execute(instruction) {
                or_exit(self.machine.complain(index, failure));
                self.halt(1);
            }
            if self.machine.settings.traces != 0 {
                self.machine.trace(index, self.vm_flag);
            }
        }
        self.code == 0
    }

    fn halt(&mut self, code: i64) {
        (self.code, self.next) = (code, self.program.instructions.len());
    }

    fn execute(&mut self, instruction: &Instruction) -> Attempt<()> {
        match *instruction {
            Instruction::Set(register, int) => self.int(int).map(|it| self.set(register, it))?,
            Instruction::Arithmetic(operator, register, int) => {
                let result = apply(operator, self.registers[register], self.int(int)?)?;
                self.set(register, result);
            }
            Instruction::LoadCharacter(register, text, index) => {
                let index = self.int(index)?;
                self.set(register, u32::from(self.machine.character_at(text, index)?).into());
            }
            Instruction::Seed(int) => self.int(int).map(|it| self.machine.seed(it))?,
            Instruction::SeedWithText(text) => self.machine.seed_with_text(text),
            Instruction::LoadTable(letter, table) => self.tables[letter] = Some(table),
            Instruction::LoadTableFromText(letter, text) => {
                self.machine.load_table(table::LETTERED + letter, text);
                self.tables[letter] = Some(table::LETTERED + letter);
            }
            Instruction::AddToMatcher(matcher, text) => {
                self.machine.add_to_matcher(table::MATCHERS + matcher, text);
            }
            Instruction::Copy { source, start, count, target } => {
                let (start, count) = (self.int(start)?, self.int(count)?);
                self.machine.copy(source, start, count, target)?;
            }
            Instruction::Put(edit, target, position, piece) => {
                let (position, piece) = (self.int(position)?, self.piece(piece)?);
                self.machine.edit(edit, target, position, piece as i64)?;
            }
            Instruction::Edit(edit, target, first, second) => {
                let (first, second) = (self.int(first)?, self.int(second)?);
                self.machine.edit(edit, target, first, second)?;
            }
            Instruction::Compare(orders, left, right) => {
                let order = self.int(left)?.cmp(&self.int(right)?) as i8;
                let order = [Orders::LESS, Orders::EQUAL, Orders::GREATER][(order + 1) as usize];
                self.vm_flag = orders.contains(order);
            }
            Instruction::CompareTexts { equal, left, right } => {
                self.vm_flag = (self.machine.text(left) == self.machine.text(right)) == equal;
            }
            Instruction::Match(ref pattern) => self.try_match(pattern)?,
            Instruction::SetFlag(flag, truth) => self.flags[flag] = self.truth(truth)?,
            Instruction::Combine(Logic::And, flag, truth) => {
                self.flags[flag] &= self.truth(truth)?;
            }
            Instruction::Combine(Logic::Or, flag, truth) => {
                self.flags[flag] |= self.truth(truth)?;
            }
            Instruction::Combine(Logic::Xor, flag, truth) => {
                self.flags[flag] ^= self.truth(truth)?;
            }
            Instruction::TestFlag(flag) => self.vm_flag = self.flags[flag],
            Instruction::Jump(Some(wanted), _) | Instruction::Call(Some(wanted), _)
                if wanted != self.vm_flag => {}
            Instruction::Jump(_, label) => self.next = self.program.labels[label],
            Instruction::Call(..)
                if self.returns.len() as i64 >= self.machine.settings.stack_depth =>
            {
                return Err(Failure::TooDeep);
            }
            Instruction::Call(_, label) => {
                self.returns.push(std::mem::replace(&mut self.next, self.program.labels[label]));
            }
            Instruction::Loop(register, label) => {
                self.set(register, self.registers[register].wrapping_sub(1));
                if self.registers[register] != 0 {
                    self.next = self.program.labels[label];
                }
            }
            Instruction::Return => self.next = self.returns.pop().ok_or(Failure::NoCall)?,
            Instruction::Halt(code) => self.int(code).map(|code| self.halt(code))?,
            Instruction::Debug(ref message) => or_exit(io::print_str(&format!("{message}\n"))),
            Instruction::Comment(ref message) => self.machine.comment(message),
            Instruction::Log(ref heading, value) => self.log(heading, value)?,
        }
        Ok(())
    }

    fn set(&mut self, register: Register, value: i64) {
        let length = self.machine.text(text::WORD).len() as i64;
        self.registers[register] = if register == CURSOR { value.clamp(0, length) } else { value };
    }

    fn int(&mut self, int: Int) -> Attempt<i64> {
        Ok(match int {
            Int::Constant(integer) => integer,
            Int::Register(register) => self.registers[register],
            Int::Length(text) => self.machine.text(text).len() as i64,
            Int::LastIndex(text) => self.machine.text(text).len().saturating_sub(1) as i64,
            Int::Random => self.machine.draw(),
            Int::MatchLength => self.match_length,
            Int::AtCursor => {
                u32::from(self.machine.character_at(text::WORD, self.registers[CURSOR])?).into()
            }
        })
    }

    fn truth(&mut self, truth: Truth) -> Attempt<bool> {
        Ok(match truth {
            Truth::Int(int) => self.int(int)? != 0,
            Truth::Flag(flag) => self.flags[flag],
            Truth::VmFlag => self.vm_flag,
        })
    }

    fn table(&self, letter: Letter) -> Attempt<usize> {
        self.tables[letter].ok_or(Failure::Unloaded(letter))
    }

    fn piece(&mut self, piece: Piece) -> Attempt<usize> {
        match piece {
            Piece::Text(text) => Ok(text),
            Piece::Code(code) => self.int(code).and_then(|code| self.machine.text_of_code(code)),
            Piece::Table(letter) => self.machine.pick(self.table(letter)?),
        }
    }

    fn try_match(&mut self, pattern: &Match) -> Attempt<()> {
        let start = self.int(pattern.position)?;
        let mut end = Some(start);
        for &element in &pattern.elements {
            let element = match element {
                Element::Piece(Piece::Text(text)) => mangle::Element::Text(text),
                Element::Piece(Piece::Code(code)) => mangle::Element::Code(self.int(code)?),
                Element::Piece(Piece::Table(letter)) => mangle::Element::Table(self.table(letter)?),
                Element::Any => mangle::Element::Any,
                Element::Matcher(matcher) => mangle::Element::Table(table::MATCHERS + matcher),
            };
            end = end.and_then(|at| self.machine.step_over(element, pattern.subject, at));
        }
        (self.vm_flag, self.match_length) = (end.is_some(), end.map_or(0, |end| end - start));
        if let Some(register) = pattern.length {
            self.set(register, self.match_length);
        }
        Ok(())
    }

    fn log(&mut self, heading: &str, value: Logged) -> Attempt<()> {
        or_exit(match value {
            Logged::Int(int) => io::print_str(&format!("{heading}{}\n", self.int(int)?)),
            Logged::Flag(flag) => io::print_str(&format!("{heading}{}\n", self.flags[flag])),
            Logged::Text(text) => io::print_str(heading).and_then(|()| self.machine.log(text)),
        });
        Ok(())
    }
}

/// A quotient is rounded down, and a remainder has the divisor's sign.
fn apply(operator: Operator, left: i64, right: i64) -> Attempt<i64> {
    let (left, right) = (i128::from(left), i128::from(right));
    let floor =
        || (left * right.signum()).checked_div_euclid(right.abs()).ok_or(Failure::DivisionByZero);
    let exact = match operator {
        Operator::Add => left + right,
        Operator::Subtract => left - right,
        Operator::Multiply => left * right,
        Operator::Divide => floor()?,
        Operator::Modulo => left - floor()? * right,
    };
    Ok(exact as i64)
}
