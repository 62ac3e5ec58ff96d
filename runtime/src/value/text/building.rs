//! Making strings from parts of others, without counting their code points again.

#![allow(unsafe_code)]

use core::ops::Range;
use core::{ptr, slice};

use super::{MIN_CAPACITY, SHORT_ROOM, Text};
use crate::layout::{self, IMMORTAL};
use crate::memory::copy_bytes;

/// The most bytes of a slice that is copied in one step.
const QUICKLY_SLICED: usize = 16;

impl Text {
    /// With no room to spare, for the many pieces of a larger text.
    pub(crate) fn fitted(content: &str) -> Self {
        let code_points = if content.is_ascii() { content.len() } else { content.chars().count() };
        Self::copied(content, code_points, content.len().next_multiple_of(SHORT_ROOM))
    }

    #[inline(always)]
    fn copied(content: &str, code_points: usize, capacity: usize) -> Self {
        let text =
            Self::allocate(capacity, [content.len(), code_points], layout::text_key(content));
        // SAFETY: the text is new, and its callers ask for no less room than the content takes.
        unsafe { copy_bytes(content.as_bytes(), text.data()) };
        text
    }

    /// One that is never freed or changed, and whose references need not be counted.
    pub(crate) fn immortal(content: &str) -> Self {
        let text = Self::fitted(content);
        text.header().references.set(IMMORTAL);
        text
    }

    /// The code points at these positions, which must be in order and no further than the end.
    #[inline(always)]
    pub(crate) fn slice(&self, positions: Range<usize>) -> Self {
        let (start, bytes) = (positions.start, positions.len());
        // Copying a fixed number of bytes, of which the last may mean nothing, takes no branch.
        match self.as_bytes().get(start..).and_then(<[u8]>::first_chunk::<QUICKLY_SLICED>) {
            Some(chunk) if self.is_ascii() && bytes <= QUICKLY_SLICED => {
                let piece =
                    Self::allocate(MIN_CAPACITY, [bytes; 2], layout::key_of_prefix(chunk, bytes));
                // SAFETY: the piece is new, and has room for the chunk.
                unsafe { piece.data().cast::<[u8; QUICKLY_SLICED]>().write(*chunk) };
                piece
            }
            _ => self.slice_generally(positions),
        }
    }

    #[inline(never)]
    fn slice_generally(&self, positions: Range<usize>) -> Self {
        let [start, end] = [positions.start, positions.end].map(|it| self.offset_of(it));
        Self::copied(&self[start..end], positions.len(), (end - start).max(MIN_CAPACITY))
    }

    /// Appends `count` copies of a string. The caller has seen that their size does not overflow.
    pub(crate) fn push_copies(&mut self, unit: &Self, count: usize) {
        // These settle the key, unless they are all that there is to add.
        let first = count.min(SHORT_ROOM);
        (0..first).for_each(|_| self.push_text(unit));
        let (mut written, total) = (first * unit.len(), count * unit.len());
        if written == total {
            return;
        }
        if !self.has_room(total - written) {
            self.make_room(total - written);
        }
        // SAFETY: the text is unshared and has the room. Each step doubles the copies before it.
        unsafe {
            let start =
                self.extend(total - written, (count - first) * unit.code_points(), 0).sub(written);
            while written < total {
                let more = written.min(total - written);
                ptr::copy_nonoverlapping(start, start.add(written), more);
                written += more;
            }
        }
    }

    /// A copy with each byte replaced by another of ASCII, unless the string is not ASCII.
    #[inline]
    pub(crate) fn with_ascii_mapped(&self, map: impl Fn(&u8) -> u8) -> Option<Self> {
        let mut copy = self.is_ascii().then(|| self.slice(0..self.len()))?;
        // SAFETY: the copy is unshared, and masking keeps it ASCII.
        unsafe {
            let bytes = slice::from_raw_parts_mut(copy.data(), copy.len());
            bytes.iter_mut().for_each(|byte| *byte = map(byte) & 0x7f);
            copy.0.as_mut().key = layout::text_key(&copy);
        }
        Some(copy)
    }
}

#[test]
fn a_built_string_has_the_measures_of_its_content() {
    let check = |text: Text, expected: &str| {
        assert_eq!((text.as_str(), text.code_points()), (expected, expected.chars().count()));
        assert_eq!(text.header().key, layout::text_key(expected), "{expected}");
    };
    let letters = Vec::from_iter("abcdéfghijk😀lmnopqrstu".chars());
    let whole = Text::from(String::from_iter(&letters).as_str());
    for (start, end) in (0..=letters.len()).flat_map(|end| (0..=end).map(move |start| (start, end)))
    {
        let piece = String::from_iter(&letters[start..end]);
        check(whole.slice(start..end), &piece);
        let mut copies = Text::from("-");
        copies.push_copies(&Text::fitted(&piece), start);
        check(copies, &format!("-{}", piece.repeat(start)));
    }
    check(
        Text::from("Mixed case").with_ascii_mapped(u8::to_ascii_uppercase).unwrap(),
        "MIXED CASE",
    );
}
