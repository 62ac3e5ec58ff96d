//! Text as values: number literals, lines of input and program arguments.

use dashu_int::IBig;

use crate::Value;
pub use crate::encoding::decode;
use crate::encoding::decode_argument;

/// The number that a literal spells: `42`, `-007`, `0x1F`, `1.5`, `.5`, `5.` or `-2e10`.
pub fn parse_number(word: &str) -> Option<Value> {
    let (negative, unsigned) = split_sign(word);
    if let Some(integer) = parse_hexadecimal(word).or_else(|| parse_digits(negative, unsigned, 10))
    {
        return Some(integer);
    }
    // Rust's grammar for floats is the language's, but for a leading `+`, `inf` and `nan`.
    let starts_well = unsigned.starts_with(|first: char| first.is_ascii_digit() || first == '.');
    word.parse().ok().filter(|_| starts_well).map(Value::Float)
}

pub(crate) fn parse_hexadecimal(word: &str) -> Option<Value> {
    let (negative, unsigned) = split_sign(word);
    let digits = unsigned.strip_prefix("0x").or_else(|| unsigned.strip_prefix("0X"))?;
    parse_digits(negative, digits, 16)
}

fn split_sign(word: &str) -> (bool, &str) {
    word.strip_prefix('-').map_or((false, word), |unsigned| (true, unsigned))
}

#[inline]
fn parse_digits(negative: bool, digits: &str, radix: u32) -> Option<Value> {
    // The parsers below would also take signs and underscores.
    if !digits.bytes().all(|byte| char::from(byte).is_digit(radix)) {
        return None;
    }
    if let Ok(small) = i64::from_str_radix(digits, radix) {
        return Some(Value::Int(if negative { -small } else { small }));
    }
    let magnitude = IBig::from_str_radix(digits, radix).ok()?;
    Some(if negative { -magnitude } else { magnitude }.into())
}

/// The number in a line of input, which may have white space around it and one `+` before it.
pub fn input_number(line: &str) -> Option<Value> {
    let trimmed = line.trim();
    parse_number(trimmed.strip_prefix('+').unwrap_or(trimmed))
}

/// The number that a string holds by [`input_number`]'s rule, or else the value as it is.
pub fn number_or_text(value: Value) -> Value {
    match &value {
        Value::Text(text) => input_number(text).unwrap_or(value),
        _ => value,
    }
}

/// Like [`argument`], and a guess at its encoding gets a warning. The index counts from 0.
pub fn nth_argument(index: usize, bytes: &[u8]) -> Value {
    argument(decode_argument(index, bytes).as_bytes())
}

/// The value of a program's argument.
pub fn argument(bytes: &[u8]) -> Value {
    let text = decode(bytes);
    if let Some(number) = input_number(&text) {
        number
    } else if text.eq_ignore_ascii_case("TRUE") {
        Value::Int(1)
    } else if text.eq_ignore_ascii_case("FALSE") {
        Value::Int(0)
    } else {
        text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(&text).into()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    #[test]
    fn only_the_languages_literals_are_numbers() {
        assert_eq!(parse_number("-007"), Some(Value::Int(-7)));
        assert_eq!(parse_number("-0x8000000000000000"), Some(Value::Int(i64::MIN)));
        assert_eq!(parse_number("5."), Some(Value::Float(5.0)));
        for word in ["", "-", ".", "+1", "--1", "1_0", "0x", "0x-1", "1e", "inf", "-nan", " 1", "٣"]
        {
            assert_eq!(parse_number(word), None, "{word}");
        }
    }

    #[test]
    fn input_may_be_padded_and_have_one_plus() {
        assert_eq!(number_or_text(" +5\u{a0}".into()), Value::Int(5));
        assert_eq!(number_or_text(" ++5".into()), " ++5".into());
    }

    #[test]
    fn arguments_are_numbers_truths_or_text() {
        assert_eq!(argument(b"0x10"), Value::Int(16));
        assert_eq!(argument(b"TRUE"), Value::Int(1));
        assert_eq!(argument(b"\"7\""), "7".into());
        assert_eq!(argument(b"\""), "\"".into());
        assert_eq!(argument(b"caf\xe9 \x80\x9f"), "café €Ÿ".into());
    }
}
