//! A lock for process-wide state.
//!
//! A program runs on one thread, so the lock is there for soundness and is never fought over.

#![allow(unsafe_code)]

use core::cell::UnsafeCell;
use core::hint;
use core::sync::atomic::{AtomicBool, Ordering};

pub struct Lock<T> {
    held: AtomicBool,
    content: UnsafeCell<T>,
}

// SAFETY: `with` gives the content to one thread at a time.
unsafe impl<T: Send> Sync for Lock<T> {}

impl<T> Lock<T> {
    pub const fn new(content: T) -> Self {
        Self { held: AtomicBool::new(false), content: UnsafeCell::new(content) }
    }

    pub fn is_held(&self) -> bool {
        self.held.load(Ordering::Relaxed)
    }

    /// Runs `action` on the content. It must not take the same lock again.
    #[inline]
    pub fn with<R>(&self, action: impl FnOnce(&mut T) -> R) -> R {
        while self.held.swap(true, Ordering::Acquire) {
            hint::spin_loop();
        }
        let _release = Release(&self.held);
        // SAFETY: this thread holds the lock until `action` is done.
        action(unsafe { &mut *self.content.get() })
    }
}

struct Release<'a>(&'a AtomicBool);

impl Drop for Release<'_> {
    #[inline]
    fn drop(&mut self) {
        self.0.store(false, Ordering::Release);
    }
}
