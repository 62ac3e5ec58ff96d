//! Runs a program through the real binary, within limits.

use std::ffi::OsStr;
use std::fmt::{self, Display, Formatter};
use std::os::unix::process::ExitStatusExt;
use std::path::{self, Path, PathBuf};
use std::process::Command;
use std::time::Duration;
use std::{env, fs};

use tempfile::TempDir;
use wait4::Wait4;

use crate::case::{Case, File};
use crate::generate::FILES;
use crate::outcome::Outcome;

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
/// With 4 MB of data. What it prints would pass any limit on a file.
const IN_LITTLE_MEMORY: [&str; 3] = ["sh", "-c", "ulimit -d 4096; exec \"$0\" \"$@\" >/dev/null"];
/// A build may take this much processor time, and so much more for each line. The first is for the code
/// that the optimiser's budgets let it add to any program.
const BUILD_START: Duration = Duration::from_millis(2500);
const BUILD_PER_LINE: Duration = Duration::from_micros(2500);
/// A debug build of the compiler is not optimised, and verifies the IR after every pass.
const DEBUG_SLOWNESS: u32 = 40;
/// A fault that it finds shows as a wrong exit status.
const VALGRIND: &str = "env VERTIGO_ALLOCATOR=system valgrind --quiet --error-exitcode=99 --leak-check=full \
    --show-leak-kinds=definite --errors-for-leak-kinds=definite";

/// Any system runs a file of this name.
const EXECUTABLE: &str = "./built.exe";

/// The folder of the Python modules that do what the built-in ones do.
pub const TWINS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/modules");

#[derive(Clone, Copy)]
pub enum Mode {
    Optimised,
    Unoptimised,
    Interpreted,
    /// Interpreted, with the twins in place of the built-in modules.
    WithTwins,
    /// Optimised, and then not run.
    OnlyBuilt,
    /// Optimised, with little memory, and with its output thrown away.
    Confined,
}

impl Display for Mode {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        out.write_str(match self {
            Self::Optimised | Self::OnlyBuilt | Self::Confined => "-O2",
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
        let mut outcome = self.run(mode, sources[0].name.as_ref(), case);
        outcome.logs = self.take_logs();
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

    /// Each log starts with the one before, so the shortest is the earliest.
    fn take_logs(&self) -> Vec<String> {
        let paths = fs::read_dir(&self.folder).unwrap().map(|entry| entry.unwrap().path());
        let take = |path: PathBuf| {
            let log = fs::read_to_string(&path).unwrap();
            fs::remove_file(path).unwrap();
            log.lines().map(without_time).collect::<String>()
        };
        let mut logs: Vec<_> =
            paths.filter(|it| it.extension() == Some("vtd".as_ref())).map(take).collect();
        logs.sort_by_key(String::len);
        logs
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
            let built = self.build(mode, program, case);
            run = match mode {
                _ if built.status != 0 => return built,
                Mode::OnlyBuilt => return built,
                Mode::Confined => {
                    self.limited(TO_RUN, IN_LITTLE_MEMORY.into_iter().chain([EXECUTABLE]))
                }
                _ if uses_valgrind() => {
                    self.limited(TO_BUILD, VALGRIND.split_whitespace().chain([EXECUTABLE]))
                }
                _ => self.on_target(EXECUTABLE.as_ref()),
            };
        }
        self.finish(run.args(&case.arguments))
    }

    /// A generated program's build fails if it takes too long for its lines.
    fn build(&self, mode: Mode, program: &Path, case: &Case) -> Outcome {
        let mut build = self.limited(TO_BUILD, [&self.vertigo]);
        build.args(["build", &mode.to_string(), "-o", EXECUTABLE]).arg(program);
        build.args(self.target.iter().flat_map(|target| ["--target", target]));
        build.args(case.for_debugger.then_some("-g"));
        build.envs(case.budgets.iter().map(|it| ("VERTIGO_BUDGETS", it)));
        let (built, lines) = (self.finish(&mut build), case.lines.len() as u32);
        let time = built.processor_time;
        let cap = (BUILD_START + BUILD_PER_LINE * lines)
            * if is_debug_build() { DEBUG_SLOWNESS } else { 1 };
        if lines == 0 || time <= cap {
            return built;
        }
        let complaint =
            format!("error: {lines} lines took {time:.1?} to build, and may take {cap:.1?}");
        Outcome::new(1, String::new(), complaint)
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
        let ended = command.spawn().unwrap().wait4().unwrap();
        let [stdout, stderr] = ["stdout", "stderr"].map(|name| {
            String::from_utf8_lossy(&fs::read(self.folder.path().join(name)).unwrap()).into_owned()
        });
        let status = ended.status.code().unwrap_or_else(|| -ended.status.signal().unwrap());
        let mut outcome = Outcome::new(status, stdout, stderr);
        outcome.processor_time = ended.rusage.utime;
        outcome
    }
}

/// Whether the compiler under test is one. Another than Cargo's is taken not to be.
pub fn is_debug_build() -> bool {
    cfg!(debug_assertions) && env::var_os("VERTIGO_FUZZ_BINARY").is_none()
}

pub fn uses_valgrind() -> bool {
    env::var_os("VERTIGO_FUZZ_VALGRIND").is_some()
}

/// A line of a log, such as `7 [0.0012] DUP ARGS []`, with a line ending.
fn without_time(line: &str) -> String {
    let parts =
        line.split_once(" [").and_then(|(number, rest)| Some((number, rest.split_once("] ")?.1)));
    parts.map_or_else(|| format!("{line}\n"), |(number, rest)| format!("{number} {rest}\n"))
}
