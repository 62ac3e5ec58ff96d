//! Printing to standard output.

use super::buffer::{Unbroken, WRITER, Writer};
use crate::format::{Sink, write_value};
use crate::platform::{self, Descriptor, Errno};
use crate::{Error, Result, Value};

type Outcome = core::result::Result<(), Errno>;

pub fn print(value: &Value) -> Result<()> {
    print_ended(value, None)
}

pub fn print_line(value: &Value) -> Result<()> {
    print_ended(value, Some(b'\n'))
}

pub fn print_str(text: &str) -> Result<()> {
    print_with(|sink| sink.put(text))
}

/// Prints all that `write` puts in the sink. The output is free between pieces, since showing a
/// Python object runs code that may print.
pub fn print_with(write: impl FnOnce(&mut dyn Sink)) -> Result<()> {
    print_through(|whole, bytes| WRITER.with(|writer| writer.append(whole, bytes)), write)
}

fn print_through(
    append: impl FnMut(&Unbroken, &[u8]) -> Outcome,
    write: impl FnOnce(&mut dyn Sink),
) -> Result<()> {
    let mut printer = Printer { append, whole: None, outcome: Ok(()) };
    write(&mut printer);
    printer.outcome.map_err(unwritable)
}

pub fn flush() -> Result<()> {
    WRITER.with(Writer::flush).map_err(unwritable)
}

/// Writes to any stream at once, after all that has been printed, since both may go to one place.
pub(crate) fn write_in_order(stream: Descriptor, bytes: &[u8]) -> Outcome {
    WRITER.with(|writer| {
        if stream == Descriptor::STDOUT {
            writer.append(&Unbroken::begin(), bytes)?;
            return writer.flush();
        }
        writer.flush()?;
        let _whole = Unbroken::begin();
        stream.write_all(bytes)
    })
}

fn print_ended(value: &Value, ending: Option<u8>) -> Result<()> {
    if WRITER.with(|writer| print_quickly(writer, value, ending)) {
        return Ok(());
    }
    print_generally(value, ending)
}

#[inline(never)]
pub(crate) fn print_generally(value: &Value, ending: Option<u8>) -> Result<()> {
    let write = |sink: &mut dyn Sink| {
        write_value(sink, value);
        if let Some(ending) = ending {
            sink.put(char::from(ending).encode_utf8(&mut [0; 2]));
        }
    };
    match value {
        Value::Object(_) => print_with(write),
        _ => WRITER.with(|writer| print_through(|whole, it| writer.append(whole, it), write)),
    }
}

/// The slow case of a string or a small integer, with none of the code that other kinds need.
#[inline(never)]
pub(crate) fn print_plainly(value: &Value, ending: Option<u8>) -> Result<()> {
    let mut digits = itoa::Buffer::new();
    let text: &str = match value {
        Value::Text(text) => text,
        Value::Int(integer) => digits.format(*integer),
        _ => "",
    };
    let append = |writer: &mut Writer| {
        let whole = Unbroken::begin();
        writer.append(&whole, text.as_bytes())?;
        writer.append(&whole, ending.as_slice())
    };
    WRITER.with(append).map_err(unwritable)
}

/// Prints a string or a small integer where that takes only a copy. Returns whether it did.
#[inline(always)]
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
struct Printer<F> {
    append: F,
    /// It begins with the first piece, which a Python object may take long to give.
    whole: Option<Unbroken>,
    outcome: Outcome,
}

impl<F: FnMut(&Unbroken, &[u8]) -> Outcome> Sink for Printer<F> {
    fn put(&mut self, text: &str) {
        if self.outcome.is_ok() {
            self.outcome =
                (self.append)(self.whole.get_or_insert_with(Unbroken::begin), text.as_bytes());
        }
    }
}

fn unwritable(cause: Errno) -> Error {
    platform::error("write the output", cause)
}
