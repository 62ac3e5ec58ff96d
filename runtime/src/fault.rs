//! Messages for the checks that a program makes itself, such as popping an empty stack.
//!
//! A front end words each as a template, which its interpreter and its executables both fill here.

use alloc::string::String;

use crate::format::{self, describe};
use crate::{Error, ErrorClass, Value};

/// What fills the holes of a template.
#[derive(Clone, Copy, Debug)]
pub struct Circumstances<'a> {
    /// Described by `{value}` and printed by `{plain}`.
    pub value: &'a Value,
    /// The name for `{stack}`.
    pub stack: &'a str,
    /// Counted by `{items}`, as in "no items", "1 item" or "3 items".
    pub depth: usize,
}

impl Default for Circumstances<'_> {
    fn default() -> Self {
        Self { value: &Value::None, stack: "", depth: 0 }
    }
}

/// The error that `template` describes. Braces that open no known hole stay as they are.
pub fn expand(class: ErrorClass, template: &str, circumstances: Circumstances<'_>) -> Error {
    let mut message = String::new();
    let mut rest = template;
    while let Some((before, after)) = rest.split_once('{') {
        message.push_str(before);
        rest = match after.split_once('}') {
            Some((hole, after_hole)) if fill(&mut message, hole, circumstances) => after_hole,
            _ => {
                message.push('{');
                after
            }
        };
    }
    message.push_str(rest);
    Error::new(class, message)
}

/// Returns whether `hole` is a known one.
fn fill(message: &mut String, hole: &str, circumstances: Circumstances<'_>) -> bool {
    match (hole, circumstances.depth) {
        ("value", _) => message.push_str(&describe(circumstances.value)),
        ("plain", _) => format::write_value(message, circumstances.value),
        ("stack", _) => message.push_str(circumstances.stack),
        ("items", 0) => message.push_str("no items"),
        ("items", 1) => message.push_str("1 item"),
        ("items", depth) => {
            message.push_str(itoa::Buffer::new().format(depth));
            message.push_str(" items");
        }
        _ => return false,
    }
    true
}

#[cfg(test)]
mod tests {
    use super::*;
    #[test]
    fn holes_are_filled_and_other_braces_kept() {
        let message = |template, depth| {
            let circumstances = Circumstances { value: &"{stack}".into(), stack: "s", depth };
            expand(ErrorClass::Index, template, circumstances).message().to_owned()
        };
        assert_eq!(
            message("{value} {plain} {{stack}} {x} {", 0),
            "the string '{stack}' {stack} {s} {x} {"
        );
        assert_eq!(
            [0, 1, 3].map(|depth| message("{items}", depth)),
            ["no items", "1 item", "3 items"]
        );
    }
}
