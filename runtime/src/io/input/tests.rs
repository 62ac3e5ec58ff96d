use core::convert::Infallible;
use std::collections::VecDeque;

use super::lines::{Lines, READ_BYTES, Source};

/// Bytes that arrive in bursts, with a wait before each.
struct Bursts<'a> {
    arrived: &'a [u8],
    to_come: VecDeque<&'a [u8]>,
    /// An open source has no end, so to wait after its last burst is to hang.
    stays_open: bool,
}

impl Source for Bursts<'_> {
    type Error = Infallible;

    fn read(&mut self, space: &mut [u8]) -> Result<usize, Infallible> {
        if self.arrived.is_empty() {
            assert!(!(self.stays_open && self.to_come.is_empty()), "it waits for too much");
            self.arrived = self.to_come.pop_front().unwrap_or_default();
        }
        let count = space.len().min(self.arrived.len());
        space[..count].copy_from_slice(self.arrived.split_off(..count).unwrap());
        Ok(count)
    }

    fn is_ready(&self) -> bool {
        !self.arrived.is_empty()
    }

    fn name(&self) -> &str {
        "a test"
    }
}

fn reader(stream: &[u8], burst_bytes: usize, stays_open: bool) -> Lines<Bursts<'_>> {
    Lines::new(Bursts { arrived: &[], to_come: stream.chunks(burst_bytes).collect(), stays_open })
}

/// The lines, with `|` for each ending.
fn read_all(stream: &[u8], burst_bytes: usize) -> String {
    let mut lines = reader(stream, burst_bytes, false);
    let mut text = String::new();
    while let Ok(Some(line)) = lines.next() {
        text.extend([line.text, if line.is_ended { "|" } else { "" }]);
    }
    text
}

#[track_caller]
fn assert_reads_however_split(stream: &[u8], expected: &str) {
    for burst_bytes in 1..=stream.len() {
        assert_eq!(read_all(stream, burst_bytes), expected, "{stream:x?} in {burst_bytes}s");
    }
}

/// In UTF-8, and with a mark in UTF-8, UTF-16LE and UTF-16BE.
fn saved(text: &str) -> [Vec<u8>; 4] {
    let marked = format!("\u{feff}{text}");
    let utf16 = |bytes_of: fn(u16) -> [u8; 2]| marked.encode_utf16().flat_map(bytes_of).collect();
    [text.into(), marked.as_str().into(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)]
}

#[test]
fn every_encoding_and_ending_gives_the_same_lines() {
    // In UTF-16, these letters have the bytes of LF and CR in both halves.
    let text = "é😀|Ċ\u{a0a}\u{d0a}č\u{a00}Ā||a\u{feff}|last";
    for ending in ["\n", "\r\n", "\r"] {
        for stream in saved(&text.replace('|', ending)) {
            assert_reads_however_split(&stream, text);
        }
    }
}

#[test]
fn joined_files_each_keep_their_encoding() {
    for first in saved("é\r\nb\r\n") {
        for empty in &saved("")[1..] {
            for second in &saved("ñ\nd\n")[1..] {
                assert_reads_however_split(&[&first[..], empty, second].concat(), "é|b|ñ|d|");
            }
        }
    }
}

#[test]
fn a_mark_alone_is_no_line() {
    for stream in saved("") {
        assert!(reader(&stream, 1, false).next().unwrap().is_none());
    }
}

#[test]
fn only_a_line_that_is_not_utf8_is_windows_1252() {
    assert_reads_however_split(b"\xc3\xa9\n\xe9\x80\n\xc3\xa9\n\xff\n\xef\xbb", "é|é€|é|ÿ|ï»");
}

#[test]
fn broken_utf16_spoils_only_its_own_character() {
    assert_reads_however_split(b"\xff\xfe\x3d\xd8a\0\n\0b\0c", "\u{fffd}a|b\u{fffd}");
}

#[test]
fn lone_crs_end_lines_if_they_outnumber_the_lfs() {
    let long = "x".repeat(3 * READ_BYTES);
    for (text, expected) in [
        ("a\rb\rc\n", "a|b|c|"),
        ("a\nb\rc\rd", "a|b|c|d"),
        ("a\r\nb\rc\r", "a|b|c|"),
        ("a\rb\n", "a\rb|"),
        ("a\nb\nc\rd\re", "a|b|c\rd\re"),
        ("a\r\r\nb\r\r\n", "a\r|b\r|"),
        (&format!("a\r{long}\nb"), &format!("a\r{long}|b")),
        (&format!("a\r\n{long}\r\r"), &format!("a|{long}||")),
    ] {
        for stream in saved(text) {
            assert_eq!(read_all(&stream, usize::MAX), expected);
        }
    }
}

#[test]
fn only_what_has_arrived_with_the_first_cr_counts() {
    for stream in saved("a\nb\rc\r\r\nlast\r") {
        assert_eq!(read_all(&stream, 2), "a|b\rc\r|last\r");
    }
    for stream in saved("a\rb\nc\nd") {
        assert_eq!(read_all(&stream, 1), "a|b|c|d");
    }
}

#[test]
fn nothing_is_awaited_beyond_the_line() {
    for text in ["\n", "\r", "a\n", "é\r", "😀\r\n"] {
        for stream in saved(text) {
            for burst_bytes in 1..=stream.len() {
                let mut lines = reader(&stream, burst_bytes, true);
                assert_eq!(lines.next().unwrap().unwrap().text, text.trim());
            }
        }
    }
}

#[test]
fn characters_may_straddle_the_buffer() {
    let text = "€😀é|".repeat(READ_BYTES);
    for stream in saved(&text.replace('|', "\r\n")) {
        assert_eq!(read_all(&stream, usize::MAX), text);
    }
}

#[test]
fn raw_lines_are_untouched_and_share_the_stream() {
    let mut lines = reader(b"a\r\n\xff\xfe\r\0\r\nb\n\x80", 2, false);
    assert_eq!(lines.next().unwrap().unwrap().text, "a");
    assert_eq!(lines.next_raw().unwrap(), b"\xff\xfe\r\0\r\n");
    assert_eq!(lines.next().unwrap().unwrap().text, "b");
    assert_eq!(lines.next_raw().unwrap(), b"\x80");
    assert_eq!(lines.next_raw().unwrap(), b"");
}
