//! Where Windows enters an executable, and what C's start-up code would otherwise bring.

use core::ffi::{c_char, c_int};
use core::ptr;

unsafe extern "C" {
    fn main(argc: c_int, argv: *mut *const c_char) -> !;
}

#[unsafe(no_mangle)]
extern "system" fn vertigo_entry() -> ! {
    // SAFETY: the runtime does not read the arguments here.
    unsafe { main(0, ptr::null_mut()) }
}

/// What code that is built for Microsoft's toolchain expects of it.
#[cfg(target_env = "msvc")]
mod microsoft {
    /// Any object that uses floats names it.
    #[unsafe(export_name = "_fltused")]
    static USES_FLOATS: i32 = 0;

    /// The precompiled `alloc` names this in its unwind tables. Nothing unwinds.
    #[unsafe(export_name = "__CxxFrameHandler3")]
    extern "C" fn handle_exception() -> i32 {
        const CONTINUE_SEARCH: i32 = 1;
        CONTINUE_SEARCH
    }

    /// A stack grows only by touching its next page. A function whose frame takes `rax` bytes calls
    /// this first, to touch each page in turn. Only `r10`, `r11` and the flags may change.
    #[unsafe(naked)]
    #[unsafe(export_name = "__chkstk")]
    extern "C" fn touch_stack() {
        core::arch::naked_asm!(
            "lea r11, [rsp + 8]",
            "mov r10, r11",
            "sub r10, rax",
            "2:",
            "sub r11, 4096",
            "cmp r11, r10",
            "cmovb r11, r10",
            "test [r11], al",
            "cmp r11, r10",
            "ja 2b",
            "ret",
        )
    }
}
