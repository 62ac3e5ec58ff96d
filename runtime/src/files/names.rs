//! From a program's strings, which are Unicode, to the system's names, which may be any bytes.

use alloc::string::String;
use alloc::vec::Vec;

use crate::{Value, encoding, parse, platform};

/// Starts a string in which each further character stands for one byte of a name. No path may hold
/// the character 0, so no other string is mistaken for one.
const VERBATIM: &str = "\0\u{fdd0}";

/// What to use as a path in place of `value`, which is in the register of the argument `typed`.
///
/// It is the argument as it was typed, unless a Python module has since changed the register.
pub fn as_typed(typed: &[u8], value: &Value) -> Value {
    if parse::argument(typed) != *value {
        return value.clone();
    }
    let mut verbatim = String::from(VERBATIM);
    verbatim.extend(typed.iter().copied().map(char::from));
    verbatim.as_str().into()
}

pub struct Name {
    pub bytes: Vec<u8>,
    /// For messages.
    pub shown: String,
}

impl Name {
    pub fn of(text: &str) -> Self {
        if let Some(verbatim) = text.strip_prefix(VERBATIM) {
            let bytes = Vec::from_iter(verbatim.chars().map(|it| it as u8));
            return Self { shown: encoding::decode(&bytes).into(), bytes };
        }
        Self { bytes: before_guess(text).unwrap_or_else(|| text.into()), shown: text.into() }
    }
}

/// A name that came in as Windows-1252, such as a line from `ls`, must go out so to find its file.
/// That spelling is taken only if it leads to a file or its folder, and UTF-8's does not.
fn before_guess(text: &str) -> Option<Vec<u8>> {
    if text.is_ascii() || !encoding::has_guessed() || platform::exists(text.as_bytes()) {
        return None;
    }
    let guessed = encoding::to_windows_1252(text)?;
    let has_folder = |path| platform::exists(&[platform::folder_of(path), b"."].concat());
    let is_better =
        platform::exists(&guessed) || has_folder(&guessed) && !has_folder(text.as_bytes());
    is_better.then_some(guessed)
}
