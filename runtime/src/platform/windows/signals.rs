//! Ctrl-C and its like, without losing what was printed.
//!
//! Windows starts a new thread for each, on which the C library calls the signal's action. Output
//! can be finished from there while the program runs on. A handler that looks at more of the
//! program's state is run with the program's thread suspended, as if it had interrupted that.

use core::ffi::{c_int, c_void};
use core::sync::atomic::{AtomicBool, AtomicPtr, AtomicU32, AtomicUsize, Ordering};
use core::time::Duration;
use core::{mem, ptr};

use windows_sys::Win32::Foundation::{CloseHandle, HANDLE, STATUS_CONTROL_C_EXIT};
use windows_sys::Win32::System::Diagnostics::Debug::{
    CONTEXT_CONTROL_AMD64, GetThreadContext, SetThreadContext,
};
use windows_sys::Win32::System::Threading::{
    CreateThread, GetCurrentThreadId, OpenThread, ResumeThread, Sleep, SuspendThread,
    THREAD_GET_CONTEXT, THREAD_SET_CONTEXT, THREAD_SUSPEND_RESUME,
};

use super::process::terminate;
use super::stack::Registers;
use super::{console, exit, sleep, ucrt};
use crate::io::buffer;
use crate::platform::GRACE_SECONDS;

/// What a shell on Unix reports for a closed pipe. Windows has no custom of its own.
const BROKEN_PIPE_STATUS: u8 = 128 + 13;

/// Whether the program is to end once the flush or the value that is under way has finished.
static IS_PENDING: AtomicBool = AtomicBool::new(false);

/// Whether [`uninterrupted`] is at work.
static IS_HELD: AtomicBool = AtomicBool::new(false);

/// The `fn()` that Ctrl-C calls, and the one that the ticking thread does.
static ON_CTRL_C: AtomicPtr<()> = AtomicPtr::new(ptr::null_mut());
static ON_TICK: AtomicPtr<()> = AtomicPtr::new(ptr::null_mut());
static TICK_MILLISECONDS: AtomicU32 = AtomicU32::new(0);
static HAS_TICKING_THREAD: AtomicBool = AtomicBool::new(false);

/// The action that [`on_ctrl_c`] replaced, which is Python's own.
static PYTHONS_ACTION: AtomicUsize = AtomicUsize::new(0);

static PROGRAM_THREAD: AtomicU32 = AtomicU32::new(0);
static PROGRAM_HANDLE: AtomicPtr<c_void> = AtomicPtr::new(ptr::null_mut());

/// The thread that has the program's suspended, or 0.
static HOLDER: AtomicU32 = AtomicU32::new(0);

pub fn install() {
    [ucrt::SIGINT, ucrt::SIGBREAK, ucrt::SIGTERM].into_iter().for_each(flush_before);
}

pub fn flush_before(signal: c_int) {
    set_action(signal, on_request_to_end);
}

pub fn on_ctrl_c(handler: fn()) {
    ON_CTRL_C.store(handler as *mut (), Ordering::SeqCst);
    if PROGRAM_THREAD.swap(own_thread(), Ordering::SeqCst) == 0 {
        let access = THREAD_SUSPEND_RESUME | THREAD_GET_CONTEXT | THREAD_SET_CONTEXT;
        // SAFETY: it takes no pointer.
        PROGRAM_HANDLE.store(unsafe { OpenThread(access, 0, own_thread()) }, Ordering::SeqCst);
    }
    PYTHONS_ACTION.store(set_action(ucrt::SIGINT, run_handler), Ordering::SeqCst);
}

/// Python's waits end on an event that only its own action sets.
pub fn cut_waits_short() {
    /// Those below it stand for the default, for ignoring, and the like.
    const LEAST_ADDRESS: usize = 16;
    let action = PYTHONS_ACTION.load(Ordering::SeqCst);
    if action >= LEAST_ADDRESS && action != run_handler as *const () as usize {
        // SAFETY: it was the signal's action, and Python's library is never unloaded.
        unsafe { mem::transmute::<usize, extern "C" fn(c_int)>(action)(ucrt::SIGINT) };
        // It has put itself back.
        set_action(ucrt::SIGINT, run_handler);
    }
}

pub fn start_ticking(per_second: u32, handler: fn()) {
    TICK_MILLISECONDS.store(1000 / per_second, Ordering::SeqCst);
    ON_TICK.store(handler as *mut (), Ordering::SeqCst);
    // A suspended thread may hold a lock that starting another needs, so a handler's is put off.
    if HOLDER.load(Ordering::SeqCst) != own_thread() {
        ensure_ticking_thread();
    }
}

pub fn stop_ticking() {
    ON_TICK.store(ptr::null_mut(), Ordering::SeqCst);
}

pub fn abandon_program_for(ending: extern "C" fn() -> !) {
    if own_thread() == PROGRAM_THREAD.load(Ordering::SeqCst) {
        ending();
    }
    let Some(mut registers) = program_registers() else { return };
    // A function starts just below a 16-byte boundary, and may use the 32 bytes above that.
    registers.0.Rsp = (registers.0.Rsp & !15) - 40;
    registers.0.Rip = ending as usize as u64;
    // SAFETY: the thread is suspended, and nothing below its stack pointer is in use.
    unsafe { SetThreadContext(program_handle(), &raw const registers.0) };
}

