//! The machine stack that a compiled program runs on.
//!
//! Its calls are native calls and may nest a million deep, far beyond an ordinary stack. A mapping
//! of that size costs only the pages that are touched.

#![allow(unsafe_code)]

use core::arch::asm;
use core::ops::Range;
use core::ptr;
use core::sync::atomic::{AtomicUsize, Ordering};

use super::calls::Frame;
use crate::lock::Lock;
use crate::process::{self, Site};
use crate::{ErrorClass, MIN_CALL_DEPTH};

/// For the runtime's own frames, libc's and a signal handler's.
const SLACK_BYTES: usize = 512 * 1024;

/// A multiple of every page size in use.
const GUARD_BYTES: usize = 64 * 1024;

/// The most that is asked of the ordinary stack, even where it has no limit.
const MAX_ORDINARY_BYTES: usize = 4 * 1024 * 1024;

/// Keeps Linux from backing the stack with huge pages, which are slow to touch for the first time.
#[cfg(target_os = "linux")]
const MAP_STACK: libc::c_int = libc::MAP_STACK;
#[cfg(not(target_os = "linux"))]
const MAP_STACK: libc::c_int = 0;

pub type Entry = extern "C" fn() -> !;

static CALL_LIMIT: AtomicUsize = AtomicUsize::new(0);
static EXTENT: Lock<Range<usize>> = Lock::new(0..0);

/// Where the ordinary stack's free part starts if the program has left it, and otherwise 0.
static ORDINARY_TOP: AtomicUsize = AtomicUsize::new(0);

/// The program's latest frame during [`on_ordinary_stack`], and otherwise 0.
static LEFT_BEHIND: AtomicUsize = AtomicUsize::new(0);

#[derive(Clone, Copy)]
pub struct Need {
    pub call_depth: usize,
    pub frame_bytes: usize,
    pub base_bytes: usize,
}

impl Need {
    fn bytes(self) -> usize {
        let frames = self.call_depth.saturating_mul(self.frame_bytes);
        frames.saturating_add(self.base_bytes).saturating_add(SLACK_BYTES)
    }

    /// As many calls as fit in `budget` bytes, but never fewer than a program can count on.
    fn within(self, budget: usize) -> Self {
        let fixed = Self { call_depth: 0, ..self }.bytes();
        let fitting = budget.saturating_sub(fixed).checked_div(self.frame_bytes);
        let most = fitting.unwrap_or(usize::MAX).max(MIN_CALL_DEPTH);
        Self { call_depth: self.call_depth.min(most), ..self }
    }
}

/// How many nested calls there is room for.
pub fn call_limit() -> usize {
    CALL_LIMIT.load(Ordering::Relaxed)
}

/// The addresses at which the program's frames may start.
pub fn extent() -> Range<usize> {
    EXTENT.with(|extent| extent.clone())
}

fn settle(need: Need, top: usize) {
    CALL_LIMIT.store(need.call_depth, Ordering::Relaxed);
    EXTENT.with(|extent| *extent = top - need.bytes()..top - size_of::<usize>());
}

pub fn run(need: Need, entry: Entry) -> ! {
    // Arguments and the environment may already fill a quarter of the ordinary stack.
    if need.bytes() <= MAX_ORDINARY_BYTES.min(limit(libc::RLIMIT_STACK as _) / 2) {
        settle(need, (&raw const need).addr());
        entry();
    }
    // Under a cap on memory, half is left for the program's values.
    let cap = limit(libc::RLIMIT_AS as _).min(limit(libc::RLIMIT_DATA as _));
    let mut need = need.within(cap / 2);
    loop {
        if let Some(top) = map(need.bytes()) {
            settle(need, top.addr());
            // This frame is never used again.
            ORDINARY_TOP.store((&raw const need).addr() & !15, Ordering::Relaxed);
            // SAFETY: the mapping is aligned to pages, large enough, and never freed.
            unsafe { switch(top, entry) };
        }
        if need.call_depth <= MIN_CALL_DEPTH {
            process::set_site(Site { file: 0, line: 1 });
            process::fail_with(ErrorClass::Memory, "there is too little memory to start");
        }
        need = need.within(need.bytes() / 2);
    }
}

