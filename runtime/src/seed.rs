//! Where the random numbers of a program that sets no seed start from.

use crate::{platform, process};

/// The integer in `VERTIGO_SEED`, modulo 2^64, or else bits from the operating system.
pub fn initial() -> u64 {
    let Some(setting) = platform::environment_variable(c"VERTIGO_SEED") else {
        return platform::entropy();
    };
    wrapped_integer(&setting).unwrap_or_else(|| {
        process::complain(&["warning: VERTIGO_SEED is not an integer, and is ignored\n"]);
        platform::entropy()
    })
}

/// A decimal integer of any length, modulo 2^64.
fn wrapped_integer(text: &[u8]) -> Option<u64> {
    let (is_negative, digits) = match text.trim_ascii() {
        [b'-', digits @ ..] => (true, digits),
        [b'+', digits @ ..] | digits => (false, digits),
    };
    let append = |sum: u64, &digit: &u8| {
        Some(sum.wrapping_mul(10).wrapping_add(char::from(digit).to_digit(10)?.into()))
    };
    let magnitude = digits.iter().try_fold(0, append).filter(|_| !digits.is_empty())?;
    Some(if is_negative { magnitude.wrapping_neg() } else { magnitude })
}

#[test]
fn any_decimal_integer_is_a_seed() {
    for (text, seed) in [("0", 0), (" +07\r", 7), ("-1", u64::MAX), ("18446744073709551618", 2)] {
        assert_eq!(wrapped_integer(text.as_bytes()), Some(seed), "{text}");
    }
    for text in ["-", " ", "1.5", "1 2", "--1", "seven"] {
        assert_eq!(wrapped_integer(text.as_bytes()), None, "{text}");
    }
}
