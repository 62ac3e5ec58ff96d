//! Standard input, a line at a time. Every language reads it through here, and so does Python.

mod lines;
#[cfg(test)]
mod tests;

use self::lines::Line;
pub(crate) use self::lines::{Lines, Source};
use super::buffer::{WRITER, Writer};
use super::wait::waiter;
use crate::lock::Lock;
use crate::platform::{self, Cause, CodePage, Descriptor, Errno};
use crate::{Error, ErrorClass, Result, Value};

static STDIN: Lock<Lines<StandardInput>> = Lock::new(Lines::new(StandardInput));

struct StandardInput;

/// Why standard input gave no bytes.
pub enum Trouble {
    Flushing(Errno),
    Reading(Errno),
    /// There is a waiter, which must wait with the reader unlocked since it may read too.
    NotYet,
}

impl Source for StandardInput {
    type Error = Trouble;

    /// Output is flushed only here, when a line has yet to arrive, so a filter makes few system
    /// calls and a prompt is still seen before its answer is awaited.
    fn read(&mut self, space: &mut [u8]) -> core::result::Result<usize, Trouble> {
        WRITER.with(Writer::flush).map_err(Trouble::Flushing)?;
        if waiter().is_some() && !Descriptor::STDIN.is_ready_to_read() {
            return Err(Trouble::NotYet);
        }
        Descriptor::STDIN.read(space).map_err(|error| match platform::classify(error) {
            Cause::CtrlC => Trouble::NotYet,
            _ => Trouble::Reading(error),
        })
    }

    /// A console counts as ready once a person has begun a line, which may never be finished.
    fn is_ready(&self) -> bool {
        !Descriptor::STDIN.is_terminal() && Descriptor::STDIN.is_ready_to_read()
    }

    fn name(&self) -> &str {
        "the input"
    }

    fn code_page(&self) -> Option<CodePage> {
        CodePage::of_piped_input()
    }
}

/// The next line as a string, less its ending.
pub fn read_line() -> Result<Value> {
    with_line(|line| Value::from(line))?
        .ok_or_else(|| Error::new(ErrorClass::Eof, "there is no more input to read"))
}

/// Hands `take` the next line, less its ending, unless the input has ended.
#[inline]
pub(crate) fn with_line<T>(mut take: impl FnMut(&str) -> T) -> Result<Option<T>> {
    loop {
        match STDIN.with(|lines| Ok(lines.next()?.map(|line| take(line.text)))) {
            Ok(taken) => return Ok(taken),
            Err(trouble) => overcome(trouble)?,
        }
    }
}

#[cold]
fn overcome(trouble: Trouble) -> Result<()> {
    match trouble {
        Trouble::Flushing(cause) => Err(platform::error("write the output", cause)),
        Trouble::Reading(cause) => Err(platform::error("read the input", cause)),
        Trouble::NotYet => {
            await_input();
            Ok(())
        }
    }
}

fn await_input() {
    if let Some(waiter) = waiter() {
        (waiter.await_input)();
    }
}

/// Hands `take` each line that is left, less its ending.
pub(crate) fn for_each_line(mut take: impl FnMut(&str)) -> core::result::Result<(), Errno> {
    loop {
        match STDIN.with(|lines| Ok(lines.next()?.map(|line| take(line.text)))) {
            Ok(Some(())) => {}
            Ok(None) => return Ok(()),
            Err(Trouble::NotYet) => await_input(),
            Err(Trouble::Flushing(cause) | Trouble::Reading(cause)) => return Err(cause),
        }
    }
}

/// Hands `take` the next line and then its ending, unless the input has ended. Whichever ending
/// the line had, it gets `\n`, as in Python's text files. The last line may have none.
pub fn try_read_ended_line(take: impl FnOnce(&str, &str)) -> core::result::Result<(), Trouble> {
    let hand_over = |line: Line| take(line.text, if line.is_ended { "\n" } else { "" });
    STDIN.with(|lines| lines.next().map(|line| line.map_or((), hand_over)))
}

/// Hands `take` the bytes through the next LF with nothing decoded or dropped, for a reader of
/// binary data such as Python's `sys.stdin.buffer`. They are empty at the end of the input.
pub fn try_read_raw_line(take: impl FnOnce(&[u8])) -> core::result::Result<(), Trouble> {
    STDIN.with(|lines| lines.next_raw().map(take))
}

pub fn is_in_use() -> bool {
    STDIN.is_held()
}
