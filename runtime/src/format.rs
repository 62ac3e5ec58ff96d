//! Values as text: Python's `str` and `repr`, lists and dicts of them, and descriptions for errors.

use alloc::format;
use alloc::string::String;
use core::borrow::Borrow;
use core::fmt;

use vertigo_python_interface::Style;

use crate::{Complex, Text, Value};

/// Somewhere to write text. One that can fail remembers the failure for its owner.
pub trait Sink {
    fn put(&mut self, text: &str);
}

impl Sink for String {
    fn put(&mut self, text: &str) {
        self.push_str(text);
    }
}

impl Sink for Text {
    fn put(&mut self, text: &str) {
        self.push_str(text);
    }
}

/// Writes the printed form.
pub fn write_value(sink: &mut dyn Sink, value: &Value) {
    match value {
        Value::None => sink.put("None"),
        Value::Bool(boolean) => sink.put(if *boolean { "True" } else { "False" }),
        Value::Int(integer) => sink.put(itoa::Buffer::new().format(*integer)),
        Value::Float(float) => write_float(sink, *float, ".0"),
        Value::Big(big) => sink.put(&big.to_decimal()),
        Value::Text(text) => sink.put(text),
        Value::Complex(complex) => write_complex(sink, **complex),
        Value::Object(object) => object.write(sink, Style::Str),
    }
}

/// Writes the printed form, but quotes a string.
fn write_repr(sink: &mut dyn Sink, value: &Value) {
    match value {
        Value::Text(text) => write_quoted(sink, text),
        Value::Object(object) => object.write(sink, Style::Repr),
        _ => write_value(sink, value),
    }
}

pub fn repr(value: &Value) -> String {
    let mut text = String::new();
    write_repr(&mut text, value);
    text
}

/// Writes `[1, 2.5, 'a']`.
pub fn write_list(sink: &mut dyn Sink, items: impl IntoIterator<Item: Borrow<Value>>) {
    write_between(sink, ["[", "]"], items, |sink, item| write_repr(sink, item.borrow()));
}

/// Writes `{'main': [1, 2.5], 'other': []}`.
pub fn write_stacks<'a, Items: IntoIterator<Item: Borrow<Value>>>(
    sink: &mut dyn Sink,
    stacks: impl IntoIterator<Item = (&'a str, Items)>,
) {
    write_between(sink, ["{", "}"], stacks, |sink, (name, items)| {
        write_quoted(sink, name);
        sink.put(": ");
        write_list(sink, items);
    });
}

fn write_between<T>(
    sink: &mut dyn Sink,
    [open, close]: [&str; 2],
    entries: impl IntoIterator<Item = T>,
    write_entry: impl Fn(&mut dyn Sink, T),
) {
    sink.put(open);
    for (position, entry) in entries.into_iter().enumerate() {
        if position > 0 {
            sink.put(", ");
        }
        write_entry(sink, entry);
    }
    sink.put(close);
}

/// Escapes as Python does up to U+00FF. Going further would take the Unicode tables.
fn write_quoted(sink: &mut dyn Sink, text: &str) {
    let quote = if text.contains('\'') && !text.contains('"') { '"' } else { '\'' };
    let put_char = |sink: &mut dyn Sink, it: char| sink.put(it.encode_utf8(&mut [0; 4]));
    put_char(sink, quote);
    for character in text.chars() {
        match character {
            '\t' => sink.put("\\t"),
            '\n' => sink.put("\\n"),
            '\r' => sink.put("\\r"),
            '\0'..' ' | '\u{7f}'..='\u{a0}' | '\u{ad}' => {
                sink.put(&format!("\\x{:02x}", u32::from(character)));
            }
            _ => {
                if character == quote || character == '\\' {
                    sink.put("\\");
                }
                put_char(sink, character);
            }
        }
    }
    put_char(sink, quote);
}

/// Writes the shortest digits that read back, and `whole_suffix` after a whole number.
fn write_float(sink: &mut dyn Sink, float: f64, whole_suffix: &str) {
    if float.is_nan() {
        return sink.put("nan");
    }
    if float.is_sign_negative() {
        sink.put("-");
    }
    if float.is_infinite() {
        return sink.put("inf");
    }
    let mut buffer = zmij::Buffer::new();
    let shortest = buffer.format_finite(float.abs());
    // Python's form differs in two ways: an exponent has two digits, and starts at 1e-05.
    if let Some(whole) = shortest.strip_suffix(".0") {
        sink.put(whole);
        sink.put(whole_suffix);
    } else if let Some((first, rest)) =
        shortest.strip_prefix("0.0000").and_then(|digits| digits.split_at_checked(1))
    {
        for part in [first, if rest.is_empty() { "" } else { "." }, rest, "e-05"] {
            sink.put(part);
        }
    } else if let [.., b'e', b'-', _] = shortest.as_bytes()
        && let Some((start, last_digit)) = shortest.split_at_checked(shortest.len() - 1)
    {
        for part in [start, "0", last_digit] {
            sink.put(part);
        }
    } else {
        sink.put(shortest);
    }
}

