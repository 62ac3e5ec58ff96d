//! Values as pairs of machine words, and who owns them.

#![allow(unsafe_code)]

use core::mem::{self, ManuallyDrop};

use crate::layout::{MOVED, tag, tag_of};
use crate::{Borrowed, Text, Value};

/// A value passed to a routine: borrowed for the call, or owned if its tag has [`MOVED`] set.
#[repr(C)]
pub struct Operand {
    tag: u64,
    payload: u64,
}

/// A value that a routine returns, which its caller owns.
#[repr(C)]
pub struct Returned {
    tag: u64,
    payload: u64,
}

/// The payload of a string, which is borrowed for the call.
#[repr(transparent)]
pub struct LentText(u64);

impl LentText {
    #[inline(always)]
    pub fn get(&self) -> Borrowed<'_> {
        // SAFETY: the caller of the routine keeps the string alive.
        unsafe { Borrowed::from_words(tag::TEXT, self.0) }
    }
}

impl Operand {
    #[inline]
    pub fn get(&self) -> Borrowed<'_> {
        // SAFETY: the caller of the routine, or the operand itself, keeps the value alive.
        unsafe { Borrowed::from_words(self.tag as u8, self.payload) }
    }

    /// A reference of the routine's own.
    ///
    /// A routine that changes one operand in place takes the others this way too, since they may
    /// be borrowed from that very reference.
    #[inline]
    pub fn into_value(self) -> Value {
        if self.tag & MOVED == 0 {
            self.retain();
        }
        self.assume_moved()
    }

    /// Its string, if it owns one.
    #[inline]
    pub fn moved_text(&mut self) -> Option<&mut Text> {
        let is_moved_text = self.tag == u64::from(tag::TEXT) | MOVED;
        // SAFETY: the payload is then a `Text`, which is one pointer.
        is_moved_text.then(|| unsafe { &mut *(&raw mut self.payload).cast() })
    }

    /// Whether dropping it releases a reference.
    #[inline]
    pub fn owns_reference(&self) -> bool {
        self.tag >= MOVED | u64::from(tag::FIRST_COUNTED)
    }

    /// Adds a reference, which the caller then owns.
    #[inline]
    pub fn retain(&self) {
        if self.is_counted() {
            // SAFETY: a counted payload points at its count.
            unsafe { *self.references() += 1 };
        }
    }

    /// The reference that the caller is giving up, whether or not it has set [`MOVED`].
    #[inline]
    pub fn assume_moved(self) -> Value {
        // SAFETY: the reference is handed over, and the operand will not release it too.
        unsafe { ManuallyDrop::new(self).get().assume_owned() }
    }

    /// Frees a counted value whose count the caller has just taken to 0.
    #[inline]
    pub fn destroy(self) {
        // SAFETY: a counted payload points at its count, and has not been freed yet.
        unsafe { *self.references() = 1 };
        drop(self.assume_moved());
    }

    #[inline]
    fn is_counted(&self) -> bool {
        self.tag as u8 >= tag::FIRST_COUNTED
    }

    #[inline]
    fn references(&self) -> *mut u64 {
        self.payload as *mut u64
    }
}

impl Drop for Operand {
    #[inline]
    fn drop(&mut self) {
        if self.owns_reference() {
            // SAFETY: the operand owns this reference, and ends here.
            unsafe { self.get().assume_owned() }.release();
        }
    }
}

impl Returned {
    #[inline]
    pub fn into_words(self) -> [u64; 2] {
        [self.tag, self.payload]
    }
}

impl From<Value> for Returned {
    #[inline]
    fn from(value: Value) -> Self {
        let tag = tag_of(&value).into();
        let payload = match value {
            Value::None => 0,
            Value::Bool(boolean) => boolean.into(),
            // SAFETY: every other payload fills its word, and the reference moves with it.
            _ => unsafe { mem::transmute::<Value, [u64; 2]>(value)[1] },
        };
        Self { tag, payload }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::value;

    #[test]
    fn every_kind_survives_the_trip_through_words() {
        let complex = crate::Complex { real: 1.0, imaginary: 2.0 }.into();
        let others = ["None", "True", "-1", "2.5", "99999999999999999999", "a"].map(value);
        for original in others.into_iter().chain([complex]) {
            let Returned { tag, payload } = original.clone().into();
            assert_eq!(Operand { tag: tag | MOVED, payload }.into_value(), original);
        }
    }

    #[test]
    fn only_a_moved_operand_gives_up_its_reference() {
        let Returned { tag, payload } = value("a").into();
        let borrowed = || Operand { tag, payload };
        // SAFETY: the string lives until the last line.
        let references = || unsafe { *borrowed().references() };
        drop(borrowed().into_value());
        assert_eq!(references(), 1);
        borrowed().retain();
        assert_eq!(references(), 2);
        drop(Operand { tag: tag | MOVED, payload });
        assert_eq!(references(), 1);
        drop(borrowed().assume_moved());
    }
}
