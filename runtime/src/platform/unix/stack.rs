//! A stack of any size, by mapping memory and moving the stack pointer there.

use core::arch::asm;
use core::ptr;
use core::sync::atomic::{AtomicUsize, Ordering};

use super::kernel;
use crate::platform::Entry;

/// A multiple of every page size in use.
const GUARD_BYTES: usize = 64 * 1024;

/// Where the ordinary stack's free part starts if the program has left it, and otherwise 0.
static ORDINARY_TOP: AtomicUsize = AtomicUsize::new(0);

/// The program's latest frame during [`with_room_for_python`], and otherwise 0.
static LEFT_BEHIND: AtomicUsize = AtomicUsize::new(0);

/// Arguments and the environment may already fill a quarter of it.
pub fn ordinary_room() -> usize {
    limit(libc::RLIMIT_STACK as _) / 2
}

pub fn memory_cap() -> usize {
    limit(libc::RLIMIT_AS as _).min(limit(libc::RLIMIT_DATA as _))
}

pub fn run_on_new(bytes: usize, prepare: &dyn Fn(usize), entry: Entry) {
    let Some(top) = map(bytes) else { return };
    prepare(top.addr());
    // This frame is never used again.
    ORDINARY_TOP.store((&raw const top).addr() & !15, Ordering::Relaxed);
    // SAFETY: the mapping is aligned to pages, large enough, and never freed.
    unsafe { switch(top, entry) }
}

/// The runtime keeps frame pointers too, so the chain can start in it.
#[inline(always)]
pub fn innermost_frame() -> usize {
    match LEFT_BEHIND.load(Ordering::Relaxed) {
        0 => current_frame(),
        left_behind => left_behind,
    }
}

/// The frame of the function that this is written in.
#[inline(always)]
fn current_frame() -> usize {
    let address;
    // SAFETY: it only reads a register.
    unsafe {
        #[cfg(target_arch = "x86_64")]
        asm!("mov {}, rbp", out(reg) address, options(nomem, nostack));
        #[cfg(target_arch = "aarch64")]
        asm!("mov {}, x29", out(reg) address, options(nomem, nostack));
    }
    address
}

/// Calls `entry` on another stack. There is no way back, so nothing needs saving, and a null frame
/// pointer and an undefined return address tell debuggers that the stack ends here.
///
/// # Safety
/// `top` must be the 16-byte aligned end of enough writable memory.
#[cfg(target_arch = "x86_64")]
#[unsafe(naked)]
unsafe extern "C" fn switch(top: *mut u8, entry: Entry) -> ! {
    // It opens an unwinding record of its own, since on macOS the compiler would give it none.
    core::arch::naked_asm!(
        ".cfi_startproc",
        ".cfi_undefined rip",
        "mov rsp, rdi",
        "xor ebp, ebp",
        "call rsi",
        "ud2",
        ".cfi_endproc",
    )
}

/// # Safety
/// As above.
#[cfg(target_arch = "aarch64")]
unsafe fn switch(top: *mut u8, entry: Entry) -> ! {
    // SAFETY: the caller vouches for the stack, and `entry` never returns.
    unsafe {
        asm!("mov sp, x0", "mov fp, xzr", "mov lr, xzr", "br x16", in("x0") top, in("x16") entry,
            options(noreturn));
    }
}

/// Python measures its depth against the ordinary stack, so the call goes back there.
#[inline]
pub fn with_room_for_python<R>(action: impl FnOnce() -> R) -> R {
    let top = ORDINARY_TOP.load(Ordering::Relaxed);
    if top == 0 || LEFT_BEHIND.load(Ordering::Relaxed) != 0 {
        return action();
    }
    let (mut action, mut result) = (Some(action), None);
    LEFT_BEHIND.store(current_frame(), Ordering::Relaxed);
    // SAFETY: nothing else is using the ordinary stack below `top`.
    unsafe { call_on(top, &mut || result = action.take().map(|action| action())) };
    LEFT_BEHIND.store(0, Ordering::Relaxed);
    result.expect("the action has run")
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
    let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE | kernel::MAP_STACK;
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
