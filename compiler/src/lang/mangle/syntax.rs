//! The form of one line: its label, its instruction's name, and its operands.

use vertigo_runtime::mangle::Constants;

use crate::diagnostic::{Diagnostic, ErrorClass};
use crate::lang::index::Meaning;
use crate::lang::reading::Marks;
use crate::lang::shared::characters::{
    is_identifier, separates_words, starts_like_comment, starts_like_number, stray_character,
    unclosed_string,
};
use crate::lang::shared::lines::{Piece, too_many_operands};

const SYNTAX: ErrorClass = ErrorClass::Syntax;

/// The weights of a map sum to less than this many millionths.
const HEAVIEST: u64 = 1_000_000_000_000 * Constants::UNIT_WEIGHT;

pub struct Statement<'s> {
    pub name: Piece<'s>,
    pub operands: Vec<(Token<'s>, Piece<'s>)>,
}

/// Nothing in it is lower-cased yet.
pub enum Token<'s> {
    Integer(i64),
    Character(char),
    String(String),
    /// Each key with its weight in millionths.
    Map(Vec<(&'s str, u64)>),
    Wildcard,
    /// A register, a property, a special value or a label.
    Name,
}

/// Takes the label from the start of a line.
pub fn label<'s>(line: &mut Piece<'s>) -> Option<Piece<'s>> {
    line.skip_blanks();
    let mut rest = *line;
    let name = rest.take_until(|it| it == ':');
    (is_identifier(name.text) && rest.eat(':')).then(|| {
        *line = rest;
        name
    })
}

/// Reads what follows the label.
pub fn statement<'s>(
    mut rest: Piece<'s>,
    marks: &mut Marks,
) -> Result<Option<Statement<'s>>, Diagnostic> {
    if is_finished(&mut rest, marks) {
        return Ok(None);
    }
    let name = rest.take_until(|it| separates_words(it) || it == '#');
    if !is_identifier(name.text) {
        return Err(not_a_name(name));
    }
    let mut operands = Vec::new();
    while !is_finished(&mut rest, marks) {
        if !operands.is_empty() && !rest.eat(',') {
            let help = match starts_like_comment(rest.text) {
                true => "a comment starts with `#`",
                false => "commas separate operands",
            };
            return Err(first_character(rest).error(SYNTAX, "expected a comma here").help(help));
        }
        rest.skip_blanks();
        let mut start = rest;
        let token = operand(&mut rest)?;
        operands.push((token, start.take(start.text.len() - rest.text.len())));
        too_many_operands(operands.len(), name.span()).map_or(Ok(()), Err)?;
    }
    Ok(Some(Statement { name, operands }))
}

/// Takes the comment, if that is all that is left.
fn is_finished(rest: &mut Piece, marks: &mut Marks) -> bool {
    if rest.skip_blanks() == Some('#') {
        marks.add(rest.take(rest.text.len()).span(), Meaning::Comment);
    }
    rest.text.is_empty()
}

fn first_character(mut piece: Piece) -> Piece {
    piece.take(piece.text.chars().next().map_or(0, char::len_utf8))
}

fn not_a_name(word: Piece) -> Diagnostic {
    stray_character(SYNTAX, word.span(), word.text).unwrap_or_else(|| {
        let help = match word.text {
            text if starts_like_comment(text) => "a comment starts with `#`",
            text if text.contains(':') => {
                "a line has one label at most, of ASCII letters, digits and `_`, with no digit first"
            }
            _ => "an instruction's name is one word, with a blank after it",
        };
        word.error(SYNTAX, format!("{} is no label or instruction", word.quoted())).help(help)
    })
}

fn operand<'s>(rest: &mut Piece<'s>) -> Result<Token<'s>, Diagnostic> {
    match rest.text.chars().next() {
        Some('"') => return string(rest).map(Token::String),
        Some('\'') => return character(rest).map(Token::Character),
        Some('{') => return map(rest).map(Token::Map),
        _ => {}
    }
    let word = rest.take_until(|it| separates_words(it) || matches!(it, ',' | '#'));
    stray_character(SYNTAX, word.span(), word.text).map_or(Ok(()), Err)?;
    let is_name = |name: &str| {
        let mut parts = name.strip_prefix('@').unwrap_or(name).split('.');
        parts.all(is_identifier)
    };
    match word.text {
        "" => Err(word.error(SYNTAX, "an operand is missing here")),
        "?" => Ok(Token::Wildcard),
        text if is_name(text) => Ok(Token::Name),
        text if starts_like_number(text) && !starts_like_comment(text) => {
            word.integer(SYNTAX).map(Token::Integer)
        }
        text => {
            let help = advice_on_operand(text).map(str::to_owned);
            Err(word.error(SYNTAX, format!("{} is no operand", word.quoted())).or_help(help))
        }
    }
}

