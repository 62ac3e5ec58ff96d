//! The items that a program without `std` must define.

#![allow(unsafe_code)]

use core::panic::PanicInfo;

use vertigo_runtime::memory::Reporting;
use vertigo_runtime::{ErrorClass, process};

use crate::allocator::Recycling;

#[global_allocator]
// SAFETY: a compiled program runs on one thread, and Python's threads reach the runtime only while it
// waits for them. The one signal handler that may allocate, in `python/ctrl_c.rs`, first stops recycling.
static ALLOCATOR: Reporting<Recycling> = Reporting(unsafe { Recycling::new() });

#[panic_handler]
fn panic(_: &PanicInfo<'_>) -> ! {
    let message = "the runtime has failed; this is a bug in vertigo, so please report it";
    process::fail_with(ErrorClass::Runtime, message)
}

/// The precompiled `alloc` names this in its unwind tables. Nothing unwinds, but Windows asks it
/// about a hardware fault.
#[unsafe(no_mangle)]
extern "C" fn rust_eh_personality() -> i32 {
    const CONTINUE_SEARCH: i32 = 1;
    // Merged with a function like it, this would be an alias, on which LLVM crashes for MinGW.
    core::hint::black_box(CONTINUE_SEARCH)
}

/// `alloc` names this too. Left undefined, it would make every executable depend on `libgcc_s`.
#[unsafe(export_name = "_Unwind_Resume")]
extern "C" fn resume_unwinding() {}
