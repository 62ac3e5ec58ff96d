//! Chooses a Python, and asks it how it can be loaded into this process.

use alloc::ffi::CString;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use crate::{Error, ErrorClass, Result, parse, platform};

const PROBE: &str = include_str!("probe.py");

const REMEDY: &str = "Python modules need CPython 3.9 or later with its shared library. Put \
    one on PATH, or set VERTIGO_PYTHON to the path of one.";

pub struct Installation {
    pub choice: Choice,
    pub library: Vec<u8>,
    /// For the bridge.
    pub settings: String,
}

pub struct Choice {
    command: Vec<u8>,
    reason: &'static str,
}

/// A choice that the user has made and that turns out to be unusable is an error, since another
/// Python has other packages. Otherwise each usual command is tried, and the first is blamed.
pub fn find() -> Result<Installation> {
    if let Some(choice) = Choice::from_environment() {
        return probe(choice);
    }
    let reason = "on PATH, as neither VERTIGO_PYTHON nor VIRTUAL_ENV is set";
    let try_command = |command: &&str| probe(Choice { command: command.as_bytes().into(), reason });
    let (first, others) = platform::PYTHON_COMMANDS.split_first().expect("every system has one");
    try_command(first)
        .or_else(|error| others.iter().find_map(|it| try_command(it).ok()).ok_or(error))
}

fn probe(choice: Choice) -> Result<Installation> {
    let words = [&choice.command[..], b"-S", b"-c", PROBE.as_bytes()];
    let words = words.map(|word| CString::new(word).unwrap_or_default());
    // Python 3.13 would import `linecache` from the working directory before the probe's first line.
    let answer = platform::output_of(&words, c"PYTHONSAFEPATH=1")
        .map_err(|cause| choice.unusable(&format!("it cannot be run: {cause}")))?;
    // What comes before the first field is not the probe's, but perhaps a wrapper script's.
    let fields: Vec<_> = answer.split(|&byte| byte == 0).skip(1).collect();
    match fields[..] {
        [b"usable", library, settings] => Ok(Installation {
            choice,
            library: library.into(),
            settings: parse::decode(settings).into(),
        }),
        [b"unusable", reason] => Err(choice.unusable(&parse::decode(reason))),
        _ => Err(choice.unusable("it does not run as Python")),
    }
}

impl Choice {
    fn from_environment() -> Option<Self> {
        if let Some(command) = platform::setting(c"VERTIGO_PYTHON") {
            return Some(Self { command, reason: "which VERTIGO_PYTHON names" });
        }
        let mut command = platform::setting(c"VIRTUAL_ENV")?;
        command.extend(platform::PYTHON_IN_ENVIRONMENT.bytes());
        Some(Self { command, reason: "of the active virtual environment" })
    }

    pub fn unusable(&self, problem: &str) -> Error {
        let (command, reason) = (parse::decode(&self.command), self.reason);
        let message = format!("no usable Python: tried `{command}`, {reason}, but {problem}");
        Error::new(ErrorClass::Import, format!("{message}\n {REMEDY}"))
    }
}
