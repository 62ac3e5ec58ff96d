//! The bytes waiting to go to standard output, in a form that a signal handler can finish.
//!
//! Bytes are counted in `FILLED` only once they are in place, and whoever writes them out first
//! claims `DRAINING`. So wherever a signal arrives, each counted byte is written exactly once.
//! A signal that arrives in the middle of a value waits for the rest, so no number is cut short.

#![allow(unsafe_code)]

use core::cell::UnsafeCell;
use core::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use core::{hint, slice};

use crate::lock::Lock;
use crate::memory::copy_bytes;
use crate::platform::{self, Cause, Descriptor, Errno, signals};

const CAPACITY: usize = 64 * 1024;

struct Storage(UnsafeCell<[u8; CAPACITY]>);

// SAFETY: the one `Writer` in use changes only bytes past `FILLED`, and others read only below it.
unsafe impl Sync for Storage {}

static STORAGE: Storage = Storage(UnsafeCell::new([0; CAPACITY]));
static FILLED: AtomicUsize = AtomicUsize::new(0);
static DRAINING: AtomicBool = AtomicBool::new(false);
static IS_MID_VALUE: AtomicBool = AtomicBool::new(false);
static LINE_BUFFERED: AtomicBool = AtomicBool::new(false);
static OUTLIVES_READER: AtomicBool = AtomicBool::new(false);
static HAS_LOST_READER: AtomicBool = AtomicBool::new(false);

pub static WRITER: Lock<Writer> = Lock::new(Writer(()));

/// The right to add to the buffer and to empty it.
pub struct Writer(());

impl Writer {
    /// A writer for which no lock is taken, since that would cost as much as printing a word.
    ///
    /// # Safety
    /// No other writer may be used while this one is.
    pub unsafe fn unlocked() -> Self {
        Self(())
    }

    /// Adds `text` and `ending` if they fit and no flush can be due. Returns whether it did.
    #[inline]
    pub fn try_append(&mut self, text: &[u8], ending: Option<u8>) -> bool {
        let filled = FILLED.load(Ordering::Relaxed);
        if text.len() >= CAPACITY - filled || LINE_BUFFERED.load(Ordering::Relaxed) {
            return false;
        }
        // SAFETY: the text and one more byte fit past `filled`, where only this writer goes.
        unsafe {
            let end = start().add(filled);
            copy_bytes(text, end);
            end.add(text.len()).write(ending.unwrap_or(0));
        }
        FILLED.store(filled + text.len() + usize::from(ending.is_some()), Ordering::Release);
        true
    }

    /// Adds a part of a value, during [`Unbroken`].
    pub fn append(&mut self, _: &Unbroken, bytes: &[u8]) -> Result<(), Errno> {
        let mut rest = bytes;
        loop {
            let filled = FILLED.load(Ordering::Relaxed);
            let (fitting, beyond) = rest.split_at(rest.len().min(CAPACITY - filled));
            // SAFETY: the bytes fit past `filled`, where only this writer goes.
            unsafe { copy_bytes(fitting, start().add(filled)) };
            FILLED.store(filled + fitting.len(), Ordering::Release);
            if beyond.is_empty() {
                break;
            }
            self.flush()?;
            rest = beyond;
        }
        if LINE_BUFFERED.load(Ordering::Relaxed) && bytes.contains(&b'\n') {
            self.flush()?;
        }
        Ok(())
    }

    /// Empties the buffer, even if its bytes cannot be written.
    pub fn flush(&mut self) -> Result<(), Errno> {
        claim();
        let outcome = drain();
        FILLED.store(0, Ordering::Release);
        DRAINING.store(false, Ordering::SeqCst);
        if !is_mid_value() {
            signals::end_if_pending();
        }
        outcome
    }
}

/// While one of these lives, a request to stop waits for the rest of what is being printed.
pub struct Unbroken {
    is_outermost: bool,
}

impl Unbroken {
    pub fn begin() -> Self {
        let is_outermost = !IS_MID_VALUE.swap(true, Ordering::SeqCst);
        let unbroken = Self { is_outermost };
        // A handler on another thread may have found no value under way, and be about to write.
        unbroken.obey_request();
        unbroken
    }

    fn obey_request(&self) {
        if self.is_outermost && signals::is_pending() {
            drain_for_exit();
        }
    }
}

impl Drop for Unbroken {
    fn drop(&mut self) {
        if self.is_outermost {
            IS_MID_VALUE.store(false, Ordering::SeqCst);
        }
        self.obey_request();
    }
}

pub fn is_mid_value() -> bool {
    IS_MID_VALUE.load(Ordering::SeqCst)
}

pub fn set_line_buffered(line_buffered: bool) {
    LINE_BUFFERED.store(line_buffered, Ordering::Relaxed);
}

/// Makes a closed pipe an error like any other until [`end_if_reader_is_lost`], for a program that
/// has something to shut down first.
pub fn outlive_reader() {
    OUTLIVES_READER.store(true, Ordering::Relaxed);
}

pub fn has_lost_reader() -> bool {
    HAS_LOST_READER.load(Ordering::Relaxed)
}

pub fn end_if_reader_is_lost() {
    if has_lost_reader() {
        signals::end_if_pending();
        signals::end_for_broken_pipe();
    }
}

pub fn is_draining() -> bool {
    DRAINING.load(Ordering::SeqCst)
}

/// Writes the buffer for the last time. It needs no `Writer`, whose holder may be the one failing.
pub fn drain_for_exit() {
    claim();
    // The program already has a reason to end, and that is the one to report.
    let _ = drain();
    signals::end_if_pending();
}

/// The same for a signal handler, which cannot wait: returns false if a flush or a value is under way.
pub fn try_drain_for_exit() -> bool {
    let claimed = !is_mid_value() && !DRAINING.swap(true, Ordering::SeqCst);
    if claimed {
        let _ = drain();
    }
    claimed
}

/// Only another thread can be holding the claim, and then it is about to end the process.
fn claim() {
    while DRAINING.swap(true, Ordering::SeqCst) {
        hint::spin_loop();
    }
}

/// The caller has claimed `DRAINING`.
fn drain() -> Result<(), Errno> {
    // SAFETY: bytes below `FILLED` change only after a flush, which the claim holds off.
    let waiting = unsafe { slice::from_raw_parts(start(), FILLED.load(Ordering::Acquire)) };
    let outcome = Descriptor::STDOUT.write_all(waiting);
    if outcome.is_err_and(|error| platform::classify(error) == Cause::BrokenPipe) {
        HAS_LOST_READER.store(true, Ordering::Relaxed);
        if !OUTLIVES_READER.load(Ordering::Relaxed) {
            end_if_reader_is_lost();
        }
    }
    outcome
}

fn start() -> *mut u8 {
    STORAGE.0.get().cast()
}
