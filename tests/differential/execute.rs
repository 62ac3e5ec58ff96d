//! Runs a program through the real binary, within limits, and compares what it did.

use std::ffi::OsStr;
use std::fmt::{self, Display, Formatter};
use std::os::unix::process::ExitStatusExt;
use std::path::{self, Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use tempfile::TempDir;

use crate::case::{Case, File};
use crate::generate::{EXIT_STATUS, FILES, WARNING_PREFIX};

/// Shrinking can remove what ends a loop or bounds a string. The limits are on processor time,
/// address space (in KiB) and output (in blocks), so a busy machine changes no result.
/// `timeout` is for a process that waits, and so never reaches them.
const WITHIN_LIMITS: &str =
    "ulimit -t \"$0\"; ulimit -v \"$1\"; ulimit -f 100000; ulimit -c 0; shift
    exec timeout --signal=KILL 600 \"$@\" <stdin >stdout 2>stderr";
/// Seconds, and address space.
const TO_RUN: [&str; 2] = ["2", "4000000"];
const TO_BUILD: [&str; 2] = ["120", "4000000"];
const TO_RUN_PYTHON: [&str; 2] = ["30", "4000000"];
const TO_EMULATE: [&str; 2] = ["30", "unlimited"];
/// A fault that it finds shows as a wrong exit status.
const VALGRIND: &str = "valgrind --quiet --error-exitcode=99 --leak-check=full \
    --show-leak-kinds=definite --errors-for-leak-kinds=definite";

/// The folder of the Python modules that do what the built-in ones do.
pub const TWINS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/modules");

#[derive(Clone, Copy)]
pub enum Mode {
    Optimised,
    Unoptimised,
    Interpreted,
    /// Interpreted, with the twins in place of the built-in modules.
    WithTwins,
}

impl Display for Mode {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        out.write_str(match self {
            Self::Optimised => "-O2",
            Self::Unoptimised => "-O0",
            Self::Interpreted => "interpret",
            Self::WithTwins => "interpret -L modules",
        })
    }
}

/// The binary under test, and a scratch folder in which to run it.
pub struct Runner {
    pub vertigo: PathBuf,
    folder: TempDir,
    /// Another system to build for, and the command that runs its executables.
    target: Option<String>,
    emulator: Vec<String>,
    /// A `vertigo` for that system, whose maths library may give other last digits.
    targets_vertigo: Option<PathBuf>,
}

impl Runner {
    pub fn new() -> Self {
        let chosen = env::var_os("VERTIGO_FUZZ_BINARY");
        let vertigo = chosen.unwrap_or_else(|| env!("CARGO_BIN_EXE_vertigo").into());
        let vertigo = path::absolute(vertigo).unwrap();
        assert!(vertigo.is_file(), "there is no binary at {}", vertigo.display());
        let folder = TempDir::new().unwrap();
        fs::write(folder.path().join("stdin"), "").unwrap();
        let emulator = shlex::split(&env::var("VERTIGO_FUZZ_RUNNER").unwrap_or_default()).unwrap();
        let targets_vertigo =
            env::var_os("VERTIGO_FUZZ_INTERPRETER").map(|it| path::absolute(it).unwrap());
        let target = env::var("VERTIGO_FUZZ_TARGET").ok();
        Self { vertigo, folder, target, emulator, targets_vertigo }
    }

    /// `-g` is only for Linux.
    pub fn can_debug(&self) -> bool {
        self.target.as_ref().map_or(cfg!(target_os = "linux"), |it| it.contains("linux"))
    }

    pub fn run_case(&self, mode: Mode, case: &Case) -> Outcome {
        self.run_sources(mode, &case.sources(), case)
    }

    /// Runs these files in place of the case's own.
    pub fn run_sources(&self, mode: Mode, sources: &[File], case: &Case) -> Outcome {
        for source in sources {
            source.write_in(self.folder.path());
        }
        fs::write(self.folder.path().join("stdin"), &case.input).unwrap();
        let outcome = self.run(mode, sources[0].name.as_ref(), case);
        for source in sources {
            fs::remove_file(self.folder.path().join(&source.name)).unwrap();
        }
        // The next run must not find what this one wrote.
        for path in FILES.map(|name| self.folder.path().join(name)) {
            if path.exists() {
                fs::remove_file(path).unwrap();
            }
        }
        outcome
    }

