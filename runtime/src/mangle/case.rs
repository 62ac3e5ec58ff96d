//! Letter case. Only the Latin letters up to U+024F have it, and only in one-to-one pairs.

use alloc::vec::Vec;

const LAST_CAPITAL: char = '\u{24f}';

/// The small letter of a capital, or else the character itself.
#[inline]
pub fn lower(character: char) -> char {
    if character.is_ascii() {
        return character.to_ascii_lowercase();
    }
    let small = only(character.to_lowercase()).filter(|_| character <= LAST_CAPITAL);
    small.filter(|small| only(small.to_uppercase()) == Some(character)).unwrap_or(character)
}

/// The capital of a small letter, or else the character itself.
pub(super) fn upper(character: char) -> char {
    only(character.to_uppercase()).filter(|&it| lower(it) == character).unwrap_or(character)
}

fn only(mut characters: impl Iterator<Item = char>) -> Option<char> {
    characters.next().filter(|_| characters.next().is_none())
}

/// The character that an integer stands for, in lower case.
#[inline]
pub fn of_code(code: i64) -> Option<char> {
    char::from_u32(code.try_into().ok()?).map(lower)
}

/// Replaces `word` with these bytes in lower case, and `mask` with the positions of their capitals.
#[inline]
pub(super) fn read(bytes: &[u8], word: &mut Vec<char>, mask: &mut Vec<usize>) {
    let (mut is_ascii, mut has_capitals) = (true, false);
    word.clear();
    mask.clear();
    word.extend(bytes.iter().map(|&byte| {
        is_ascii &= byte.is_ascii();
        has_capitals |= byte.is_ascii_uppercase();
        char::from(byte)
    }));
    if !is_ascii {
        read_generally(bytes, word, mask);
    } else if has_capitals {
        mask.extend((0..bytes.len()).filter(|&at| bytes[at].is_ascii_uppercase()));
        mask.iter().for_each(|&at| word[at].make_ascii_lowercase());
    }
}

#[inline(never)]
fn read_generally(bytes: &[u8], word: &mut Vec<char>, mask: &mut Vec<usize>) {
    word.clear();
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            let small = lower(character);
            mask.extend((small != character).then_some(word.len()));
            word.push(small);
        }
        word.extend(chunk.invalid().iter().map(|_| char::REPLACEMENT_CHARACTER));
    }
}

#[test]
fn only_one_to_one_latin_pairs_have_case() {
    for (capital, small) in "AŸƏȺÑǄ".chars().zip("aÿəⱥñǆ".chars()) {
        assert_eq!((lower(capital), upper(small)), (small, capital));
    }
    for caseless in "ßİıſǅµΩωЯя1".chars() {
        assert_eq!((lower(caseless), upper(caseless)), (caseless, caseless));
    }
}
