//! How a running program and the Python bridge call each other.
//!
//! The bridge is a shared library with its own allocator and statics, so nothing that crosses is
//! owned: the receiver copies what it keeps. Every call is made while Python's global lock is held.

#![no_std]

mod borrowed;

use core::ffi::{CStr, c_int};

pub use borrowed::{Bytes, Handle, Sink, State, Str, Visit};

/// The bridge's one symbol, which is a [`Start`].
pub const START_SYMBOL: &CStr = c"vertigo_bridge_start";

/// What reading gives in place of an `errno` when the line has yet to arrive.
pub const NOT_YET: c_int = -1;

/// Starts Python. `settings` is what the probe said of it, and `manifest` describes the program.
/// `arguments` are the program's name and its arguments, with a NUL between each two.
pub type Start = extern "C" fn(
    process: &'static Process,
    settings: Str,
    manifest: Str,
    arguments: Bytes,
) -> &'static Bridge;

/// What the bridge does for the program. An exception ends the program, through [`Process`].
#[repr(C)]
pub struct Bridge {
    /// Lets modules see and set the handlers of signals. It is the first call.
    pub share_signals: extern "C" fn(),
    /// Serves the manifest's request of this index. Says whether any module answers to it.
    pub serve: extern "C" fn(request: usize, operand: &Datum, visit: &mut Visit) -> bool,
    pub objects: Objects,
    /// Sleeps, while threads and signal handlers run.
    pub pause: extern "C" fn(seconds: f64),
    /// The same for a short while, or until standard input can be read.
    pub await_input: extern "C" fn(),
    /// Runs the handlers of the signals that have come.
    pub check_signals: extern "C" fn(),
    /// Tells Python of a Ctrl-C. A signal's handler may call it, without the lock.
    pub interrupt: extern "C" fn(),
    /// Releases the program's objects and shuts Python down. No other call may follow.
    pub finish: extern "C" fn(),
}

/// What the program may do with a Python object.
#[repr(C)]
pub struct Objects {
    pub retain: extern "C" fn(Handle),
    pub release: extern "C" fn(Handle),
    pub write: extern "C" fn(Handle, Style, &mut Sink),
    pub truth: extern "C" fn(Handle) -> bool,
    pub equal: extern "C" fn(&Datum, &Datum) -> bool,
}

/// What the program does for the bridge at any time. A resulting `c_int` is an `errno`, or 0.
#[repr(C)]
pub struct Process {
    pub write: extern "C" fn(Bytes) -> c_int,
    pub flush: extern "C" fn() -> c_int,
    /// Gives a line in UTF-8 with its ending, or nothing at the end of the input. It never waits,
    /// and may result in [`NOT_YET`].
    pub read_line: extern "C" fn(&mut Sink) -> c_int,
    /// The same with the bytes as they came.
    pub read_raw_line: extern "C" fn(&mut Sink) -> c_int,
    /// Handles a signal as a program with no modules does.
    pub take_signal: extern "C" fn(signal: c_int),
    /// Handles Ctrl-C in place of Python's default handler.
    pub take_ctrl_c: extern "C" fn(),
    pub exit: extern "C" fn(status: u8) -> !,
    pub fail: extern "C" fn(class: Str, message: Str) -> !,
    pub end_by_ctrl_c: extern "C" fn() -> !,
}

/// What the program does for the bridge while a request is being served.
///
/// Stacks are numbered as in the manifest, and then in the order in which they are added. An
/// `index` is a Python list's, so a negative one counts from the top.
#[derive(Clone, Copy)]
#[repr(C, u8)]
pub enum Access<'a> {
    Read(Slot),
    /// Declares the slot too.
    Write(Slot, Datum<'a>),
    /// Gives the program's argument of this index, or None.
    Argument(usize),
    /// Gives the number that a literal spells.
    Number(Str<'a>),
    /// Gives the current stack's number.
    Selected,
    Select(usize),
    Deselect,
    /// Gives a number to a stack that the program does not name.
    AddStack(Str<'a>),
    CreateStack(usize),
    /// Makes an empty stack, which is not the current one, as if it had never been created.
    RemoveStack(usize),
    /// Gives a stack's place among those created, from 1, or else 0.
    CreationOrder(usize),
    Depth(usize),
    Item {
        stack: usize,
        index: isize,
    },
    Replace {
        stack: usize,
        index: isize,
        item: Datum<'a>,
    },
    /// An index beyond either end stands for that end.
    Insert {
        stack: usize,
        index: isize,
        item: Datum<'a>,
    },
    /// Gives the item.
    Remove {
        stack: usize,
        index: isize,
    },
}

/// A place that holds one value. Registers and immutables are numbered as in the manifest.
#[derive(Clone, Copy)]
#[repr(C, u8)]
pub enum Slot {
    Register(usize),
    Immutable(usize),
    /// One of the comparison's flags, by its bit.
    Flag(u64),
    InterruptPrinting,
}

/// A value on its way across.
#[derive(Clone, Copy)]
#[repr(C, u8)]
pub enum Datum<'a> {
    /// The answer when there is no such item, slot, number or stack.
    Absent,
    None,
    Bool(bool),
    Int(i64),
    Float(f64),
    /// In hexadecimal, as in `-0x1f`.
    Big(Str<'a>),
    Text(Str<'a>),
    Complex {
        real: f64,
        imaginary: f64,
    },
    Object(Handle),
}

/// A way to show a Python object.
#[derive(Clone, Copy)]
#[repr(u8)]
pub enum Style {
    Str,
    Repr,
    TypeName,
}