    /// Takes the arguments and the settings from `case`. If the build fails, the outcome is the build's.
    pub fn run(&self, mode: Mode, program: &Path, case: &Case) -> Outcome {
        let mut run;
        if let Mode::Interpreted = mode {
            run = match &self.targets_vertigo {
                Some(vertigo) => self.on_target(vertigo),
                None => self.limited(TO_RUN, [&self.vertigo]),
            };
            run.arg("interpret").arg(program);
        } else if let Mode::WithTwins = mode {
            run = self.limited(TO_RUN_PYTHON, [&self.vertigo]);
            run.args(["interpret", "-L", TWINS]).arg(program);
        } else {
            // Any system runs a file of this name.
            let executable = "./built.exe";
            let mut build = self.limited(TO_BUILD, [&self.vertigo]);
            build.args(["build", &mode.to_string(), "-o", executable]).arg(program);
            build.args(self.target.iter().flat_map(|target| ["--target", target]));
            build.args(case.for_debugger.then_some("-g"));
            build.envs(case.budgets.iter().map(|it| ("VERTIGO_BUDGETS", it)));
            let built = self.finish(&mut build);
            if built.status != 0 {
                return built;
            }
            run = match env::var_os("VERTIGO_FUZZ_VALGRIND") {
                Some(_) => self.limited(TO_BUILD, VALGRIND.split_whitespace().chain([executable])),
                None => self.on_target(executable.as_ref()),
            };
        }
        self.finish(run.args(&case.arguments))
    }

    fn on_target(&self, executable: &Path) -> Command {
        let limits = if self.emulator.is_empty() { TO_RUN } else { TO_EMULATE };
        self.limited(limits, self.emulator.iter().map(Path::new).chain([executable]))
    }

    fn limited(&self, limits: [&str; 2], words: impl IntoIterator<Item: AsRef<OsStr>>) -> Command {
        let mut command = Command::new("sh");
        command.args(["-c", WITHIN_LIMITS]).args(limits).args(words).current_dir(&self.folder);
        command
    }

    fn finish(&self, command: &mut Command) -> Outcome {
        let status = command.status().unwrap();
        let [stdout, stderr] = ["stdout", "stderr"].map(|name| {
            String::from_utf8_lossy(&fs::read(self.folder.path().join(name)).unwrap()).into_owned()
        });
        let status = status.code().unwrap_or_else(|| -status.signal().unwrap());
        Outcome { status, stdout, error: RunTimeError::parse(&stderr), stderr }
    }
}

#[derive(Clone, PartialEq)]
pub struct RunTimeError {
    pub class: String,
    pub file: String,
    pub line: u32,
    /// The lines that list the calls that led to it.
    calls: Vec<String>,
}

impl RunTimeError {
    fn parse(stderr: &str) -> Option<Self> {
        // The interpreter may print warnings first.
        let (before, after) = stderr.split_once("; STOP.\n ")?;
        let (file, line) = before.rsplit_once("File ")?.1.split_once(" at line ")?;
        let (class, _) = after.split_once(':')?;
        let calls = after.lines().filter(|it| it.starts_with("  ")).map(str::to_owned).collect();
        Some(Self {
            class: class.to_owned(),
            file: file.to_owned(),
            line: line.parse().ok()?,
            calls,
        })
    }
}

#[derive(Clone)]
pub struct Outcome {
    /// The exit status, or the negated number of the signal that ended the process.
    pub status: i32,
    pub stdout: String,
    pub error: Option<RunTimeError>,
    stderr: String,
}

impl Outcome {
    /// Whether it ran out of time, space or depth, which each mode does at a different point.
    pub fn exhausted_a_limit(&self) -> bool {
        let class = self.error.as_ref().map(|error| error.class.as_str());
        matches!(-self.status, libc::SIGKILL | libc::SIGXCPU | libc::SIGXFSZ)
            || matches!(class, Some("MemoryError" | "RecursionError" | "OSError"))
    }

    /// Whether the program was accepted, and came to an end that the language defines.
    pub fn is_orderly(&self) -> bool {
        let refused = self.stderr.lines().any(|line| line.starts_with("error"));
        matches!(self.status, 0 | 1 | EXIT_STATUS) && !refused && !self.exhausted_a_limit()
    }

    /// What the program itself wrote to standard error.
    fn own_warnings(&self) -> Vec<&str> {
        self.stderr.lines().filter(|line| line.starts_with(WARNING_PREFIX)).collect()
    }

    /// Python's errors come with a traceback in place of the calls.
    pub fn without_calls(mut self) -> Self {
        self.error.iter_mut().for_each(|error| error.calls.clear());
        self
    }

    pub fn difference_from(&self, expected: &Self) -> Option<String> {
        if (self.status, &self.error) != (expected.status, &expected.error) {
            return Some(format!("it ends with {self}\nand should end with {expected}"));
        }
        let [warned, wanted] = [self, expected].map(Self::own_warnings);
        if warned != wanted {
            return Some(format!("it warns {warned:?} and should warn {wanted:?}"));
        }
        if self.stdout == expected.stdout {
            return None;
        }
        let pairs = self.stdout.split('\n').zip(expected.stdout.split('\n'));
        let index = pairs.take_while(|(actual, expected)| actual == expected).count();
        let [actual, expected] = [self, expected].map(|it| it.stdout.split('\n').nth(index));
        Some(format!("line {} of the output is {actual:?} and should be {expected:?}", index + 1))
    }
}

impl Display for Outcome {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        write!(out, "status {} and {:?}", self.status, self.stderr)
    }
}
