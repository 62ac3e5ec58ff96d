//! Reading lines from standard input.

use alloc::vec::Vec;

use super::buffer::{WRITER, Writer};
use super::flush;
use crate::lock::Lock;
use crate::os::{self, Descriptor, Errno};
use crate::{Error, ErrorClass, Result, Value, parse};

const READ_BYTES: usize = 16 * 1024;
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

static STDIN: Lock<Lines> = Lock::new(Lines::new());

/// The next line as a string, less its `\n` or `\r\n`.
///
/// Output is flushed only when the line has yet to arrive, so a filter makes few system calls.
pub fn read_line() -> Result<Value> {
    with_line(|line| Value::from(&*parse::decode(line)))?
        .ok_or_else(|| Error::new(ErrorClass::Eof, "there is no more input to read"))
}

/// Hands `take` the bytes of the next line, less its ending, unless the input has ended.
#[inline]
pub(crate) fn with_line<T>(take: impl FnOnce(&[u8]) -> T) -> Result<Option<T>> {
    let read = |space: &mut [u8]| {
        flush()?;
        Descriptor::STDIN.read(space).map_err(|cause| os::error("read the input", cause))
    };
    STDIN.with(|lines| Ok(lines.next(read)?.map(|line| take(without_ending(line)))))
}

/// Hands `take` the next line as it was read, unless the input has ended.
pub fn read_raw_line(take: impl FnOnce(&[u8])) -> core::result::Result<(), Errno> {
    let read = |space: &mut [u8]| {
        WRITER.with(Writer::flush)?;
        Descriptor::STDIN.read(space)
    };
    STDIN.with(|lines| lines.next(read).map(|line| line.map_or((), take)))
}

fn without_ending(line: &[u8]) -> &[u8] {
    line.strip_suffix(b"\r\n").or(line.strip_suffix(b"\n")).unwrap_or(line)
}

/// Splits a stream into lines.
struct Lines {
    buffer: Vec<u8>,
    /// The bytes from `start` to `end` have been read but not yet returned.
    start: usize,
    end: usize,
    has_returned_line: bool,
}

impl Lines {
    const fn new() -> Self {
        Self { buffer: Vec::new(), start: 0, end: 0, has_returned_line: false }
    }

    fn next<E>(
        &mut self,
        mut read: impl FnMut(&mut [u8]) -> core::result::Result<usize, E>,
    ) -> core::result::Result<Option<&[u8]>, E> {
        let mut searched = 0;
        let length = loop {
            let unread = &self.buffer[self.start..self.end];
            if let Some(newline) = unread[searched..].iter().position(|&byte| byte == b'\n') {
                break searched + newline + 1;
            }
            searched = unread.len();
            match read(self.free_space())? {
                0 => break searched,
                count => self.end += count,
            }
        };
        let mut line = &self.buffer[self.start..][..length];
        self.start += length;
        if !self.has_returned_line {
            self.has_returned_line = true;
            line = line.strip_prefix(BYTE_ORDER_MARK).unwrap_or(line);
        }
        Ok((!line.is_empty()).then_some(line))
    }

    fn free_space(&mut self) -> &mut [u8] {
        if self.start > 0 {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
        }
        if self.buffer.len() < self.end + READ_BYTES {
            self.buffer.resize(self.end + READ_BYTES, 0);
        }
        &mut self.buffer[self.end..]
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    fn lines_of(mut stream: &[u8], bytes_per_read: usize) -> Vec<Vec<u8>> {
        let mut read = |space: &mut [u8]| {
            let count = bytes_per_read.min(space.len()).min(stream.len());
            space[..count].copy_from_slice(stream.split_off(..count).unwrap());
            Ok::<_, Errno>(count)
        };
        let mut lines = Lines::new();
        std::iter::from_fn(|| lines.next(&mut read).unwrap().map(without_ending).map(Vec::from))
            .collect()
    }

    #[test]
    fn lines_lose_their_endings_and_the_first_its_byte_order_mark() {
        let stream = "\u{feff}a\r\n\n\u{feff}b\rc\nlast\r".as_bytes();
        for bytes_per_read in [1, 2, 100] {
            let expected = ["a", "", "\u{feff}b\rc", "last\r"].map(str::as_bytes);
            assert_eq!(lines_of(stream, bytes_per_read), expected);
        }
        assert!(lines_of(BYTE_ORDER_MARK, 1).is_empty());
    }

    #[test]
    fn a_line_may_be_longer_than_the_buffer() {
        let long = "x".repeat(3 * READ_BYTES);
        let lines = lines_of(format!("a\n{long}\nb\n").as_bytes(), usize::MAX);
        assert_eq!(lines, ["a", &long, "b"].map(str::as_bytes));
    }
}
