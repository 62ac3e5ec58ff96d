//! Strings: one allocation that holds a header and then UTF-8 bytes.

#![allow(unsafe_code)]

mod building;
pub(crate) mod positions;
#[cfg(test)]
mod tests;

use alloc::alloc::{Layout, alloc, dealloc, handle_alloc_error, realloc};
use core::cell::Cell;
use core::cmp::Ordering;
use core::mem::ManuallyDrop;
use core::ops::Deref;
use core::ptr::{self, NonNull};
use core::{fmt, slice, str};

use super::short::{Short, joined_key};
use crate::layout::{LONG_KEY, text_key};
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
    pub key: i64,
}

/// Room for a short line, which is then built without growing.
const MIN_CAPACITY: usize = 40;

/// The room that appending a [`Short`] takes, since it is written as a whole word.
const SHORT_ROOM: usize = size_of::<u64>();

impl Text {
    pub fn new() -> Self {
        Self::with_capacity(0)
    }

    #[inline]
    pub fn with_capacity(capacity: usize) -> Self {
        Self::allocate(capacity.max(MIN_CAPACITY), [0; 2], 0)
    }

    /// The caller must write that many bytes before it is read.
    #[inline(always)]
    fn allocate(capacity: usize, [bytes, code_points]: [usize; 2], key: i64) -> Self {
        let layout = layout(capacity);
        // SAFETY: the layout holds at least a header, so its size is not zero.
        let header = allocated(unsafe { alloc(layout) }, layout);
        let measures = Header { references: Cell::new(1), bytes, code_points, capacity, key };
        // SAFETY: the block is new, and aligned for a header.
        unsafe { header.write(measures) };
        let mut text = Self(header);
        text.give_marks(None);
        text
    }

    #[inline]
    pub fn as_str(&self) -> &str {
        // SAFETY: `bytes` bytes follow the header, and only whole strings are ever added.
        unsafe { str::from_utf8_unchecked(slice::from_raw_parts(self.data(), self.header().bytes)) }
    }

    /// Its length in code points, in constant time.
    #[inline]
    pub fn code_points(&self) -> usize {
        self.header().code_points
    }

    #[inline]
    pub(super) fn as_short(&self) -> Option<Short> {
        let &Header { key, code_points, .. } = self.header();
        (key & LONG_KEY == 0).then_some(Short { key, code_points })
    }

    /// Words that hold all of it and its length, if it has up to 15 bytes. The first is not negative.
    #[inline(always)]
    pub(crate) fn as_two_words(&self) -> Option<(i64, u64)> {
        let &Header { key, bytes, .. } = self.header();
        let last = self.as_bytes().last_chunk().copied().map_or(0, u64::from_ne_bytes);
        (bytes < 2 * SHORT_ROOM).then_some((key | bytes as i64, last))
    }

    pub fn push_str(&mut self, suffix: &str) {
        self.push_counted(suffix, suffix.chars().count());
    }

    /// Appends a string whose code points are already counted, in place if `self` is unshared.
    #[inline]
    pub(crate) fn push_counted(&mut self, suffix: &str, code_points: usize) {
        // A long string's key no longer changes.
        let key = if self.as_short().is_some() { text_key(suffix) } else { 0 };
        self.push_measured(suffix, code_points, key);
    }

    #[inline]
    pub(crate) fn push_text(&mut self, suffix: &Self) {
        self.push_measured(suffix, suffix.code_points(), suffix.header().key);
    }

    #[inline]
    fn push_measured(&mut self, suffix: &str, code_points: usize, key: i64) {
        if !self.has_room(suffix.len()) {
            self.make_room(suffix.len());
        }
        // SAFETY: the text is unshared, so `suffix` lies elsewhere, and there is room for it.
        unsafe { copy_bytes(suffix.as_bytes(), self.extend(suffix.len(), code_points, key)) };
    }

    #[inline]
    pub(crate) fn push_short(&mut self, suffix: Short) {
        while !self.push_short_in_place(suffix) {
            self.make_room(SHORT_ROOM);
        }
    }

