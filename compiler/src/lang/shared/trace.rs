//! `interpret --trace`: a line on standard error before each instruction.

use std::io::Write;
use std::sync::atomic::{AtomicBool, Ordering};

use vertigo_runtime::{Value, describe, format, io};

use crate::source::{Location, Sources};

/// A line shows so many items, and so many characters of each.
const MOST_ITEMS: usize = 8;
const MOST_CHARACTERS: usize = 40;

/// An integer of more bits has more digits than that.
const MOST_BITS: usize = 128;

/// Where the state starts, unless the instruction is too long.
const STATE_COLUMN: usize = 44;

/// Like the streams and the site of an error, this belongs to the process.
static IS_ON: AtomicBool = AtomicBool::new(false);

pub fn start() {
    IS_ON.store(true, Ordering::Relaxed);
}

#[inline]
pub fn is_on() -> bool {
    IS_ON.load(Ordering::Relaxed)
}

#[cold]
pub fn show(sources: &Sources, location: Location, instruction: &str, state: &str) {
    // This keeps the program's output in its place. If it fails, the program's next write will too.
    let _ = io::flush();
    let step = format!("{}:{}: {}", sources.name(location.file), location.line, instruction.trim());
    let line = format!("{step:<STATE_COLUMN$} {state}");
    // If standard error is gone there is nobody left to tell.
    let _ = std::io::stderr().write_all(format!("{}\n", line.trim_end()).as_bytes());
}

/// `[1, 'a']`, or `[(92 more), 93, …]` with the last few of many.
pub fn list(items: impl ExactSizeIterator<Item = Value>) -> String {
    let hidden = items.len().saturating_sub(MOST_ITEMS);
    let count = (hidden > 0).then(|| format!("({hidden} more)"));
    let shown: Vec<_> = count.into_iter().chain(items.skip(hidden).map(|it| item(&it))).collect();
    format!("[{}]", shown.join(", "))
}

pub fn item(value: &Value) -> String {
    match value {
        Value::Text(text) if text.code_points() > MOST_CHARACTERS => {
            let start: String = text.chars().take(MOST_CHARACTERS).collect();
            format!("{}...", format::repr(&start.as_str().into()))
        }
        Value::Big(big) if big.bit_len() > MOST_BITS => format!("<{}>", describe(value)),
        // Its own `__repr__` could change what the program does.
        Value::Object(_) => "<a Python object>".to_owned(),
        _ => format::repr(value),
    }
}
