//! The table of instructions, which feeds the parser and its suggestions.

use super::operands::Operands;
use super::program::{HANDLED, Instruction, Literal, Operator, Terms};

pub struct Form {
    pub name: &'static str,
    /// Each way to write its operands.
    operands: &'static [&'static str],
    /// Takes the operands that it uses. Gives `None` if one is missing or out of range.
    pub read: fn(&mut Operands) -> Option<Instruction>,
}

const fn form(
    name: &'static str,
    operands: &'static [&'static str],
    read: fn(&mut Operands) -> Option<Instruction>,
) -> Form {
    Form { name, operands, read }
}

const TERMS: &[&str] = &["", "integer", "%", "count %"];

pub static FORMS: [Form; 22] = [
    form("NEWV", &["integer", "\"text\""], |it| Some(Instruction::New(it.literal()?))),
    form("MOVVW", &["steps"], |it| Some(Instruction::Move(it.integer()?))),
    form("WHLDIRV", &["direction"], |it| Some(Instruction::TurnValues(it.integer()?))),
    form("WHLDIRC", &["direction"], |it| Some(Instruction::TurnCode(it.integer()?))),
    form("JMP", &["steps"], |it| Some(Instruction::Jump(it.integer()?))),
    form("JIZ", &["steps", "\"text\" steps"], |it| {
        Some(Instruction::JumpUnless(it.text(), it.integer()?))
    }),
    form("DEF", &["name count"], |it| Some(Instruction::Define(it.name()?, it.at_least(0)?))),
    form("CALL", &["name", "name count", "name %"], |it| {
        let (name, count) = (it.name()?, it.at_least(0));
        Some(Instruction::Call(name, count.or_else(|| (!it.percent()).then_some(0))))
    }),
    form("RET", &[""], |_| Some(Instruction::Return)),
    form("ADDARG", &[""], |_| Some(Instruction::AddArgument)),
    form("ADD", TERMS, |it| Some(arithmetic(Operator::Add, it))),
    form("SUB", TERMS, |it| Some(arithmetic(Operator::Subtract, it))),
    form("MUL", TERMS, |it| Some(arithmetic(Operator::Multiply, it))),
    form("DIV", TERMS, |it| Some(arithmetic(Operator::Divide, it))),
    form("CMP", &["", "integer", "\"text\"", "%"], |it| {
        let literal = it.literal().or_else(|| (!it.percent()).then_some(Literal::Int(0)));
        Some(Instruction::Compare(literal))
    }),
    form("OUT", &["", "\"text\""], |it| Some(Instruction::Output(it.text()))),
    form("INP", &["", "\"prompt\""], |it| Some(Instruction::Input(it.text().unwrap_or_default()))),
    form("DEL", &["milliseconds", "%"], |it| {
        Some(Instruction::Delay(if it.percent() { None } else { Some(it.integer()?) }))
    }),
    form("ARGVIEW", &[""], |_| Some(Instruction::ViewArguments)),
    form("DBGPRINTV", &[""], |_| Some(Instruction::DrawValues)),
    form("DBGPRINTC", &[""], |_| Some(Instruction::DrawCode)),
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
    let reference = include_str!("../../../../docs/rotawheel.md");
    for form in &FORMS {
        assert!(form.usages().any(|usage| reference.contains(&usage)), "{}", form.name);
    }
}
