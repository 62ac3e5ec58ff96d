//! Printing to standard output.

use super::buffer::{WRITER, Writer};
use crate::format::{Sink, write_value};
use crate::os::{self, Errno};
use crate::{Error, Result, Value};

pub fn print(value: &Value) -> Result<()> {
    print_ended(value, None)
}

pub fn print_line(value: &Value) -> Result<()> {
    print_ended(value, Some(b'\n'))
}

pub fn print_str(text: &str) -> Result<()> {
    print_with(|sink| sink.put(text))
}

/// Prints all that `write` puts in the sink. It must not print by any other means meanwhile.
pub fn print_with(write: impl FnOnce(&mut dyn Sink)) -> Result<()> {
    WRITER.with(|writer| {
        let mut printer = Printer { writer, outcome: Ok(()) };
        write(&mut printer);
        printer.outcome.map_err(unwritable)
    })
}

pub fn flush() -> Result<()> {
    WRITER.with(Writer::flush).map_err(unwritable)
}

fn print_ended(value: &Value, ending: Option<u8>) -> Result<()> {
    if WRITER.with(|writer| print_quickly(writer, value, ending)) {
        return Ok(());
    }
    print_generally(value, ending)
}

#[inline(never)]
pub(crate) fn print_generally(value: &Value, ending: Option<u8>) -> Result<()> {
    print_with(|sink| {
        write_value(sink, value);
        if let Some(ending) = ending {
            sink.put(char::from(ending).encode_utf8(&mut [0; 2]));
        }
    })
}

/// Prints a string or a small integer where that takes only a copy. Returns whether it did.
#[inline]
pub(crate) fn print_quickly(writer: &mut Writer, value: &Value, ending: Option<u8>) -> bool {
    match value {
        Value::Text(text) => writer.try_append(text.as_bytes(), ending),
        Value::Int(integer) => {
            writer.try_append(itoa::Buffer::new().format(*integer).as_bytes(), ending)
        }
        _ => false,
    }
}

/// Drops whatever follows a failure.
struct Printer<'a> {
    writer: &'a mut Writer,
    outcome: core::result::Result<(), Errno>,
}

impl Sink for Printer<'_> {
    fn put(&mut self, text: &str) {
        if self.outcome.is_ok() {
            self.outcome = self.writer.append(text.as_bytes());
        }
    }
}

fn unwritable(cause: Errno) -> Error {
    os::error("write the output", cause)
}
