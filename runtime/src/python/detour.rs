//! The way into Python, which every call of the bridge takes.
//!
//! Python gets as much stack as it expects, however deep the program's own calls are.
//! Ctrl-C's handler also learns here whether Python is running.

#![allow(unsafe_code)]

use core::ptr;
use core::sync::atomic::{AtomicBool, AtomicPtr, Ordering, compiler_fence};

use vertigo_python_interface::{Bridge, Datum, Handle, Objects, Sink, Style};

use super::ctrl_c;
use crate::platform::stack;

static BRIDGE: AtomicPtr<Bridge> = AtomicPtr::new(ptr::null_mut());

/// Python's other threads run only while this is set, so they never change it.
static IS_INSIDE: AtomicBool = AtomicBool::new(false);

/// The bridge's operations on objects, each by way of [`enter`].
pub static OBJECTS: Objects = Objects { retain, release, write, truth, equal };

pub fn connect(bridge: &'static Bridge) {
    BRIDGE.store(ptr::from_ref(bridge).cast_mut(), Ordering::Release);
}

#[inline]
pub fn bridge() -> &'static Bridge {
    // SAFETY: the pointer is null or the one that `connect` was given.
    unsafe { BRIDGE.load(Ordering::Acquire).as_ref() }.expect("Python has started")
}

#[inline]
pub fn is_inside() -> bool {
    IS_INSIDE.load(Ordering::Relaxed)
}

/// Makes a call that runs Python, and acts on a Ctrl-C that comes just before or during it.
#[inline]
pub fn enter<R>(call: impl FnOnce() -> R) -> R {
    if is_inside() {
        return call();
    }
    let result = visit(|| {
        ctrl_c::end_if_due();
        call()
    });
    // Python may have returned before it noticed.
    while ctrl_c::take_raised() {
        visit(|| (bridge().check_signals)());
    }
    result
}

/// Runs Python for the last time. It counts as running from here on, so nothing cuts the end short.
pub fn enter_for_good(call: impl FnOnce()) {
    set_inside(true);
    stack::with_room_for_python(call);
}

#[inline]
fn visit<R>(call: impl FnOnce() -> R) -> R {
    set_inside(true);
    let result = stack::with_room_for_python(call);
    set_inside(false);
    result
}

#[inline]
fn set_inside(is_inside: bool) {
    compiler_fence(Ordering::SeqCst);
    IS_INSIDE.store(is_inside, Ordering::Relaxed);
    compiler_fence(Ordering::SeqCst);
}

extern "C" fn retain(handle: Handle) {
    enter(|| (bridge().objects.retain)(handle));
}

extern "C" fn release(handle: Handle) {
    enter(|| (bridge().objects.release)(handle));
}

extern "C" fn write(handle: Handle, style: Style, sink: &mut Sink) {
    enter(|| (bridge().objects.write)(handle, style, sink));
}

extern "C" fn truth(handle: Handle) -> bool {
    enter(|| (bridge().objects.truth)(handle))
}

extern "C" fn equal(left: &Datum, right: &Datum) -> bool {
    enter(|| (bridge().objects.equal)(left, right))
}
