//! The outside tools that tests use. One that is too old, or broken, counts as missing.
//!
//! So each is given a *trial*: a small piece of the work that the tests will ask of it. The fuzzer
//! and the runtime's tests share this file, so it needs nothing but the standard library.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::Path;
use std::process::{self, Command, Stdio};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};
use std::{env, fs, thread};

pub const PYTHON: &str = if cfg!(windows) { "python" } else { "python3" };

/// A Python that a program can load, in order to run modules.
pub const PYTHON_LIBRARY: &str = "Python's shared library";

/// A C compiler that has the static C library.
pub const STATIC_CC: &str = "cc -static";

/// A tool that takes longer than this has hung.
const PATIENCE: Duration = Duration::from_secs(120);

const C_PROGRAM: &str =
    "printf '#include <stdio.h>\\nint main(void) { return puts(\"\") < 0; }\\n' >a.c";

/// The tests expect the results and the messages of CPython 3.11.
const IS_RECENT_CPYTHON: &str = "import sys, decimal, random, subprocess
assert sys.version_info >= (3, 11) and sys.implementation.name == 'cpython'";

/// Ends the test, with a note, unless all of these tools work.
macro_rules! needs {
    ($($tool:expr),+) => {
        if !($($crate::tools::has_tool($tool))&&+) {
            return;
        }
    };
}

pub(crate) use needs;

/// Says that a test cannot run here, which in CI is a failure.
pub fn skip(need: &str) {
    assert!(env::var_os("CI").is_none(), "CI lacks {need}");
    // The test harness would hide what `eprintln!` prints.
    let note = format!("note: skipped a test that needs {need}\n");
    std::io::stderr().write_all(note.as_bytes()).unwrap();
}

pub fn has_tool(name: &str) -> bool {
    static VERDICTS: Mutex<BTreeMap<String, bool>> = Mutex::new(BTreeMap::new());
    let (need, mut command) = trial(name);
    let mut verdicts = VERDICTS.lock().unwrap_or_else(PoisonError::into_inner);
    let works = *verdicts.entry(name.to_owned()).or_insert_with(|| succeeds(&mut command));
    drop(verdicts);
    if !works {
        skip(&need);
    }
    works
}

pub fn neovim() -> String {
    env::var("VERTIGO_TEST_NVIM").unwrap_or("nvim".into())
}

/// What is needed, in words, and a command that succeeds if it is there.
fn trial(name: &str) -> (String, Command) {
    let command = |program: &str, arguments: &[&str]| {
        let mut command = Command::new(program);
        command.args(arguments);
        command
    };
    let shell = |script: &str| command("sh", &["-c", script, name]);
    let (detail, trial) = match name {
        PYTHON => (" 3.11 or later", command(PYTHON, &["-c", IS_RECENT_CPYTHON])),
        PYTHON_LIBRARY => {
            let python = env::var("VERTIGO_PYTHON").unwrap_or(PYTHON.into());
            let probe = include_str!("../../runtime/src/python/probe.py");
            let script = format!("{IS_RECENT_CPYTHON}\n{probe}\nassert answer()[0] == 'usable'");
            (", of version 3.11 or later", command(&python, &["-c", &script]))
        }
        "nvim" => {
            let script = "if has('nvim-0.11') | quit | endif | cquit";
            (" 0.11 or later", command(&neovim(), &["--clean", "--headless", "-n", "-c", script]))
        }
        "bash" => {
            let script = "((BASH_VERSINFO[0] * 100 + BASH_VERSINFO[1] >= 404))";
            (" 4.4 or later", command(name, &["-c", script]))
        }
        "make" => (
            " from GNU, 4.0 or later",
            shell("echo 'all: ; test -n \"$(filter output-sync,$(.FEATURES))\"' | make -f -"),
        ),
        "ninja" => {
            (" 1.10 or later", shell("echo 'ninja_required_version = 1.10' >build.ninja && ninja"))
        }
        "gdb" => (
            " 10 or later, with the right to trace a process",
            shell(
                "gdb -nx -batch -ex run -ex 'quit $_exitcode != 7 || $_gdb_major < 10' \
                 --args /bin/sh -c 'exit 7'",
            ),
        ),
        "valgrind" => (", able to run a program", shell("valgrind --quiet /bin/sh -c :")),
        "readelf" => (", able to read a program", shell("readelf --wide --dynamic /bin/sh")),
        "ldd" => (" from glibc", shell("ldd -r /bin/sh")),
        "strip" => (", able to strip a program", shell("strip -o stripped /bin/sh")),
        "qemu-x86_64" => (", able to run a program", shell("\"$0\" /bin/sh -c :")),
        "qemu-aarch64" => {
            (" 6 or later", shell("\"$0\" --version | grep -qE 'version ([6-9]|[1-9][0-9])'"))
        }
        "wine" => (" 8 or later", shell("wine --version | grep -qE '^wine-([89]|[1-9][0-9])'")),
        STATIC_CC => (" and the static C library", shell(&format!("{C_PROGRAM} && $0 a.c -lm"))),
        _ if name.ends_with("cc") => {
            (", able to link a program", shell(&format!("{C_PROGRAM} && \"$0\" a.c")))
        }
        _ => ("", command(name, &["--version"])),
    };
    (format!("{name}{detail}"), trial)
}

fn succeeds(command: &mut Command) -> bool {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("trial-{}", process::id()));
    fs::create_dir_all(&folder).unwrap();
    command.current_dir(&folder).env_remove("DEBUGINFOD_URLS");
    let child = command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null()).spawn();
    let has_succeeded = child.is_ok_and(|mut child| {
        let start = Instant::now();
        while child.try_wait().unwrap().is_none() && start.elapsed() < PATIENCE {
            thread::sleep(Duration::from_millis(10));
        }
        // This does nothing to one that has ended.
        child.kill().unwrap();
        child.wait().unwrap().success()
    });
    fs::remove_dir_all(&folder).unwrap();
    has_succeeded
}
