//! The system's errors, worded for messages.

use std::io;

use crate::platform;

/// What the system says of an error, as the end of a sentence and without its number.
pub fn reason(error: &io::Error) -> String {
    let text = platform::describe_error(error);
    let reason = text.split(" (os error").next().unwrap_or_default().trim_end_matches('.');
    if reason.starts_with("Windows") {
        return reason.to_owned();
    }
    let mut letters = reason.chars();
    letters.next().into_iter().flat_map(char::to_lowercase).chain(letters).collect()
}
