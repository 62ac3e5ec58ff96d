//! The table of instructions, which feeds the parser and its suggestions.

use super::program::{Instruction, Operator};
use crate::lang::Topic;
use crate::lang::shared::summaries::summarised;

pub struct Form {
    pub name: &'static str,
    pub shape: Shape,
    /// What it does, in sentences of Markdown that need no context.
    pub summary: &'static str,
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

const fn form(name: &'static str, shape: Shape, summary: &'static str) -> Form {
    Form { name, shape, summary }
}

pub static FORMS: [Form; 20] = summarised![
    /// Does nothing.
    form("NULL", Shape::Bare(Instruction::Null)),
    /// Pushes the value, which is a signed 32-bit integer.
    form("PUSH", Shape::Push),
    /// Removes the top value.
    form("POP", Shape::Bare(Instruction::Pop)),
    /// Pushes a copy of the top value.
    form("DUP", Shape::Bare(Instruction::Dup)),
    /// Exchanges the top two values.
    form("SWAP", Shape::Bare(Instruction::Swap)),
    /// Ends the program, which then prints its stack.
    form("RET", Shape::Bare(Instruction::Return)),
    /// Pops the top value, and jumps to a label or an instruction's number if the value is zero.
    /// The `upstream` dialect leaves the value on the stack.
    form("JIZ", Shape::Jump { if_zero: true }),
    /// Pops the top value, and jumps to a label or an instruction's number if the value is not
    /// zero. The `upstream` dialect leaves the value on the stack.
    form("JNZ", Shape::Jump { if_zero: false }),
    /// Replaces the top two values with their sum.
    form("ADD", Shape::Bare(Instruction::Arithmetic(Operator::Add))),
    /// Replaces the top two values with the lower one minus the top one.
    form("SUB", Shape::Bare(Instruction::Arithmetic(Operator::Subtract))),
    /// Replaces the top two values with their product.
    form("MULT", Shape::Bare(Instruction::Arithmetic(Operator::Multiply))),
    /// Replaces the top two values with the lower one divided by the top one, rounded toward zero.
    /// If the top one is 0, it removes both and pushes nothing.
    form("DIV", Shape::Bare(Instruction::Arithmetic(Operator::Divide))),
    /// Adds the operand to the top value.
    form("ADDS", Shape::Immediate(Operator::Add)),
    /// Subtracts the operand from the top value.
    form("SUBS", Shape::Immediate(Operator::Subtract)),
    /// Multiplies the top value by the operand.
    form("MULTS", Shape::Immediate(Operator::Multiply)),
    /// Divides the top value by the operand, rounding toward zero. `DIVS 0` does nothing.
    form("DIVS", Shape::Immediate(Operator::Divide)),
    /// Puts the values in consecutive memory cells, from the address on. Those that fall outside
    /// memory are dropped.
    form("MEMWRITE", Shape::Write),
    /// Pops that many values, or all if there are fewer, into consecutive memory cells. The deepest
    /// value goes to the address.
    form("MEMWRITES", Shape::Store),
    /// Pushes the value of the memory cell at that address. An address above 2047 pushes nothing.
    form("MEMREAD", Shape::Read),
    /// Prints that many memory cells as characters, from the address on. It prints nothing unless
    /// all the cells exist.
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

/// The rows, as topics.
pub fn topics() -> Vec<Topic> {
    FORMS
        .iter()
        .map(|form| Topic::instruction(form.name, &[&form.operands().join(" ")], form.summary))
        .collect()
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
    use crate::lang::shared::summaries::assert_page_has;

    let reference = include_str!("../../../../docs/vortex.md");
    for form in &FORMS {
        assert!(reference.contains(&format!("`{}`", form.usage())), "{}", form.name);
    }
    assert_page_has(reference, FORMS.iter().map(|it| it.summary));
}
