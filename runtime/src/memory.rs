//! Raw memory: what happens when it runs out, and copying short runs of it.

#![allow(unsafe_code)]

use core::alloc::{GlobalAlloc, Layout};
use core::ptr;
use core::sync::atomic::{AtomicBool, AtomicUsize, Ordering, compiler_fence};

use crate::{ErrorClass, platform, process};

static IS_IN_C_ALLOCATOR: AtomicBool = AtomicBool::new(false);

/// An executable keeps freed blocks of up to this many bytes for reuse, until [`stop_recycling`].
pub const MOST_RECYCLED_BYTES: usize = 128;

static RECYCLED_BYTES: AtomicUsize = AtomicUsize::new(MOST_RECYCLED_BYTES);

/// Whether a block of this size, which is not 0, goes through the lists of freed blocks.
#[inline]
pub fn is_recycled(size: usize) -> bool {
    size <= RECYCLED_BYTES.load(Ordering::Relaxed)
}

/// From now on, every block comes straight from the C allocator and goes straight back.
pub(crate) fn stop_recycling() {
    RECYCLED_BYTES.store(0, Ordering::SeqCst);
}

/// A memory checker sees only the C allocator, so `VERTIGO_ALLOCATOR=system` leaves all to that.
pub(crate) fn choose_allocator() {
    if platform::environment_variable(c"VERTIGO_ALLOCATOR").is_some_and(|it| it == b"system") {
        stop_recycling();
    }
}

/// Makes a call of the C allocator, which a signal's handler must not enter at the same time.
#[inline]
pub fn in_c_allocator<R>(call: impl FnOnce() -> R) -> R {
    IS_IN_C_ALLOCATOR.store(true, Ordering::Relaxed);
    compiler_fence(Ordering::SeqCst);
    let result = call();
    compiler_fence(Ordering::SeqCst);
    IS_IN_C_ALLOCATOR.store(false, Ordering::Relaxed);
    result
}

pub(crate) fn is_in_c_allocator() -> bool {
    IS_IN_C_ALLOCATOR.load(Ordering::Relaxed)
}

/// An allocator that reports a failure of the one inside it as the running program's MemoryError.
/// Until [`process::begin`], it fails as that one does.
pub struct Reporting<A>(pub A);

// SAFETY: every request goes to the inner allocator unchanged, and a report never unwinds.
unsafe impl<A: GlobalAlloc> GlobalAlloc for Reporting<A> {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        checked(unsafe { self.0.alloc(layout) })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        checked(unsafe { self.0.alloc_zeroed(layout) })
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        checked(unsafe { self.0.realloc(block, layout, new_size) })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller keeps the same contract.
        unsafe { self.0.dealloc(block, layout) }
    }
}

#[inline]
fn checked(block: *mut u8) -> *mut u8 {
    if block.is_null() && process::has_begun() {
        exhausted();
    }
    block
}

#[cold]
pub(crate) fn exhausted() -> ! {
    process::fail_with(ErrorClass::Memory, "the program has run out of memory")
}

/// Copies `source` to `target`. Most strings are so short that calling `memcpy` would cost more.
///
/// # Safety
/// `target` must have room for `source`, and must not overlap it.
#[inline]
pub(crate) unsafe fn copy_bytes(source: &[u8], target: *mut u8) {
    let (source, count) = (source.as_ptr(), source.len());
    // SAFETY: each copy below stays within the first `count` bytes.
    let copy = |at: usize, width| unsafe {
        ptr::copy_nonoverlapping(source.add(at), target.add(at), width);
    };
    // Copies of a fixed width from both ends, which may meet or overlap in the middle.
    match count {
        0 => {}
        1..4 => [0, count / 2, count - 1].into_iter().for_each(|at| copy(at, 1)),
        4..8 => [0, count - 4].into_iter().for_each(|at| copy(at, 4)),
        8..=16 => [0, count - 8].into_iter().for_each(|at| copy(at, 8)),
        _ => copy(0, count),
    }
}
