//! Ending by a signal without losing what was printed.
//!
//! The handler writes the buffered output itself, so a tight loop needs no polling. If it has
//! interrupted a flush, it leaves the signal pending for that flush to act on.

#![allow(unsafe_code)]

use core::ffi::{c_int, c_uint};
use core::sync::atomic::{AtomicI32, Ordering};
use core::{mem, ptr};

use crate::io::buffer;
use crate::os;

/// How long an ending program waits for a reader that has stopped reading.
const GRACE_SECONDS: c_uint = 3;

/// The signal by which the program is to end, or 0.
static PENDING: AtomicI32 = AtomicI32::new(0);

pub fn install() {
    for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGHUP] {
        // `nohup` and background jobs ignore a signal on purpose.
        if set_action(signal, handler(on_request_to_end)) == libc::SIG_IGN {
            set_action(signal, libc::SIG_IGN);
        }
    }
    // A write past the limit on file size then fails like one to a full disk.
    set_action(libc::SIGXFSZ, libc::SIG_IGN);
}

/// Ends the program if a signal has asked for that. All output must have been written.
pub fn end_if_pending() {
    match PENDING.load(Ordering::SeqCst) {
        0 => {}
        signal => end_by(signal),
    }
}

/// Ends the process as `signal` does by default.
pub fn end_by(signal: c_int) -> ! {
    set_action(signal, libc::SIG_DFL);
    // SAFETY: the set is initialised before it is read, and the old mask may be null.
    unsafe {
        let mut only_this = mem::zeroed();
        libc::sigemptyset(&raw mut only_this);
        libc::sigaddset(&raw mut only_this, signal);
        libc::sigprocmask(libc::SIG_UNBLOCK, &raw const only_this, ptr::null_mut());
        libc::raise(signal);
    }
    // The first process of a container outlives its own signals; report it as a shell would.
    os::exit(128 + signal as u8)
}

extern "C" fn on_request_to_end(signal: c_int) {
    if PENDING.compare_exchange(0, signal, Ordering::SeqCst, Ordering::SeqCst).is_err() {
        return;
    }
    let interrupted_errno = errno::errno();
    set_action(libc::SIGALRM, handler(on_end_of_grace));
    // SAFETY: it takes no pointer.
    unsafe { libc::alarm(GRACE_SECONDS) };
    if buffer::try_drain_for_exit() {
        end_by(signal);
    }
    errno::set_errno(interrupted_errno);
}

extern "C" fn on_end_of_grace(_: c_int) {
    end_if_pending();
}

fn handler(function: extern "C" fn(c_int)) -> libc::sighandler_t {
    function as libc::sighandler_t
}

/// Returns the action that it replaces.
fn set_action(signal: c_int, action: libc::sighandler_t) -> libc::sighandler_t {
    // SAFETY: the action is a default or one of the handlers above, which use only atomics and
    // async-signal-safe calls.
    unsafe { libc::signal(signal, action) }
}
