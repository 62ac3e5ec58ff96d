//! A stack of any size, as a fiber: the system reserves it, grows it a page at a time, and keeps the
//! thread's record of its bounds true.

use core::ffi::c_void;
use core::ptr;

use windows_sys::Win32::System::Diagnostics::Debug::{
    CONTEXT, RtlCaptureContext, RtlLookupFunctionEntry, RtlVirtualUnwind, UNW_FLAG_NHANDLER,
};
use windows_sys::Win32::System::Threading::{
    ConvertThreadToFiberEx, CreateFiberEx, GetCurrentThreadStackLimits, SwitchToFiber,
};

use crate::platform::Entry;

/// Left free below the program's deepest call. `python.exe` has about as much in all.
const PYTHONS_BYTES: usize = 4 << 20;

/// The system demands an alignment that the bindings do not give.
#[derive(Default)]
#[repr(align(16))]
pub(super) struct Registers(pub CONTEXT);

pub fn ordinary_room() -> usize {
    let (mut low, mut high) = (0, 0);
    // SAFETY: it writes to two live integers.
    unsafe { GetCurrentThreadStackLimits(&raw mut low, &raw mut high) };
    (high - low).saturating_sub(PYTHONS_BYTES)
}

/// Reserving addresses counts against no limit.
pub fn memory_cap() -> usize {
    usize::MAX
}

pub fn run_on_new(bytes: usize, prepare: &dyn Fn(usize), entry: Entry) {
    type Start<'a> = (&'a dyn Fn(usize), Entry);
    extern "system" fn begin(start: *mut c_void) {
        // SAFETY: it points into the frame that switched here, which never goes on.
        let (prepare, entry) = unsafe { *start.cast::<Start>() };
        prepare((&raw const start).addr());
        entry();
    }
    let (start, reserve): (Start, _) = ((prepare, entry), bytes.saturating_add(PYTHONS_BYTES));
    // SAFETY: `begin` is given what it expects, and only a fiber switches to another.
    unsafe {
        let fiber = CreateFiberEx(0, reserve, 0, Some(begin), (&raw const start).cast());
        if !fiber.is_null() && !ConvertThreadToFiberEx(ptr::null(), 0).is_null() {
            SwitchToFiber(fiber);
        }
    }
}

/// Python asks the system for the bounds of the stack, and there is room to spare.
#[inline]
pub fn with_room_for_python<R>(action: impl FnOnce() -> R) -> R {
    action()
}

/// Frame pointers make no chain in the runtime's code here, so the system unwinds that by its
/// tables. Generated code has no tables, and does keep the chain.
#[inline(never)]
pub fn innermost_frame() -> usize {
    let Registers(context) = &mut Registers::default();
    let (mut base, mut handler_data, mut frame) = (0, ptr::null_mut(), 0);
    // SAFETY: every pointer is live or may be null, and each step unwinds a frame that is in use.
    unsafe {
        RtlCaptureContext(context);
        loop {
            let function = RtlLookupFunctionEntry(context.Rip, &raw mut base, ptr::null_mut());
            if function.is_null() {
                return context.Rbp as usize;
            }
            let (data, frame, at) = (&raw mut handler_data, &raw mut frame, context.Rip);
            RtlVirtualUnwind(
                UNW_FLAG_NHANDLER,
                base,
                at,
                function,
                context,
                data,
                frame,
                ptr::null_mut(),
            );
        }
    }
}