/// Calls `entry` on another stack. There is no way back, so nothing needs saving, and a null frame
/// pointer and an undefined return address tell debuggers that the stack ends here.
///
/// # Safety
/// `top` must be the 16-byte aligned end of enough writable memory.
unsafe fn switch(top: *mut u8, entry: Entry) -> ! {
    // SAFETY: the caller vouches for the stack, and `entry` never returns.
    unsafe {
        #[cfg(target_arch = "x86_64")]
        asm!(".cfi_remember_state", ".cfi_undefined rip", "mov rsp, rdi", "xor ebp, ebp",
            "call rax", "ud2", ".cfi_restore_state", in("rdi") top, in("rax") entry,
            options(noreturn));
        #[cfg(target_arch = "aarch64")]
        asm!("mov sp, x0", "mov fp, xzr", "mov lr, xzr", "br x16", in("x0") top, in("x16") entry,
            options(noreturn));
    }
}

/// Runs `action` on the stack that the system gave the thread, for a library that checks its depth
/// against that one. It then has the same room however deep the program's own calls are.
#[inline]
pub fn on_ordinary_stack<R>(action: impl FnOnce() -> R) -> R {
    let top = ORDINARY_TOP.load(Ordering::Relaxed);
    if top == 0 || frame_left_behind().is_some() {
        return action();
    }
    let (mut action, mut result) = (Some(action), None);
    LEFT_BEHIND.store(Frame::current().0, Ordering::Relaxed);
    // SAFETY: nothing else is using the ordinary stack below `top`.
    unsafe { call_on(top, &mut || result = action.take().map(|action| action())) };
    LEFT_BEHIND.store(0, Ordering::Relaxed);
    result.expect("the action has run")
}

pub fn frame_left_behind() -> Option<Frame> {
    Some(LEFT_BEHIND.load(Ordering::Relaxed)).filter(|&address| address != 0).map(Frame)
}

/// # Safety
/// `top` must be the 16-byte aligned end of enough writable memory.
#[inline]
unsafe fn call_on<F: FnMut()>(top: usize, action: &mut F) {
    extern "C" fn call<F: FnMut()>(action: &mut F) {
        action();
    }
    // SAFETY: the caller vouches for the stack, and a register that calls preserve has the way back.
    unsafe {
        #[cfg(target_arch = "x86_64")]
        asm!("xchg rsp, r12", "call {}", "mov rsp, r12", sym call::<F>, in("rdi") action,
            inout("r12") top => _, clobber_abi("C"));
        #[cfg(target_arch = "aarch64")]
        asm!("mov x20, sp", "mov sp, x1", "bl {}", "mov sp, x20", sym call::<F>, in("x0") action,
            in("x1") top, out("x20") _, clobber_abi("C"));
    }
}

#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
compile_error!("`switch` has yet to be written for this architecture");

/// The top of a new stack, which has a guard below it.
fn map(bytes: usize) -> Option<*mut u8> {
    let whole = bytes.checked_next_multiple_of(GUARD_BYTES)?.checked_add(GUARD_BYTES)?;
    let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE | MAP_STACK;
    // SAFETY: the system chooses the address, and the guard is the start of the new mapping.
    unsafe {
        let start =
            libc::mmap(ptr::null_mut(), whole, libc::PROT_READ | libc::PROT_WRITE, flags, -1, 0);
        if start == libc::MAP_FAILED {
            return None;
        }
        libc::mprotect(start, GUARD_BYTES, libc::PROT_NONE);
        Some(start.cast::<u8>().add(whole))
    }
}

/// The soft limit on a resource, whose number has a different type in each C library.
fn limit(resource: u8) -> usize {
    let mut limits = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: 0 };
    // SAFETY: it writes to a live `rlimit`.
    unsafe { libc::getrlimit(resource.into(), &raw mut limits) };
    limits.rlim_cur as usize
}

#[cfg(test)]
mod tests {
    use super::*;
    #[test]
    fn a_budget_cuts_the_depth_but_not_below_the_minimum() {
        let need = Need { call_depth: 1 << 20, frame_bytes: 64, base_bytes: 100 };
        assert_eq!(need.within(usize::MAX).call_depth, 1 << 20);
        assert_eq!(need.within(SLACK_BYTES + 100 + 5000 * 64).call_depth, 5000);
        assert_eq!(need.within(0).call_depth, MIN_CALL_DEPTH);
        assert_eq!(Need { call_depth: 3, ..need }.within(0).call_depth, 3);
    }
}
