//! Python's standard streams and its ways of ending, which are the program's own.

use core::ffi::c_int;

use vertigo_python_interface::{Bytes, Process, Sink, Str};

use crate::io::buffer::{WRITER, Writer};
use crate::io::input;
use crate::os::Errno;
use crate::process;

pub static PROCESS: Process = Process { write, flush, read_line, exit, fail };

extern "C" fn write(bytes: Bytes) -> c_int {
    code(WRITER.with(|writer| writer.append(bytes.get())))
}

extern "C" fn flush() -> c_int {
    code(WRITER.with(Writer::flush))
}

extern "C" fn read_line(sink: &mut Sink) -> c_int {
    code(input::read_ended_line(|line, ending| sink.put([line, ending].concat().as_bytes())))
}

extern "C" fn exit(status: u8) -> ! {
    process::exit(status)
}

extern "C" fn fail(class: Str, message: Str) -> ! {
    process::fail_as(class.get(), message.get())
}

fn code(outcome: Result<(), Errno>) -> c_int {
    outcome.err().map_or(0, c_int::from)
}
