//! Where a string's code points lie among its bytes.
//!
//! For ASCII that is known at once, and a short string is scanned. A long one gets [`Marks`] when it
//! is first asked, so that any position is found in constant time. A word after its content points
//! at them, which costs short strings nothing.

#![allow(unsafe_code)]

use alloc::boxed::Box;
use alloc::vec;
use alloc::vec::Vec;

use super::Text;

/// A string whose capacity is more than this has room for the pointer.
const MOST_SCANNED: usize = 88;
/// How many code points lie between one mark and the next.
const STRIDE: usize = 32;

/// The bytes that follow the header of a string with this capacity.
#[inline]
pub(crate) fn room_for(capacity: usize) -> usize {
    match capacity {
        ..=MOST_SCANNED => capacity,
        _ => capacity.saturating_add(2 * size_of::<usize>() - 1) & !(size_of::<usize>() - 1),
    }
}

/// They reach only as far as has been asked for, and stay true when the string is appended to.
pub(super) struct Marks {
    /// The offset of every [`STRIDE`]th code point.
    offsets: Vec<usize>,
    /// The position that was asked for last and its offset, from which a walk goes on.
    latest: (usize, usize),
}

impl Marks {
    fn offset_of(&mut self, position: usize, bytes: &[u8]) -> usize {
        let mark = position / STRIDE;
        while self.offsets.len() <= mark {
            self.offsets.push(advance(bytes, self.offsets[self.offsets.len() - 1], STRIDE));
        }
        let is_near = (mark * STRIDE..=position).contains(&self.latest.0);
        let (start, offset) =
            if is_near { self.latest } else { (mark * STRIDE, self.offsets[mark]) };
        self.latest = (position, advance(bytes, offset, position - start));
        self.latest.1
    }
}

/// The offset that is so many code points further on.
fn advance(bytes: &[u8], offset: usize, count: usize) -> usize {
    (0..count).fold(offset, |offset, _| offset + bytes[offset].leading_ones().max(1) as usize)
}

impl Text {
    /// In constant time.
    #[inline]
    pub(crate) fn is_ascii(&self) -> bool {
        self.len() == self.code_points()
    }

    /// Where the code point at a position starts. The position may be that of the end.
    #[inline]
    pub(crate) fn offset_of(&self, position: usize) -> usize {
        if self.is_ascii() { position } else { self.offset_by_marks(position) }
    }

    #[inline(never)]
    fn offset_by_marks(&self, position: usize) -> usize {
        if position == self.code_points() {
            return self.len();
        }
        let Some(slot) = self.marks().filter(|_| position >= STRIDE) else {
            return advance(self.as_bytes(), 0, position);
        };
        let first = || Box::new(Marks { offsets: vec![0], latest: (0, 0) });
        // SAFETY: the slot is initialised, and a string is used by one thread, in one call at a time.
        unsafe { &mut *slot }.get_or_insert_with(first).offset_of(position, self.as_bytes())
    }

    #[inline]
    pub(super) fn marks(&self) -> Option<*mut Option<Box<Marks>>> {
        let capacity = self.header().capacity;
        let slot = || self.data().wrapping_add(room_for(capacity) - size_of::<usize>()).cast();
        (capacity > MOST_SCANNED).then(slot)
    }

    /// Initialises the slot of a block that is new or has grown.
    #[inline]
    pub(super) fn give_marks(&mut self, marks: Option<Box<Marks>>) {
        if let Some(slot) = self.marks() {
            // SAFETY: the slot is aligned, and inside the block.
            unsafe { slot.write(marks) };
        }
    }

    #[inline]
    pub(super) fn take_marks(&mut self) -> Option<Box<Marks>> {
        // SAFETY: the slot is initialised, and nothing else is using the string.
        self.marks().and_then(|slot| unsafe { slot.replace(None) })
    }
}

#[test]
fn every_position_is_found_in_any_order_and_after_any_change() {
    let check = |text: &Text| {
        let offsets = Vec::from_iter(text.char_indices().map(|it| it.0).chain([text.len()]));
        for position in
            (0..offsets.len()).chain((0..3 * offsets.len()).map(|it| it * 37 % offsets.len()))
        {
            assert_eq!(text.offset_of(position), offsets[position], "{position} of {text:?}");
        }
    };
    let mut text = Text::new();
    for piece in ["aé", "😀", "€uro", "plain"].repeat(20) {
        text.push_str(piece);
        check(&text);
        text.prepend_short_in_place(Text::from("ß").as_short().unwrap());
        check(&text);
    }
}
