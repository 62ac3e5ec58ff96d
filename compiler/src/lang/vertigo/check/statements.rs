//! Turns each line of a body into a statement.

use super::Checker;
use super::outline::{Nesting, Outline};
use crate::diagnostic::{Diagnostic, ErrorClass, Fix, quoted};
use crate::lang::vertigo::dialect::OdaPrinting;
use crate::lang::vertigo::habits;
use crate::lang::vertigo::instructions::{Form, Opcode};
use crate::lang::vertigo::program::{
    Body, Dump, Instruction, LoopId, Reach, RequestKind, Statement, SubroutineId,
};
use crate::lang::vertigo::syntax::{Line, Role};
use crate::source::Span;

const INTERRUPT_PRINTING: &str = "intpr";

/// Where the line that is being checked stands.
pub struct Place<'a> {
    /// The index of `outline`.
    pub body: usize,
    pub outline: &'a Outline<'a>,
    pub position: usize,
    pub nesting: Nesting,
}

impl Place<'_> {
    /// The innermost loop, unless it lacks its `ENDLOOP`.
    fn closed_loop(&self) -> Option<LoopId> {
        let Outline { lines, loops, .. } = self.outline;
        self.nesting.innermost().filter(|&id| loops[id].end < lines.len())
    }
}

impl Checker<'_> {
    /// Each line gives one statement, so that positions hold whatever is wrong.
    pub(super) fn check_body(&mut self, body: usize, outline: Outline<'_>) -> Body {
        let mut place = Place { body, outline: &outline, position: 0, nesting: Nesting::default() };
        let mut statements = Vec::with_capacity(outline.lines.len());
        for (position, line) in outline.lines.iter().enumerate() {
            place.position = position;
            place.nesting.advance(position, &outline.loops);
            let instruction = match line.role {
                _ if line.faulty => None,
                Role::Instruction(form) => self.instruction(form, line, &place),
                Role::Module(module) => self.invocation(module, line),
                Role::Selection => {
                    self.names.stacks.get(self.text(line.head())).map(Instruction::Select)
                }
                Role::Unknown => Some(self.added_instruction(line)),
            };
            statements.push(Statement {
                instruction: instruction.unwrap_or_else(|| Instruction::Faulty(reach_of(line))),
                location: line.location,
                span: line.span(),
                words: line.words.iter().map(|&word| self.text(word).to_owned()).collect(),
            });
        }
        Body { statements, loops: outline.loops }
    }

    /// The number of words has been checked against `form`.
    fn instruction(&mut self, form: &Form, line: &Line, place: &Place<'_>) -> Option<Instruction> {
        let words = line.operands();
        Some(match form.opcode {
            Opcode::Reg => {
                let name = self.name(words[0], "a register")?;
                Instruction::Register(self.names.declare_register(name))
            }
            Opcode::Im => {
                let (name, value) =
                    self.name(words[0], "an immutable").zip(self.operand(words[1]))?;
                Instruction::Immutable(self.names.declare_immutable(name), value)
            }
            Opcode::New => {
                let name = self.stack_name(words[0])?;
                Instruction::New(self.names.declare_stack(name))
            }
            Opcode::Push => Instruction::Push(self.operand(words[0])?),
            Opcode::Pop => Instruction::Pop(self.register(words[0])?),
            Opcode::Dup => Instruction::Dup,
            Opcode::Drop => Instruction::Drop,
            Opcode::Swap => Instruction::Swap,
            Opcode::Rot => Instruction::Rot,
            Opcode::Rrot => Instruction::ReverseRot,
            Opcode::Pick => Instruction::Pick(self.index(words[0])?),
            Opcode::Ppick => Instruction::Raise(self.index(words[0])?),
            Opcode::Clear => Instruction::Clear,
            Opcode::Math => self.math(line)?,
            Opcode::Ops => self.logic(line)?,
            Opcode::Concat => {
                let register = self.register(words[0]);
                let (left, right) = self.pair(words[1], words[2])?;
                Instruction::Concat(register?, left, right)
            }
            Opcode::Strlen => {
                let (register, string) = self.register(words[0]).zip(self.operand(words[1]))?;
                Instruction::Length(register, string)
            }
            Opcode::Cmp => {
                let (left, right) = self.pair(words[0], words[1])?;
                Instruction::Compare(left, right)
            }
            Opcode::Strcmp => {
                let (left, right) = self.pair(words[0], words[1])?;
                Instruction::CompareStrings(left, right)
            }
            Opcode::Point => self.label_name(words[0]).map(|_| Instruction::Nothing)?,
            Opcode::Jump(condition) => Instruction::Jump(self.jump(condition, line, place)?),
            Opcode::Loop => Instruction::Loop(place.closed_loop()?),
            Opcode::EndLoop => Instruction::EndLoop(place.closed_loop()?),
            Opcode::Call => Instruction::Call(self.subroutine(line.head(), words[0])?),
            Opcode::Sub | Opcode::EndSub | Opcode::Bring => Instruction::Nothing,
            Opcode::Import => self.import(words[0])?,
            Opcode::In => Instruction::Input(self.operands(words)?.pop()),
            Opcode::Int => {
                let request =
                    self.imports_python.then(|| self.request(words[0], RequestKind::Interrupt));
                Instruction::Interrupt(self.operand(words[0])?, request)
            }
            Opcode::Set => self.setting(words[0], words[1])?,
            Opcode::Step => self.step(line.head())?,
            Opcode::Wait => Instruction::Wait(self.operand(words[0])?),
            Opcode::Dump => Instruction::Dump(self.dump(form, words.first().copied())?),
        })
    }

    fn subroutine(&mut self, keyword: Span, word: Span) -> Option<SubroutineId> {
        let name = self.name(word, "a subroutine")?;
        if let Some((id, _)) = self.names.subroutines.get(name) {
            return Some(id);
        }
        if self.lacks_library {
            return None;
        }
        let label = self.names.label(word.file, name);
        let help = match label {
            Some(_) => Some(format!("{} is a label; use `JUMP`", quoted(name)).into()),
            None if name.contains('(') => Some("a subroutine's name takes no brackets".into()),
            None if self.names.subroutines.get(&format!("{name}:")).is_some() => {
                Some("the colon after its `SUB` is part of the name; leave it out".into())
            }
            None => self.speller.suggest(name, self.names.subroutines.spellings()),
        };
        let error = Diagnostic::error(
            ErrorClass::Name,
            word,
            format!("unknown subroutine {}", quoted(name)),
        );
        let error = error.label("no `SUB` or library defines it").or_help(help);
        self.refuse_undeclared(error.fixes(label.map(|_| Fix::replace(keyword, "JUMP"))))
    }

    fn setting(&mut self, word: Span, value: Span) -> Option<Instruction> {
        let (name, value) = (self.text(word), self.operand(value));
        if name.eq_ignore_ascii_case(INTERRUPT_PRINTING) {
            return value.map(Instruction::SetInterruptPrinting);
        }
        if self.imports_python {
            let request = self.request(word, RequestKind::Setting(name.to_owned()));
            return Some(Instruction::SetAdded { request, name: name.to_owned(), value: value? });
        }
        let help = match self.names.registers.get(name) {
            Some(_) => habits::COPYING,
            None => "`intpr` is the only setting",
        };
        let message = format!("unknown setting {}", quoted(name));
        self.refuse(Diagnostic::error(ErrorClass::Name, word, message).help(help))
    }

    fn step(&mut self, word: Span) -> Option<Instruction> {
        if self.dialect.oda_printing == OdaPrinting::OnStep {
            return Some(Instruction::Step);
        }
        let message = format!("there is no `STEP` in the `{}` dialect", self.dialect.name);
        let help = "here `ODA` is printed without it; `STEP` belongs to the `v1` dialect";
        self.refuse(Diagnostic::error(ErrorClass::Syntax, word, message).help(help))
    }

    fn dump(&mut self, form: &Form, word: Option<Span>) -> Option<Dump> {
        let Some(word) = word else { return Some(Dump::AllStacks) };
        match self.text(word) {
            "@" => Some(Dump::CurrentStack),
            text if text.eq_ignore_ascii_case("LOGS") => Some(Dump::Logs),
            text => {
                let help = self.speller.suggest(text, ["LOGS"]);
                let message = format!("`DUMP` cannot show {}", quoted(text));
                let error = Diagnostic::error(ErrorClass::Syntax, word, message);
                self.refuse(error.expected(form.usage()).or_help(help))
            }
        }
    }
}

fn reach_of(line: &Line) -> Reach {
    let form = match line.role {
        Role::Instruction(form) => form,
        Role::Selection | Role::Unknown if line.operands().is_empty() => return Reach::Selection,
        Role::Selection | Role::Unknown | Role::Module(_) => return Reach::AllStacks,
    };
    match form.opcode {
        Opcode::Call | Opcode::Import => Reach::Selection,
        Opcode::New => Reach::AllStacks,
        Opcode::Push | Opcode::Pop | Opcode::Dup | Opcode::Drop | Opcode::Clear => {
            Reach::CurrentStack
        }
        Opcode::Swap | Opcode::Rot | Opcode::Rrot | Opcode::Pick | Opcode::Ppick => {
            Reach::CurrentStack
        }
        Opcode::Math | Opcode::Ops => Reach::CurrentStack,
        _ => Reach::Registers,
    }
}
