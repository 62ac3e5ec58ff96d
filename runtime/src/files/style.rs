//! How a file is saved, so that a line can be added in the same way.
//!
//! The reader of input is the judge, since it must give the old lines and the new one afterwards. To
//! keep a loop of appends linear, it is shown only the file's two ends, and more while it is in doubt.

use alloc::vec::Vec;
use alloc::{format, vec};
use core::convert::Infallible;

use super::FileError;
use crate::encoding::{self, Encoding, MARKS};
use crate::io::input::{Lines, Source};
use crate::platform::{Errno, File};

/// How many bytes are read from each end, at each look.
const REACHES: [u64; 5] = [1 << 9, 1 << 12, 1 << 15, 1 << 18, 1 << 20];

pub struct Style {
    encoding: Encoding,
    /// How many more lines are Windows-1252 than UTF-8. Those in ASCII count as neither.
    legacy_lead: i64,
    ending: &'static str,
    /// What ends the last line, if it has no ending yet.
    missing_ending: &'static str,
    ends_in_half_character: bool,
}

impl Style {
    pub const NEW_FILE: Self = Self {
        encoding: Encoding::Utf8,
        legacy_lead: 0,
        ending: "\n",
        missing_ending: "",
        ends_in_half_character: false,
    };

    /// The style of a file of `size` bytes, as far as it matters for `line`.
    pub fn of(file: &File, size: u64, line: &str) -> Result<Self, Errno> {
        let mut style = Self::NEW_FILE;
        for reach in REACHES {
            let sample = both_ends(file, size, reach)?;
            style = Self::of_sample(&sample);
            if size <= 2 * reach || !style.is_in_doubt(&sample, line) {
                break;
            }
        }
        Ok(style)
    }

    fn of_sample(sample: &[u8]) -> Self {
        let (mut style, mut lines) = (Self::NEW_FILE, Lines::new(Sample(sample)));
        while let Ok(Some(line)) = lines.next_undecoded() {
            let (bytes, encoding) = (line.bytes, line.encoding);
            if encoding == Encoding::Utf8 && !bytes.is_ascii() && !bytes.contains(&0) {
                style.legacy_lead += if str::from_utf8(bytes).is_ok() { -1 } else { 1 };
            }
            match line.ending_bytes / encoding.unit_bytes() {
                0 => {
                    let last = &bytes[bytes.len().saturating_sub(encoding.unit_bytes())..];
                    // A CR that is text would become half of an ending if an LF followed it.
                    let ends_in_cr = encoding.first_unit(last) == Some(b'\r'.into());
                    style.missing_ending = if ends_in_cr { "\r\n" } else { style.ending };
                    style.ends_in_half_character = bytes.len() % encoding.unit_bytes() != 0;
                }
                1 => style.ending = "\n",
                _ => style.ending = "\r\n",
            }
        }
        style.encoding = lines.encoding();
        // More LFs could tip the count by which a lone CR ends a line.
        if lines.are_ended_by_cr() {
            style.ending = "\r";
            style.missing_ending = if style.is_ended() { "" } else { "\r" };
        }
        style
    }

    /// Whether the middle of the file could change the verdict on `sample`.
    fn is_in_doubt(&self, sample: &[u8], line: &str) -> bool {
        let is_narrow = self.encoding == Encoding::Utf8;
        let may_have_missed_a_mark = !self.is_ended() || is_narrow && sample.ends_with(b"\0\n");
        // A file of LFs may end in a progress bar.
        let has_crs_only_at_end =
            self.ending == "\r" && Self::of_sample(&sample[..sample.len() / 2]).ending != "\r";
        let lacks_telling_letters = is_narrow && self.legacy_lead == 0 && !line.is_ascii();
        may_have_missed_a_mark || has_crs_only_at_end || lacks_telling_letters
    }

    pub fn is_ended(&self) -> bool {
        self.missing_ending.is_empty()
    }

    /// What to add to the file, for `line` to be its last line.
    pub fn encode(&self, line: &str) -> Result<Vec<u8>, FileError> {
        if self.ends_in_half_character {
            return Err(FileError::HalfCharacter);
        }
        let line = line.replace('\n', self.ending);
        let text = format!("{}{line}{}", self.missing_ending, self.ending);
        Ok(match self.encoding {
            Encoding::Utf16Le => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Encoding::Utf16Be => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            Encoding::Utf8 => self.in_windows_1252(&text).unwrap_or_else(|| text.into()),
        })
    }

    /// Only if the file is in that encoding, and the reader would take these bytes for it too.
    fn in_windows_1252(&self, text: &str) -> Option<Vec<u8>> {
        let bytes = (self.legacy_lead > 0).then(|| encoding::to_windows_1252(text))??;
        let line = &bytes[self.missing_ending.len()..];
        let starts_like_mark = MARKS.iter().any(|(mark, _)| line.starts_with(mark));
        (str::from_utf8(line).is_err() && !starts_like_mark).then_some(bytes)
    }
}

/// The whole file if it is small, and otherwise about `reach` bytes from each end.
fn both_ends(file: &File, size: u64, reach: u64) -> Result<Vec<u8>, Errno> {
    let part = |start: u64, end: u64| {
        let mut bytes = vec![0; (end - start) as usize];
        let length = file.read_part(start, &mut bytes)?.len();
        bytes.truncate(length);
        Ok(bytes)
    };
    if size <= 2 * reach {
        return part(0, size);
    }
    // An even number of bytes is left out, which keeps UTF-16 in step. The zeros disqualify the line
    // at the seam from the count of encodings, since it may have lost part of a character.
    Ok([part(0, reach)?, vec![0; 2], part((size - reach).next_multiple_of(2), size)?].concat())
}

struct Sample<'a>(&'a [u8]);

impl Source for Sample<'_> {
    type Error = Infallible;

    fn read(&mut self, space: &mut [u8]) -> Result<usize, Infallible> {
        let (taken, rest) = self.0.split_at(space.len().min(self.0.len()));
        space[..taken.len()].copy_from_slice(taken);
        self.0 = rest;
        Ok(taken.len())
    }

    fn is_ready(&self) -> bool {
        true
    }

    fn name(&self) -> &str {
        "a sample"
    }
}
