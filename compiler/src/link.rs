//! Makes an executable from a program's object file and the runtime, with the system's `cc`.

use std::ffi::{OsStr, OsString};
use std::path::{self, Path};
use std::process::{Command, ExitStatus, Stdio};
use std::{env, error, fmt, fs, io};

use target_lexicon::{BinaryFormat, HOST};

use crate::os_error::reason;

/// Made by `build.rs`.
const RUNTIME: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/runtime.o"));

/// Before glibc 2.34, loading Python takes a library of its own.
const ELF_FLAGS: &[&str] =
    &["-Wl,--gc-sections,--as-needed,-z,noexecstack,-z,relro,-z,now", "-lm", "-ldl"];

/// The static C library brings in libgcc's `_Unwind_Resume`, for which the runtime has a stand-in.
/// Nothing unwinds, so either will do.
const STATIC_FLAGS: &[&str] = &["-static", "-Wl,--allow-multiple-definition"];

const MACH_O_FLAGS: &[&str] = &["-Wl,-dead_strip"];

/// Drops the debug information that comes with Rust's core library, and keeps symbols.
const STRIP_FLAG: &str = "-Wl,-S";

#[derive(Clone, Copy, Debug, Default)]
pub struct Linking<'a> {
    /// Takes the place of `$CC`.
    pub linker: Option<&'a OsStr>,
    pub for_debugger: bool,
    pub is_static: bool,
}

#[derive(Debug)]
pub enum LinkError {
    NoStaticLinking,
    /// The linker's input files could not be written.
    TemporaryFiles(io::Error),
    OutputPath(io::Error),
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

/// Writes the executable to `output`, which a failure may leave incomplete.
pub fn link(object: &[u8], output: &Path, linking: Linking) -> Result<(), LinkError> {
    let named = linking.linker.map(OsStr::to_owned).or_else(|| env::var_os("CC"));
    let mut linker = linker_command(named);
    linker.args((!linking.for_debugger).then_some(STRIP_FLAG));
    match (HOST.binary_format, linking.is_static) {
        (BinaryFormat::Macho, true) => return Err(LinkError::NoStaticLinking),
        (BinaryFormat::Macho, false) => {}
        (_, true) => _ = linker.args(STATIC_FLAGS),
        (_, false) => _ = linker.arg("-pie"),
    }
    link_with(linker, object, output)
}

fn link_with(mut linker: Command, object: &[u8], output: &Path) -> Result<(), LinkError> {
    let directory = tempfile::Builder::new().prefix("vertigo-").tempdir();
    let directory = directory.map_err(LinkError::TemporaryFiles)?;
    // Every path is absolute, so none can be read as an option or an `@file`.
    for (name, bytes) in [("program.o", object), ("runtime.o", RUNTIME)] {
        let input = path::absolute(directory.path().join(name));
        let input = input.and_then(|input| fs::write(&input, bytes).map(|()| input));
        linker.arg(input.map_err(LinkError::TemporaryFiles)?);
    }
    linker.arg("-o").arg(path::absolute(output).map_err(LinkError::OutputPath)?);
    linker.args(if HOST.binary_format == BinaryFormat::Macho { MACH_O_FLAGS } else { ELF_FLAGS });

    let outcome = linker.env("TMPDIR", directory.path()).stdin(Stdio::null()).output();
    let linker = linker.get_program().to_owned();
    let has_written = fs::metadata(output).is_ok_and(|file| file.len() > 0);
    match outcome {
        Ok(outcome) if outcome.status.success() && has_written => Ok(()),
        Ok(outcome) if outcome.status.success() => Err(LinkError::NoOutput { linker }),
        Ok(outcome) => {
            let messages = String::from_utf8_lossy(&outcome.stderr).trim().to_owned();
            Err(LinkError::Failed { linker, status: outcome.status, messages })
        }
        Err(cause) => Err(LinkError::NotStarted { linker, cause }),
    }
}

/// `$CC` is a program's path or, as make allows, a program and its first arguments.
fn linker_command(configured: Option<OsString>) -> Command {
    let configured = configured.unwrap_or_default();
    let words = match configured.to_str() {
        Some(text) if !Path::new(text).is_file() => shlex::split(text),
        _ => None,
    };
    match words.as_deref() {
        None => Command::new(configured),
        Some([]) => Command::new("cc"),
        Some([program, arguments @ ..]) => {
            let mut command = Command::new(program);
            command.args(arguments);
            command
        }
    }
}

impl fmt::Display for LinkError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoStaticLinking => {
                write!(formatter, "`--static` cannot work here: macOS has no static C library")
            }
            Self::TemporaryFiles(cause) => {
                let (directory, reason) = (env::temp_dir(), reason(cause));
                write!(
                    formatter,
                    "cannot write temporary files in `{}`: {reason}",
                    directory.display()
                )
            }
            Self::OutputPath(cause) => {
                write!(formatter, "cannot use the output's path: {}", reason(cause))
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

impl error::Error for LinkError {}

#[cfg(test)]
mod tests {
    use std::fmt::Write;

    use vertigo_runtime::abi::{Routine, START_SYMBOL};

    use super::*;

    /// An object whose `main` refers to everything that the runtime should export.
    fn object_using_every_routine(directory: &Path) -> Vec<u8> {
        let mut source = String::from("int main(int argc, char **argv) {\n");
        for symbol in Routine::ALL.iter().map(|routine| routine.symbol()).chain([START_SYMBOL]) {
            writeln!(source, "void {symbol}(void); if (argc > 1) {symbol}();").unwrap();
        }
        fs::write(directory.join("main.c"), source + "return 7; }").unwrap();
        let mut compile = Command::new("cc");
        compile.args(["-fPIE", "-c", "main.c"]).current_dir(directory);
        assert!(compile.status().unwrap().success());
        fs::read(directory.join("main.o")).unwrap()
    }

    #[test]
    fn every_routine_links_and_gives_the_same_bytes_twice() {
        let directory = tempfile::Builder::new().prefix("a b (1) $x").tempdir().unwrap();
        let object = object_using_every_routine(directory.path());
        let output = directory.path().join("-program");
        let [first, second] = [(); 2].map(|()| {
            link(&object, &output, Linking::default()).unwrap();
            fs::read(&output).unwrap()
        });
        assert!(first == second);
        assert_eq!(Command::new(output).status().unwrap().code(), Some(7));
    }

    #[test]
    fn failures_say_what_went_wrong() {
        let directory = tempfile::tempdir().unwrap();
        let failure = |linker| {
            let output = directory.path().join("program");
            link_with(Command::new(linker), b"junk", &output).unwrap_err().to_string()
        };
        assert_eq!(
            failure("no-such-cc"),
            "cannot find `no-such-cc` to link with; install a C compiler, or name one with `--linker` or CC"
        );
        assert_eq!(failure("false"), "linking with `false` failed (exit status: 1)");
        assert!(failure("cc").contains("program.o"));
    }

    #[test]
    fn cc_may_be_unset_or_hold_arguments() {
        let words = |configured: Option<&str>| {
            let command = linker_command(configured.map(OsString::from));
            let words = [command.get_program()].into_iter().chain(command.get_args());
            words.map(|word| word.display().to_string()).collect::<Vec<_>>()
        };
        assert_eq!(words(None), ["cc"]);
        assert_eq!(words(Some(" ")), ["cc"]);
        assert_eq!(words(Some("ccache 'my cc' -m64")), ["ccache", "my cc", "-m64"]);
    }
}
