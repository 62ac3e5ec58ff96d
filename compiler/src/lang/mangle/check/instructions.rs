//! The table of instructions, which feeds the checker and its suggestions.

use vertigo_runtime::mangle::Edit;

use super::operands::{Checked, Meaning, Operands};
use crate::ir::Orders;
use crate::lang::mangle::program::{
    ALL, Element, Instruction, Int, Logic, Match, Operator, Piece, Truth, ZERO,
};

type Read = fn(&mut Operands) -> Checked<Instruction>;

pub struct Form {
    pub name: &'static str,
    /// Each way to write its operands. The last of them may be repeated if it ends in `...`.
    operands: &'static [&'static str],
    pub read: Read,
}

const fn form(name: &'static str, operands: &'static [&'static str], read: Read) -> Form {
    Form { name, operands, read }
}

const ONE: Int = Int::Constant(1);

const UPDATE: &[&str] = &["register, integer"];
const EQUALITY: &[&str] = &["integer, integer", "text, text"];
const ORDER: &[&str] = &["integer, integer"];
const LOGIC: &[&str] = &["flag, flag"];
const LABEL: &[&str] = &["label"];
const RANGE: &[&str] = &["buffer", "buffer, gap, count"];

pub static FORMS: [Form; 47] = [
    form("load", &["destination, source"], load),
    form("load_char", &["register, text, index"], |it| {
        Ok(Instruction::LoadCharacter(it.register()?, it.text()?, it.int()?))
    }),
    form("inc", &["register"], |it| {
        Ok(Instruction::Arithmetic(Operator::Add, it.register()?, ONE))
    }),
    form("dec", &["register"], |it| {
        Ok(Instruction::Arithmetic(Operator::Subtract, it.register()?, ONE))
    }),
    form("add", UPDATE, |it| arithmetic(Operator::Add, it)),
    form("sub", UPDATE, |it| arithmetic(Operator::Subtract, it)),
    form("mul", UPDATE, |it| arithmetic(Operator::Multiply, it)),
    form("div", UPDATE, |it| arithmetic(Operator::Divide, it)),
    form("mod", UPDATE, |it| arithmetic(Operator::Modulo, it)),
    form("insert", &["buffer, gap, piece"], |it| put(Edit::Insert, it)),
    form("replace", &["buffer, index, piece"], |it| put(Edit::Replace, it)),
    form("dup", &["buffer, index, count"], |it| edit(Edit::Duplicate, it)),
    form("delete", &["buffer, index", "buffer, gap, count"], |it| {
        let (buffer, start) = (it.buffer()?, it.int()?);
        Ok(match it.is_finished() {
            true => Instruction::Edit(Edit::DeleteOne, buffer, start, ZERO),
            false => Instruction::Edit(Edit::Delete, buffer, start, it.int()?),
        })
    }),
    form("clear", &["buffer"], |it| edit(Edit::Delete, it)),
    form("swap", &["buffer, index, index"], |it| edit(Edit::Swap, it)),
    form("move", &["buffer, index, index"], |it| edit(Edit::Move, it)),
    form("reverse", RANGE, |it| edit(Edit::Reverse, it)),
    form("shuffle", RANGE, |it| edit(Edit::Shuffle, it)),
    form("rotl", &["buffer, integer"], |it| edit(Edit::RotateLeft, it)),
    form("rotr", &["buffer, integer"], |it| edit(Edit::RotateRight, it)),
    form("copy", &["text, gap, count, buffer"], |it| {
        let (source, start, count) = (it.text()?, it.int()?, it.int()?);
        Ok(Instruction::Copy { source, start, count, target: it.buffer()? })
    }),
    form("match", &["text, position, element..."], pattern),
    form("eq", EQUALITY, |it| equality(true, it)),
    form("neq", EQUALITY, |it| equality(false, it)),
    form("lt", ORDER, |it| order(Orders::LESS, it)),
    form("lte", ORDER, |it| order(Orders::AT_MOST, it)),
    form("gt", ORDER, |it| order(Orders::GREATER, it)),
    form("gte", ORDER, |it| order(Orders::AT_LEAST, it)),
    form("setf", &["flag, truth"], |it| Ok(Instruction::SetFlag(it.flag()?, it.truth()?))),
    form("capturef", &["flag"], |it| Ok(Instruction::SetFlag(it.flag()?, Truth::VmFlag))),
    form("testf", &["flag"], |it| Ok(Instruction::TestFlag(it.flag()?))),
    form("not", &["flag"], |it| Ok(Instruction::Combine(Logic::Xor, it.flag()?, Truth::Int(ONE)))),
    form("and", LOGIC, |it| logic(Logic::And, it)),
    form("or", LOGIC, |it| logic(Logic::Or, it)),
    form("xor", LOGIC, |it| logic(Logic::Xor, it)),
    form("jmp", LABEL, |it| Ok(Instruction::Jump(None, it.label()?))),
    form("jmp_ok", LABEL, |it| Ok(Instruction::Jump(Some(true), it.label()?))),
    form("jmp_fail", LABEL, |it| Ok(Instruction::Jump(Some(false), it.label()?))),
    form("call", LABEL, |it| Ok(Instruction::Call(None, it.label()?))),
    form("call_ok", LABEL, |it| Ok(Instruction::Call(Some(true), it.label()?))),
    form("call_fail", LABEL, |it| Ok(Instruction::Call(Some(false), it.label()?))),
    form("ret", &[""], |_| Ok(Instruction::Return)),
    form("loop", &["register, label"], |it| Ok(Instruction::Loop(it.register()?, it.label()?))),
    form("halt", &["", "integer"], |it| Ok(Instruction::Halt(int_or(ZERO, it)?))),
    form("debug", &["\"message\""], |it| Ok(Instruction::Debug(it.message()?))),
    form("comment", &["\"message\""], |it| Ok(Instruction::Comment(it.message()?))),
    form("log", &["value"], |it| Ok(Instruction::Log(format!("{}: ", it.written()), it.logged()?))),
];

impl Form {
    pub fn named(word: &str) -> Option<&'static Self> {
        FORMS.iter().find(|form| form.name == word)
    }

    pub fn takes(&self, count: usize) -> bool {
        self.operands.iter().any(|way| {
            let named = way.split_terminator(',').count();
            count == named || count > named && way.ends_with("...")
        })
    }

    pub fn usages(&self) -> impl Iterator<Item = String> {
        self.operands.iter().map(|it| format!("`{}`", format!("{} {it}", self.name).trim_end()))
    }
}

