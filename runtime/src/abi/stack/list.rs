//! A stack as the list that Python modules see. Its `depth` must be true.

#![allow(unsafe_code)]

use core::mem::ManuallyDrop;
use core::ptr;

use super::Stack;
use crate::Value;
use crate::abi::operand::{Borrowed, Returned};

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
