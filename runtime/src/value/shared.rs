//! A reference-counted box whose layout generated code may rely on, as it may not on `Rc`'s.

#![allow(unsafe_code)]

use alloc::boxed::Box;
use core::cell::Cell;
use core::fmt;
use core::mem::ManuallyDrop;
use core::ops::Deref;
use core::ptr::NonNull;

/// A thin pointer to a count of references, followed by a `T`.
#[repr(transparent)]
pub struct Shared<T>(NonNull<Counted<T>>);

#[repr(C)]
struct Counted<T> {
    references: Cell<u64>,
    content: T,
}

impl<T> Shared<T> {
    pub fn new(content: T) -> Self {
        Self(NonNull::from(Box::leak(Box::new(Counted { references: Cell::new(1), content }))))
    }

    /// The content, if nothing else refers to it.
    pub fn try_unwrap(self) -> Result<T, Self> {
        if self.counted().references.get() != 1 {
            return Err(self);
        }
        let last = ManuallyDrop::new(self);
        // SAFETY: `new` made the box, and its last reference is not used or dropped again.
        Ok(unsafe { Box::from_raw(last.0.as_ptr()) }.content)
    }

    fn counted(&self) -> &Counted<T> {
        // SAFETY: the box lives as long as any reference to it.
        unsafe { self.0.as_ref() }
    }

    #[inline(never)]
    fn free(last: NonNull<Counted<T>>) {
        // SAFETY: `new` made the box, and `drop` has just given up its last reference.
        drop(unsafe { Box::from_raw(last.as_ptr()) });
    }
}

impl<T> Clone for Shared<T> {
    #[inline]
    fn clone(&self) -> Self {
        self.counted().references.update(|count| count + 1);
        Self(self.0)
    }
}

impl<T> Drop for Shared<T> {
    #[inline]
    fn drop(&mut self) {
        let references = &self.counted().references;
        references.update(|count| count - 1);
        if references.get() == 0 {
            Self::free(self.0);
        }
    }
}

impl<T> Deref for Shared<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.counted().content
    }
}

impl<T: fmt::Debug> fmt::Debug for Shared<T> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        T::fmt(self, formatter)
    }
}
