//! A scratch folder in which to run `vertigo`, and what a run gave.

#[cfg(target_os = "linux")]
mod privileges;
#[cfg(unix)]
mod shell;

use std::fs;
use std::io::{Seek, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};

use tempfile::TempDir;

#[cfg(target_os = "linux")]
pub use self::privileges::{in_namespace, is_permitted};
#[cfg(unix)]
pub use self::shell::send_signal;
use crate::supervision::{PATIENCE, Watchdog};
#[cfg_attr(
    not(target_os = "linux"),
    allow(unused_imports, reason = "some serve only the tests for Linux")
)]
pub(crate) use crate::tools::{PYTHON, PYTHON_LIBRARY, has_tool, needs, skip};

pub const VERTIGO: &str = env!("CARGO_BIN_EXE_vertigo");

/// The variable that names the folder for temporary files.
const TMPDIR: &str = if cfg!(windows) { "TMP" } else { "TMPDIR" };

/// Whether `vertigo` links with `cc`, and uses nothing that only Linux has.
pub const IS_LIKE_MACOS: bool = cfg!(any(target_os = "macos", feature = "portable-unix"));

pub const HELLO: &str = "CONCAT ODA \"hel\" \"lo\"\n";

const EXTENSIONS: [&str; 4] = ["vtgo", "vvm", "whl", "mangle"];

pub fn in_repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

/// The programs that are directly in a folder of the repository, in any language, sorted.
pub fn programs_in(folder: &str) -> Vec<PathBuf> {
    let paths = fs::read_dir(in_repository(folder)).unwrap().map(|entry| entry.unwrap().path());
    let is_program =
        |path: &PathBuf| EXTENSIONS.iter().any(|it| path.extension() == Some(it.as_ref()));
    let mut programs: Vec<_> = paths.filter(is_program).collect();
    programs.sort();
    programs
}

/// The ways to run a program, which must all agree.
#[derive(Clone, Copy, Debug)]
pub enum Mode {
    Optimised,
    Unoptimised,
    Interpreted,
}

impl Mode {
    pub const ALL: [Self; 3] = [Self::Optimised, Self::Unoptimised, Self::Interpreted];

    /// The words of `vertigo` that come before the options and the file.
    pub fn words(self) -> &'static [&'static str] {
        match self {
            Self::Optimised => &["run", "-O2"],
            Self::Unoptimised => &["run", "-O0"],
            Self::Interpreted => &["interpret"],
        }
    }
}

/// A working directory and a `TMPDIR`, both with names that a shell would misread. Start
/// every process through one, since that puts a limit on any wait for it.
pub struct Sandbox {
    watchdog: Watchdog,
    folder: TempDir,
    temporary: TempDir,
}

impl Sandbox {
    pub fn new() -> Self {
        #[cfg(unix)]
        crate::supervision::give_children_default_signals();
        let [folder, temporary] = [(); 2].map(|()| TempDir::with_prefix("a b (1) $x ").unwrap());
        Self { watchdog: Watchdog::start(folder.path(), PATIENCE), folder, temporary }
    }

    /// A sandbox that holds `main.vtgo`.
    pub fn with_main(source: impl AsRef<[u8]>) -> Self {
        Self::new().with("main.vtgo", source)
    }

    pub fn with(self, name: &str, contents: impl AsRef<[u8]>) -> Self {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The names in the working directory and in `TMPDIR`, sorted.
    pub fn files(&self) -> Vec<String> {
        let entries = [&self.folder, &self.temporary].map(|it| fs::read_dir(it).unwrap());
        let names = entries.into_iter().flatten().map(|entry| entry.unwrap().file_name());
        let mut names: Vec<_> = names.map(|name| name.into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// For a test that keeps one process busy for long.
    pub fn note_progress(&self) {
        self.watchdog.note_progress();
    }

    pub fn command(&self, program: impl AsRef<Path>) -> Command {
        self.note_progress();
        let mut command = Command::new(program.as_ref());
        command.env_remove("VERTIGO_PATH").env_remove("VERTIGO_SEED");
        command.current_dir(&self.folder).env(TMPDIR, self.temporary.path());
        command.env_remove("CC").env_remove("CLICOLOR_FORCE").stdin(Stdio::null());
        command.stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn vertigo(&self, words: &[&str]) -> Command {
        let mut command = self.command(VERTIGO);
        command.args(words);
        command
    }

    pub fn run(&self, words: &[&str]) -> Outcome {
        Outcome::of(&mut self.vertigo(words))
    }

    /// Runs `words` in each mode, and gives the outcome on which they agree.
    #[track_caller]
    pub fn run_in_every_mode(&self, words: &[&str]) -> Outcome {
        let [optimised, unoptimised, interpreted] =
            Mode::ALL.map(|mode| Outcome::of(self.vertigo(mode.words()).args(words)));
        assert_eq!(optimised, interpreted, "-O2 and the interpreter disagree");
        assert_eq!(unoptimised, interpreted, "-O0 and the interpreter disagree");
        interpreted
    }
}

#[derive(Debug, PartialEq, Eq)]
pub struct Outcome {
    /// The exit status, or the negated number of the signal that ended the process.
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Outcome {
    pub fn of(command: &mut Command) -> Self {
        Self::of_child(command.spawn().unwrap())
    }

    pub fn with_input(command: &mut Command, input: &[u8]) -> Self {
        let mut file = tempfile::tempfile().unwrap();
        file.write_all(input).unwrap();
        file.rewind().unwrap();
        Self::of(command.stdin(file))
    }

    pub fn of_child(child: Child) -> Self {
        let Output { status, stdout, stderr } = child.wait_with_output().unwrap();
        #[cfg(unix)]
        let signal = std::os::unix::process::ExitStatusExt::signal(&status);
        #[cfg(not(unix))]
        let signal = None::<i32>;
        let status = status.code().or(signal.map(|number| -number)).unwrap();
        Self {
            status,
            stdout: String::from_utf8(stdout).unwrap(),
            stderr: String::from_utf8(stderr).unwrap(),
        }
    }

    /// The output of a run that succeeded and complained of nothing. To say that an executable
    /// will need Python is no complaint.
    #[track_caller]
    pub fn success(self) -> String {
        let is_quiet =
            self.stderr.split_terminator("\n\n").all(|it| it.starts_with("note[needs-python]"));
        assert!(self.status == 0 && is_quiet, "{self:?}");
        self.stdout
    }

    #[track_caller]
    pub fn assert_fails(&self, status: i32, complaint: &str) {
        assert_eq!(self.status, status, "{self:?}");
        assert!(self.stderr.contains(complaint), "{complaint:?} is not in {self:?}");
    }

    /// Asserts status 1 and nothing but `sentence`.
    #[track_caller]
    pub fn assert_says(&self, sentence: &str) {
        assert_eq!(self.stderr, format!("error: {sentence}\n"));
        assert_eq!((self.status, self.stdout.as_str()), (1, ""));
    }
}
