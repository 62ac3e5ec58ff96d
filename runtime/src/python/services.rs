//! Python's standard streams, its signals and its ways of ending, which are the program's own.

use core::ffi::c_int;

use vertigo_python_interface::{Bytes, NOT_YET, Process, Sink, Str};

use super::{ctrl_c, ending};
use crate::io::buffer::{self, WRITER, Writer};
use crate::io::input;
use crate::platform::Errno;
use crate::platform::signals;
use crate::process;

pub static PROCESS: Process = Process {
    write,
    flush,
    read_line,
    read_raw_line,
    take_signal,
    take_ctrl_c,
    exit,
    fail,
    end_by_ctrl_c: ctrl_c::end,
};

extern "C" fn write(bytes: Bytes) -> c_int {
    output(|writer| writer.append(&buffer::Unbroken::begin(), bytes.get()))
}

extern "C" fn flush() -> c_int {
    output(Writer::flush)
}

fn output(action: impl FnOnce(&mut Writer) -> Result<(), Errno>) -> c_int {
    match ctrl_c::with_grace(|| WRITER.with(action)) {
        // The program is about to end silently for this, and Python would complain.
        Err(_) if buffer::has_lost_reader() && ending::has_begun() => 0,
        outcome => outcome.err().map_or(0, c_int::from),
    }
}

extern "C" fn read_line(sink: &mut Sink) -> c_int {
    input_code(input::try_read_ended_line(|line, ending| {
        sink.put(line.as_bytes());
        sink.put(ending.as_bytes());
    }))
}

extern "C" fn read_raw_line(sink: &mut Sink) -> c_int {
    input_code(input::try_read_raw_line(|line| sink.put(line)))
}

fn input_code(outcome: Result<(), input::Trouble>) -> c_int {
    match outcome {
        Ok(()) => 0,
        Err(input::Trouble::NotYet) => NOT_YET,
        Err(input::Trouble::Flushing(cause) | input::Trouble::Reading(cause)) => cause.into(),
    }
}

extern "C" fn take_signal(signal: c_int) {
    signals::flush_before(signal);
}

extern "C" fn take_ctrl_c() {
    ctrl_c::install();
}

extern "C" fn exit(status: u8) -> ! {
    process::exit(status)
}

extern "C" fn fail(class: Str, message: Str) -> ! {
    process::fail_as(class.get(), message.get())
}
