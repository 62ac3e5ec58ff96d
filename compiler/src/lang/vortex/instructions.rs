//! The table of instructions, which feeds the parser and its suggestions.

use super::program::{Instruction, Operator};

pub struct Form {
    pub name: &'static str,
    pub shape: Shape,
}

/// An instruction's operands, and how it is made from them.
pub enum Shape {
    /// It has none, and ignores any words after it.
    Bare(Instruction),
    Push,
    Immediate(Operator),
    Jump {
        if_zero: bool,
    },
    Write,
    Store,
    Read,
    Print,
}

const fn form(name: &'static str, shape: Shape) -> Form {
    Form { name, shape }
}

pub static FORMS: [Form; 20] = [
    form("NULL", Shape::Bare(Instruction::Null)),
    form("PUSH", Shape::Push),
    form("POP", Shape::Bare(Instruction::Pop)),
    form("DUP", Shape::Bare(Instruction::Dup)),
    form("SWAP", Shape::Bare(Instruction::Swap)),
    form("RET", Shape::Bare(Instruction::Return)),
    form("JIZ", Shape::Jump { if_zero: true }),
    form("JNZ", Shape::Jump { if_zero: false }),
    form("ADD", Shape::Bare(Instruction::Arithmetic(Operator::Add))),
    form("SUB", Shape::Bare(Instruction::Arithmetic(Operator::Subtract))),
    form("MULT", Shape::Bare(Instruction::Arithmetic(Operator::Multiply))),
    form("DIV", Shape::Bare(Instruction::Arithmetic(Operator::Divide))),
    form("ADDS", Shape::Immediate(Operator::Add)),
    form("SUBS", Shape::Immediate(Operator::Subtract)),
    form("MULTS", Shape::Immediate(Operator::Multiply)),
    form("DIVS", Shape::Immediate(Operator::Divide)),
    form("MEMWRITE", Shape::Write),
    form("MEMWRITES", Shape::Store),
    form("MEMREAD", Shape::Read),
    form("PRINT", Shape::Print),
];

impl Form {
    pub fn named(word: &str) -> Option<&'static Self> {
        FORMS.iter().find(|form| form.name.eq_ignore_ascii_case(word))
    }

    /// The names of the operands that it needs.
    pub fn operands(&self) -> &'static [&'static str] {
        match self.shape {
            Shape::Bare(_) => &[],
            Shape::Push | Shape::Immediate(_) => &["value"],
            Shape::Jump { .. } => &["target"],
            Shape::Write => &["address", "value..."],
            Shape::Store | Shape::Print => &["address", "count"],
            Shape::Read => &["address"],
        }
    }

    pub fn usage(&self) -> String {
        [&[self.name], self.operands()].concat().join(" ")
    }
}

/// Help with a word that is an instruction in other assembly languages.
pub fn advice_on(word: &str) -> Option<&'static str> {
    Some(match word.to_ascii_uppercase().as_str() {
        "JMP" | "JUMP" | "GOTO" => "every jump is conditional; write `PUSH 0` and then `JIZ`",
        "JZ" => "did you mean `JIZ`?",
        "NOP" => "did you mean `NULL`?",
        "HALT" | "HLT" | "END" | "EXIT" => "`RET` ends the program",
        "DROP" => "did you mean `POP`?",
        "LOAD" => "`MEMREAD address` pushes a cell",
        "STORE" => "`MEMWRITES address 1` pops into a cell",
        "INC" | "DEC" => "write `ADDS 1` or `SUBS 1`",
        "CMP" | "JE" | "JNE" => "to compare two values, `SUB` them and then use `JIZ` or `JNZ`",
        "MOD" | "REM" => "there is no remainder; work it out with `DIV`, `MULT` and `SUB`",
        "CALL" => "there are no subroutines, only `JIZ` and `JNZ`",
        "OUT" => "`PRINT` prints cells as characters, and the stack is printed at the end",
        _ => return None,
    })
}

#[test]
fn the_reference_has_every_instruction() {
    let reference = include_str!("../../../../docs/vortex.md");
    for form in &FORMS {
        assert!(reference.contains(&format!("`{}`", form.usage())), "{}", form.name);
    }
}
