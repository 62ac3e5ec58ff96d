//! Where Linux enters an executable from the built-in linker. It does the job of C's `crt1.o`, by
//! handing `main` to the C library. The stack holds `argc` and then `argv`.
//!
//! A null frame pointer and an undefined return address tell debuggers that the stack ends here.

use core::arch::naked_asm;

/// The loader passes in `rdx` a function that is to run at exit.
#[cfg(target_arch = "x86_64")]
#[unsafe(naked)]
#[unsafe(no_mangle)]
extern "C" fn vertigo_entry() -> ! {
    naked_asm!(
        ".cfi_startproc",
        ".cfi_undefined rip",
        "xor ebp, ebp",
        "mov r9, rdx",
        "lea rdi, [rip + main]",
        "mov rsi, [rsp]",
        "lea rdx, [rsp + 8]",
        // There are no constructors and no destructors.
        "xor ecx, ecx",
        "xor r8d, r8d",
        // The last argument is the top of the stack. Pushing it twice keeps the alignment.
        "mov rax, rsp",
        "and rsp, -16",
        "push rax",
        "push rax",
        "call [rip + __libc_start_main@GOTPCREL]",
        "ud2",
        ".cfi_endproc",
    )
}

/// The same, where the loader passes that function in `x0`.
#[cfg(target_arch = "aarch64")]
#[unsafe(naked)]
#[unsafe(no_mangle)]
extern "C" fn vertigo_entry() -> ! {
    naked_asm!(
        ".cfi_startproc",
        ".cfi_undefined x30",
        "mov x29, xzr",
        "mov x30, xzr",
        "mov x5, x0",
        "adrp x0, main",
        "add x0, x0, :lo12:main",
        "ldr x1, [sp]",
        "add x2, sp, #8",
        "mov x3, xzr",
        "mov x4, xzr",
        "mov x6, sp",
        "bl __libc_start_main",
        "udf #0",
        ".cfi_endproc",
    )
}

/// Tells the helpers for atomics to use the instructions that every processor has. The usual
/// definition of this comes with a constructor, and nothing here runs constructors.
#[cfg(target_arch = "aarch64")]
#[unsafe(export_name = "__aarch64_have_lse_atomics")]
static HAS_NEWER_ATOMICS: bool = false;
