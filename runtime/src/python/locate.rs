//! Chooses a Python, and asks it how it can be loaded into this process.

use alloc::ffi::CString;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::spawn;
use crate::{Error, ErrorClass, Result, os, parse};

const PROBE: &str = include_str!("probe.py");

const REMEDY: &str = "Python modules need CPython 3.9 or later with its shared library. Install \
    one as python3, or set VERTIGO_PYTHON to the path of one.";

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

pub fn find() -> Result<Installation> {
    let choice = Choice::from_environment();
    let words = [&choice.command[..], b"-S", b"-c", PROBE.as_bytes()];
    let words = words.map(|word| CString::new(word).unwrap_or_default());
    // Python 3.13 would import `linecache` from the working directory before the probe's first line.
    let answer = spawn::output_of(&words, c"PYTHONSAFEPATH=1")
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
    /// A choice that turns out to be unusable is an error, since another has other packages.
    fn from_environment() -> Self {
        if let Some(command) = os::environment_variable(c"VERTIGO_PYTHON") {
            Self { command, reason: "which VERTIGO_PYTHON names" }
        } else if let Some(mut command) = os::environment_variable(c"VIRTUAL_ENV") {
            command.extend_from_slice(b"/bin/python");
            Self { command, reason: "of the active virtual environment" }
        } else {
            let reason = "on PATH, as neither VERTIGO_PYTHON nor VIRTUAL_ENV is set";
            Self { command: b"python3".into(), reason }
        }
    }

    pub fn unusable(&self, problem: &str) -> Error {
        let (command, reason) = (parse::decode(&self.command), self.reason);
        let message = format!("no usable Python: tried `{command}`, {reason}, but {problem}");
        Error::new(ErrorClass::Import, format!("{message}\n {REMEDY}"))
    }
}
