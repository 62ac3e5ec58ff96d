//! Builds for another system, and runs the result here.

use std::ffi::OsString;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::Mutex;
use std::{env, fs, thread};

use crate::support::{Outcome, Sandbox, has_tool, skip};
use crate::targets::{ARM, WINDOWS, has_target};

/// Windows needs the extension, and Linux does not mind it.
pub const EXECUTABLE: &str = "./main.exe";

/// Wine passes on the lowest byte of `STATUS_CONTROL_C_EXIT`.
pub const ENDED_BY_CTRL_C: i32 = 0x3a;

const C_LIBRARY: &str = "ucrtbase.dll";

pub struct Foreign {
    pub triple: &'static str,
    runner: &'static str,
    variables: Vec<(&'static str, OsString)>,
    /// Microsoft's C library, which takes the place of Wine's if it is beside the executable.
    c_library: Option<PathBuf>,
}

impl Foreign {
    /// Each that can be run here.
    pub fn all() -> impl Iterator<Item = Self> {
        Self::windows().into_iter().chain(Self::arm())
    }

    pub fn arm() -> Option<Self> {
        let root = env::var_os("QEMU_LD_PREFIX").unwrap_or("/usr/aarch64-linux-gnu".into());
        (has_target(ARM) && has_tool("qemu-aarch64")).then_some(())?;
        if !Path::new(&root).join("lib/ld-linux-aarch64.so.1").exists() {
            skip("AArch64's C library, in the folder that QEMU_LD_PREFIX names");
            return None;
        }
        Some(Self {
            triple: ARM,
            runner: "qemu-aarch64",
            variables: vec![("QEMU_LD_PREFIX", root)],
            c_library: None,
        })
    }

    /// It has no Python.
    pub fn windows() -> Option<Self> {
        has_target(WINDOWS).then(Self::wine)?
    }

    /// The user's own Wine prefix is left alone, so one must be named.
    pub fn wine() -> Option<Self> {
        let prefix = setting("WINEPREFIX")?;
        has_tool("wine").then_some(())?;
        let variables = vec![
            ("WINEPREFIX", prefix),
            ("WINEDEBUG", "-all".into()),
            ("WINEPATH", "".into()),
            // Wine reads arguments and file names in the locale's encoding.
            ("LC_ALL", "C.UTF-8".into()),
            // Debian's Wine looks for its server there, so it cannot be a sandbox's.
            ("TMPDIR", env::temp_dir().into()),
        ];
        let wine = Self { triple: WINDOWS, runner: "wine", variables, c_library: None };
        if !wine.start_services() {
            skip("a Wine that can start a program in WINEPREFIX");
            return None;
        }
        Some(wine)
    }

    /// It has a Python on its `PATH`, and the C library that comes with that.
    pub fn windows_with_python() -> Option<Self> {
        let (mut wine, python) = (Self::windows()?, windows_python()?);
        wine.variables.push(("WINEPATH", windows_path(&python).into()));
        wine.variables.push(("WINEDLLOVERRIDES", "ucrtbase=n,b".into()));
        wine.c_library = Some(python.join(C_LIBRARY));
        Some(wine)
    }

    pub fn has_python(&self) -> bool {
        self.c_library.is_some()
    }

    /// The first program starts them, and they would keep its pipes open. Gives whether it ran.
    fn start_services(&self) -> bool {
        static STARTING: Mutex<()> = Mutex::new(());
        let (_alone, sandbox) = (STARTING.lock(), Sandbox::new());
        let succeeds = |words: &[&str]| {
            let mut command = sandbox.command(words[0]);
            command.args(&words[1..]).envs(self.variables.clone());
            command
                .stdout(Stdio::null())
                .stderr(Stdio::null())
                .status()
                .is_ok_and(|it| it.success())
        };
        // This fails if there is a server already, and only saves time.
        succeeds(&["wineserver", "--persistent=60"]);
        succeeds(&["wine", "cmd", "/c", "exit"])
    }

    /// Makes [`EXECUTABLE`].
    pub fn build_command(&self, sandbox: &Sandbox, file: impl AsRef<Path>) -> Command {
        if let Some(library) = &self.c_library {
            fs::copy(library, sandbox.path(C_LIBRARY)).unwrap();
        }
        let mut build = sandbox.vertigo(&["build", "--target", self.triple, "-o", EXECUTABLE]);
        build.arg(file.as_ref());
        build
    }

    /// Builds `main.vtgo`, and gives the command that runs it.
    #[track_caller]
    pub fn built(&self, sandbox: &Sandbox) -> Command {
        Outcome::of(&mut self.build_command(sandbox, "main.vtgo")).success();
        self.command(sandbox, EXECUTABLE)
    }

    pub fn command(&self, sandbox: &Sandbox, executable: impl AsRef<Path>) -> Command {
        let mut command = sandbox.command(self.runner);
        command.env_remove("VERTIGO_PYTHON").env_remove("VIRTUAL_ENV");
        command.envs(self.variables.clone()).arg(executable.as_ref());
        command
    }

    /// The status of a program that ends as the signal would end it on Linux.
    pub fn status_for(&self, signal: i32) -> i32 {
        match (self.triple, signal) {
            (WINDOWS, libc::SIGINT) => ENDED_BY_CTRL_C,
            (WINDOWS, _) => 128 + signal,
            _ => -signal,
        }
    }
}

/// The folder of a Python for Windows.
pub fn windows_python() -> Option<PathBuf> {
    setting("VERTIGO_TEST_WINDOWS_PYTHON").map(PathBuf::from)
}

/// Wine's drive `Z:` is the root.
pub fn windows_path(path: &Path) -> String {
    format!("Z:{}", path.canonicalize().unwrap().display()).replace('/', "\\")
}

/// Under Wine, Python cannot start if a standard stream is one of Linux's files.
pub fn with_piped_input(command: &mut Command, input: &[u8]) -> Outcome {
    let mut child = command.stdin(Stdio::piped()).spawn().unwrap();
    let mut pipe = child.stdin.take().unwrap();
    thread::scope(|scope| {
        // A program need not read it all.
        scope.spawn(move || drop(pipe.write_all(input)));
        Outcome::of_child(child)
    })
}

/// Waits until the program has printed `text`.
#[track_caller]
pub fn expect_output(child: &mut Child, text: &str) {
    let mut bytes = vec![0; text.len()];
    child.stdout.as_mut().unwrap().read_exact(&mut bytes).unwrap();
    assert_eq!(String::from_utf8_lossy(&bytes), text);
}

fn setting(name: &str) -> Option<OsString> {
    let value = env::var_os(name);
    if value.is_none() {
        skip(&format!("{name}, which `.ci/wine` gives"));
    }
    value
}
