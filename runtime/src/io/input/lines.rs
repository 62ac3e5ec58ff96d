//! Splits a stream of bytes into lines of text, however the text was saved.
//!
//! The stream stays as bytes until a line is asked for. Each line may start with a byte order mark,
//! which sets the encoding from there on, so files that were joined read as they do apart. The
//! reader waits for the source only while the line that was asked for is incomplete.

#![allow(unsafe_code)]

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use crate::encoding::{Encoding, MARKS, Place};
use crate::platform::CodePage;

pub(super) const READ_BYTES: usize = 16 * 1024;

/// How much of what has arrived with the first CR counts towards what a lone one means.
const LOOKAHEAD_BYTES: usize = 1 << 20;

const LF: u16 = b'\n' as u16;
const CR: u16 = b'\r' as u16;

/// Where the bytes come from.
pub trait Source {
    type Error;

    /// Waits for some bytes, and returns how many it put in `space`, which is 0 at the end.
    fn read(&mut self, space: &mut [u8]) -> Result<usize, Self::Error>;

    /// Whether [`Self::read`] would return without waiting.
    fn is_ready(&self) -> bool;

    /// What a warning calls it, after "line 3 of".
    fn name(&self) -> &str;

    /// What a line that is not Unicode is likely to be in, if anything tells.
    fn code_page(&self) -> Option<CodePage> {
        None
    }
}

pub struct Line<'a> {
    /// Without its ending.
    pub text: &'a str,
    /// Only the last line may lack an ending.
    pub is_ended: bool,
}

/// A line as it was saved.
pub struct Undecoded<'a> {
    /// Without its ending, or a mark at its start.
    pub bytes: &'a [u8],
    pub encoding: Encoding,
    pub ending_bytes: usize,
}

/// What a CR means when no LF follows it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum LoneCr {
    /// No CR has been met.
    Undecided,
    Text,
    EndsLine,
}

pub struct Lines<S> {
    source: S,
    /// The bytes from `start` to `end` have been read but not yet returned.
    buffer: Vec<u8>,
    start: usize,
    end: usize,
    /// If this is past `start`, the bytes between are valid UTF-8 in which only an LF ends a line.
    plain_end: usize,
    encoding: Encoding,
    lone_cr: LoneCr,
    /// The last line ended at a CR, so an LF that comes next is the rest of that ending.
    follows_cr: bool,
    lines_read: u64,
    /// Holds the current line if it had to be converted.
    converted: String,
}

impl<S: Source> Lines<S> {
    pub const fn new(source: S) -> Self {
        Self {
            source,
            buffer: Vec::new(),
            start: 0,
            end: 0,
            plain_end: 0,
            encoding: Encoding::Utf8,
            lone_cr: LoneCr::Undecided,
            follows_cr: false,
            lines_read: 0,
            converted: String::new(),
        }
    }

