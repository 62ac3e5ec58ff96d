//! Letter case. Only the Latin letters up to U+024F have it, and only in one-to-one pairs.

const LAST_CAPITAL: char = '\u{24f}';

/// The small letter of a capital, or else the character itself.
#[inline]
pub fn lower(character: char) -> char {
    match character {
        '\0'..='\x7f' => character.to_ascii_lowercase(),
        'ß'..='ÿ' => character,
        _ if character > LAST_CAPITAL => character,
        _ => lower_by_table(character),
    }
}

fn lower_by_table(character: char) -> char {
    let small = only(character.to_lowercase()).filter(|&small| small != character);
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

#[test]
fn only_one_to_one_latin_pairs_have_case() {
    for (capital, small) in "AŸƏȺÑǄ".chars().zip("aÿəⱥñǆ".chars()) {
        assert_eq!((lower(capital), upper(small)), (small, capital));
    }
    for caseless in "ßİıſǅµΩωЯя1".chars() {
        assert_eq!((lower(caseless), upper(caseless)), (caseless, caseless));
    }
}
