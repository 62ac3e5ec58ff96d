//! `text`: taking strings apart and putting them together. An index counts code points.

use alloc::format;
use alloc::vec::Vec;
use core::hint;

use memchr::memmem;

use super::array::locate;
use super::failure::attainable;
use super::parameters::{Integer, Str};
use super::wording::{Counted, Given};
use super::{Argument, List, Outcome, refuse};
use crate::number::Number;
use crate::number::integer::Whole;
use crate::{Result, Text, Value, describe, parse, strings};

const MOST_DIGITS: i64 = 1000;

pub fn at(string: &Text, index: Whole) -> Outcome<Text> {
    character_at(string, index).map(text_of)
}

/// `TEXT AT` up to the making of its string, which compiled code can often do without.
#[inline]
pub fn code_at(string: &Value, index: &Value) -> Result<char> {
    let [string, index] = &mut [string, index].map(Argument::<()>::from);
    let mut find = || character_at(Str::take(string)?, Integer::take(index)?);
    find().map_err(|failure| failure.of("TEXT AT"))
}

/// The same for `TEXT CHAR`.
pub fn valid_code(code: &Value) -> Result<char> {
    Integer::take(&mut Argument::<()>::from(code))
        .and_then(scalar_value)
        .map_err(|failure| failure.of("TEXT CHAR"))
}

#[inline]
fn character_at(string: &Text, index: Whole) -> Outcome<char> {
    let position = locate(index.saturated(), string.code_points());
    position.and_then(|it| string[string.offset_of(it)..].chars().next()).map_or_else(
        || {
            let (index, length) = (Given(index), Counted(string.code_points(), "character"));
            refuse!(Index, "finds nothing at index {index}: the string has {length}")
        },
        Ok,
    )
}

fn text_of(character: char) -> Text {
    Text::fitted(character.encode_utf8(&mut [0; 4]))
}

/// The position that a slice's bound stands for.
#[inline]
fn clamped(bound: i64, length: usize) -> usize {
    match bound {
        0.. => length.min(bound as usize),
        _ => {
            hint::cold_path();
            length.saturating_sub(bound.unsigned_abs() as usize)
        }
    }
}

#[inline]
pub fn slice(string: &Text, from: Option<i64>, to: Option<i64>) -> Outcome<Text> {
    Ok(between(string, from.unwrap_or(0), to.unwrap_or(i64::MAX)))
}

#[inline(always)]
pub fn between(string: &Text, from: i64, to: i64) -> Text {
    let [from, to] = [from, to].map(|bound| clamped(bound, string.code_points()));
    string.slice(from..to.max(from))
}

pub fn find(string: &Text, part: &Text) -> Outcome<i64> {
    find_from(string, part, 0)
}

pub fn find_from(string: &Text, part: &Text, from: i64) -> Outcome<i64> {
    if from > string.code_points() as i64 {
        return Ok(-1);
    }
    let from = clamped(from, string.code_points());
    let rest = &string[string.offset_of(from)..];
    Ok(search(rest, part).map_or(-1, |offset| {
        (from + if string.is_ascii() { offset } else { rest[..offset].chars().count() }) as i64
    }))
}

#[inline]
fn search(string: &str, part: &str) -> Option<usize> {
    match *part.as_bytes() {
        [byte] => memchr::memchr(byte, string.as_bytes()),
        _ => memmem::find(string.as_bytes(), part.as_bytes()),
    }
}

/// What lies between the occurrences of a separator, which is not empty.
fn pieces<'a>(string: &'a str, separator: &'a str) -> impl Iterator<Item = &'a str> {
    let mut rest = Some(string);
    core::iter::from_fn(move || {
        let unread = rest?;
        let end = search(unread, separator);
        rest = end.map(|end| &unread[end + separator.len()..]);
        Some(&unread[..end.unwrap_or(unread.len())])
    })
}

pub fn replace(string: &Text, old: &Text, new: &Text) -> Outcome<Text> {
    let most_replaced = match new.len().checked_sub(old.len()) {
        None | Some(0) => 0,
        Some(_) if old.is_empty() => string.code_points() + 1,
        Some(_) => pieces(string, old).count() - 1,
    };
    let growth = new.len().saturating_sub(old.len()).checked_mul(most_replaced);
    let mut result = Text::with_capacity(attainable(growth)? + string.len());
    if old.is_empty() {
        result.push_text(new);
        for character in string.chars() {
            result.push_str(character.encode_utf8(&mut [0; 4]));
            result.push_text(new);
        }
        return Ok(result);
    }
    for (index, piece) in pieces(string, old).enumerate() {
        if index > 0 {
            result.push_text(new);
        }
        result.push_str(piece);
    }
    Ok(result)
}

