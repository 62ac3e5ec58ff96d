//! A stack as the list that modules see, whether Python's or built in. Its `depth` must be true.

#![allow(unsafe_code)]

use core::mem::{ManuallyDrop, MaybeUninit};
use core::{ptr, slice};

use super::{Depth, FIRST_CAPACITY, Stack};
use crate::abi::operand::Returned;
use crate::layout::stack::is_wasteful;
use crate::layout::tag;
use crate::modules::List;
use crate::{Borrowed, Value};

impl Stack {
    pub(in crate::abi) fn named(name: &str) -> Self {
        Self {
            payloads: ptr::null_mut(),
            tags: ptr::null_mut(),
            capacity: 0,
            depth: 0,
            creation_order: 0,
            name: ManuallyDrop::new(name.into()),
            uniform_tag: 0,
            abandoned: 0,
        }
    }

    #[inline]
    pub(in crate::abi) fn item(&self, position: usize) -> Borrowed<'_> {
        assert!(position < self.depth);
        // SAFETY: both arrays hold `depth` items, which the stack keeps alive.
        unsafe { Borrowed::from_words(*self.tags.add(position), *self.payloads.add(position)) }
    }

    #[inline]
    pub(in crate::abi) fn replace(&mut self, position: usize, item: Value) -> Value {
        // SAFETY: the old item's reference is handed on, and `item` has checked the position.
        unsafe {
            let old = self.item(position).assume_owned();
            self.store(position, item);
            old
        }
    }

    #[inline]
    pub(in crate::abi) fn insert(&mut self, position: usize, item: Value) {
        assert!(position <= self.depth);
        if self.depth == self.capacity {
            self.grow();
        }
        // SAFETY: there is room for one more item.
        unsafe {
            self.shift(position, position + 1);
            self.store(position, item);
        }
        self.depth += 1;
    }

    #[inline]
    pub(in crate::abi) fn remove(&mut self, position: usize) -> Value {
        // SAFETY: the item's reference is handed on, and `item` has checked the position.
        unsafe {
            let item = self.item(position).assume_owned();
            self.shift(position + 1, position);
            self.depth -= 1;
            self.trim(Depth(self.depth));
            item
        }
    }

    /// # Safety
    /// The position must be below the capacity.
    #[inline]
    unsafe fn store(&mut self, position: usize, item: Value) {
        let [tag, payload] = Returned::from(item).into_words();
        if tag != self.uniform_tag {
            self.uniform_tag = 0;
        }
        // SAFETY: the caller vouches for the position.
        unsafe { (*self.tags.add(position), *self.payloads.add(position)) = (tag as u8, payload) };
    }

    /// Moves the items from position `from` up, so that they start at `to`.
    ///
    /// # Safety
    /// They must fit there.
    #[inline]
    unsafe fn shift(&mut self, from: usize, to: usize) {
        if from < self.depth {
            // SAFETY: the caller vouches for the room.
            unsafe {
                ptr::copy(self.payloads.add(from), self.payloads.add(to), self.depth - from);
                ptr::copy(self.tags.add(from), self.tags.add(to), self.depth - from);
            }
        }
    }
}

impl Stack {
    /// Releases the items, and makes room for so many others.
    #[inline]
    fn empty_for(&mut self, count: usize) {
        self.release_items(Depth(self.depth));
        self.depth = 0;
        if count > self.capacity || is_wasteful(self.room(), count) {
            self.make_room_for(count);
        }
    }

    #[inline(never)]
    fn make_room_for(&mut self, count: usize) {
        let room = match self.room() {
            room if count > room => count.max(2 * room),
            room if is_wasteful(room, count) => count,
            room => room,
        };
        self.resize(room.max(FIRST_CAPACITY), 0);
    }

    /// The tag of every item, if they are known to have one and to need no counting.
    #[inline]
    fn plain_tag(&self) -> Option<u64> {
        Some(self.uniform_tag).filter(|it| (1..tag::FIRST_COUNTED.into()).contains(it))
    }

    #[inline]
    fn tags_of(&self, depth: Depth) -> &[u8] {
        // SAFETY: the array holds `depth` tags, and has been allocated if that is not 0.
        if depth.0 == 0 { &[] } else { unsafe { slice::from_raw_parts(self.tags, depth.0) } }
    }

    #[inline]
    pub(super) fn has_counted_items(&self, depth: Depth) -> bool {
        // Joining their bits tests many tags at once.
        const _: () = assert!(tag::FIRST_COUNTED.is_power_of_two());
        self.plain_tag().is_none()
            && self.tags_of(depth).iter().fold(0, |all, tag| all | tag) >= tag::FIRST_COUNTED
    }
}

impl List for Stack {
    #[inline]
    fn length(&self) -> usize {
        self.depth
    }

    #[inline]
    fn item(&self, position: usize) -> Borrowed<'_> {
        Stack::item(self, position)
    }

    fn set_item(&mut self, position: usize, item: Value) {
        self.replace(position, item);
    }

    #[inline]
    fn swap_items(&mut self, one: usize, other: usize) {
        assert!(one.max(other) < self.depth);
        // SAFETY: both arrays hold `depth` items.
        unsafe {
            ptr::swap(self.payloads.add(one), self.payloads.add(other));
            if self.uniform_tag == 0 {
                ptr::swap(self.tags.add(one), self.tags.add(other));
            }
        }
    }

    fn refill(&mut self, items: impl ExactSizeIterator<Item = Value>) {
        self.empty_for(items.len());
        for item in items.take(self.capacity) {
            // SAFETY: the depth is below the capacity.
            unsafe { self.store(self.depth, item) };
            self.depth += 1;
        }
    }

    #[inline]
    fn fill_with_copies(&mut self, count: usize, item: &Value) {
        if count == 0 || crate::layout::tag_of(item) >= tag::FIRST_COUNTED {
            return self.refill((0..count).map(|_| item.clone()));
        }
        self.empty_for(count);
        let [tag, payload] = Returned::from(item.clone()).into_words();
        // SAFETY: there is room for that many, and the item has no references to count.
        unsafe {
            match payload {
                0 => self.payloads.write_bytes(0, count),
                _ => slice::from_raw_parts_mut(self.payloads.cast(), count)
                    .fill(MaybeUninit::new(payload)),
            }
            if self.plain_tag() != Some(tag) {
                self.uniform_tag = 0;
                self.tags.write_bytes(tag as u8, count);
            }
        }
        self.depth = count;
    }

    #[inline]
    fn copy_items_of(&mut self, source: &Self) {
        let count = source.depth;
        if count == 0 || source.has_counted_items(Depth(count)) {
            return self.refill(source.all_items().map(|item| item.clone()));
        }
        self.empty_for(count);
        // SAFETY: there is room for the items, which have no references to count.
        unsafe {
            ptr::copy_nonoverlapping(source.payloads, self.payloads, count);
            if source.plain_tag() != Some(self.uniform_tag) {
                ptr::copy_nonoverlapping(source.tags, self.tags, count);
                let own_tag = self.uniform_tag;
                if own_tag != 0
                    && self.tags_of(Depth(count)).iter().any(|&it| u64::from(it) != own_tag)
                {
                    self.uniform_tag = 0;
                }
            }
        }
        self.depth = count;
    }
}
