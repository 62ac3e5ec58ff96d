//! Ctrl-C in a program that has started Python, unless a module handles it.
//!
//! While Python runs, it raises `KeyboardInterrupt` there. At any other time the program ends, and
//! Python must first be shut down. Compiled loops do not poll, so the signal's handler does that
//! itself and never returns. Python is idle then, and all that it shares with the interrupted code
//! is the C allocator and the standard streams. If one of those is in use, a timer tries again.

use core::sync::atomic::{AtomicBool, AtomicU32, Ordering};

use super::{detour, ending};
use crate::io::{buffer, input};
use crate::platform::{GRACE_SECONDS, signals};
use crate::{memory, process};

const TICKS_PER_SECOND: u32 = 200;

/// `KeyboardInterrupt` has been asked for, and Python may not have raised it yet.
static IS_RAISED: AtomicBool = AtomicBool::new(false);

/// The program is to end as soon as Python can be shut down.
static IS_DUE: AtomicBool = AtomicBool::new(false);

static IS_ENDING: AtomicBool = AtomicBool::new(false);
static IS_COMPILED: AtomicBool = AtomicBool::new(false);
static TICKS: AtomicU32 = AtomicU32::new(0);

pub fn install() {
    IS_COMPILED.store(process::is_compiled(), Ordering::Relaxed);
    signals::on_ctrl_c(on_ctrl_c);
}

#[inline]
pub fn take_raised() -> bool {
    IS_RAISED.load(Ordering::Relaxed) && IS_RAISED.swap(false, Ordering::Relaxed)
}

#[inline]
pub fn end_if_due() {
    if IS_DUE.load(Ordering::Relaxed) {
        end();
    }
}

#[cold]
pub extern "C" fn end() -> ! {
    IS_ENDING.store(true, Ordering::SeqCst);
    IS_DUE.store(false, Ordering::SeqCst);
    signals::stop_ticking();
    ending::shut_down();
    with_grace(buffer::drain_for_exit);
    signals::end_by_ctrl_c()
}

/// Writes output. Once Ctrl-C is ending the program, a stalled reader gets only so long.
pub fn with_grace<R>(write: impl FnOnce() -> R) -> R {
    if !IS_ENDING.load(Ordering::Relaxed) {
        return write();
    }
    start_ticking();
    let result = write();
    signals::stop_ticking();
    result
}

fn on_ctrl_c() {
    if detour::is_inside() {
        IS_RAISED.store(true, Ordering::SeqCst);
        (detour::bridge().interrupt)();
        signals::cut_waits_short();
        if buffer::is_draining() {
            start_ticking();
        }
    } else {
        IS_DUE.store(true, Ordering::SeqCst);
        end_if_possible();
        start_ticking();
    }
}

fn start_ticking() {
    TICKS.store(0, Ordering::Relaxed);
    signals::start_ticking(TICKS_PER_SECOND, on_tick);
}

fn on_tick() {
    end_if_possible();
    let is_held_up = IS_DUE.load(Ordering::SeqCst) || buffer::is_draining();
    if !is_held_up && !IS_ENDING.load(Ordering::SeqCst) {
        signals::stop_ticking();
    } else if TICKS.fetch_add(1, Ordering::Relaxed) >= GRACE_SECONDS * TICKS_PER_SECOND {
        buffer::try_drain_for_exit();
        signals::end_by_ctrl_c();
    }
}

/// An interpreter's allocator does not say when it is busy, so an interpreter polls instead.
fn end_if_possible() {
    let is_busy = detour::is_inside() || memory::is_in_c_allocator() || input::is_in_use();
    let is_wanted = IS_COMPILED.load(Ordering::Relaxed) && IS_DUE.load(Ordering::Relaxed);
    if is_wanted && !is_busy && ending::is_possible() {
        // The program may be half way through changing a list of freed blocks.
        memory::stop_recycling();
        signals::abandon_program_for(end);
    }
}
