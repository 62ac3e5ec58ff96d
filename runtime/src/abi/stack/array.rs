//! Operations on one of a stack's two arrays.

#![allow(unsafe_code)]

use alloc::alloc::{Layout, alloc, realloc};
use core::ptr;

use crate::memory::exhausted;

/// # Safety
/// `array` must have been allocated with `old` elements, unless that is 0. `new` must not be 0.
pub unsafe fn resize<T>(array: *mut T, old: usize, new: usize) -> *mut T {
    let layout = |count| Layout::array::<T>(count).unwrap_or_else(|_| exhausted());
    // SAFETY: the caller vouches for the old layout, and the new size is valid and not zero.
    let resized = unsafe {
        match old {
            0 => alloc(layout(new)),
            _ if old == new => array.cast(),
            _ => realloc(array.cast(), layout(old), layout(new).size()),
        }
    };
    if resized.is_null() { exhausted() } else { resized.cast() }
}

/// Moves `count` elements down by `distance`, and gives their new start.
///
/// # Safety
/// Both places must be in one array, unless the distance is 0.
pub unsafe fn slide_down<T>(first: *mut T, count: usize, distance: usize) -> *mut T {
    let start = first.wrapping_sub(distance);
    if distance > 0 {
        // SAFETY: the caller vouches for both ranges.
        unsafe { ptr::copy(first, start, count) };
    }
    start
}

/// Moves the element at `first` past the `count` that follow it.
///
/// # Safety
/// All of them must be in one array.
#[inline]
pub unsafe fn move_past<T>(first: *mut T, count: usize) {
    // SAFETY: the caller vouches for the range.
    unsafe {
        let moved = first.read();
        ptr::copy(first.add(1), first, count);
        first.add(count).write(moved);
    }
}

/// Moves the element at `position` to just after the first `count`, and closes the gap from below.
/// Gives the new start.
///
/// # Safety
/// The array must have more than `count` elements, and `position` must be less than `count`.
#[inline]
pub unsafe fn move_beyond<T>(array: *mut T, position: usize, count: usize) -> *mut T {
    // SAFETY: the caller vouches for the range.
    unsafe {
        array.add(count).write(array.add(position).read());
        if position > 0 {
            ptr::copy(array, array.add(1), position);
        }
        array.add(1)
    }
}