pub fn end_by_ctrl_c() -> ! {
    terminate(STATUS_CONTROL_C_EXIT as u32)
}

pub fn end_for_broken_pipe() -> ! {
    exit(BROKEN_PIPE_STATUS)
}

pub fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    IS_HELD.store(true, Ordering::SeqCst);
    // A handler that has already begun goes first.
    while is_pending() || HOLDER.load(Ordering::SeqCst) != 0 {
        IS_HELD.store(false, Ordering::SeqCst);
        pause();
        IS_HELD.store(true, Ordering::SeqCst);
    }
    let result = work();
    IS_HELD.store(false, Ordering::SeqCst);
    result
}

fn await_uninterrupted_work() {
    while IS_HELD.load(Ordering::SeqCst) {
        pause();
    }
}

fn pause() {
    // SAFETY: it takes no pointer.
    unsafe { Sleep(1) };
}

pub fn is_pending() -> bool {
    IS_PENDING.load(Ordering::SeqCst)
}

pub fn end_if_pending() {
    if is_pending() {
        end_by_ctrl_c();
    }
}

/// The program's thread if this one is running a handler, and otherwise this one.
pub(super) fn stood_in_for(thread: u32) -> u32 {
    let is_in_handler = HOLDER.load(Ordering::SeqCst) == thread;
    if is_in_handler { PROGRAM_THREAD.load(Ordering::SeqCst) } else { thread }
}

extern "C" fn on_request_to_end(signal: c_int) {
    // The C library resets the action before it calls it.
    flush_before(signal);
    if !IS_PENDING.swap(true, Ordering::SeqCst) {
        await_uninterrupted_work();
        start_thread(end_after_grace);
        if buffer::try_drain_for_exit() {
            end_by_ctrl_c();
        }
    }
}

extern "system" fn end_after_grace(_: *mut c_void) -> u32 {
    sleep(Duration::from_secs(GRACE_SECONDS.into()));
    end_by_ctrl_c()
}

extern "C" fn run_handler(signal: c_int) {
    set_action(signal, run_handler);
    interrupt_program(&ON_CTRL_C);
    if !ON_TICK.load(Ordering::SeqCst).is_null() {
        ensure_ticking_thread();
    }
}

fn ensure_ticking_thread() {
    extern "system" fn tick(_: *mut c_void) -> u32 {
        loop {
            // SAFETY: it takes no pointer.
            unsafe { Sleep(TICK_MILLISECONDS.load(Ordering::SeqCst)) };
            interrupt_program(&ON_TICK);
        }
    }
    if !HAS_TICKING_THREAD.swap(true, Ordering::SeqCst) {
        start_thread(tick);
    }
}

/// Runs the handler, if there is one, while the program stands still.
fn interrupt_program(handler: &AtomicPtr<()>) {
    // SAFETY: it is null or was made from such a function.
    let current =
        || unsafe { mem::transmute::<*mut (), Option<fn()>>(handler.load(Ordering::SeqCst)) };
    let Some(run) = current() else { return };
    // A module may raise the signal itself.
    if own_thread() == PROGRAM_THREAD.load(Ordering::SeqCst) {
        return run();
    }
    while HOLDER.compare_exchange(0, own_thread(), Ordering::SeqCst, Ordering::SeqCst).is_err() {
        pause();
    }
    await_uninterrupted_work();
    // SAFETY: the handle is never closed.
    unsafe { SuspendThread(program_handle()) };
    // Suspending only asks. Reading the thread's registers waits until it has stopped.
    if let Some(run) = program_registers().and_then(|_| current()) {
        run();
        // Python cannot be shut down while the program waits for the rest of a line.
        console::cancel_read();
    }
    // SAFETY: the handle is never closed.
    unsafe { ResumeThread(program_handle()) };
    HOLDER.store(0, Ordering::SeqCst);
}

fn program_registers() -> Option<Registers> {
    let mut registers = Registers::default();
    registers.0.ContextFlags = CONTEXT_CONTROL_AMD64;
    // SAFETY: it writes to a live and aligned `CONTEXT`.
    (unsafe { GetThreadContext(program_handle(), &raw mut registers.0) } != 0).then_some(registers)
}

fn program_handle() -> HANDLE {
    PROGRAM_HANDLE.load(Ordering::SeqCst)
}

fn own_thread() -> u32 {
    // SAFETY: it takes no pointer.
    unsafe { GetCurrentThreadId() }
}

fn start_thread(body: extern "system" fn(*mut c_void) -> u32) {
    // SAFETY: each pointer may be null, and closing the handle leaves the thread running.
    unsafe {
        CloseHandle(CreateThread(ptr::null(), 0, Some(body), ptr::null(), 0, ptr::null_mut()))
    };
}

/// Returns the action that it replaces.
fn set_action(signal: c_int, action: extern "C" fn(c_int)) -> usize {
    // SAFETY: the action is one of those above, which any thread may run.
    unsafe { ucrt::signal(signal, action as usize) }
}
