//! Holds off Ctrl-C, Ctrl-Break and the closing of the console until files have been cleaned up.
#![allow(unsafe_code)]

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::{process, thread};

use windows_sys::Win32::Foundation::{FALSE, STATUS_CONTROL_C_EXIT, TRUE};
use windows_sys::Win32::System::Console::{CTRL_BREAK_EVENT, CTRL_C_EVENT, SetConsoleCtrlHandler};
use windows_sys::core::BOOL;

static HOLDS: AtomicUsize = AtomicUsize::new(0);
static IS_REQUESTED: AtomicBool = AtomicBool::new(false);

pub fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    let _hold = Hold::begin();
    work()
}

/// A request to stop takes effect when the last of these is dropped.
pub struct Hold(());

impl Hold {
    pub fn begin() -> Self {
        if HOLDS.fetch_add(1, Ordering::SeqCst) == 0 {
            set_handler(TRUE);
        }
        Self(())
    }
}

impl Drop for Hold {
    fn drop(&mut self) {
        if HOLDS.fetch_sub(1, Ordering::SeqCst) == 1 {
            set_handler(FALSE);
            if is_requested() {
                process::exit(STATUS_CONTROL_C_EXIT);
            }
        }
    }
}

pub fn is_requested() -> bool {
    IS_REQUESTED.load(Ordering::SeqCst)
}

/// For a request that a child on the same console has had too, and has answered in its own way.
pub fn forget_request() {
    IS_REQUESTED.store(false, Ordering::SeqCst);
}

/// A handler, unlike the flag that ignores Ctrl-C, is not inherited by a child.
fn set_handler(is_added: BOOL) {
    // SAFETY: `remember` may be called at any time, on any thread.
    unsafe { SetConsoleCtrlHandler(Some(remember), is_added) };
}

extern "system" fn remember(event: u32) -> BOOL {
    IS_REQUESTED.store(true, Ordering::SeqCst);
    if matches!(event, CTRL_C_EVENT | CTRL_BREAK_EVENT) {
        return TRUE;
    }
    // After any other event, the process would be ended as soon as this returned.
    loop {
        thread::park();
    }
}
