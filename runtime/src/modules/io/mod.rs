//! `io`: the standard streams, files, the environment and the clock.

mod files;

use alloc::ffi::CString;

pub use self::files::{append, exists, load, save};
use super::wording::Given;
use super::{Outcome, refuse};
use crate::number::integer::Whole;
use crate::{Value, encoding, io, platform, process, strings};

#[inline]
pub fn line() -> Outcome {
    Ok(io::with_line(|line| Value::from(line))?.unwrap_or_default())
}

pub fn write(value: &Value) -> Outcome<()> {
    Ok(io::print(value)?)
}

pub fn warn(value: &Value) -> Outcome<()> {
    let mut message = strings::printed(value);
    message.push_str("\n");
    io::flush()?;
    process::complain(&[&message]);
    Ok(())
}

pub fn variable(name: &str) -> Outcome {
    let name = CString::new(name).ok().filter(|_| !name.is_empty() && !name.contains('='));
    let setting = name.and_then(|name| platform::environment_variable(&name));
    Ok(setting.map_or(Value::None, |bytes| Value::from(&*encoding::decode_variable(&bytes))))
}

pub fn clock() -> Outcome<f64> {
    Ok(platform::time_since_1970().as_secs_f64())
}

pub fn exit(status: Whole) -> Outcome<()> {
    match u8::try_from(status.saturated()) {
        Ok(status) => process::exit(status),
        Err(_) => refuse!(Value, "needs a status from 0 to 255, not {}", Given(status)),
    }
}