    /// Appends if that takes no allocation, and tells whether it has.
    #[inline(always)]
    pub(crate) fn push_short_in_place(&mut self, suffix: Short) -> bool {
        let has_room = self.has_room(SHORT_ROOM);
        if has_room {
            // SAFETY: the text is unshared, and there is room for the padding too.
            unsafe {
                let end = self.extend(suffix.len(), suffix.code_points, suffix.key);
                end.cast::<[u8; SHORT_ROOM]>().write(suffix.padded());
            }
        }
        has_room
    }

    /// Puts `prefix` in front if that takes no allocation, and tells whether it has.
    #[inline]
    pub(crate) fn prepend_short_in_place(&mut self, prefix: Short) -> bool {
        let has_room = self.has_room(prefix.len());
        if has_room {
            self.take_marks();
            let data = self.data();
            // SAFETY: the text is unshared, and there is room for both parts.
            let header = unsafe {
                ptr::copy(data, data.add(prefix.len()), self.header().bytes);
                copy_bytes(&prefix.padded()[..prefix.len()], data);
                self.0.as_mut()
            };
            header.bytes += prefix.len();
            header.code_points += prefix.code_points;
            header.key = joined_key(prefix.key, header.key);
        }
        has_room
    }

    /// Accounts for a suffix of these measures, and gives the place for its bytes.
    ///
    /// # Safety
    /// The text must have room for them, and the caller must write them before it is read.
    #[inline(always)]
    unsafe fn extend(&mut self, bytes: usize, code_points: usize, key: i64) -> *mut u8 {
        let end = self.data().wrapping_add(self.header().bytes);
        // SAFETY: only an unshared text has room.
        let header = unsafe { self.0.as_mut() };
        header.bytes += bytes;
        header.code_points += code_points;
        header.key = joined_key(header.key, key);
        end
    }

    /// Whether it can grow by `extra` bytes in place.
    #[inline]
    fn has_room(&self, extra: usize) -> bool {
        let header = self.header();
        header.references.get() == 1 && header.capacity - header.bytes >= extra
    }

    /// Leaves the text unshared, with room for `extra` more bytes.
    #[inline(never)]
    fn make_room(&mut self, extra: usize) {
        let &Header { bytes, code_points, capacity, key, .. } = self.header();
        let needed = bytes + extra;
        if self.header().references.get() == 1 {
            let new_capacity = needed.max(capacity * 2);
            let (grown, marks) = (layout(new_capacity), self.take_marks());
            // SAFETY: a literal is never unshared, so the block was allocated with this layout,
            // and no other pointer to it exists.
            unsafe {
                let block = realloc(self.0.as_ptr().cast(), layout(capacity), grown.size());
                self.0 = allocated(block, grown);
                self.0.as_mut().capacity = new_capacity;
            }
            self.give_marks(marks);
        } else {
            let mut copy = Self::with_capacity(needed);
            // SAFETY: the copy is new, and has room for all the bytes.
            unsafe { copy_bytes(self.as_bytes(), copy.extend(bytes, code_points, key)) };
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
        ManuallyDrop::new(Self(last)).take_marks();
        // SAFETY: a literal's count never reaches 0, so the block was allocated with this layout.
        unsafe { dealloc(last.as_ptr().cast(), layout(ptr::read(last.as_ptr()).capacity)) };
    }
}

#[inline]
fn layout(capacity: usize) -> Layout {
    let size = positions::room_for(capacity).saturating_add(size_of::<Header>());
    Layout::from_size_align(size, align_of::<Header>()).unwrap_or_else(|_| exhausted())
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
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.header().key == other.header().key
            && (self.as_short().is_some() || self.as_str() == other.as_str())
    }
}

impl Eq for Text {}

/// By code point, which is how UTF-8 orders bytewise.
impl Ord for Text {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match self.header().key.cmp(&other.header().key) {
            Ordering::Equal if self.as_short().is_none() => self.as_str().cmp(other),
            order => order,
        }
    }
}

impl PartialOrd for Text {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Debug for Text {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(formatter)
    }
}
