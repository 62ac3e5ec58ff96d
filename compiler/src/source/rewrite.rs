//! Replaces lines of a file, and keeps its encoding and the ending of each line.

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::decode::{Encoded, unify_line_endings};
use crate::limits;

/// The new text of a line, which is counted from 1.
pub type LineChange = (u32, String);

/// Each line with its ending, which may be LF, CRLF or CR. The last line has none, and may be empty.
pub fn lines_with_endings(text: &str) -> impl Iterator<Item = (&str, &str)> {
    let mut rest = Some(text);
    std::iter::from_fn(move || {
        let text = rest?;
        let (line, after) = text.split_at(text.find(['\r', '\n']).unwrap_or(text.len()));
        let length = if after.starts_with("\r\n") { 2 } else { after.len().min(1) };
        rest = (length > 0).then(|| &after[length..]);
        Some((line, &after[..length]))
    })
}

/// The changes, which are in order, that can be made to `text` without losing a line.
///
/// If it became empty, the last line would vanish, and one between a CR and an LF would join them.
pub fn safe_changes(text: &str, changes: Vec<LineChange>) -> Vec<LineChange> {
    let endings = Vec::from_iter(lines_with_endings(text).map(|(_, ending)| ending));
    let would_vanish = |line: usize| match endings[line - 1] {
        "\n" => line > 1 && endings[line - 2] == "\r",
        ending => ending.is_empty(),
    };
    let is_safe = |(line, new): &LineChange| !(new.is_empty() && would_vanish(*line as usize));
    changes.into_iter().filter(is_safe).collect()
}

/// `read_as` is the text that the changes were made for. A failure reads as the end of "since …".
pub fn rewrite(
    bytes: &[u8],
    read_as: &str,
    changes: Vec<LineChange>,
) -> Result<Vec<u8>, &'static str> {
    let encoded = Encoded::of(bytes).filter(|it| unify_line_endings(it.text.clone()) == read_as);
    let Encoded { text, encoding, mark } = encoded.ok_or("it changed while it was being read")?;
    let mut changes = safe_changes(&text, changes).into_iter().peekable();
    let mut new = String::with_capacity(text.len());
    for (number, (line, ending)) in (1..).zip(lines_with_endings(&text)) {
        let change = changes.next_if(|(changed, _)| *changed == number);
        let is_safe = |new: &&str| encoding != WINDOWS_1252 || guessed(new).eq(guessed(line));
        let changed = change.as_ref().map(|(_, new)| new.as_str()).filter(is_safe);
        new.extend([changed.unwrap_or(line), ending]);
    }
    let mut bytes = mark.to_vec();
    // The crate decodes UTF-16, but does not encode it.
    if encoding == UTF_16LE {
        bytes.extend(new.encode_utf16().flat_map(u16::to_le_bytes));
    } else if encoding == UTF_16BE {
        bytes.extend(new.encode_utf16().flat_map(u16::to_be_bytes));
    } else {
        bytes.extend(&*encoding.encode(&new).0);
    }
    if bytes.len() > limits::SOURCE_BYTES {
        return Err("it would be over the limit on size");
    }
    // An encoding that has no mark is guessed from the bytes, and those are now others.
    match Encoded::of(&bytes) {
        Some(again) if again.text == new => Ok(bytes),
        _ => Err("its encoding would no longer be recognised; save it as UTF-8"),
    }
}

/// The characters of a line whose meaning rests on the guess of Windows-1252. In Shift JIS and its
/// like, a byte past ASCII may be half of a letter, and so may any byte from `@` up that follows it.
fn guessed(line: &str) -> impl Iterator<Item = char> {
    let pairs = std::iter::once(' ').chain(line.chars()).zip(line.chars());
    let is_guessed =
        |&(before, it): &(char, char)| !it.is_ascii() || !before.is_ascii() && it >= '@';
    pairs.filter(is_guessed).map(|(_, it)| it)
}
