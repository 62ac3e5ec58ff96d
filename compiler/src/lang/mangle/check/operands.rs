//! The operands of one instruction, taken from the left as the kinds that it needs.

use vertigo_runtime::mangle::{Constants, case, text};

use super::Checker;
use crate::diagnostic::{Diagnostic, ErrorClass, Help};
use crate::lang::mangle::program::{
    CURSOR, Element, Flag, Int, Label, Letter, Logged, Matcher, Piece, Register, Text, Truth,
};
use crate::lang::mangle::syntax::Token;
use crate::lang::shared::characters::is_identifier;
use crate::lang::shared::lines;

pub type Checked<T> = Result<T, Diagnostic>;

/// What an operand stands for.
#[derive(Clone, Copy)]
pub enum Meaning {
    Int(Int),
    /// A string that may be written.
    Buffer(Text),
    Text(Text),
    Table(Letter),
    Matcher(Matcher),
    Flag(Flag),
    Boolean(bool),
    Wildcard,
    Map,
}

impl Meaning {
    pub fn int(self) -> Option<Int> {
        if let Self::Int(int) = self { Some(int) } else { None }
    }

    pub fn text(self) -> Option<Text> {
        if let Self::Buffer(text) | Self::Text(text) = self { Some(text) } else { None }
    }

    fn flag(self) -> Option<Flag> {
        if let Self::Flag(flag) = self { Some(flag) } else { None }
    }

    fn piece(self) -> Option<Piece> {
        match self {
            Self::Table(letter) => Some(Piece::Table(letter)),
            _ => self.text().map(Piece::Text).or(self.int().map(Piece::Code)),
        }
    }

    fn of_name(name: &str) -> Option<Self> {
        let numbered = |digit: u8| usize::from(digit - b'0');
        Some(match name.as_bytes() {
            b"w" => Self::Buffer(text::WORD),
            b"in" => Self::Text(text::INPUT),
            b"@word" => Self::Text(text::WORD),
            b"@char" => Self::Int(Int::AtCursor),
            b"c" => Self::Int(Int::Register(CURSOR)),
            b"r" => Self::Int(Int::Random),
            b"rl" => Self::Int(Int::MatchLength),
            b"true" | b"false" => Self::Boolean(name == "true"),
            &[b'i', digit @ b'0'..=b'9'] => Self::Int(Int::Register(numbered(digit))),
            &[b's', digit @ b'0'..=b'9'] => Self::Buffer(text::STRINGS + numbered(digit)),
            &[b'm', digit @ b'0'..=b'9'] => Self::Matcher(numbered(digit)),
            &[b'f', digit @ b'0'..=b'9'] => Self::Flag(numbered(digit)),
            &[b't', letter @ b'a'..=b'z'] => Self::Table(usize::from(letter - b'a')),
            _ => {
                let (owner, property) = name.split_once('.').filter(|_| !name.starts_with('@'))?;
                match (Self::of_name(owner)?.text()?, property) {
                    (text, "len") => Self::Int(Int::Length(text)),
                    (text, "li") => Self::Int(Int::LastIndex(text)),
                    _ => return None,
                }
            }
        })
    }
}

pub struct Operands<'c, 's> {
    checker: &'c mut Checker<'s>,
    /// There are as many as the instruction takes.
    rest: &'c [(Token<'s>, lines::Piece<'s>)],
}

impl<'c, 's> Operands<'c, 's> {
    pub fn new(checker: &'c mut Checker<'s>, rest: &'c [(Token<'s>, lines::Piece<'s>)]) -> Self {
        Self { checker, rest }
    }

    pub fn is_finished(&self) -> bool {
        self.rest.is_empty()
    }