fn load(operands: &mut Operands) -> Checked<Instruction> {
    let destination = operands.take("a register that can be loaded", |it| match it {
        Meaning::Int(Int::Register(_) | Int::Random) => Some(it),
        Meaning::Buffer(_) | Meaning::Table(_) | Meaning::Matcher(_) => Some(it),
        _ => None,
    })?;
    Ok(match destination {
        Meaning::Int(Int::Register(register)) => Instruction::Set(register, operands.int()?),
        Meaning::Buffer(target) => {
            Instruction::Copy { source: operands.text()?, start: ZERO, count: ALL, target }
        }
        Meaning::Table(letter) => match operands.constant_table() {
            Some(table) => Instruction::LoadTable(letter, table),
            None => {
                let text = operands.take("a string or a map", Meaning::text)?;
                Instruction::LoadTableFromText(letter, text)
            }
        },
        Meaning::Matcher(matcher) => Instruction::AddToMatcher(matcher, operands.text()?),
        _ => operands.take("an integer or a string", |it| {
            it.int().map(Instruction::Seed).or(it.text().map(Instruction::SeedWithText))
        })?,
    })
}

fn int_or(default: Int, operands: &mut Operands) -> Checked<Int> {
    if operands.is_finished() { Ok(default) } else { operands.int() }
}

fn arithmetic(operator: Operator, operands: &mut Operands) -> Checked<Instruction> {
    Ok(Instruction::Arithmetic(operator, operands.register()?, operands.int()?))
}

fn put(edit: Edit, operands: &mut Operands) -> Checked<Instruction> {
    Ok(Instruction::Put(edit, operands.buffer()?, operands.int()?, operands.piece()?))
}

/// A range that is left out is the whole string.
fn edit(edit: Edit, operands: &mut Operands) -> Checked<Instruction> {
    Ok(Instruction::Edit(edit, operands.buffer()?, int_or(ZERO, operands)?, int_or(ALL, operands)?))
}

fn pattern(operands: &mut Operands) -> Checked<Instruction> {
    let (subject, position) = (operands.text()?, operands.int()?);
    let mut pattern = Match { subject, position, elements: Vec::new(), length: None };
    while !operands.is_finished() {
        pattern.elements.push(operands.element()?);
    }
    if let [Element::Matcher(_), Element::Piece(Piece::Code(Int::Register(register)))] =
        pattern.elements[..]
    {
        pattern.elements.pop();
        pattern.length = Some(register);
    }
    Ok(Instruction::Match(pattern))
}

fn equality(equal: bool, operands: &mut Operands) -> Checked<Instruction> {
    let left =
        operands.take("an integer or a string", |it| it.int().map(Ok).or(it.text().map(Err)))?;
    let orders = if equal { Orders::EQUAL } else { Orders::UNEQUAL };
    Ok(match left {
        Ok(left) => Instruction::Compare(orders, left, operands.int()?),
        Err(left) => Instruction::CompareTexts { equal, left, right: operands.text()? },
    })
}

fn order(orders: Orders, operands: &mut Operands) -> Checked<Instruction> {
    Ok(Instruction::Compare(orders, operands.int()?, operands.int()?))
}

fn logic(logic: Logic, operands: &mut Operands) -> Checked<Instruction> {
    Ok(Instruction::Combine(logic, operands.flag()?, Truth::Flag(operands.flag()?)))
}

#[test]
fn the_reference_has_every_instruction() {
    let reference = include_str!("../../../../../docs/mangle.md");
    for form in &FORMS {
        let is_named = |ending| reference.contains(&format!("`{}{ending}", form.name));
        assert!(is_named(' ') || is_named('`'), "{}", form.name);
    }
}