fn advice_on_operand(word: &str) -> Option<&'static str> {
    Some(match word {
        _ if starts_like_comment(word) => "a comment starts with `#`",
        _ if word.starts_with('=') => "`load destination, source` copies a value",
        _ if word.contains(':') => "a colon follows a label directly, and only where it is defined",
        _ if word.starts_with('[') => {
            "a table is loaded from a string, or a map such as `{a: 2, b: 1}`"
        }
        _ if word.contains('[') => "`load_char register, text, index` reads one character",
        _ if word.starts_with("len(") => "a length is written as in `w.len`",
        _ => return None,
    })
}

/// Takes one character of a literal, which may be escaped.
fn content(rest: &mut Piece) -> Result<Option<char>, Diagnostic> {
    let mut characters = rest.text.chars();
    let (character, length) = match (characters.next(), characters.next()) {
        (None, _) => return Ok(None),
        (Some('\\'), Some(escaped @ ('\\' | '"' | '\''))) => (escaped, 2),
        (Some('\\'), other) => {
            let escape = rest.take(1 + other.map_or(0, char::len_utf8));
            let error = escape.error(SYNTAX, format!("unknown escape {}", escape.quoted()));
            return Err(error.help(r#"the only escapes are `\\`, `\"` and `\'`"#));
        }
        (Some(plain), _) => (plain, plain.len_utf8()),
    };
    rest.take(length);
    Ok(Some(character))
}

fn string(rest: &mut Piece) -> Result<String, Diagnostic> {
    let (whole, mut text) = (*rest, String::new());
    let rule = "a string ends at a `\"` on the same line";
    rest.take(1);
    while !rest.eat('"') {
        let unclosed = || unclosed_string(SYNTAX, whole.span(), whole.text, rule);
        text.push(content(rest)?.ok_or_else(unclosed)?);
    }
    Ok(text)
}

fn character(rest: &mut Piece) -> Result<char, Diagnostic> {
    let opening = rest.take(1);
    content(rest)?.filter(|_| rest.eat('\'')).ok_or_else(|| {
        let error = opening.error(SYNTAX, "a character literal holds exactly one character");
        error.help("a string is in double quotes")
    })
}

fn map<'s>(rest: &mut Piece<'s>) -> Result<Vec<(&'s str, u64)>, Diagnostic> {
    let malformed = |at: Piece, wanted: &str| {
        let error = first_character(at).error(SYNTAX, format!("expected {wanted} in this map"));
        error.expected("{key: weight, key: weight}")
    };
    // Any other white space may be a key.
    let is_blank = |it| matches!(it, ' ' | '\t');
    let field = |rest: &mut Piece<'s>| {
        rest.take_until(|it| !is_blank(it));
        let field = rest.take_until(|it| is_blank(it) || ",:{}\"#".contains(it));
        rest.take_until(|it| !is_blank(it));
        field
    };
    let (opening, mut entries, mut total) = (rest.take(1), Vec::new(), 0u64);
    loop {
        let key = field(rest);
        if key.text.is_empty() || !rest.eat(':') {
            return Err(malformed(*rest, if key.text.is_empty() { "a key" } else { "a colon" }));
        }
        let weight = field(rest);
        let help = "a weight is digits, with at most six more after a point";
        let weight =
            millionths(weight.text).ok_or_else(|| malformed(weight, "a weight").help(help))?;
        total = total.saturating_add(weight);
        entries.push((key.text, weight));
        if rest.eat('}') {
            break;
        } else if !rest.eat(',') {
            return Err(malformed(*rest, "a comma or a closing brace"));
        }
    }
    match total < HEAVIEST {
        true => Ok(entries),
        false => Err(opening.error(SYNTAX, "the weights of a map must sum to less than 10^12")),
    }
}

/// One that is too large saturates.
fn millionths(weight: &str) -> Option<u64> {
    let (whole, fraction) = weight.split_once('.').unwrap_or((weight, "0"));
    let is_digits = |it: &str| !it.is_empty() && it.bytes().all(|byte| byte.is_ascii_digit());
    (is_digits(whole) && is_digits(fraction) && fraction.len() <= 6)
        .then(|| format!("{whole}{fraction:0<6}").parse().unwrap_or(u64::MAX))
}
