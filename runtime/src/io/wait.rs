//! Pausing the program.

use alloc::format;
use core::time::Duration;

use super::flush;
use crate::lock::Lock;
use crate::number::{Number, float};
use crate::{Error, ErrorClass, Result, Value, describe, platform};

const NANOSECONDS_PER_HUNDREDTH: f64 = 1e7;

/// Something that has work to do while the program waits, and so does the waiting.
pub(crate) struct Waiter {
    pub pause: fn(Duration),
    /// It may return before any has come.
    pub await_input: fn(),
}

static WAITER: Lock<Option<&Waiter>> = Lock::new(None);

pub(crate) fn wait_through(waiter: &'static Waiter) {
    WAITER.with(|current| *current = Some(waiter));
}

pub(super) fn waiter() -> Option<&'static Waiter> {
    WAITER.with(|current| *current)
}

/// Flushes the output, then sleeps for so many hundredths of a second.
pub fn wait(hundredths: &Value) -> Result<()> {
    let duration = duration(hundredths)?;
    flush()?;
    match waiter() {
        Some(waiter) => (waiter.pause)(duration),
        None if duration.is_zero() => {}
        None => platform::sleep(duration),
    }
    Ok(())
}

fn duration(hundredths: &Value) -> Result<Duration> {
    let error = |class, reason| {
        Err(Error::new(class, format!("cannot wait for {}: {reason}", describe(hundredths))))
    };
    let Some(number) = Number::of(hundredths) else {
        return error(ErrorClass::Type, "a time is a number of hundredths of a second");
    };
    if number.is_negative() || matches!(number, Number::Float(float) if float.is_nan()) {
        return error(ErrorClass::Value, "a time must be 0 or more");
    }
    let nanoseconds = number.to_float()? * NANOSECONDS_PER_HUNDREDTH;
    if nanoseconds >= float::INT_BOUND {
        return error(ErrorClass::Overflow, "the time is too long");
    }
    Ok(Duration::from_nanos(nanoseconds as u64))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::value;

    #[test]
    fn a_time_is_a_number_of_hundredths() {
        assert_eq!(duration(&value("0.5")), Ok(Duration::from_millis(5)));
        for (word, class) in [
            ("soon", ErrorClass::Type),
            ("-1", ErrorClass::Value),
            ("nan", ErrorClass::Value),
            ("inf", ErrorClass::Overflow),
        ] {
            assert_eq!(duration(&value(word)).unwrap_err().class(), class);
        }
    }
}
