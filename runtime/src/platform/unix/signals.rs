//! Ending by a signal without losing what was printed.
//!
//! The handler writes the buffered output itself, so a tight loop needs no polling. If it has
//! interrupted a flush or the printing of a value, it leaves the signal pending for that to act on.

use core::ffi::c_int;
use core::sync::atomic::{AtomicBool, AtomicI32, AtomicPtr, AtomicUsize, Ordering};
use core::{mem, ptr};

use crate::io::buffer;
use crate::platform::GRACE_SECONDS;

/// The signal by which the program is to end, or 0.
static PENDING: AtomicI32 = AtomicI32::new(0);

/// Whether [`uninterrupted`] is at work, and the signal that has arrived meanwhile, or 0.
static IS_HELD: AtomicBool = AtomicBool::new(false);
static PUT_OFF: AtomicI32 = AtomicI32::new(0);

/// The `fn()` that Ctrl-C calls, and the one that the timer does.
static ON_CTRL_C: AtomicPtr<()> = AtomicPtr::new(ptr::null_mut());
static ON_TICK: AtomicPtr<()> = AtomicPtr::new(ptr::null_mut());

/// What SIGALRM did before the timer took it over.
static BEFORE_TICKING: AtomicUsize = AtomicUsize::new(0);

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

pub fn flush_before(signal: c_int) {
    set_action(signal, handler(on_request_to_end));
}

pub fn on_ctrl_c(action: fn()) {
    ON_CTRL_C.store(action as *mut (), Ordering::SeqCst);
    set_interrupting_action(libc::SIGINT, handler(call_action));
}

pub fn start_ticking(per_second: u32, action: fn()) {
    if ON_TICK.swap(action as *mut (), Ordering::SeqCst).is_null() {
        let previous = set_interrupting_action(libc::SIGALRM, handler(call_action));
        BEFORE_TICKING.store(previous, Ordering::SeqCst);
        set_timer(1_000_000 / per_second);
    }
}

pub fn stop_ticking() {
    if !ON_TICK.swap(ptr::null_mut(), Ordering::SeqCst).is_null() {
        set_timer(0);
        set_interrupting_action(libc::SIGALRM, BEFORE_TICKING.load(Ordering::SeqCst));
    }
}

pub fn end_by_ctrl_c() -> ! {
    end_by(libc::SIGINT)
}

pub fn end_for_broken_pipe() -> ! {
    end_by(libc::SIGPIPE)
}

/// A handler runs on the thread that it has interrupted, so it need only make the call.
pub fn abandon_program_for(ending: extern "C" fn() -> !) {
    ending();
}

/// The signal itself has done that.
pub fn cut_waits_short() {}

/// Blocking the signals would not do, since another of Python's threads could then take them.
pub fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    IS_HELD.store(true, Ordering::SeqCst);
    let result = work();
    IS_HELD.store(false, Ordering::SeqCst);
    if let signal @ 1.. = PUT_OFF.swap(0, Ordering::SeqCst) {
        // SAFETY: it takes no pointer.
        unsafe { libc::raise(signal) };
    }
    result
}

/// For a handler: whether [`uninterrupted`] will raise the signal again.
fn is_put_off(signal: c_int) -> bool {
    if !IS_HELD.load(Ordering::SeqCst) {
        return false;
    }
    // The timer comes again by itself.
    if signal != libc::SIGALRM {
        PUT_OFF.store(signal, Ordering::SeqCst);
    }
    // On another thread, the work may have ended just now without seeing it.
    IS_HELD.load(Ordering::SeqCst) || PUT_OFF.swap(0, Ordering::SeqCst) == 0
}

pub fn is_pending() -> bool {
    PENDING.load(Ordering::SeqCst) != 0
}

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
    super::exit(128 + signal as u8)
}

extern "C" fn on_request_to_end(signal: c_int) {
    if is_put_off(signal)
        || PENDING.compare_exchange(0, signal, Ordering::SeqCst, Ordering::SeqCst).is_err()
    {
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

extern "C" fn call_action(signal: c_int) {
    if is_put_off(signal) {
        return;
    }
    let action = if signal == libc::SIGINT { &ON_CTRL_C } else { &ON_TICK }.load(Ordering::SeqCst);
    // SAFETY: it is null or was made from such a function.
    if let Some(action) = unsafe { mem::transmute::<*mut (), Option<fn()>>(action) } {
        let interrupted_errno = errno::errno();
        action();
        errno::set_errno(interrupted_errno);
    }
}

/// 0 stops it.
fn set_timer(microseconds: u32) {
    let period = libc::timeval { tv_sec: 0, tv_usec: microseconds as libc::suseconds_t };
    let timer = libc::itimerval { it_interval: period, it_value: period };
    // SAFETY: it reads a live `itimerval`, and the old one may be null.
    unsafe { libc::setitimer(libc::ITIMER_REAL, &raw const timer, ptr::null_mut()) };
}

/// Like [`set_action`], but system calls are not resumed and the signal is not blocked meanwhile.
fn set_interrupting_action(signal: c_int, action: libc::sighandler_t) -> libc::sighandler_t {
    // SAFETY: zeros are a valid `sigaction` with an empty mask, and both pointers are live.
    unsafe {
        let [mut new, mut old]: [libc::sigaction; 2] = mem::zeroed();
        (new.sa_sigaction, new.sa_flags) = (action, libc::SA_NODEFER);
        libc::sigaction(signal, &raw const new, &raw mut old);
        old.sa_sigaction
    }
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
