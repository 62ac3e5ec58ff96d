//! The operands of one line, which may come in any order.

use super::program::Literal;
use crate::diagnostic::{Diagnostic, ErrorClass, Speller};
use crate::lang::index::{Meaning, NameKind};
use crate::lang::reading::Marks;
use crate::lang::shared::characters::{
    is_identifier, separates_words, starts_like_comment, starts_like_number, stray_character,
    unclosed_string,
};
use crate::lang::shared::lines::{Piece, too_many_operands};
use crate::source::Span;

const BAD: ErrorClass = ErrorClass::BadOperand;

pub const NO_LABELS: &str = "there are no labels; a jump counts instructions";

const STRING_RULE: &str = "a string ends at the next `\"` on its line, and has no escape for one";

#[derive(Clone, Copy)]
enum Token<'s> {
    Integer(i64),
    Text(&'s str),
    Word(&'s str),
    Percent,
}

/// Each method takes the first operand of its kind.
pub struct Operands<'s> {
    all: Vec<(Token<'s>, Piece<'s>)>,
    untaken: Vec<(Token<'s>, Piece<'s>)>,
    /// The one that has been taken as a function's name.
    name: Option<Span>,
    /// What is wrong with one that has been taken.
    fault: Option<Diagnostic>,
}

pub fn ends_word(character: char) -> bool {
    separates_words(character) || matches!(character, '"' | ';')
}

impl<'s> Operands<'s> {
    /// Reads up to the end of the line or its comment.
    pub fn read(mut rest: Piece<'s>, marks: &mut Marks) -> Result<Self, Diagnostic> {
        let mut untaken = Vec::new();
        while let Some(first) = rest.skip_blanks().filter(|&it| it != ';') {
            let (token, piece) = if first == '"' {
                let unclosed = || unclosed_string(BAD, rest.span(), rest.text, STRING_RULE);
                let length = rest.text[1..].find('"').ok_or_else(unclosed)?;
                let string = rest.take(length + 2);
                (Token::Text(&string.text[1..=length]), string)
            } else {
                let word = rest.take_until(ends_word);
                (bare_token(word)?, word)
            };
            untaken.push((token, piece));
            too_many_operands(untaken.len(), piece.span()).map_or(Ok(()), Err)?;
        }
        marks.add(rest.span(), Meaning::Comment);
        Ok(Self { all: untaken.clone(), untaken, name: None, fault: None })
    }

    /// For when they have been taken. A function's name may be quoted.
    pub fn mark(&self, defines: bool, marks: &mut Marks) {
        let named = if defines { Meaning::Declaration } else { Meaning::Use };
        for &(token, mut piece) in &self.all {
            let meaning = match token {
                Token::Text(name) | Token::Word(name) if self.name == Some(piece.span()) => {
                    piece.eat('"');
                    piece = piece.take(name.len());
                    named(NameKind::Subroutine)
                }
                Token::Integer(_) => Meaning::Number,
                Token::Text(_) => Meaning::Text,
                Token::Percent => Meaning::Sigil,
                Token::Word(_) => continue,
            };
            marks.add(piece.span(), meaning);
        }
    }

    /// Fails if an operand was out of range, or has been left over.
    pub fn finish(self, mnemonic: &str) -> Result<(), Diagnostic> {
        self.fault.map_or(Ok(()), Err)?;
        let Some(&(token, piece)) = self.untaken.first() else { return Ok(()) };
        let help = match (mnemonic, token) {
            ("JMP" | "JIZ", Token::Word(_)) => Some(NO_LABELS),
            ("OUT", Token::Integer(_)) => Some("`OUT` alone prints the cell; text needs quotes"),
            (_, Token::Word(_)) => Some("a string needs quotes, and a comment starts with `;`"),
            _ => None,
        };
        Err(piece
            .error(BAD, format!("`{mnemonic}` cannot take {} here", piece.quoted()))
            .or_help(help.map(str::to_owned)))
    }

    fn take<T>(&mut self, read: impl Fn(Token<'s>) -> Option<T>) -> Option<(T, Piece<'s>)> {
        let index = self.untaken.iter().position(|&(token, _)| read(token).is_some())?;
        let (token, piece) = self.untaken.remove(index);
        Some((read(token)?, piece))
    }

    pub fn percent(&mut self) -> bool {
        self.take(|it| matches!(it, Token::Percent).then_some(())).is_some()
    }

    pub fn integer(&mut self) -> Option<i64> {
        self.at_least(i64::MIN)
    }

    pub fn at_least(&mut self, least: i64) -> Option<i64> {
        let (integer, piece) =
            self.take(|it| if let Token::Integer(integer) = it { Some(integer) } else { None })?;
        if integer < least {
            self.fault = Some(piece.error(BAD, format!("this count must be at least {least}")));
        }
        Some(integer)
    }

    fn string(&mut self) -> Option<(&'s str, Piece<'s>)> {
        self.take(|it| if let Token::Text(text) = it { Some(text) } else { None })
    }

    pub fn text(&mut self) -> Option<String> {
        self.string().map(|(text, _)| text.to_owned())
    }

    pub fn literal(&mut self) -> Option<Literal> {
        self.integer().map(Literal::Int).or_else(|| self.text().map(Literal::Text))
    }

    pub fn name(&mut self) -> Option<String> {
        let read = |token| match token {
            Token::Text(name) | Token::Word(name) => Some(name),
            Token::Integer(_) | Token::Percent => None,
        };
        let (name, piece) = self.take(read)?;
        self.name = Some(piece.span());
        Some(name.to_owned())
    }

    pub fn error_class(&mut self, classes: &[ErrorClass]) -> Option<ErrorClass> {
        let (name, piece) = self.string()?;
        let class = classes.iter().copied().find(|class| class.name() == name);
        if class.is_none() {
            let names: Vec<_> = classes.iter().map(|class| class.name()).collect();
            let help = Speller::default().suggest(name, names.iter().copied());
            let list = || format!("the errors are {}", names.join(", ")).into();
            let help = help.map_or_else(list, |it| it.within("\"", "\""));
            self.fault =
                Some(piece.error(BAD, format!("unknown error {}", piece.quoted())).help(help));
        }
        class
    }
}

fn bare_token(word: Piece<'_>) -> Result<Token<'_>, Diagnostic> {
    stray_character(BAD, word.span(), word.text).map_or(Ok(()), Err)?;
    match word.text {
        "%" => Ok(Token::Percent),
        _ if is_identifier(word.text) => Ok(Token::Word(word.text)),
        text if text.starts_with('+') => Err(word.error(BAD, "an integer cannot start with `+`")),
        text if starts_like_number(text) && !starts_like_comment(text) => {
            word.integer(BAD).map(Token::Integer)
        }
        text => {
            let help = match text {
                _ if starts_like_comment(text) => "a comment starts with `;`",
                _ if text.ends_with('\\') => STRING_RULE,
                _ => "a string is in double quotes, and blanks alone separate operands",
            };
            Err(word
                .error(BAD, format!("{} is no integer, string or name", word.quoted()))
                .help(help))
        }
    }
}
