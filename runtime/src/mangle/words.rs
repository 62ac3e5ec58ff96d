//! From a line of input, or the value of `-s`, to the word that a program sees.

use alloc::vec::Vec;

use super::{accents, case};

/// Replaces `word` with `text` trimmed, with its accents joined and in lower case, and `mask` with
/// the positions of its capitals. The `kept_marks` are never joined.
#[inline(always)]
pub fn read(text: &str, kept_marks: &str, word: &mut Vec<char>, mask: &mut Vec<usize>) {
    let text = trimmed(text);
    let bytes = text.as_bytes();
    let (mut is_ascii, mut has_capitals) = (true, false);
    word.clear();
    mask.clear();
    word.extend(bytes.iter().map(|&byte| {
        is_ascii &= byte.is_ascii();
        has_capitals |= byte.is_ascii_uppercase();
        char::from(byte)
    }));
    if !is_ascii {
        read_generally(text, kept_marks, word, mask);
    } else if has_capitals {
        mask.extend((0..bytes.len()).filter(|&at| bytes[at].is_ascii_uppercase()));
        mask.iter().for_each(|&at| word[at].make_ascii_lowercase());
    }
}

#[inline]
fn trimmed(text: &str) -> &str {
    match text.as_bytes() {
        [] | [b'!'..=b'~'] | [b'!'..=b'~', .., b'!'..=b'~'] => text,
        _ => text.trim(),
    }
}

#[inline(never)]
fn read_generally(text: &str, kept_marks: &str, word: &mut Vec<char>, mask: &mut Vec<usize>) {
    word.clear();
    // The last letter before it was lowered, since a capital may join into a letter that has no
    // case, such as `İ`.
    let mut letter = '\0';
    for mut character in text.chars() {
        if accents::may_be_mark(character)
            && !kept_marks.contains(character)
            && let Some(joined) = accents::join(letter, character)
        {
            word.pop();
            mask.pop_if(|position| *position == word.len());
            character = joined;
        }
        letter = character;
        let small = case::lower(character);
        if small != character {
            mask.push(word.len());
        }
        word.push(small);
    }
}
