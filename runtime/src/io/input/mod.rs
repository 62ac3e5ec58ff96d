//! Standard input, a line at a time. Every language reads it through here, and so does Python.

mod lines;
#[cfg(test)]
mod tests;

use self::lines::{Line, Lines, Source};
use super::buffer::{WRITER, Writer};
use crate::lock::Lock;
use crate::os::{self, Descriptor, Errno};
use crate::{Error, ErrorClass, Result, Value};

static STDIN: Lock<Lines<StandardInput>> = Lock::new(Lines::new(StandardInput));

struct StandardInput;

/// Why standard input gave no bytes.
enum Trouble {
    Flushing(Errno),
    Reading(Errno),
}

impl Source for StandardInput {
    type Error = Trouble;

    /// Output is flushed only here, when a line has yet to arrive, so a filter makes few system
    /// calls and a prompt is still seen before its answer is awaited.
    fn read(&mut self, space: &mut [u8]) -> core::result::Result<usize, Trouble> {
        WRITER.with(Writer::flush).map_err(Trouble::Flushing)?;
        Descriptor::STDIN.read(space).map_err(Trouble::Reading)
    }

    fn is_ready(&self) -> bool {
        Descriptor::STDIN.is_ready_to_read()
    }

    fn name(&self) -> &str {
        "the input"
    }
}

impl From<Trouble> for Error {
    fn from(trouble: Trouble) -> Self {
        match trouble {
            Trouble::Flushing(cause) => os::error("write the output", cause),
            Trouble::Reading(cause) => os::error("read the input", cause),
        }
    }
}

impl From<Trouble> for Errno {
    fn from((Trouble::Flushing(cause) | Trouble::Reading(cause)): Trouble) -> Self {
        cause
    }
}

/// The next line as a string, less its ending.
pub fn read_line() -> Result<Value> {
    with_line(|line| Value::from(line))?
        .ok_or_else(|| Error::new(ErrorClass::Eof, "there is no more input to read"))
}

/// Hands `take` the next line, less its ending, unless the input has ended.
#[inline]
pub(crate) fn with_line<T>(take: impl FnOnce(&str) -> T) -> Result<Option<T>> {
    STDIN.with(|lines| Ok(lines.next()?.map(|line| take(line.text))))
}

/// Hands `take` the next line and then its ending, unless the input has ended. Whichever ending
/// the line had, it gets `\n`, as in Python's text files. The last line may have none.
pub fn read_ended_line(take: impl FnOnce(&str, &str)) -> core::result::Result<(), Errno> {
    let hand_over = |line: Line| take(line.text, if line.is_ended { "\n" } else { "" });
    STDIN.with(|lines| Ok(lines.next()?.map_or((), hand_over)))
}

/// Hands `take` the bytes through the next LF with nothing decoded or dropped, for a reader of
/// binary data such as Python's `sys.stdin.buffer`. They are empty at the end of the input.
pub fn read_raw_line(take: impl FnOnce(&[u8])) -> core::result::Result<(), Errno> {
    STDIN.with(|lines| Ok(lines.next_raw().map(take)?))
}
