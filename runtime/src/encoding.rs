//! Bytes as text: the encodings in which input and arguments come, and the warnings about them.

use alloc::borrow::Cow;
use alloc::string::String;
use alloc::vec::Vec;
use core::sync::atomic::{AtomicBool, Ordering};

use crate::platform::CodePage;
use crate::process;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Encoding {
    /// Or Windows-1252, for a line that is not valid UTF-8.
    Utf8,
    Utf16Le,
    Utf16Be,
}

/// The byte order marks.
pub(crate) const MARKS: [(&[u8], Encoding); 3] = [
    (b"\xef\xbb\xbf", Encoding::Utf8),
    (b"\xff\xfe", Encoding::Utf16Le),
    (b"\xfe\xff", Encoding::Utf16Be),
];

static HAS_GUESSED: AtomicBool = AtomicBool::new(false);

/// What a warning is about. Numbers count from 1.
#[derive(Clone, Copy)]
pub(crate) enum Place<'a> {
    Line(u64, &'a str),
    Argument(u64),
}

impl Encoding {
    /// The size of a code unit.
    pub fn unit_bytes(self) -> usize {
        if self == Self::Utf8 { 1 } else { 2 }
    }

    pub fn first_unit(self, bytes: &[u8]) -> Option<u16> {
        match self {
            Self::Utf8 => bytes.first().copied().map(u16::from),
            Self::Utf16Le => bytes.first_chunk().copied().map(u16::from_le_bytes),
            Self::Utf16Be => bytes.first_chunk().copied().map(u16::from_be_bytes),
        }
    }

    /// How many bytes the whole units before the first that `is_wanted` take.
    pub fn bytes_before(self, bytes: &[u8], is_wanted: impl Fn(u16) -> bool) -> usize {
        match self {
            Self::Utf8 => bytes.iter().take_while(|&&byte| !is_wanted(byte.into())).count(),
            _ => 2 * self.units(bytes).take_while(|&unit| !is_wanted(unit)).count(),
        }
    }

    pub fn units(self, bytes: &[u8]) -> impl Iterator<Item = u16> {
        bytes.chunks(self.unit_bytes()).filter_map(move |unit| self.first_unit(unit))
    }

    /// The text of `bytes`, which is put in `converted` unless they are UTF-8 already. If they
    /// are not Unicode, `code_page` may have a better guess than Windows-1252.
    pub fn decode<'a>(
        self,
        bytes: &'a [u8],
        converted: &'a mut String,
        place: Place,
        code_page: impl FnOnce() -> Option<CodePage>,
    ) -> &'a str {
        converted.clear();
        if self != Self::Utf8 {
            let characters = char::decode_utf16(self.units(bytes)).map(Result::ok);
            let half_unit = (bytes.len() % 2 == 1).then_some(None);
            for character in characters.chain(half_unit) {
                converted.push(character.unwrap_or_else(|| replace_broken_utf16(place)));
            }
        } else if let Ok(text) = str::from_utf8(bytes) {
            return text;
        } else if let Some(page) = code_page()
            && let Some(text) = page.decode(bytes)
        {
            warn_of_code_page(place, page);
            *converted = text;
        } else {
            warn_of_guess(place);
            converted.extend(bytes.iter().copied().map(windows_1252));
        }
        converted
    }
}

/// The text of the program's argument of this index from 0.
pub fn decode_argument(index: usize, bytes: &[u8]) -> Cow<'_, str> {
    let text = decode(bytes);
    if let Cow::Owned(_) = text {
        warn_of_guess(Place::Argument(index as u64 + 1));
    }
    text
}

/// Reads bytes as UTF-8 or, if they are not, as Windows-1252. It does not warn, so it is for what
/// only a message shows.
pub fn decode(bytes: &[u8]) -> Cow<'_, str> {
    match str::from_utf8(bytes) {
        Ok(text) => Cow::Borrowed(text),
        Err(_) => Cow::Owned(bytes.iter().copied().map(windows_1252).collect()),
    }
}

/// The text of an environment variable.
pub fn decode_variable(bytes: &[u8]) -> Cow<'_, str> {
    let text = decode(bytes);
    HAS_GUESSED.fetch_or(matches!(text, Cow::Owned(_)), Ordering::Relaxed);
    text
}

/// Whether the program has been given any text that was read as Windows-1252.
pub fn has_guessed() -> bool {
    HAS_GUESSED.load(Ordering::Relaxed)
}

/// Gives `None` if that lacks one of the characters.
pub fn to_windows_1252(text: &str) -> Option<Vec<u8>> {
    let byte_of = |character| {
        let mut candidates = u8::try_from(character).into_iter().chain(0x80..0xa0);
        candidates.find(|&byte| windows_1252(byte) == character)
    };
    text.chars().map(byte_of).collect()
}

fn windows_1252(byte: u8) -> char {
    /// The bytes from 0x80, where it differs from Latin-1. Its five gaps stay control characters.
    const DIFFERENT: [char; 32] = [
        '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8d}', 'Ž',
        '\u{8f}', '\u{90}', '‘', '’', '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9d}',
        'ž', 'Ÿ',
    ];
    match byte {
        0x80..0xa0 => DIFFERENT[usize::from(byte - 0x80)],
        _ => char::from(byte),
    }
}

fn warn_of_guess(place: Place) {
    static HAS_WARNED: AtomicBool = AtomicBool::new(false);
    HAS_GUESSED.store(true, Ordering::Relaxed);
    warn_once(&HAS_WARNED, place, " is not UTF-8, and is read as Windows-1252\n");
}

fn warn_of_code_page(place: Place, page: CodePage) {
    static HAS_WARNED: AtomicBool = AtomicBool::new(false);
    let mut digits = itoa::Buffer::new();
    let start = " is not UTF-8, and is read in the console's code page, ";
    warn_once(&HAS_WARNED, place, &[start, digits.format(page.number()), "\n"].concat());
}

fn replace_broken_utf16(place: Place) -> char {
    static HAS_WARNED: AtomicBool = AtomicBool::new(false);
    warn_once(&HAS_WARNED, place, " has a broken UTF-16 character, which is read as U+FFFD\n");
    char::REPLACEMENT_CHARACTER
}

#[cold]
fn warn_once(has_warned: &AtomicBool, place: Place, complaint: &str) {
    if has_warned.swap(true, Ordering::Relaxed) {
        return;
    }
    let (noun, number, of, source) = match place {
        Place::Line(number, source) => ("line ", number, " of ", source),
        Place::Argument(number) => ("argument ", number, "", ""),
    };
    let mut digits = itoa::Buffer::new();
    process::complain(&["warning: ", noun, digits.format(number), of, source, complaint]);
}
