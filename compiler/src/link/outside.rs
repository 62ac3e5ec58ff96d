//! Links with a C compiler: the one that the user names, or the system's.

use std::ffi::OsString;
use std::path::{self, Path};
use std::process::{Command, ExitStatus, Stdio};
use std::{fmt, fs, io};

use target_lexicon::BinaryFormat;

use super::Linking;
use crate::os_error::reason;
use crate::{platform, temporary};

/// Before glibc 2.34, loading Python takes libraries of its own.
const ELF_FLAGS: &[&str] =
    &["-Wl,--gc-sections,--as-needed,-z,noexecstack,-z,relro,-z,now", "-lm", "-ldl", "-lpthread"];

/// The static C library brings in libgcc's `_Unwind_Resume`, for which the runtime has a stand-in.
/// Nothing unwinds, so either will do.
const STATIC_FLAGS: &[&str] = &["-static", "-Wl,--allow-multiple-definition"];

const MACH_O_FLAGS: &[&str] = &["-Wl,-dead_strip"];

/// Drops the debug information that comes with Rust's core library, and keeps symbols.
const STRIP_FLAG: &str = "-Wl,-S";

pub struct Outside<'a> {
    pub command: OsString,
    /// Whether the user chose it.
    pub is_named: bool,
    pub linking: Linking<'a>,
}

#[derive(Debug)]
pub enum OutsideError {
    NoStaticLibrary,
    /// `--static` was asked for, and the system has no C compiler.
    NoneForStatic {
        linker: OsString,
    },
    TemporaryFiles(io::Error),
    NotStarted {
        linker: OsString,
        cause: io::Error,
    },
    Failed {
        linker: OsString,
        status: ExitStatus,
        messages: String,
    },
    NoOutput {
        linker: OsString,
    },
}

impl Outside<'_> {
    pub fn link(self, object: &[u8]) -> Result<Vec<u8>, OutsideError> {
        let Linking { target, for_debugger, is_static, .. } = self.linking;
        let mut linker = linker_command(self.command);
        linker.args((!for_debugger).then_some(STRIP_FLAG));
        let (first_flags, last_flags) = match (target.triple().binary_format, is_static) {
            (BinaryFormat::Macho, true) => return Err(OutsideError::NoStaticLibrary),
            (BinaryFormat::Macho, false) => (&[][..], MACH_O_FLAGS),
            (_, true) => (STATIC_FLAGS, ELF_FLAGS),
            (_, false) => (&["-pie"][..], ELF_FLAGS),
        };
        let inputs = [("program.o", object), ("runtime.o", target.object)];
        match platform::uninterrupted(|| run(linker.args(first_flags), inputs, last_flags)) {
            Err(OutsideError::NotStarted { linker, cause })
                if is_static && !self.is_named && cause.kind() == io::ErrorKind::NotFound =>
            {
                Err(OutsideError::NoneForStatic { linker })
            }
            linked => linked,
        }
    }
}

fn run(
    linker: &mut Command,
    inputs: [(&str, &[u8]); 2],
    last_flags: &[&str],
) -> Result<Vec<u8>, OutsideError> {
    let temporary = temporary::folder_in(&temporary::root());
    let temporary = temporary.map_err(OutsideError::TemporaryFiles)?;
    // Every path is absolute, so none can be read as an option or an `@file`.
    let folder = path::absolute(temporary.path()).map_err(OutsideError::TemporaryFiles)?;
    for (name, bytes) in inputs {
        fs::write(folder.join(name), bytes).map_err(OutsideError::TemporaryFiles)?;
        linker.arg(folder.join(name));
    }
    let output = folder.join("program");
    linker.arg("-o").arg(&output).args(last_flags);

    let outcome = linker.env("TMPDIR", &folder).stdin(Stdio::null()).output();
    let linker = linker.get_program().to_owned();
    match outcome {
        Ok(outcome) if outcome.status.success() => {
            let executable = fs::read(output).ok().filter(|bytes| !bytes.is_empty());
            executable.ok_or(OutsideError::NoOutput { linker })
        }
        Ok(outcome) => {
            let messages = String::from_utf8_lossy(&outcome.stderr).trim().to_owned();
            Err(OutsideError::Failed { linker, status: outcome.status, messages })
        }
        Err(cause) => Err(OutsideError::NotStarted { linker, cause }),
    }
}

/// `$CC` is a program's path or, as make allows, a program and its first arguments.
fn linker_command(configured: OsString) -> Command {
    let words = match configured.to_str() {
        Some(text) if !Path::new(text).is_file() => platform::split_words(text),
        _ => None,
    };
    match words.as_deref() {
        None | Some([]) => Command::new(configured),
        Some([program, arguments @ ..]) => {
            let mut command = Command::new(program);
            command.args(arguments);
            command
        }
    }
}

impl fmt::Display for OutsideError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoStaticLibrary => {
                write!(formatter, "`--static` cannot work here: macOS has no static C library")
            }
            Self::NoneForStatic { linker } => write!(
                formatter,
                "`--static` needs a C compiler, for its static C library, and there is no `{}`; \
                 install one, name one with `--linker`, or leave out `--static`",
                linker.display()
            ),
            Self::TemporaryFiles(cause) => {
                let (directory, reason) = (temporary::root(), reason(cause));
                write!(
                    formatter,
                    "cannot write temporary files in `{}`: {reason}",
                    directory.display()
                )
            }
            Self::NotStarted { linker, cause } if cause.kind() == io::ErrorKind::NotFound => {
                write!(
                    formatter,
                    "cannot find `{}` to link with; install a C compiler, or name one with `--linker` or CC",
                    linker.display()
                )
            }
            Self::NotStarted { linker, cause } => {
                write!(formatter, "cannot run `{}` to link: {}", linker.display(), reason(cause))
            }
            Self::Failed { linker, status, messages } => {
                let separator = if messages.is_empty() { "" } else { ": " };
                let linker = linker.display();
                write!(formatter, "linking with `{linker}` failed ({status}){separator}{messages}")
            }
            Self::NoOutput { linker } => write!(
                formatter,
                "linking with `{}` wrote no executable; `--linker` or CC must name a C compiler",
                linker.display()
            ),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn failures_say_what_went_wrong() {
        let failure = |linker| {
            let inputs = [("program.o", &b"junk"[..]), ("runtime.o", b"")];
            run(&mut Command::new(linker), inputs, &[]).unwrap_err().to_string()
        };
        assert_eq!(
            failure("no-such-cc"),
            "cannot find `no-such-cc` to link with; install a C compiler, or name one with `--linker` or CC"
        );
        if cfg!(unix) {
            assert_eq!(failure("false"), "linking with `false` failed (exit status: 1)");
            assert!(failure("cc").contains("program.o"));
        }
    }

    #[test]
    fn a_command_may_hold_arguments() {
        let command = linker_command(r#"ccache "my cc" -m64"#.into());
        assert_eq!(command.get_program(), "ccache");
        assert!(command.get_args().eq(["my cc", "-m64"]));
    }
}
