//! The table of instructions, which feeds the parser and its suggestions.

use super::operands::Operands;
use super::program::{HANDLED, Instruction, Literal, Operator, Terms};
use crate::lang::Topic;
use crate::lang::shared::summaries::summarised;

pub struct Form {
    pub name: &'static str,
    /// Each way to write its operands.
    operands: &'static [&'static str],
    /// Takes the operands that it uses. Gives `None` if one is missing or out of range.
    pub read: fn(&mut Operands) -> Option<Instruction>,
    /// What it does, in sentences of Markdown that need no context.
    pub summary: &'static str,
}

const fn form(
    name: &'static str,
    operands: &'static [&'static str],
    read: fn(&mut Operands) -> Option<Instruction>,
    summary: &'static str,
) -> Form {
    Form { name, operands, read, summary }
}

const TERMS: &[&str] = &["", "integer", "%", "count %"];

pub static FORMS: [Form; 22] = summarised![
    /// Adds the value to the value wheel, after its last one. The cursor stays where it is.
    form("NEWV", &["integer", "\"text\""], |it| Some(Instruction::New(it.literal()?))),
    /// Moves the cursor that many steps round the value wheel, in the wheel's direction.
    form("MOVVW", &["steps"], |it| Some(Instruction::Move(it.integer()?))),
    /// Sets the direction in which `MOVVW` moves the cursor, to 1 or -1.
    form("WHLDIRV", &["direction"], |it| Some(Instruction::TurnValues(it.integer()?))),
    /// Sets the direction in which instructions run, at once: 1 is down the file, and -1 is up.
    form("WHLDIRC", &["direction"], |it| Some(Instruction::TurnCode(it.integer()?))),
    /// Jumps that many instructions against the code wheel's direction. So `JMP 2` normally goes
    /// two back, and `JMP -2` skips one.
    form("JMP", &["steps"], |it| Some(Instruction::Jump(it.integer()?))),
    /// Jumps as `JMP` does if the flag, which only `CMP` changes, is false. With a text, it jumps
    /// unless the value under the cursor prints as that text.
    form("JIZ", &["steps", "\"text\" steps"], |it| {
        Some(Instruction::JumpUnless(it.text(), it.integer()?))
    }),
    /// Defines a function that takes `count` arguments when it is called with `%`. Reaching a `DEF`
    /// skips its body, up to and including the first `RET` ahead.
    form("DEF", &["name count"], |it| Some(Instruction::Define(it.name()?, it.at_least(0)?))),
    /// Runs the function on a new value wheel, whose cells are the arguments that the call takes.
    /// It takes `count` arguments, or with `%` as many as the `DEF` says, or otherwise none.
    form("CALL", &["name", "name count", "name %"], |it| {
        let (name, count) = (it.name()?, it.at_least(0));
        Some(Instruction::Call(name, count.or_else(|| (!it.percent()).then_some(0))))
    }),
    /// Returns from a function, or ends the program outside any. The value under the function's
    /// cursor replaces the one under the caller's. In the `upstream` dialect nothing is handed
    /// back, and the instruction after the `CALL` is skipped.
    form("RET", &[""], |_| Some(Instruction::Return)),
    /// Adds a copy of the value under the cursor to the arguments, which `CALL` and the `%` forms
    /// use.
    form("ADDARG", &[""], |_| Some(Instruction::AddArgument)),
    /// Puts a sum in the cell under the cursor. With an integer, it adds that to the cell. With `%`
    /// it adds up arguments instead, and with no operand all the integers on the wheel.
    form("ADD", TERMS, |it| Some(arithmetic(Operator::Add, it))),
    /// Puts a difference in the cell under the cursor. With an integer, it subtracts that from the
    /// cell. With `%` it works from left to right through arguments instead, and with no operand
    /// all the integers on the wheel.
    form("SUB", TERMS, |it| Some(arithmetic(Operator::Subtract, it))),
    /// Puts a product in the cell under the cursor. With an integer, it multiplies the cell by
    /// that. With `%` it multiplies arguments instead, and with no operand all the integers on the
    /// wheel.
    form("MUL", TERMS, |it| Some(arithmetic(Operator::Multiply, it))),
    /// Puts a quotient, rounded toward zero, in the cell under the cursor. With an integer, it
    /// divides the cell by that. With `%` it works from left to right through arguments instead,
    /// and with no operand all the integers on the wheel.
    form("DIV", TERMS, |it| Some(arithmetic(Operator::Divide, it))),
    /// Sets the flag to whether the value under the cursor is greater than the integer, or than 0
    /// if there is no operand. With a text, it tests whether the two are equal. With `%`, it
    /// compares with the newest argument, or the oldest in the `upstream` dialect.
    form("CMP", &["", "integer", "\"text\"", "%"], |it| {
        let literal = it.literal().or_else(|| (!it.percent()).then_some(Literal::Int(0)));
        Some(Instruction::Compare(literal))
    }),
    /// Prints the text and a newline. With no text, it prints the value under the cursor, a space
    /// and a newline.
    form("OUT", &["", "\"text\""], |it| Some(Instruction::Output(it.text()))),
    /// Prints the prompt on a line, and reads a line of input into the cell under the cursor.
    /// Digits with an optional sign become an integer if they fit.
    form("INP", &["", "\"prompt\""], |it| Some(Instruction::Input(it.text().unwrap_or_default()))),
    /// Waits for that many milliseconds. With `%`, it takes one argument and waits for as long as
    /// that says.
    form("DEL", &["milliseconds", "%"], |it| {
        Some(Instruction::Delay(if it.percent() { None } else { Some(it.integer()?) }))
    }),
    /// Prints each argument and a space, oldest first, and then two newlines.
    form("ARGVIEW", &[""], |_| Some(Instruction::ViewArguments)),
    /// Draws the value wheel clockwise, with the value under the cursor in brackets. Then it lists
    /// the values, as in `[1 two 3]`.
    form("DBGPRINTV", &[""], |_| Some(Instruction::DrawValues)),
    /// Draws the code wheel, with the running instruction in brackets.
    form("DBGPRINTC", &[""], |_| Some(Instruction::DrawCode)),
    /// Handles an error in the instruction that ran just before it, by jumping that many steps as
    /// `JMP` does. If it names an error, it handles only that one. Reaching it without an error
    /// does nothing.
    form("ERRH", &["", "steps", "\"ERROR\"", "\"ERROR\" steps"], |it| {
        Some(Instruction::Handler(it.error_class(&HANDLED), it.integer().unwrap_or(0)))
    }),
];

fn arithmetic(operator: Operator, operands: &mut Operands) -> Instruction {
    let terms = match operands.percent() {
        true => Terms::Arguments(operands.at_least(1)),
        false => operands.integer().map_or(Terms::Wheel, Terms::CellAnd),
    };
    Instruction::Arithmetic(operator, terms)
}

/// The rows, as topics.
pub fn topics() -> Vec<Topic> {
    FORMS.iter().map(|form| Topic::instruction(form.name, form.operands, form.summary)).collect()
}

impl Form {
    pub fn named(word: &str) -> Option<&'static Self> {
        FORMS.iter().find(|form| form.name == word)
    }

    pub fn usages(&self) -> impl Iterator<Item = String> {
        self.operands.iter().map(|it| format!("`{}`", format!("{} {it}", self.name).trim_end()))
    }
}

#[test]
fn the_reference_has_every_instruction() {
    use crate::lang::shared::summaries::assert_page_has;

    let reference = include_str!("../../../../docs/rotawheel.md");
    for form in &FORMS {
        assert!(form.usages().any(|usage| reference.contains(&usage)), "{}", form.name);
    }
    assert_page_has(reference, FORMS.iter().map(|it| it.summary));
}
