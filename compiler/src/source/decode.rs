//! Bytes to text, in whichever way an editor saved them.

use std::borrow::Cow;
use std::ops::Range;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

pub struct Decoded {
    pub text: String,
    /// The first character that depends on the guess that the file is in Windows-1252.
    pub guessed_character: Option<Range<usize>>,
}

/// A file's text with its line endings as they are, and how it was encoded.
pub struct Encoded<'b> {
    pub text: Cow<'b, str>,
    pub encoding: &'static Encoding,
    /// The byte order mark, if there is one.
    pub mark: &'b [u8],
}

impl<'b> Encoded<'b> {
    /// Gives `None` for a binary file.
    pub fn of(bytes: &'b [u8]) -> Option<Self> {
        let (encoding, mark_length) =
            Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked_utf16(bytes).unwrap_or(UTF_8), 0));
        let (mark, bytes) = bytes.split_at(mark_length);
        let (text, encoding) =
            match encoding.decode_without_bom_handling_and_without_replacement(bytes) {
                Some(text) => (text, encoding),
                None if encoding == UTF_8 && !bytes.contains(&0) => {
                    (WINDOWS_1252.decode_without_bom_handling(bytes).0, WINDOWS_1252)
                }
                None => return None,
            };
        (!is_full_of_controls(&text)).then_some(Self { text, encoding, mark })
    }
}

/// Whether a file that starts with these bytes is text. A script may go on with a binary payload.
pub fn starts_as_text(start: &[u8]) -> bool {
    start.starts_with(b"#!")
        || Encoding::for_bom(start).is_some()
        || !start.is_empty() && Encoded::of(start).is_some()
}

/// Decodes a file and makes every line ending `\n`. Gives `None` for a binary file.
pub fn decode(bytes: &[u8]) -> Option<Decoded> {
    let Encoded { text, encoding, .. } = Encoded::of(bytes)?;
    let text = unify_line_endings(text);
    let guessed_character =
        (encoding == WINDOWS_1252).then(|| first_outside_ascii(&text)).flatten();
    Some(Decoded { text, guessed_character })
}

/// Programs are largely ASCII, which in UTF-16 has a zero in the same half of every unit.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let zeros_in = |half| bytes.iter().skip(half).step_by(2).filter(|&&byte| byte == 0).count();
    let (first, second) = (zeros_in(0), zeros_in(1));
    let dominates = |these: usize, those: usize| these * 8 > bytes.len() && these > those * 4;
    if dominates(second, first) {
        Some(UTF_16LE)
    } else {
        dominates(first, second).then_some(UTF_16BE)
    }
}

/// A string literal may hold a few control characters, such as a terminal's escape.
fn is_full_of_controls(text: &str) -> bool {
    let is_rare_in_text = |byte: &u8| matches!(byte, 0..=6 | 0x0e..=0x1a | 0x1c..=0x1f);
    text.bytes().filter(is_rare_in_text).count() * 8 > text.len()
}

pub fn unify_line_endings(text: Cow<'_, str>) -> String {
    if text.contains('\r') {
        text.replace("\r\n", "\n").replace('\r', "\n")
    } else {
        text.into_owned()
    }
}

fn first_outside_ascii(text: &str) -> Option<Range<usize>> {
    let (start, character) = text.char_indices().find(|(_, character)| !character.is_ascii())?;
    Some(start..start + character.len_utf8())
}

#[cfg(test)]
mod tests {
    use super::decode;

    fn text_of(bytes: &[u8]) -> Option<String> {
        decode(bytes).map(|decoded| decoded.text)
    }

    #[test]
    fn utf16_needs_no_mark() {
        let units = || "IN \"é€\"\r\n".encode_utf16();
        let little: Vec<u8> = units().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = units().flat_map(u16::to_be_bytes).collect();
        assert_eq!(text_of(&little).as_deref(), Some("IN \"é€\"\n"));
        assert_eq!(text_of(&big).as_deref(), Some("IN \"é€\"\n"));
    }

    #[test]
    fn a_guess_points_at_the_first_character_that_depends_on_it() {
        let decoded = decode(b"a\r\n\x80\xe9").unwrap();
        assert_eq!(decoded.text, "a\n€é");
        assert_eq!(decoded.guessed_character, Some(2..5));
    }

    #[test]
    fn one_zero_in_a_string_does_not_make_a_file_binary() {
        assert_eq!(text_of(b"CONCAT ODA \"\0\" 1").as_deref(), Some("CONCAT ODA \"\0\" 1"));
        assert_eq!(text_of(b"\x7fELF\x02\x01\x01\0\0\0\0\0"), None);
        assert_eq!(text_of(b"\x89PNG\r\n\x1a\n\0 and then mostly text"), None);
    }
}
