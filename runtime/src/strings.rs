//! Building and measuring strings.

use alloc::format;
use core::borrow::Borrow;

use crate::format::write_value;
use crate::value::Short;
use crate::{Error, ErrorClass, Result, Text, Value, describe};

/// The printed forms of both values, joined. An unshared `left` string grows in place.
#[inline]
pub fn concat(left: Value, right: &Value) -> Value {
    let mut text = match left {
        Value::Text(text) => text,
        other => printed(&other),
    };
    append(&mut text, right);
    Value::Text(text)
}

/// The printed forms of `items`, with `separator` between them.
pub fn join(items: impl IntoIterator<Item: Borrow<Value>>, separator: &str) -> Value {
    join_onto(Text::new(), items, separator)
}

pub(crate) fn join_onto(
    mut text: Text,
    items: impl IntoIterator<Item: Borrow<Value>>,
    separator: &str,
) -> Value {
    for (position, item) in items.into_iter().enumerate() {
        if position > 0 {
            text.push_str(separator);
        }
        append(&mut text, item.borrow());
    }
    Value::Text(text)
}

/// A string's length in code points.
#[inline]
pub fn length(value: &Value) -> Result<i64> {
    match value {
        Value::Text(text) => Ok(text.code_points() as i64),
        _ => Err(unmeasurable(ErrorClass::Type, "length", value)),
    }
}

/// A string's length, or 1 for a number.
#[inline]
pub fn size(value: &Value) -> Result<i64> {
    match value {
        Value::Text(text) => Ok(text.code_points() as i64),
        _ if value.is_number() => Ok(1),
        _ => Err(unmeasurable(ErrorClass::Value, "size", value)),
    }
}

pub(crate) fn printed(value: &Value) -> Text {
    if let Value::Text(text) = value {
        return text.clone();
    }
    let mut text = Text::new();
    append(&mut text, value);
    text
}

#[inline]
fn append(text: &mut Text, value: &Value) {
    if let Some(suffix) = Short::of(value) {
        return text.push_short(suffix);
    }
    match value {
        Value::Text(suffix) => text.push_text(suffix),
        Value::Int(integer) => {
            let mut buffer = itoa::Buffer::new();
            let digits = buffer.format(*integer);
            text.push_counted(digits, digits.len());
        }
        _ => write_value(text, value),
    }
}

#[cold]
fn unmeasurable(class: ErrorClass, measure: &str, value: &Value) -> Error {
    Error::new(class, format!("cannot take the {measure} of {}", describe(value)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::value;

    #[test]
    fn any_values_join_by_their_printed_forms() {
        assert_eq!(concat(value("1.0"), &Value::None), "1.0None".into());
        assert_eq!(join(["é", "-2", "True"].map(value), "\n"), "é\n-2\nTrue".into());
    }

    #[test]
    fn lengths_count_code_points() {
        assert_eq!(length(&concat(value("é😀"), &Value::Int(-12))), Ok(5));
        assert_eq!(length(&Value::Int(1)).unwrap_err().class(), ErrorClass::Type);
        assert_eq!(size(&value("2.5")), Ok(1));
        assert_eq!(size(&Value::None).unwrap_err().class(), ErrorClass::Value);
    }
}
