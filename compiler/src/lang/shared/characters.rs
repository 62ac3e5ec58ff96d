//! Characters that editors and damaged files put in source text.

use crate::diagnostic::{Diagnostic, ErrorClass, Help};
use crate::source::Span;

const CURLY_QUOTES: [char; 7] = ['“', '”', '„', '‘', '’', '«', '»'];

/// Hyphens, dashes and minus signs that a word processor or a web page puts for `-`.
const FALSE_MINUSES: [char; 10] = ['‐', '‑', '‒', '–', '—', '―', '−', '﹘', '﹣', '－'];

/// Joining two files leaves the second one's byte order mark in the middle.
pub fn separates_words(character: char) -> bool {
    character.is_whitespace() || character == '\u{feff}'
}

/// Whether a word is ASCII letters, digits and underscores, and starts with no digit.
pub fn is_identifier(word: &str) -> bool {
    word.starts_with(|it: char| !it.is_ascii_digit())
        && word.bytes().all(|it| it.is_ascii_alphanumeric() || it == b'_')
}

/// Whether a word starts as a number does, or as one that is meant to be negative.
pub fn starts_like_number(word: &str) -> bool {
    word.starts_with(|it: char| it.is_ascii_digit() || it == '-' || FALSE_MINUSES.contains(&it))
}

/// Help with a number that has a character which only looks like `-`.
pub fn advice_on_minus(word: &str) -> Option<Help> {
    let found = word.chars().find(|it| FALSE_MINUSES.contains(it) && starts_like_number(word))?;
    let code = u32::from(found);
    let help = format!("`{found}` is U+{code:04X}; write a minus sign as the hyphen `-`");
    Some(Help::replacing(help, word.replace(found, "-")))
}

/// Whether a word starts a comment in some common language.
pub fn starts_like_comment(word: &str) -> bool {
    ["#", ";", "//", "/*", "--"].iter().any(|opening| word.starts_with(opening))
}

/// Names what an editor or a damaged file put in a word, which would otherwise pass as a name.
pub fn stray_character(class: ErrorClass, word: Span, text: &str) -> Option<Diagnostic> {
    if text.starts_with(CURLY_QUOTES) {
        let error = Diagnostic::error(class, word, "a curly quote cannot start a string");
        return Some(error.help("write straight quotes, as in `\"text\"`"));
    }
    let code = u32::from(text.chars().find(|character| character.is_control())?);
    let message = format!("control character U+{code:04X} outside a string");
    let help = match text.contains("\x1b[") {
        true => "this is a terminal's colour code; save the program as plain text",
        false => "is this a binary file?",
    };
    Some(Diagnostic::error(class, word, message).help(help))
}

/// If `text` starts with a string in curly quotes, its length and the string in straight ones.
pub fn straightened(text: &str) -> Option<(usize, String)> {
    let closes = |it| it == '"' || CURLY_QUOTES.contains(&it) && it != '’';
    let (contents, rest) = text.strip_prefix(CURLY_QUOTES)?.split_once(closes)?;
    Some((text.len() - rest.len(), format!("\"{contents}\"")))
}

/// The error for a string that runs to the end of its line. `rule` says how a string ends.
pub fn unclosed_string(class: ErrorClass, word: Span, text: &str, rule: &str) -> Diagnostic {
    let help = match text.contains(['“', '”']) {
        true => "a curly quote does not close a string; write a straight one, `\"`",
        false => rule,
    };
    Diagnostic::error(class, word, "this string is not closed").help(help)
}
