//! Every number that generated code and the runtime must agree on, and images of static data.
//!
//! Offsets are in bytes, and each field named here is one 64-bit word.

use alloc::vec::Vec;

use crate::value::text::{Header, positions};
use crate::{ErrorClass, Value};

const _: () = assert!(
    cfg!(all(target_pointer_width = "64", target_endian = "little")),
    "the runtime needs a 64-bit little-endian target"
);

/// The first word of a value, and the byte kept for each item of a stack.
pub mod tag {
    pub const NONE: u8 = 0;
    pub const BOOL: u8 = 1;
    pub const INT: u8 = 2;
    pub const FLOAT: u8 = 3;
    pub const BIG: u8 = 4;
    pub const TEXT: u8 = 5;
    pub const COMPLEX: u8 = 6;
    pub const OBJECT: u8 = 7;

    /// From this tag on, the payload points at a reference count.
    pub const FIRST_COUNTED: u8 = BIG;
}

pub const fn tag_of(value: &Value) -> u8 {
    match value {
        Value::None => tag::NONE,
        Value::Bool(_) => tag::BOOL,
        Value::Int(_) => tag::INT,
        Value::Float(_) => tag::FLOAT,
        Value::Big(_) => tag::BIG,
        Value::Text(_) => tag::TEXT,
        Value::Complex(_) => tag::COMPLEX,
        Value::Object(_) => tag::OBJECT,
    }
}

/// Set in an operand's tag word, it hands the reference over to the routine.
pub const MOVED: u64 = 0x100;

/// The results of a comparison, which gives 0 if an operand is NaN.
pub const LESS: u64 = 1;
pub const EQUAL: u64 = 2;
pub const GREATER: u64 = 4;

/// What `HighWord` gives for an integer that needs all of two words, or more.
pub const TOO_WIDE: i64 = i64::MIN;

/// Where the reference count is, behind any counted payload.
pub const REFERENCES: usize = 0;

/// The alignment of every image and record.
pub const ALIGN: usize = 8;

/// A string.
pub mod text {
    use core::mem::offset_of;

    use super::Header;

    pub const BYTES: usize = offset_of!(Header, bytes);
    pub const CODE_POINTS: usize = offset_of!(Header, code_points);
    pub const CAPACITY: usize = offset_of!(Header, capacity);
    /// Where its UTF-8 starts.
    pub const CONTENT: usize = size_of::<Header>();
    /// Its [`text_key`](super::text_key).
    pub const KEY: usize = offset_of!(Header, key);
}

/// How many of a string's first bytes its key holds.
const KEY_BYTES: usize = 7;
/// The length in the key of any longer string. No other length has this bit.
pub const LONG_KEY: i64 = KEY_BYTES as i64 + 1;
/// How far a key's bytes lie below the top of the word, which keeps it positive.
pub const KEY_SHIFT: i64 = 4;

/// A string's first bytes and then its length, in one integer. Keys order as their strings do,
/// except that two long strings may share one.
pub fn text_key(text: &str) -> i64 {
    key_of_prefix(text.as_bytes(), text.len())
}

/// The key of the first `length` bytes. It is quickest if a whole word of them can be read.
#[inline]
pub(crate) fn key_of_prefix(bytes: &[u8], length: usize) -> i64 {
    let word = bytes.first_chunk().copied().map(u64::from_be_bytes).unwrap_or_else(|| {
        // Pieces from both ends, which may overlap, cover all the bytes with no loop.
        let placed = |piece: u64, end: usize| piece << (8 * (size_of::<u64>() - end));
        match (bytes.first_chunk(), bytes.last_chunk(), bytes.len()) {
            (Some(&first), Some(&last), count) => {
                placed(u32::from_be_bytes(first).into(), 4)
                    | placed(u32::from_be_bytes(last).into(), count)
            }
            (.., 0) => 0,
            (.., count) => [0, count / 2, count - 1]
                .iter()
                .fold(0, |word, &at| word | placed(bytes[at].into(), at + 1)),
        }
    });
    let prefix = word & !(u64::MAX >> (8 * length.min(KEY_BYTES)));
    (prefix >> KEY_SHIFT) as i64 | LONG_KEY.min(length as i64)
}

/// A stack's descriptor.
pub mod stack {
    use core::mem::offset_of;

    use crate::abi::Stack;

