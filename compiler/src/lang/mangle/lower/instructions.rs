//! The instructions that leave the VM flag alone and go on to the next.

use vertigo_runtime::abi::Routine;
use vertigo_runtime::mangle::{Failure, table};

use super::{Lowering, number};
use crate::ir::{IntOp, Operand};
use crate::lang::mangle::program::{Instruction, Letter, Logged, Logic, Piece, Truth};
use crate::lang::shared::emit::{Emit, Test};

impl Lowering<'_> {
    pub(super) fn instruction(&mut self, instruction: &Instruction) {
        match *instruction {
            Instruction::Set(register, int) => {
                let value = self.read(int);
                self.set(register, value);
            }
            Instruction::Arithmetic(operator, register, int) => {
                let right = self.read(int);
                let result =
                    self.arithmetic(operator, self.state.registers[register].into(), right);
                self.set(register, result);
            }
            Instruction::LoadCharacter(register, text, index) => {
                let index = self.read(index);
                let character = self.character(text, index);
                self.set(register, character);
            }
            Instruction::Seed(int) => {
                let seed = self.read(int);
                self.perform(Routine::Seed, &[seed]);
            }
            Instruction::SeedWithText(text) => self.perform(Routine::SeedWithWord, &[number(text)]),
            Instruction::LoadTable(letter, table) => self.choose_table(letter, table),
            Instruction::LoadTableFromText(letter, text) => {
                self.perform(Routine::LoadTable, &[number(table::LETTERED + letter), number(text)]);
                self.choose_table(letter, table::LETTERED + letter);
            }
            Instruction::AddToMatcher(matcher, _) if self.survey.matchers[matcher].is_some() => {}
            Instruction::AddToMatcher(matcher, text) => {
                self.perform(Routine::AddToMatcher, &[table::MATCHERS + matcher, text].map(number));
            }
            Instruction::Copy { source, start, count, target } => {
                let args = [number(source), self.read(start), self.read(count), number(target)];
                self.attempt(Routine::CopyWord, &args);
            }
            Instruction::Put(edit, target, position, piece) => {
                let args =
                    [(edit as i64).into(), number(target), self.read(position), self.piece(piece)];
                self.attempt(Routine::EditWord, &args);
            }
            Instruction::Edit(edit, target, first, second) => {
                let args =
                    [(edit as i64).into(), number(target), self.read(first), self.read(second)];
                self.attempt(Routine::EditWord, &args);
            }
            Instruction::SetFlag(flag, truth) => {
                let truth = self.bit(truth);
                self.code.copy(self.state.flags[flag], truth);
            }
            Instruction::Combine(logic, flag, truth) => {
                let (flag, truth) = (self.state.flags[flag], self.bit(truth));
                let result = match logic {
                    Logic::And => self.int(IntOp::And, flag, truth),
                    Logic::Or => self.int(IntOp::Or, flag, truth),
                    Logic::Xor => self.truth(Test::unequal(flag, truth)),
                };
                self.code.copy(flag, result);
            }
            Instruction::Debug(ref message) => self.print(Routine::PrintLine, message),
            Instruction::Comment(ref message) => {
                let message = self.text(message);
                self.perform(Routine::CommentOnWord, &[message]);
            }
            Instruction::Log(ref heading, value) => self.log(heading, value),
            _ => unreachable!("{instruction:?} chooses where control goes"),
        }
    }

    fn choose_table(&mut self, letter: Letter, table: usize) {
        let register = self.state.tables[letter].expect("the survey has seen this load");
        self.code.copy(register, number(table));
    }

    /// The number of the table in a register, which must be loaded.
    pub(super) fn table(&mut self, letter: Letter) -> Operand {
        let unloaded = number(table::UNLOADED);
        let table = self.state.tables[letter].map_or(unloaded, Operand::from);
        self.fail_if(Test::equal(table, unloaded), Failure::Unloaded(letter));
        table
    }

    /// The number of the string.
    fn piece(&mut self, piece: Piece) -> Operand {
        let (routine, operand) = match piece {
            Piece::Text(text) => return number(text),
            Piece::Code(code) => (Routine::WordOfCode, self.read(code)),
            Piece::Table(letter) => (Routine::PickEntry, self.table(letter)),
        };
        self.attempt(routine, &[operand])
    }

    fn bit(&mut self, truth: Truth) -> Operand {
        match truth {
            Truth::Int(int) => {
                let int = self.read(int);
                self.truth(Test::unequal(int, 0))
            }
            Truth::Flag(flag) => self.state.flags[flag].into(),
            Truth::VmFlag => self.state.vm_flag.into(),
        }
    }

    fn log(&mut self, heading: &str, value: Logged) {
        match value {
            Logged::Int(int) => {
                let int = self.read(int);
                self.print(Routine::Print, heading);
                self.code.emit(Routine::PrintLine, &[int], &[]);
            }
            Logged::Text(text) => {
                self.print(Routine::Print, heading);
                self.perform(Routine::LogWord, &[number(text)]);
            }
            Logged::Flag(flag) => self.choose(
                Test::equal(self.state.flags[flag], 0),
                |this| this.print(Routine::PrintLine, &format!("{heading}false")),
                |this| this.print(Routine::PrintLine, &format!("{heading}true")),
            ),
        }
    }

    fn print(&mut self, routine: Routine, text: &str) {
        let text = self.text(text);
        self.code.emit(routine, &[text], &[]);
    }
}