    #[inline(always)]
    pub fn next(&mut self) -> Result<Option<Line<'_>>, S::Error> {
        let plain = self.buffer.get(self.start..self.plain_end).unwrap_or_default();
        let length = find(b'\n', plain);
        let Some(length) = length.filter(|_| !plain.starts_with("\u{feff}".as_bytes())) else {
            return self.next_generally();
        };
        let line = &self.buffer[self.start..self.plain_end][..length];
        self.start += length + 1;
        self.lines_read += 1;
        // SAFETY: plain bytes are valid UTF-8, and these are cut from them beside ASCII ones.
        let text = unsafe { str::from_utf8_unchecked(line.strip_suffix(b"\r").unwrap_or(line)) };
        Ok(Some(Line { text, is_ended: true }))
    }

    /// The bytes through the next LF, as they are. They are empty at the end.
    pub fn next_raw(&mut self) -> Result<&[u8], S::Error> {
        self.finish_crlf()?;
        let mut searched = 0;
        let length = loop {
            if let Some(lf) = find(b'\n', &self.unread()[searched..]) {
                self.lines_read += 1;
                break searched + lf + 1;
            }
            searched = self.unread().len();
            if !self.read_more()? {
                break searched;
            }
        };
        self.start += length;
        Ok(&self.buffer[self.start - length..self.start])
    }

    pub fn next_undecoded(&mut self) -> Result<Option<Undecoded<'_>>, S::Error> {
        Ok(self.take_line()?.map(|(line, ending_bytes)| Undecoded {
            bytes: &self.buffer[line],
            encoding: self.encoding,
            ending_bytes,
        }))
    }

    /// That of the next line, unless it starts with a mark.
    pub fn encoding(&self) -> Encoding {
        self.encoding
    }

    /// Whether a lone CR has been judged to end lines.
    pub fn are_ended_by_cr(&self) -> bool {
        self.lone_cr == LoneCr::EndsLine
    }

    #[inline(never)]
    fn next_generally(&mut self) -> Result<Option<Line<'_>>, S::Error> {
        let Some((line, ending_bytes)) = self.take_line()? else { return Ok(None) };
        self.find_plain_end();
        let place = Place::Line(self.lines_read, self.source.name());
        let text = self
            .encoding
            .decode(&self.buffer[line], &mut self.converted, place, || self.source.code_page());
        Ok(Some(Line { text, is_ended: ending_bytes > 0 }))
    }

    /// Passes the next line. Gives its place in the buffer, and the length of its ending.
    fn take_line(&mut self) -> Result<Option<(Range<usize>, usize)>, S::Error> {
        let has_more = self.finish_crlf()? && self.skip_marks()?;
        let length = self.unread().len();
        let ending = if has_more { self.find_ending()? } else { length..length };
        if ending.end == 0 {
            return Ok(None);
        }
        let line = self.start..self.start + ending.start;
        self.start += ending.end;
        self.lines_read += 1;
        Ok(Some((line, ending.len())))
    }

    /// Drops an LF whose CR has already ended a line. Returns false if it met the source's end.
    fn finish_crlf(&mut self) -> Result<bool, S::Error> {
        while self.follows_cr {
            if let Some(unit) = self.encoding.first_unit(self.unread()) {
                self.start += if unit == LF { self.encoding.unit_bytes() } else { 0 };
                self.follows_cr = false;
            } else if !self.read_more()? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Drops and obeys the marks that start a line. Returns false if it met the source's end.
    fn skip_marks(&mut self) -> Result<bool, S::Error> {
        loop {
            let unread = self.unread();
            if let Some(&(mark, encoding)) = MARKS.iter().find(|it| unread.starts_with(it.0)) {
                self.start += mark.len();
                self.encoding = encoding;
            } else if !MARKS.iter().any(|(mark, _)| mark.starts_with(unread)) {
                return Ok(true);
            } else if !self.read_more()? {
                return Ok(false);
            }
        }
    }

    /// Where the line's ending is among the unread bytes. It is empty if the source ends first.
    fn find_ending(&mut self) -> Result<Range<usize>, S::Error> {
        let width = self.encoding.unit_bytes();
        let mut at = 0;
        loop {
            at += self.encoding.bytes_before(&self.unread()[at..], |it| it == LF || it == CR);
            match self.encoding.first_unit(&self.unread()[at..]) {
                Some(LF) => {
                    let before = at.saturating_sub(width);
                    let is_crlf = self.encoding.first_unit(&self.unread()[before..]) == Some(CR);
                    return Ok(if is_crlf { before } else { at }..at + width);
                }
                Some(_) if self.cr_ends_lines(at)? => {
                    self.follows_cr = true;
                    return Ok(at..at + width);
                }
                Some(_) => at += width,
                None if self.read_more()? => {}
                None => return Ok(self.unread().len()..self.unread().len()),
            }
        }
    }

    /// The first CR, which is `at` so many unread bytes, settles it. Lone CRs end lines if they
    /// outnumber the LFs, among the lines that have been read and what has arrived since.
    fn cr_ends_lines(&mut self, at: usize) -> Result<bool, S::Error> {
        if self.lone_cr == LoneCr::Undecided {
            let end = at + LOOKAHEAD_BYTES;
            while self.unread().len() < end && self.source.is_ready() && self.read_more()? {}
            let (mut lone_crs, mut lfs, mut previous) = (0_u64, self.lines_read, 0);
            for unit in self.encoding.units(&self.unread()[at..end.min(self.unread().len())]) {
                lfs += u64::from(unit == LF);
                lone_crs += u64::from(unit == CR);
                lone_crs -= u64::from((previous, unit) == (CR, LF));
                previous = unit;
            }
            self.lone_cr = if lone_crs > lfs { LoneCr::EndsLine } else { LoneCr::Text };
        }
        Ok(self.are_ended_by_cr())
    }

    /// Validating all that has arrived at once costs much less than doing so line by line.
    fn find_plain_end(&mut self) {
        if self.encoding != Encoding::Utf8 || self.are_ended_by_cr() {
            self.plain_end = 0;
        } else if self.plain_end <= self.start {
            let valid = str::from_utf8(self.unread()).map_or_else(|it| it.valid_up_to(), str::len);
            let is_undecided = self.lone_cr == LoneCr::Undecided;
            let first_cr = is_undecided.then(|| find(b'\r', &self.unread()[..valid])).flatten();
            self.plain_end = self.start + first_cr.unwrap_or(valid);
        }
    }

    fn unread(&self) -> &[u8] {
        &self.buffer[self.start..self.end]
    }

    /// Adds to the unread bytes, which may move. Returns false at the source's end.
    fn read_more(&mut self) -> Result<bool, S::Error> {
        if self.start > 0 {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end, self.plain_end) = (0, self.end - self.start, 0);
        }
        if self.buffer.len() < self.end + READ_BYTES {
            self.buffer.resize(self.end + READ_BYTES, 0);
        }
        let count = self.source.read(&mut self.buffer[self.end..])?;
        self.end += count;
        Ok(count > 0)
    }
}

/// The C library's search is quicker than a loop even for a line of a few letters.
#[inline]
fn find(wanted: u8, bytes: &[u8]) -> Option<usize> {
    if bytes.is_empty() {
        return None;
    }
    // SAFETY: the pointer and length are those of a live slice.
    let found = unsafe { libc::memchr(bytes.as_ptr().cast(), wanted.into(), bytes.len()) };
    (!found.is_null()).then(|| found.addr() - bytes.as_ptr().addr())
}