    pub const PAYLOADS: usize = offset_of!(Stack, payloads);
    pub const TAGS: usize = offset_of!(Stack, tags);
    pub const CAPACITY: usize = offset_of!(Stack, capacity);
    pub const DEPTH: usize = offset_of!(Stack, depth);
    pub const NAME: usize = offset_of!(Stack, name);
    pub const UNIFORM_TAG: usize = offset_of!(Stack, uniform_tag);
    pub const CREATION_ORDER: usize = offset_of!(Stack, creation_order);
    pub const ABANDONED: usize = offset_of!(Stack, abandoned);
    pub const SIZE: usize = size_of::<Stack>();

    /// How many positions `GrowStack` adds at least.
    pub const LEAST_GROWTH: usize = 32;

    /// A stack may keep room for this many times its depth, and for `KEPT_ROOM` items more.
    pub const SLACK: usize = 4;
    pub const KEPT_ROOM: usize = 1 << 19;

    /// Whether a stack with so much room should give some back.
    #[inline]
    pub fn is_wasteful(room: usize, depth: usize) -> bool {
        room > SLACK * depth + KEPT_ROOM
    }
}

/// The description of the program that `main` passes to the runtime.
pub mod image {
    use core::mem::offset_of;

    use crate::abi::Image;

    pub const ENTRY: usize = offset_of!(Image, entry);
    pub const SITES: usize = offset_of!(Image, sites);
    pub const NAMES: usize = offset_of!(Image, names);
    pub const RETURNS: usize = offset_of!(Image, returns);
    pub const RETURN_COUNT: usize = offset_of!(Image, return_count);
    pub const STACKS: usize = offset_of!(Image, stacks);
    pub const STACK_COUNT: usize = offset_of!(Image, stack_count);
    pub const CALL_DEPTH: usize = offset_of!(Image, call_depth);
    pub const FRAME_BYTES: usize = offset_of!(Image, frame_bytes);
    pub const BASE_BYTES: usize = offset_of!(Image, base_bytes);
    pub const SIZE: usize = size_of::<Image>();
}

/// A literal's reference count: too high to reach 1, which would let it be changed, or to wrap.
pub(crate) const IMMORTAL: u64 = 1 << 62;

/// A string literal. It goes in writable data, since references to it are counted like any other.
pub fn text_image(text: &str) -> Vec<u8> {
    let bytes = text.len() as u64;
    let header = [IMMORTAL, bytes, text.chars().count() as u64, bytes, text_key(text) as u64];
    let mut image = image_of(&header, text);
    image.resize(size_of::<Header>() + positions::room_for(text.len()), 0);
    image
}

/// How far apart the strings of [`ascii_image`] lie.
pub const CHARACTER_STRIDE: usize = size_of::<Header>() + ALIGN;

/// A literal for each character of ASCII, in order.
pub fn ascii_image() -> Vec<u8> {
    let mut image = Vec::new();
    for character in '\0'..='\x7f' {
        image.extend(text_image(character.encode_utf8(&mut [0; 1])));
        image.resize(image.len().next_multiple_of(CHARACTER_STRIDE), 0);
    }
    image
}

/// The record that `Raise` takes. See [`fault`](crate::fault) for the template's holes.
pub fn fault_image(class: ErrorClass, template: &str) -> Vec<u8> {
    image_of(&[class as u64, template.len() as u64], template)
}

/// Bytes that a routine takes by their address.
pub fn blob_image(bytes: &[u8]) -> Vec<u8> {
    [&(bytes.len() as u64).to_le_bytes(), bytes].concat()
}

/// One entry of the table of sites. `callee` is an index into the table of names.
pub fn site_image(file: u32, line: u32, inlined_at: Option<u32>, callee: Option<u32>) -> Vec<u8> {
    let [inlined_at, callee] = [inlined_at, callee].map(|it| it.unwrap_or(crate::abi::ABSENT));
    [file, line, inlined_at, callee].map(u32::to_le_bytes).concat()
}

/// One entry of the table of returns. Its first word is to hold the function's address.
pub fn return_image(offset: u32, site: u32) -> Vec<u8> {
    [0, 0, offset, site].map(u32::to_le_bytes).concat()
}

fn image_of(header: &[u64], text: &str) -> Vec<u8> {
    header.iter().flat_map(|word| word.to_le_bytes()).chain(text.bytes()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_order_as_their_strings_do_unless_both_are_long() {
        let texts =
            ["", "\0", "a", "a\0", "abcdefg", "abcdefg\0", "abcdefgh", "abcdefh", "é", "😀"];
        for (left, right) in texts.iter().flat_map(|left| texts.map(|right| (*left, right))) {
            let keys = [left, right].map(text_key);
            let tied = keys[0] == keys[1] && keys[0] & LONG_KEY != 0;
            assert!(tied || keys[0].cmp(&keys[1]) == left.cmp(right), "{left:?} {right:?}");
        }
    }
}
