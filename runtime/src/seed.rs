//! Where the random numbers of a program that sets no seed start from.

use alloc::string::String;

use crate::{platform, process};

/// A decimal integer of any length.
pub(crate) struct Setting {
    is_negative: bool,
    pub digits: String,
}

/// The integer in `VERTIGO_SEED`, modulo 2^64, or else bits from the operating system.
pub(crate) fn initial() -> u64 {
    setting().map_or_else(platform::entropy, |it| it.wrapped())
}

/// The integer in `VERTIGO_SEED`. Anything else there gets a warning.
pub(crate) fn setting() -> Option<Setting> {
    let setting = Setting::parse(&platform::setting(c"VERTIGO_SEED")?);
    if setting.is_none() {
        process::complain(&["warning: VERTIGO_SEED is not an integer, and is ignored\n"]);
    }
    setting
}

/// What to put in `VERTIGO_SEED`, so that several runs draw the same numbers.
pub fn to_share() -> String {
    match setting() {
        Some(Setting { is_negative, digits }) => {
            [if is_negative { "-" } else { "" }, &digits].concat()
        }
        None => itoa::Buffer::new().format(platform::entropy()).into(),
    }
}

impl Setting {
    fn parse(text: &[u8]) -> Option<Self> {
        let (is_negative, digits) = match text.trim_ascii() {
            [b'-', digits @ ..] => (true, digits),
            [b'+', digits @ ..] | digits => (false, digits),
        };
        let is_integer = !digits.is_empty() && digits.iter().all(u8::is_ascii_digit);
        is_integer
            .then(|| Self { is_negative, digits: digits.iter().copied().map(char::from).collect() })
    }

    fn wrapped(&self) -> u64 {
        let append = |sum: u64, digit: u8| sum.wrapping_mul(10).wrapping_add((digit - b'0').into());
        let magnitude = self.digits.bytes().fold(0, append);
        if self.is_negative { magnitude.wrapping_neg() } else { magnitude }
    }
}

#[test]
fn any_decimal_integer_is_a_seed() {
    let wrapped = |text: &str| Setting::parse(text.as_bytes()).map(|it| it.wrapped());
    for (text, seed) in [("0", 0), (" +07\r", 7), ("-1", u64::MAX), ("18446744073709551618", 2)] {
        assert_eq!(wrapped(text), Some(seed), "{text}");
    }
    for text in ["-", " ", "1.5", "1 2", "--1", "seven"] {
        assert_eq!(wrapped(text), None, "{text}");
    }
}