    /// The next operand as it is written.
    pub fn written(&self) -> &'s str {
        self.rest[0].1.text
    }

    fn next(&mut self) -> &'c (Token<'s>, lines::Piece<'s>) {
        self.rest.split_off_first().expect("the number of operands has been checked")
    }

    /// Takes the next operand if `accept` does. `wanted` describes those that it would.
    pub fn take<T>(&mut self, wanted: &str, accept: impl Fn(Meaning) -> Option<T>) -> Checked<T> {
        let (token, piece) = self.next();
        let meaning = match *token {
            Token::Integer(integer) => Meaning::Int(Int::Constant(integer)),
            Token::Character(it) => Meaning::Int(Int::Constant(u32::from(case::lower(it)).into())),
            Token::String(ref string) => Meaning::Text(self.checker.literal(string.chars())),
            Token::Map(_) => Meaning::Map,
            Token::Wildcard => Meaning::Wildcard,
            Token::Name => Meaning::of_name(piece.text).ok_or_else(|| unknown_name(*piece))?,
        };
        accept(meaning).ok_or_else(|| wrong_kind(*piece, wanted))
    }

    pub fn int(&mut self) -> Checked<Int> {
        self.take("an integer or a character", Meaning::int)
    }

    pub fn register(&mut self) -> Checked<Register> {
        self.take("`c` or one of `i0` to `i9`", |it| match it {
            Meaning::Int(Int::Register(register)) => Some(register),
            _ => None,
        })
    }

    pub fn text(&mut self) -> Checked<Text> {
        self.take("a string", Meaning::text)
    }

    pub fn buffer(&mut self) -> Checked<Text> {
        self.take("`w` or one of `s0` to `s9`", |it| match it {
            Meaning::Buffer(text) => Some(text),
            _ => None,
        })
    }

    pub fn flag(&mut self) -> Checked<Flag> {
        self.take("one of `f0` to `f9`", Meaning::flag)
    }

    pub fn truth(&mut self) -> Checked<Truth> {
        self.take("`true`, `false`, a flag or an integer", |it| match it {
            Meaning::Boolean(truth) => Some(Truth::Int(Int::Constant(truth.into()))),
            _ => it.flag().map(Truth::Flag).or(it.int().map(Truth::Int)),
        })
    }

    pub fn piece(&mut self) -> Checked<Piece> {
        let piece = self.take("a string, a character or a table", Meaning::piece)?;
        Ok(match piece {
            Piece::Code(Int::Constant(code)) => {
                case::of_code(code).map_or(piece, |it| Piece::Text(self.checker.literal([it])))
            }
            _ => piece,
        })
    }

    pub fn element(&mut self) -> Checked<Element> {
        self.take("a string, a character, a table, a matcher or `?`", |it| match it {
            Meaning::Wildcard => Some(Element::Any),
            Meaning::Matcher(matcher) => Some(Element::Matcher(matcher)),
            _ => it.piece().map(Element::Piece),
        })
    }

    pub fn logged(&mut self) -> Checked<Logged> {
        self.take("an integer, a string or a flag", |it| {
            it.int()
                .map(Logged::Int)
                .or(it.text().map(Logged::Text))
                .or(it.flag().map(Logged::Flag))
        })
    }

    /// A string literal, in its own letter case.
    pub fn message(&mut self) -> Checked<String> {
        if let (Token::String(message), _) = &self.rest[0] {
            self.next();
            return Ok(message.clone());
        }
        self.take("a string in quotes", |_| None)
    }

    pub fn label(&mut self) -> Checked<Label> {
        match *self.next() {
            (_, name) if is_identifier(name.text) => Ok(self.checker.refer_to(name)),
            (_, other) => Err(wrong_kind(other, "a label")),
        }
    }

    /// Takes the next operand if it is a map or a string literal, and gives the table that it makes.
    pub fn constant_table(&mut self) -> Option<usize> {
        let checker = &mut *self.checker;
        let entries = match &self.rest[0].0 {
            Token::Map(entries) => entries
                .iter()
                .map(|&(key, weight)| (checker.literal(key.chars()), weight))
                .collect(),
            Token::String(string) => {
                string.chars().map(|it| (checker.literal([it]), Constants::UNIT_WEIGHT)).collect()
            }
            _ => return None,
        };
        self.next();
        Some(self.checker.constant_table(entries))
    }
}

fn wrong_kind(operand: lines::Piece, wanted: &str) -> Diagnostic {
    // Other quotes are the likely mistake only if what they would make is wanted.
    let wants = |kind| wanted.contains(kind);
    let has_other_quotes = operand.text.starts_with('"') && wants("a character")
        || operand.text.starts_with('\'') && wants("a string");
    let help = has_other_quotes
        .then_some("a string is in double quotes, and a character in single quotes");
    let message = format!("expected {wanted}, but found {}", operand.quoted());
    operand.error(ErrorClass::Syntax, message).or_help(help.map(str::to_owned))
}

fn unknown_name(name: lines::Piece) -> Diagnostic {
    let lowered = name.text.to_lowercase();
    let help = match lowered.as_bytes() {
        _ if Meaning::of_name(&lowered).is_some() => Help::did_you_mean(name.text, &lowered),
        [b'@', ..] => "the special values are `@word` and `@char`".into(),
        _ if lowered.contains('.') => "`w`, `in` and `s0` to `s9` have `.len` and `.li`".into(),
        &[kind @ (b'i' | b's' | b'm' | b'f'), b'0'..=b'9', ..] => {
            format!("these registers are `{0}0` to `{0}9`", char::from(kind)).into()
        }
        [b't', _] | [b't', _, _] => "the tables are `ta` to `tz`".into(),
        _ => "registers have fixed names, such as `i0` and `s0`, and text needs quotes".into(),
    };
    name.error(ErrorClass::Name, format!("there is no operand {}", name.quoted())).help(help)
}
