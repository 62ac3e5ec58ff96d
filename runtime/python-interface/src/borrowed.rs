//! Slices, closures and trait objects in layouts that two separately built libraries agree on.

#![allow(unsafe_code)]

use core::ffi::c_void;
use core::marker::PhantomData;
use core::ptr::NonNull;
use core::{slice, str};

use crate::{Access, Datum};

/// A `&[u8]`.
#[derive(Clone, Copy)]
#[repr(C)]
pub struct Bytes<'a> {
    start: *const u8,
    length: usize,
    lifetime: PhantomData<&'a [u8]>,
}

impl<'a> Bytes<'a> {
    #[inline]
    pub fn get(self) -> &'a [u8] {
        // SAFETY: it was made from such a slice.
        unsafe { slice::from_raw_parts(self.start, self.length) }
    }
}

impl<'a> From<&'a [u8]> for Bytes<'a> {
    #[inline]
    fn from(bytes: &'a [u8]) -> Self {
        Self { start: bytes.as_ptr(), length: bytes.len(), lifetime: PhantomData }
    }
}

/// A `&str`.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Str<'a>(Bytes<'a>);

impl<'a> Str<'a> {
    #[inline]
    pub fn get(self) -> &'a str {
        // SAFETY: it was made from a string.
        unsafe { str::from_utf8_unchecked(self.0.get()) }
    }
}

impl<'a> From<&'a str> for Str<'a> {
    #[inline]
    fn from(text: &'a str) -> Self {
        Self(text.as_bytes().into())
    }
}

/// The address of a Python object, which only the bridge follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Handle(*mut c_void);

impl Handle {
    /// # Safety
    /// It must be a Python object's address, and be passed on only while that object lives.
    pub unsafe fn new(address: *mut c_void) -> Self {
        Self(address)
    }

    pub fn address(self) -> *mut c_void {
        self.0
    }
}

/// A `&mut dyn FnMut(&[u8])`.
#[repr(C)]
pub struct Sink<'a> {
    closure: NonNull<c_void>,
    call: extern "C" fn(NonNull<c_void>, Bytes),
    lifetime: PhantomData<&'a mut ()>,
}

impl<'a> Sink<'a> {
    pub fn new<F: FnMut(&[u8])>(closure: &'a mut F) -> Self {
        extern "C" fn call<F: FnMut(&[u8])>(closure: NonNull<c_void>, bytes: Bytes) {
            // SAFETY: `put` passes the closure that this function was chosen for.
            (unsafe { closure.cast::<F>().as_mut() })(bytes.get());
        }
        Self { closure: NonNull::from(closure).cast(), call: call::<F>, lifetime: PhantomData }
    }

    pub fn put(&mut self, bytes: &[u8]) {
        (self.call)(self.closure, bytes.into());
    }
}

/// A program's registers, stacks and flags.
pub trait State {
    fn access(&mut self, access: &Access) -> Datum<'_>;
}

/// A `&mut dyn State`.
#[repr(C)]
pub struct Visit<'a> {
    state: NonNull<c_void>,
    call: extern "C" fn(NonNull<c_void>, &Access) -> Datum<'a>,
    lifetime: PhantomData<&'a mut ()>,
}

impl<'a> Visit<'a> {
    pub fn new<S: State>(state: &'a mut S) -> Self {
        extern "C" fn call<'a, S: State + 'a>(
            state: NonNull<c_void>,
            access: &Access,
        ) -> Datum<'a> {
            // SAFETY: `access` passes the state that this function was chosen for, and lets the
            // answer live only until the next call.
            unsafe { state.cast::<S>().as_mut() }.access(access)
        }
        Self { state: NonNull::from(state).cast(), call: call::<S>, lifetime: PhantomData }
    }

    #[inline]
    pub fn access(&mut self, access: &Access) -> Datum<'_> {
        (self.call)(self.state, access)
    }
}
