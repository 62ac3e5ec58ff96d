//! Shuts Python down when the program ends, so that its modules lose nothing.

use alloc::vec::Vec;
use core::mem;
use core::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use super::{ctrl_c, detour};
use crate::io::buffer::{self, WRITER};
use crate::lock::Lock;
use crate::platform;
use crate::process::{self, Guest};

/// Enough for Python to shut down in when the program has used up the rest. It is never touched.
const RESERVE_BYTES: usize = 4 << 20;

static RESERVE: Lock<Vec<u8>> = Lock::new(Vec::new());
static PROGRAM_THREAD: AtomicUsize = AtomicUsize::new(0);
static HAS_BEGUN: AtomicBool = AtomicBool::new(false);

static GUEST: Guest = Guest { shut_down: shut_down_if_possible, exit: platform::exit_through_c };

pub fn prepare() {
    // A program that is already short of memory does without.
    RESERVE.with(|reserve| drop(reserve.try_reserve_exact(RESERVE_BYTES)));
    PROGRAM_THREAD.store(platform::current_thread(), Ordering::Relaxed);
    buffer::outlive_reader();
    process::host(&GUEST);
}

/// Python may print as it shuts down, and must do so on the thread that started it.
pub fn is_possible() -> bool {
    !WRITER.is_held()
        && !buffer::is_mid_value()
        && platform::current_thread() == PROGRAM_THREAD.load(Ordering::Relaxed)
}

pub fn has_begun() -> bool {
    HAS_BEGUN.load(Ordering::Relaxed)
}

fn shut_down_if_possible() {
    if is_possible() && !has_begun() {
        drop(RESERVE.with(mem::take));
        ctrl_c::take_raised();
        // A module's handler for a signal that has just come may end the program in its own way.
        detour::enter(|| (detour::bridge().check_signals)());
        shut_down();
        // This one has cut short the wait for a thread, or an `atexit` function.
        if ctrl_c::take_raised() {
            ctrl_c::end();
        }
    }
}

pub fn shut_down() {
    if !HAS_BEGUN.swap(true, Ordering::Relaxed) {
        detour::enter_for_good(|| (detour::bridge().finish)());
        platform::flush_c_streams();
    }
}
