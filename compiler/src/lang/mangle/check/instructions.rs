//! The table of instructions, which feeds the checker and its suggestions.

use vertigo_runtime::mangle::Edit;

use super::operands::{Checked, Meaning, Operands};
use crate::ir::Orders;
use crate::lang::Topic;
use crate::lang::mangle::program::{
    ALL, Element, Instruction, Int, Logic, Match, Operator, Piece, Truth, ZERO,
};
use crate::lang::shared::summaries::summarised;

type Read = fn(&mut Operands) -> Checked<Instruction>;

pub struct Form {
    pub name: &'static str,
    /// Each way to write its operands. The last of them may be repeated if it ends in `...`.
    operands: &'static [&'static str],
    pub read: Read,
    /// What it does, in sentences of Markdown that need no context.
    pub summary: &'static str,
}

const fn form(
    name: &'static str,
    operands: &'static [&'static str],
    read: Read,
    summary: &'static str,
) -> Form {
    Form { name, operands, read, summary }
}

const ONE: Int = Int::Constant(1);

const UPDATE: &[&str] = &["register, integer"];
const EQUALITY: &[&str] = &["integer, integer", "text, text"];
const ORDER: &[&str] = &["integer, integer"];
const LOGIC: &[&str] = &["flag, flag"];
const LABEL: &[&str] = &["label"];
const RANGE: &[&str] = &["buffer", "buffer, gap, count"];

