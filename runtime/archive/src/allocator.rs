//! `malloc`, behind short lists of freed small blocks.
//!
//! A loop that makes a short string or a 128-bit product gets back the block that it has just
//! freed, in a few inline instructions.

#![allow(unsafe_code)]

use core::alloc::{GlobalAlloc, Layout};
use core::cell::Cell;
use core::ptr;

use vertigo_runtime::memory::{MOST_RECYCLED_BYTES, in_c_allocator, is_recycled};

/// The alignment of `malloc`'s blocks, and the step between the sizes of small ones.
const GRAIN: usize = 16;

const SIZE_CLASSES: usize = MOST_RECYCLED_BYTES / GRAIN;

/// Beyond this many, blocks go back to `malloc`, which can use their memory for other sizes.
const MAX_KEPT: usize = 256;

pub struct Recycling {
    /// For each size class, the block that was freed last.
    latest: [Cell<*mut FreeBlock>; SIZE_CLASSES],
}

struct FreeBlock {
    earlier: *mut FreeBlock,
    /// The length of the list that starts here.
    kept: usize,
}

// SAFETY: the caller of `new` promises that it is not in fact shared.
unsafe impl Sync for Recycling {}

impl Recycling {
    /// # Safety
    /// Only one thread at a time may use it, and a signal's handler only once recycling has stopped.
    pub const unsafe fn new() -> Self {
        Self { latest: [const { Cell::new(ptr::null_mut()) }; SIZE_CLASSES] }
    }

    /// The list for blocks of this size, if they are recycled.
    #[inline]
    fn list(&self, size: usize) -> Option<&Cell<*mut FreeBlock>> {
        is_recycled(size).then(|| &self.latest[size.wrapping_sub(1) / GRAIN % SIZE_CLASSES])
    }
}

/// What to ask `malloc` for. Any other block has its exact size, so that an overrun can be seen.
#[inline]
fn rounded(size: usize) -> usize {
    if is_recycled(size) { size.next_multiple_of(GRAIN) } else { size }
}

// SAFETY: every block comes from `malloc`. Recycling never starts again, so one in a list was rounded
// up to whole grains, suits any request of its class and can hold a `FreeBlock`. Stricter alignments
// are refused.
unsafe impl GlobalAlloc for Recycling {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        if layout.align() > GRAIN {
            return ptr::null_mut();
        }
        // SAFETY: a list holds only free blocks, which `dealloc` has initialised.
        unsafe {
            match self.list(layout.size()) {
                Some(list) if !list.get().is_null() => list.replace((*list.get()).earlier).cast(),
                _ => in_c_allocator(|| libc::malloc(rounded(layout.size()))).cast(),
            }
        }
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller has given up the block, and a list holds only free blocks.
        unsafe {
            if let Some(list) = self.list(layout.size()) {
                let earlier = list.get();
                let kept = earlier.as_ref().map_or(0, |earlier| earlier.kept) + 1;
                if kept <= MAX_KEPT {
                    block.cast::<FreeBlock>().write(FreeBlock { earlier, kept });
                    return list.set(block.cast());
                }
            }
            in_c_allocator(|| libc::free(block.cast()));
        }
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, _: Layout, new_size: usize) -> *mut u8 {
        let size = rounded(new_size);
        // SAFETY: the block came from `malloc`.
        in_c_allocator(|| unsafe { libc::realloc(block.cast(), size) }).cast()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn bytes(size: usize) -> Layout {
        Layout::from_size_align(size, 8).unwrap()
    }

    #[test]
    fn a_freed_block_serves_the_next_request_of_its_class() {
        // SAFETY: one thread uses the allocator, and frees each block with its own layout.
        unsafe {
            let allocator = Recycling::new();
            let block = allocator.realloc(allocator.alloc(bytes(1)), bytes(1), 33);
            allocator.dealloc(block, bytes(33));
            assert_ne!(allocator.alloc(bytes(49)), block);
            assert_eq!(allocator.alloc(bytes(48)), block);
            assert_ne!(allocator.alloc(bytes(48)), block);
        }
    }

    #[test]
    fn a_list_stays_short() {
        // SAFETY: as above.
        unsafe {
            let allocator = Recycling::new();
            let blocks = [(); 2 * MAX_KEPT].map(|()| allocator.alloc(bytes(64)));
            blocks.iter().for_each(|&block| allocator.dealloc(block, bytes(64)));
            assert_eq!(allocator.alloc(bytes(64)), blocks[MAX_KEPT - 1]);
        }
    }
}
