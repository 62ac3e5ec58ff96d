//! Counting references without asking for a value's kind, since every counted payload starts with
//! its count. That takes one test, where matching the kind takes a jump through a table.

#![allow(unsafe_code)]

use core::cell::Cell;
use core::{mem, ptr};

use super::Value;
use crate::layout::{tag, tag_of};

impl Value {
    #[inline(always)]
    fn references(&self) -> Option<&Cell<u64>> {
        // SAFETY: the second word of a counted value points at its count, which it keeps alive.
        let count = || unsafe { *ptr::from_ref(self).cast::<&Cell<u64>>().add(1) };
        (tag_of(self) >= tag::FIRST_COUNTED).then(count)
    }

    /// The same as dropping it, with no call unless it is to be freed.
    #[inline(always)]
    pub(crate) fn release(self) {
        match self.references() {
            Some(count) if count.get() == 1 => return free(self),
            Some(count) => count.update(|count| count - 1),
            None => {}
        }
        mem::forget(self);
    }
}

#[inline(never)]
fn free(last: Value) {
    drop(last);
}

impl Clone for Value {
    #[inline(always)]
    fn clone(&self) -> Self {
        if let Some(count) = self.references() {
            count.update(|count| count + 1);
        }
        // SAFETY: the copy's reference has just been counted.
        unsafe { ptr::read(self) }
    }
}
