//! Strings: one allocation that holds a header and then UTF-8 bytes.

#![allow(unsafe_code)]

use alloc::alloc::{Layout, alloc, dealloc, handle_alloc_error, realloc};
use core::cell::Cell;
use core::ops::Deref;
use core::ptr::{self, NonNull};
use core::{fmt, slice, str};

use crate::memory::{copy_bytes, exhausted};

/// A reference-counted string, copied on write.
#[repr(transparent)]
pub struct Text(NonNull<Header>);

#[repr(C)]
pub(crate) struct Header {
    pub references: Cell<u64>,
    pub bytes: usize,
    pub code_points: usize,
    pub capacity: usize,
}

/// Room for a key or a short line, which is then built without growing.
const MIN_CAPACITY: usize = 32;

impl Text {
    pub fn new() -> Self {
        Self::with_capacity(0)
    }

    #[inline]
    pub fn with_capacity(capacity: usize) -> Self {
        let capacity = capacity.max(MIN_CAPACITY);
        let layout = layout(capacity);
        // SAFETY: the layout holds at least a header, so its size is not zero.
        let header = allocated(unsafe { alloc(layout) }, layout);
        let empty = Header { references: Cell::new(1), bytes: 0, code_points: 0, capacity };
        // SAFETY: the block is new, and aligned for a header.
        unsafe { header.write(empty) };
        Self(header)
    }

    #[inline]
    pub fn as_str(&self) -> &str {
        // SAFETY: `bytes` bytes follow the header, and only whole strings are ever appended.
        unsafe { str::from_utf8_unchecked(slice::from_raw_parts(self.data(), self.header().bytes)) }
    }

    /// Its length in code points, in constant time.
    #[inline]
    pub fn code_points(&self) -> usize {
        self.header().code_points
    }

    pub fn push_str(&mut self, suffix: &str) {
        self.push_counted(suffix, suffix.chars().count());
    }

    /// Appends a string whose code points are already counted, in place if `self` is unshared.
    #[inline]
    pub(crate) fn push_counted(&mut self, suffix: &str, code_points: usize) {
        let header = self.header();
        if header.references.get() != 1 || header.capacity - header.bytes < suffix.len() {
            self.make_room(suffix.len());
        }
        // SAFETY: the text is unshared, so `suffix` lies elsewhere, and there is room for it.
        unsafe {
            let end = self.data().add(self.header().bytes);
            let header = self.0.as_mut();
            header.bytes += suffix.len();
            header.code_points += code_points;
            copy_bytes(suffix.as_bytes(), end);
        }
    }

    /// Leaves the text unshared, with room for `extra` more bytes.
    #[inline(never)]
    fn make_room(&mut self, extra: usize) {
        let &Header { bytes, code_points, capacity, .. } = self.header();
        let needed = bytes + extra;
        if self.header().references.get() == 1 {
            let new_capacity = needed.max(capacity * 2);
            let grown = layout(new_capacity);
            // SAFETY: a literal is never unshared, so the block was allocated with this layout,
            // and no other pointer to it exists.
            unsafe {
                let block = realloc(self.0.as_ptr().cast(), layout(capacity), grown.size());
                self.0 = allocated(block, grown);
                self.0.as_mut().capacity = new_capacity;
            }
        } else {
            let mut copy = Self::with_capacity(needed);
            // SAFETY: the copy is new, and has room for all the bytes.
            unsafe {
                copy_bytes(self.as_bytes(), copy.data());
                let header = copy.0.as_mut();
                (header.bytes, header.code_points) = (bytes, code_points);
            }
            *self = copy;
        }
    }

    #[inline]
    fn header(&self) -> &Header {
        // SAFETY: the block lives as long as any reference to it.
        unsafe { self.0.as_ref() }
    }

    #[inline]
    fn data(&self) -> *mut u8 {
        self.0.as_ptr().wrapping_add(1).cast()
    }

    #[inline(never)]
    fn free(last: NonNull<Header>) {
        // SAFETY: a literal's count never reaches 0, so the block was allocated with this layout.
        unsafe { dealloc(last.as_ptr().cast(), layout(ptr::read(last.as_ptr()).capacity)) };
    }
}

#[inline]
fn layout(capacity: usize) -> Layout {
    Layout::from_size_align(capacity.saturating_add(size_of::<Header>()), align_of::<Header>())
        .unwrap_or_else(|_| exhausted())
}

#[inline]
fn allocated(block: *mut u8, layout: Layout) -> NonNull<Header> {
    NonNull::new(block.cast()).unwrap_or_else(|| handle_alloc_error(layout))
}

impl Default for Text {
    fn default() -> Self {
        Self::new()
    }
}

impl Clone for Text {
    #[inline]
    fn clone(&self) -> Self {
        self.header().references.update(|count| count + 1);
        Self(self.0)
    }
}

impl Drop for Text {
    #[inline]
    fn drop(&mut self) {
        let references = &self.header().references;
        references.update(|count| count - 1);
        if references.get() == 0 {
            Self::free(self.0);
        }
    }
}

impl Deref for Text {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        self.as_str()
    }
}

impl From<&str> for Text {
    fn from(content: &str) -> Self {
        let mut text = Self::with_capacity(content.len());
        text.push_str(content);
        text
    }
}

impl PartialEq for Text {
    fn eq(&self, other: &Self) -> bool {
        self.as_str() == other.as_str()
    }
}

impl Eq for Text {}

impl fmt::Debug for Text {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(formatter)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    #[test]
    fn pieces_of_every_short_length_are_appended_whole() {
        let (mut text, mut expected) = (Text::new(), String::new());
        let alphabet = "abcdefghijklmnopqrstuvwxyz";
        for piece in (0..=alphabet.len()).map(|length| &alphabet[..length]).chain(["é😀"]) {
            text.push_str(piece);
            expected.push_str(piece);
            assert_eq!((text.as_str(), text.code_points()), (&*expected, expected.chars().count()));
        }
    }

    #[test]
    fn only_an_unshared_text_changes_in_place() {
        let mut text = Text::from("a");
        let block = text.0;
        text.push_str("b");
        assert_eq!(text.0, block);
        let earlier = text.clone();
        text.push_str("c");
        assert_eq!([earlier.as_str(), text.as_str()], ["ab", "abc"]);
    }

    #[test]
    fn a_literals_image_is_a_text_that_never_changes() {
        let image = crate::layout::text_image("héllo!!");
        let words = image.as_chunks().0.iter().copied().map(u64::from_ne_bytes);
        let mut aligned: Vec<u64> = words.collect();
        let literal = Text(NonNull::new(aligned.as_mut_ptr().cast()).unwrap());
        let mut longer = literal.clone();
        longer.push_str("?");
        assert_eq!((literal.as_str(), literal.code_points()), ("héllo!!", 7));
        assert_eq!(longer.as_str(), "héllo!!?");
    }
}
