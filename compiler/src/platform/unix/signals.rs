//! The signals that the compiler inherits, holds off and ends by.
#![allow(unsafe_code)]

use std::sync::atomic::{AtomicI32, Ordering};

use libc::{
    SIG_DFL, SIG_IGN, SIGCHLD, SIGHUP, SIGINT, SIGPIPE, SIGQUIT, SIGTERM, SIGXFSZ, c_int,
    sighandler_t,
};
use vertigo_runtime::process::end_by;

/// The signal that has arrived during [`uninterrupted`], or 0.
static RECEIVED: AtomicI32 = AtomicI32::new(0);

/// While SIGCHLD is ignored, the system throws away the status of each child, such as the linker.
pub fn prepare_process() {
    set_handler(SIGCHLD, SIG_DFL);
}

pub fn end_for_broken_pipe() -> ! {
    end_by(SIGPIPE)
}

/// The signals are caught rather than blocked, since a child process would inherit a block, and a
/// linker that Ctrl-C cannot stop would keep `work` from ending.
pub fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    let catcher = remember as extern "C" fn(c_int) as sighandler_t;
    let handlers = [SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGXFSZ].map(|signal| {
        let previous = set_handler(signal, catcher);
        if previous == SIG_IGN {
            set_handler(signal, SIG_IGN);
        }
        (signal, previous)
    });
    let result = work();
    for (signal, previous) in handlers {
        set_handler(signal, previous);
    }
    // An outer call has its own cleaning up to finish.
    let is_nested = handlers.iter().any(|&(_, previous)| previous == catcher);
    match RECEIVED.load(Ordering::Relaxed) {
        signal if signal == 0 || is_nested => result,
        signal => end_by(signal),
    }
}

extern "C" fn remember(signal: c_int) {
    RECEIVED.store(signal, Ordering::Relaxed);
}

fn set_handler(signal: c_int, handler: sighandler_t) -> sighandler_t {
    // SAFETY: the handler is a default, one that was installed before, or `remember`, which only
    // stores to an atomic.
    unsafe { libc::signal(signal, handler) }
}
