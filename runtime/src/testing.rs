//! Shorthand for the unit tests.

use crate::format::repr;
use crate::{Result, Value, parse_number};

/// The number that `word` spells, or a boolean, None, `inf` or `nan`, or else `word` as a string.
pub fn value(word: &str) -> Value {
    match word {
        "None" => Value::None,
        "True" | "False" => Value::Bool(word == "True"),
        "inf" | "-inf" | "nan" => Value::Float(word.parse().unwrap()),
        _ => parse_number(word).unwrap_or_else(|| word.into()),
    }
}

/// The value's `repr`, or the error's class.
pub fn outcome(result: Result<Value>) -> String {
    result.map_or_else(|error| error.class().name().into(), |value| repr(&value))
}