fn write_complex(sink: &mut dyn Sink, Complex { real, imaginary }: Complex) {
    let shows_real = real != 0.0 || real.is_sign_negative();
    if shows_real {
        sink.put("(");
        write_float(sink, real, "");
        if imaginary.is_nan() || imaginary.is_sign_positive() {
            sink.put("+");
        }
    }
    write_float(sink, imaginary, "");
    sink.put(if shows_real { "j)" } else { "j" });
}

/// The printed form.
impl fmt::Display for Value {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        write_value(&mut text, self);
        formatter.write_str(&text)
    }
}

/// How many characters of a string or digits of an integer a message shows.
const SHOWN_LENGTH: usize = 40;

/// An integer of more bits than this is not worth converting to decimal for a message.
const SHOWN_BITS: usize = 1 << 14;

/// Names a value in a message, briefly: `the integer 1`, `the string 'a'`.
pub fn describe(value: &Value) -> String {
    let kind = match value {
        Value::None => return "None".into(),
        Value::Object(object) => return object.describe(),
        Value::Big(big) if big.bit_len() > SHOWN_BITS => {
            let article = if big.is_negative() { "a negative" } else { "an" };
            return format!("{article} integer of {} bits", big.bit_len());
        }
        Value::Text(text) if text.code_points() > SHOWN_LENGTH => {
            let mut start = String::new();
            write_quoted(&mut start, &text.chars().take(SHOWN_LENGTH).collect::<String>());
            return format!("the string {start}... ({} characters)", text.code_points());
        }
        Value::Bool(_) => "boolean",
        Value::Int(_) | Value::Big(_) => "integer",
        Value::Float(_) => "float",
        Value::Text(_) => "string",
        Value::Complex(_) => "complex number",
    };
    let shown = repr(value);
    match (value, shown.split_at_checked(SHOWN_LENGTH)) {
        (Value::Big(big), Some((start, rest))) if !rest.is_empty() => {
            let digits = shown.len() - usize::from(big.is_negative());
            format!("the {kind} {start}... ({digits} digits)")
        }
        _ => format!("the {kind} {shown}"),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::value;

    #[test]
    fn floats_print_as_in_python() {
        for (literal, printed) in [
            ("161852602146008.125", "161852602146008.12"),
            ("1e15", "1000000000000000.0"),
            ("1e16", "1e+16"),
            ("0.0001", "0.0001"),
            ("0.00001", "1e-05"),
            ("-0.000012", "-1.2e-05"),
            ("1.5e-7", "1.5e-07"),
            ("5e-324", "5e-324"),
            ("-0.0", "-0.0"),
            ("-inf", "-inf"),
        ] {
            assert_eq!(value(literal).to_string(), printed);
        }
    }

    #[test]
    fn integers_print_back() {
        for literal in ["-9223372036854775808", &"12".repeat(31), &"90".repeat(5000)] {
            assert_eq!(value(literal).to_string(), literal);
        }
    }

    #[test]
    fn stacks_print_as_a_dict_of_lists() {
        let items = ["1", "2.5", "it's", "'\"\\\t\u{ad}Ω", "None", "True"].map(value);
        let mut text = String::new();
        write_stacks(&mut text, [("main", &items[..]), ("other", &[])]);
        assert_eq!(text, r#"{'main': [1, 2.5, "it's", '\'"\\\t\xadΩ', None, True], 'other': []}"#);
    }

    #[test]
    fn descriptions_abbreviate_long_values() {
        let described = |word: String| describe(&value(&word));
        assert_eq!(
            described("é".repeat(41)),
            format!("the string '{}'... (41 characters)", "é".repeat(40))
        );
        assert_eq!(
            described("7".repeat(50)),
            format!("the integer {}... (50 digits)", "7".repeat(40))
        );
        assert_eq!(
            described(format!("-0x{}", "f".repeat(5000))),
            "a negative integer of 20000 bits"
        );
    }
}
