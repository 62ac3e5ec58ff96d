//! A value that is read where it lies, without a change to its count of references.

#![allow(unsafe_code)]

use core::borrow::Borrow;
use core::marker::PhantomData;
use core::mem::{self, ManuallyDrop};
use core::ops::Deref;
use core::ptr;

use super::Value;

/// A value that something else owns.
pub struct Borrowed<'a>(ManuallyDrop<Value>, PhantomData<&'a Value>);

impl Borrowed<'_> {
    /// # Safety
    /// The words must be those of a value that lives as long as the result.
    #[inline]
    pub(crate) unsafe fn from_words(tag: u8, payload: u64) -> Self {
        // SAFETY: `Value` is `repr(u64)`, and a boolean's byte is the low one of its word.
        let value = unsafe { mem::transmute::<[u64; 2], Value>([tag.into(), payload]) };
        Self(ManuallyDrop::new(value), PhantomData)
    }

    /// # Safety
    /// Its owner must be giving up a reference.
    #[inline]
    pub(crate) unsafe fn assume_owned(self) -> Value {
        ManuallyDrop::into_inner(self.0)
    }
}

impl<'a> From<&'a Value> for Borrowed<'a> {
    #[inline]
    fn from(value: &'a Value) -> Self {
        // SAFETY: the copy is never dropped, and does not outlive the original.
        Self(ManuallyDrop::new(unsafe { ptr::read(value) }), PhantomData)
    }
}

impl Deref for Borrowed<'_> {
    type Target = Value;

    #[inline]
    fn deref(&self) -> &Value {
        &self.0
    }
}

impl Borrow<Value> for Borrowed<'_> {
    fn borrow(&self) -> &Value {
        self
    }
}
