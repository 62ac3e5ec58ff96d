//! Strings so short that their keys hold all of them. They are made and copied as single words.

use super::Value;
use crate::layout::{KEY_SHIFT, LONG_KEY};

/// The bits of a key that hold the length.
const LENGTH_MASK: i64 = (1 << KEY_SHIFT) - 1;

/// The least integer that has too many digits.
const INTEGER_BOUND: i64 = 10_000_000;

/// A string of at most seven bytes.
#[derive(Clone, Copy)]
pub struct Short {
    pub(super) key: i64,
    pub(super) code_points: usize,
}

impl Short {
    /// The printed form of a short string, or of an integer that has few digits and no sign.
    #[inline(always)]
    pub fn of(value: &Value) -> Option<Self> {
        match *value {
            Value::Text(ref text) => text.as_short(),
            Value::Int(digit @ 0..10) => Some(Self::of_digits(digit as u64, 1)),
            Value::Int(integer @ 10..INTEGER_BOUND) => {
                let digits = spread_digits(integer as u64);
                Some(Self::of_digits(digits, digits.ilog2() / 8 + 1))
            }
            _ => None,
        }
    }

    /// Each of the lowest `count` bytes of `digits` is from 0 to 9.
    #[inline]
    fn of_digits(digits: u64, count: u32) -> Self {
        let prefix = (digits | u64::from_ne_bytes([b'0'; 8])) << (u64::BITS - 8 * count);
        Self { key: (prefix >> KEY_SHIFT) as i64 | i64::from(count), code_points: count as usize }
    }

    #[inline]
    pub(super) fn len(self) -> usize {
        (self.key & LENGTH_MASK) as usize
    }

    /// Its UTF-8, followed by bytes that mean nothing.
    #[inline]
    pub(super) fn padded(self) -> [u8; 8] {
        (self.key << KEY_SHIFT).to_be_bytes()
    }
}

/// The key of two strings joined, from their own keys.
#[inline]
pub(super) fn joined_key(left: i64, right: i64) -> i64 {
    if left & LONG_KEY != 0 {
        return left;
    }
    let [left_length, right_length] = [left, right].map(|key| key & LENGTH_MASK);
    (left | right >> (8 * left_length)) & !LENGTH_MASK | LONG_KEY.min(left_length + right_length)
}

/// Gives each of up to eight decimal digits a byte, by splitting all groups in half at once.
#[inline]
fn spread_digits(integer: u64) -> u64 {
    let fours = ((integer / 10_000) << 32) | (integer % 10_000);
    let hundreds = ((fours * (1_u64 << 20).div_ceil(100)) >> 20) & 0x0000_007f_0000_007f;
    let twos = (hundreds << 16) | (fours - 100 * hundreds);
    let tens = ((twos * (1_u64 << 10).div_ceil(10)) >> 10) & 0x000f_000f_000f_000f;
    (tens << 8) | (twos - 10 * tens)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::layout::text_key;

    #[test]
    fn an_integer_is_short_if_it_has_up_to_seven_digits_and_no_sign() {
        for integer in (0..20_000).chain((0..INTEGER_BOUND).rev().step_by(997)) {
            let (short, digits) = (Short::of(&integer.into()).unwrap(), integer.to_string());
            assert_eq!((short.key, short.code_points), (text_key(&digits), digits.len()));
            assert_eq!(&short.padded()[..short.len()], digits.as_bytes());
        }
        assert!([-1, INTEGER_BOUND].iter().all(|&it| Short::of(&it.into()).is_none()));
    }

    #[test]
    fn keys_join_as_their_strings_do() {
        let pieces = |text: &'static str| text.char_indices().map(move |(at, _)| &text[at..]);
        for left in pieces("é\0abcdefg").chain([""]) {
            for right in pieces("😀ÿ\0wxyz\u{7f}é").chain([""]) {
                let joined = joined_key(text_key(left), text_key(right));
                assert_eq!(joined, text_key(&[left, right].concat()), "{left:?} {right:?}");
            }
        }
    }
}