pub fn repeat(string: &Text, count: i64) -> Outcome<Text> {
    let count = if string.is_empty() { 0 } else { count.max(0) as usize };
    let mut result = Text::with_capacity(attainable(string.len().checked_mul(count))?);
    result.push_copies(string, count);
    Ok(result)
}

pub fn upper(string: &Text) -> Outcome<Text> {
    Ok(string
        .with_ascii_mapped(u8::to_ascii_uppercase)
        .unwrap_or_else(|| string.to_uppercase().as_str().into()))
}

pub fn lower(string: &Text) -> Outcome<Text> {
    Ok(string
        .with_ascii_mapped(u8::to_ascii_lowercase)
        .unwrap_or_else(|| string.to_lowercase().as_str().into()))
}

/// Python counts ASCII's four separators as white space, where Unicode does not.
fn is_space(character: char) -> bool {
    match character {
        '!'..='\x7f' => false,
        _ => character.is_whitespace() || ('\x1c'..='\x1f').contains(&character),
    }
}

pub fn trim(string: &Text) -> Outcome<Text> {
    let trimmed = string.trim_matches(is_space);
    Ok(if trimmed.len() == string.len() { string.clone() } else { trimmed.into() })
}

pub fn code(character: &Text) -> Outcome<i64> {
    only_character(character, "").map(|it| u32::from(it).into())
}

fn only_character(string: &Text, purpose: &str) -> Outcome<char> {
    match string.chars().next() {
        Some(character) if string.code_points() == 1 => Ok(character),
        _ => refuse!(
            Value,
            "needs one character{purpose}, not {}",
            describe(&Value::Text(string.clone()))
        ),
    }
}

pub fn character(code: Whole) -> Outcome<Text> {
    scalar_value(code).map(text_of)
}

#[inline]
fn scalar_value(code: Whole) -> Outcome<char> {
    u32::try_from(code.saturated()).ok().and_then(char::from_u32).map_or_else(
        || refuse!(Value, "needs the code of a Unicode character, not {}", Given(code)),
        Ok,
    )
}

pub fn number(string: &Text) -> Outcome {
    Ok(parse::input_number(string).unwrap_or_default())
}

pub fn fixed(number: Number, digits: Whole) -> Outcome<Text> {
    if !(0..=MOST_DIGITS).contains(&digits.saturated()) {
        return refuse!(Value, "needs 0 to {MOST_DIGITS} digits, not {}", Given(digits));
    }
    Ok(match number.to_float()? {
        float if float.is_nan() => "nan".into(),
        float => format!("{float:.*}", digits.saturated() as usize).as_str().into(),
    })
}

pub fn pad(value: &Value, width: i64) -> Outcome<Text> {
    pad_with(value, width, &" ".into())
}

pub fn pad_with(value: &Value, width: i64, fill: &Text) -> Outcome<Text> {
    only_character(fill, " to fill with")?;
    let content = strings::printed(value);
    let lacking = (width.unsigned_abs() as usize).saturating_sub(content.code_points());
    let mut result =
        Text::with_capacity(attainable(lacking.checked_mul(fill.len()))? + content.len());
    result.push_copies(fill, if width > 0 { lacking } else { 0 });
    result.push_text(&content);
    result.push_copies(fill, if width < 0 { lacking } else { 0 });
    Ok(result)
}

pub fn split(stack: &mut impl List, string: &Text) -> Outcome<()> {
    refill(stack, string.split(is_space).filter(|word| !word.is_empty()))
}

pub fn split_at(stack: &mut impl List, string: &Text, separator: &Text) -> Outcome<()> {
    if !separator.is_empty() {
        return refill(stack, pieces(string, separator));
    }
    // Equal ASCII characters share one string.
    let mut made = [const { None }; 128];
    let mut characters = string.chars().map(|character| match made.get_mut(character as usize) {
        Some(shared) => shared.get_or_insert_with(|| text_of(character)).clone(),
        None => text_of(character),
    });
    stack.refill(
        (0..string.code_points()).map(|_| characters.next().map_or(Value::None, Value::Text)),
    );
    Ok(())
}

fn refill<'a>(stack: &mut impl List, pieces: impl Iterator<Item = &'a str>) -> Outcome<()> {
    let pieces = Vec::from_iter(pieces.map(Text::fitted));
    stack.refill(pieces.into_iter().map(Value::Text));
    Ok(())
}

pub fn join(stack: &impl List, separator: &Text) -> Outcome {
    // Asking for the room first makes a result that cannot fit fail at once.
    let least_bytes = stack.all_items().try_fold(0_usize, |sum, item| match &*item {
        Value::Text(text) => sum.checked_add(text.len() + separator.len()),
        _ => sum.checked_add(1 + separator.len()),
    });
    Ok(strings::join_onto(
        Text::with_capacity(attainable(least_bytes)?),
        stack.all_items(),
        separator,
    ))
}
