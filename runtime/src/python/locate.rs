//! Chooses a Python, asks it where its shared library is, and loads that into this process.

use alloc::ffi::CString;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use crate::{Error, ErrorClass, Result, parse, platform};

const PROBE: &str = include_str!("probe.py");

const REMEDY: &str = "Python modules need CPython 3.9 or later with its shared library. Put \
    one on PATH, or set VERTIGO_PYTHON to the path of one.";

struct Choice {
    command: Vec<u8>,
    reason: &'static str,
}

struct Refusal {
    error: Error,
    /// Whether the command was a Python at all, and so says most about what to mend.
    is_from_python: bool,
}

/// Loads the shared library of a Python, and gives that Python's settings for the bridge.
///
/// A choice that the user has made and that turns out to be unusable is an error, since another
/// Python has other packages. Otherwise each on `PATH` is tried, under each of the usual names.
pub fn load_python() -> Result<String> {
    if let Some(choice) = Choice::from_environment() {
        return try_python(&choice).map_err(|refusal| refusal.error);
    }
    let reason = "on PATH, as neither VERTIGO_PYTHON nor VIRTUAL_ENV is set";
    let mut refusals = Vec::new();
    for command in platform::PYTHON_COMMANDS.iter().flat_map(|it| platform::programs_named(it)) {
        match try_python(&Choice { command, reason }) {
            Ok(settings) => return Ok(settings),
            Err(refusal) => refusals.push(refusal),
        }
    }
    let blamed = refusals.iter().position(|it| it.is_from_python).unwrap_or(0);
    Err(refusals.swap_remove(blamed).error)
}

fn try_python(choice: &Choice) -> core::result::Result<String, Refusal> {
    let refusal =
        |is_from_python, problem: &str| Refusal { error: choice.unusable(problem), is_from_python };
    let words = [&choice.command[..], b"-S", b"-c", PROBE.as_bytes()];
    let words = words.map(|word| CString::new(word).unwrap_or_default());
    // Python 3.13 would import `linecache` from the working directory before the probe's first line.
    let answer = platform::output_of(&words, c"PYTHONSAFEPATH=1")
        .map_err(|cause| refusal(false, &format!("it cannot be run: {cause}")))?;
    // What comes before the first field is not the probe's, but perhaps a wrapper script's.
    let fields: Vec<_> = answer.split(|&byte| byte == 0).skip(1).collect();
    match fields[..] {
        [b"usable", library, settings] => match platform::load_python(library) {
            Ok(()) => Ok(parse::decode(settings).into()),
            Err(cause) => {
                Err(refusal(true, &format!("its shared library cannot be loaded: {cause}")))
            }
        },
        [b"unusable", reason] => Err(refusal(true, &parse::decode(reason))),
        _ => Err(refusal(false, "it does not run as Python")),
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

    fn unusable(&self, problem: &str) -> Error {
        let (command, reason) = (parse::decode(&self.command), self.reason);
        let message = format!("no usable Python: tried `{command}`, {reason}, but {problem}");
        Error::new(ErrorClass::Import, format!("{message}\n {REMEDY}"))
    }
}
