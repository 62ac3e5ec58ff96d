//! Reads the fields of a message one by one.
//!
//! Clients bend the protocol: they send nulls, leave fields out, and quote other tools' diagnostics.
//! A field that is of no use here is never read, and so cannot spoil the rest.

use lsp_server::ErrorCode;
use lsp_types::{Position, Range};
use serde_json::Value;

use super::{Answer, Refusal};

/// The URI of the document that the message is about.
pub fn document(params: &Value) -> Answer<&str> {
    string(&params["textDocument"], "uri")
}

pub fn string<'v>(object: &'v Value, key: &str) -> Answer<&'v str> {
    object[key].as_str().ok_or_else(|| lacking(key))
}

/// A value that is no list counts as a list of one, and null as an empty list.
pub fn list(value: &Value) -> &[Value] {
    match value {
        Value::Array(items) => items,
        Value::Null => &[],
        _ => std::slice::from_ref(value),
    }
}

pub fn strings(value: &Value) -> impl Iterator<Item = &str> {
    list(value).iter().filter_map(Value::as_str)
}

pub fn position(object: &Value, key: &str) -> Answer<Position> {
    let number = |part| match object[key].get(part) {
        // JavaScript writes infinity as null.
        Some(Value::Null) => Some(u32::MAX),
        // Clients say "the end" with the largest number that they have. The cast saturates.
        number => Some(number?.as_f64()? as u32),
    };
    let (line, character) = number("line").zip(number("character")).ok_or_else(|| lacking(key))?;
    Ok(Position::new(line, character))
}

pub fn range(object: &Value) -> Answer<Range> {
    Ok(Range::new(position(&object["range"], "start")?, position(&object["range"], "end")?))
}

fn lacking(key: &str) -> Refusal {
    Refusal(ErrorCode::InvalidParams, format!("`{key}` is missing or malformed"))
}