pub static FORMS: [Form; 47] = summarised![
    /// Copies an integer into a register, or a text into a buffer. Loading `r` seeds the random
    /// numbers, loading a table replaces its entries, and loading a matcher adds one string to it.
    form("load", &["destination, source"], load),
    /// Loads the register with the code of the text's character at that index, counting from 0.
    form("load_char", &["register, text, index"], |it| {
        Ok(Instruction::LoadCharacter(it.register()?, it.text()?, it.int()?))
    }),
    /// Adds 1 to the register.
    form("inc", &["register"], |it| {
        Ok(Instruction::Arithmetic(Operator::Add, it.register()?, ONE))
    }),
    /// Subtracts 1 from the register.
    form("dec", &["register"], |it| {
        Ok(Instruction::Arithmetic(Operator::Subtract, it.register()?, ONE))
    }),
    /// Adds the integer to the register.
    form("add", UPDATE, |it| arithmetic(Operator::Add, it)),
    /// Subtracts the integer from the register.
    form("sub", UPDATE, |it| arithmetic(Operator::Subtract, it)),
    /// Multiplies the register by the integer.
    form("mul", UPDATE, |it| arithmetic(Operator::Multiply, it)),
    /// Divides the register by the integer, rounding down. A divisor of 0 is an error.
    form("div", UPDATE, |it| arithmetic(Operator::Divide, it)),
    /// Replaces the register with its remainder on division by the integer. The result has the
    /// divisor's sign, and a divisor of 0 is an error.
    form("mod", UPDATE, |it| arithmetic(Operator::Modulo, it)),
    /// Inserts a text, a character or a table's random entry into the buffer. Gap 0 is before the
    /// first character.
    form("insert", &["buffer, gap, piece"], |it| put(Edit::Insert, it)),
    /// Replaces the one character at that index with a whole text, a character or a table's random
    /// entry.
    form("replace", &["buffer, index, piece"], |it| put(Edit::Replace, it)),
    /// Adds that many copies of the character at the index, right beside it.
    form("dup", &["buffer, index, count"], |it| edit(Edit::Duplicate, it)),
    /// Removes the character at the index. With a count, it removes that many characters from the
    /// gap on.
    form("delete", &["buffer, index", "buffer, gap, count"], |it| {
        let (buffer, start) = (it.buffer()?, it.int()?);
        Ok(match it.is_finished() {
            true => Instruction::Edit(Edit::DeleteOne, buffer, start, ZERO),
            false => Instruction::Edit(Edit::Delete, buffer, start, it.int()?),
        })
    }),
    /// Makes the buffer empty.
    form("clear", &["buffer"], |it| edit(Edit::Delete, it)),
    /// Exchanges the characters at the two indices.
    form("swap", &["buffer, index, index"], |it| edit(Edit::Swap, it)),
    /// Moves the character at the first index so that it ends up at the second.
    form("move", &["buffer, index, index"], |it| edit(Edit::Move, it)),
    /// Reverses the buffer. With a gap and a count, it reverses only that range.
    form("reverse", RANGE, |it| edit(Edit::Reverse, it)),
    /// Puts the buffer's characters in a random order. With a gap and a count, it shuffles only
    /// that range.
    form("shuffle", RANGE, |it| edit(Edit::Shuffle, it)),
    /// Rotates the buffer left by that many characters, or right if the integer is negative.
    form("rotl", &["buffer, integer"], |it| edit(Edit::RotateLeft, it)),
    /// Rotates the buffer right by that many characters, or left if the integer is negative.
    form("rotr", &["buffer, integer"], |it| edit(Edit::RotateRight, it)),
    /// Replaces the buffer with `count` characters of the text, from the gap on. Gap 0 is before
    /// the first character.
    form("copy", &["text, gap, count, buffer"], |it| {
        let (source, start, count) = (it.text()?, it.int()?, it.int()?);
        Ok(Instruction::Copy { source, start, count, target: it.buffer()? })
    }),
    /// Sets the VM flag to whether the elements occur in the text, one after another, from that
    /// position on. It sets `rl` to the number of characters that they cover. An element is a text,
    /// a character, a table, a matcher, or `?` for any one character.
    form("match", &["text, position, element..."], pattern),
    /// Sets the VM flag to whether two integers, or two texts, are equal.
    form("eq", EQUALITY, |it| equality(true, it)),
    /// Sets the VM flag to whether two integers, or two texts, differ.
    form("neq", EQUALITY, |it| equality(false, it)),
    /// Sets the VM flag to whether the first integer is less than the second.
    form("lt", ORDER, |it| order(Orders::LESS, it)),
    /// Sets the VM flag to whether the first integer is at most the second.
    form("lte", ORDER, |it| order(Orders::AT_MOST, it)),
    /// Sets the VM flag to whether the first integer is greater than the second.
    form("gt", ORDER, |it| order(Orders::GREATER, it)),
    /// Sets the VM flag to whether the first integer is at least the second.
    form("gte", ORDER, |it| order(Orders::AT_LEAST, it)),
    /// Sets the flag to `true`, to `false`, to another flag, or to whether an integer is not 0.
    form("setf", &["flag, truth"], |it| Ok(Instruction::SetFlag(it.flag()?, it.truth()?))),
    /// Copies the VM flag, the outcome of the latest test, to the flag.
    form("capturef", &["flag"], |it| Ok(Instruction::SetFlag(it.flag()?, Truth::VmFlag))),
    /// Copies the flag to the VM flag, which conditional jumps and calls test.
    form("testf", &["flag"], |it| Ok(Instruction::TestFlag(it.flag()?))),
    /// Inverts the flag.
    form("not", &["flag"], |it| Ok(Instruction::Combine(Logic::Xor, it.flag()?, Truth::Int(ONE)))),
    /// Sets the first flag to whether both flags are true.
    form("and", LOGIC, |it| logic(Logic::And, it)),
    /// Sets the first flag to whether either flag is true.
    form("or", LOGIC, |it| logic(Logic::Or, it)),
    /// Sets the first flag to whether exactly one of the flags is true.
    form("xor", LOGIC, |it| logic(Logic::Xor, it)),
    /// Jumps to the label, whatever the VM flag is.
    form("jmp", LABEL, |it| Ok(Instruction::Jump(None, it.label()?))),
    /// Jumps to the label if the VM flag is true.
    form("jmp_ok", LABEL, |it| Ok(Instruction::Jump(Some(true), it.label()?))),
    /// Jumps to the label if the VM flag is false.
    form("jmp_fail", LABEL, |it| Ok(Instruction::Jump(Some(false), it.label()?))),
    /// Runs the code at the label until its `ret`. Nesting calls deeper than `--stack-depth` allows
    /// is an error.
    form("call", LABEL, |it| Ok(Instruction::Call(None, it.label()?))),
    /// Calls the label if the VM flag is true.
    form("call_ok", LABEL, |it| Ok(Instruction::Call(Some(true), it.label()?))),
    /// Calls the label if the VM flag is false.
    form("call_fail", LABEL, |it| Ok(Instruction::Call(Some(false), it.label()?))),
    /// Returns from the latest call. Outside any call, it is an error.
    form("ret", &[""], |_| Ok(Instruction::Return)),
    /// Subtracts 1 from the register, and jumps to the label unless the register is then 0.
    form("loop", &["register, label"], |it| Ok(Instruction::Loop(it.register()?, it.label()?))),
    /// Ends the work on this word, with that code or with 0. The word is printed after `T` for the
    /// code 0, and after `F` for any other.
    form("halt", &["", "integer"], |it| Ok(Instruction::Halt(int_or(ZERO, it)?))),
    /// Prints the message on a line.
    form("debug", &["\"message\""], |it| Ok(Instruction::Debug(it.message()?))),
    /// Keeps the message, which the option `--explain` prints after the word.
    form("comment", &["\"message\""], |it| Ok(Instruction::Comment(it.message()?))),
    /// Prints an integer, a text or a flag after its name, as in `i0: 3`, `w: "abc"` or `f1: true`.
    form("log", &["value"], |it| Ok(Instruction::Log(format!("{}: ", it.written()), it.logged()?))),
];

/// The rows, as topics.
pub fn topics() -> Vec<Topic> {
    FORMS.iter().map(|form| Topic::instruction(form.name, form.operands, form.summary)).collect()
}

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

    pub fn takes_label(&self, index: usize) -> bool {
        self.operands.iter().any(|way| way.split(", ").nth(index) == Some("label"))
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
    use crate::lang::shared::summaries::assert_page_has;

    let reference = include_str!("../../../../../docs/mangle.md");
    for form in &FORMS {
        let is_named = |ending| reference.contains(&format!("`{}{ending}", form.name));
        assert!(is_named(' ') || is_named('`'), "{}", form.name);
    }
    assert_page_has(reference, FORMS.iter().map(|it| it.summary));
}
