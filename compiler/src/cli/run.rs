//! `vertigo run`.

use std::fs::File;
use std::os::fd::AsRawFd;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::Command;

use vertigo_runtime::process::end_by;

use super::arguments::{Invocation, RunOptions};
use super::build::{compile, with_executable};
use super::failure::Failure;
use super::load::load;
use crate::compile::Artifact;

/// Where a system may show a process's open files, even those that have been deleted.
const OPEN_FILES: &str = "/proc/self/fd";

pub fn run(options: &RunOptions) -> Result<u8, Failure> {
    let loaded = load(options.invocation.file(), &options.source)?;
    let object = compile(&loaded, &options.code, Artifact::Object)?;
    if Path::new(OPEN_FILES).is_dir() {
        become_program(&object, options)
    } else {
        wait_for_program(&object, options)
    }
}

/// Replaces this process with an executable that is already deleted. The program then has our
/// process id, so every signal reaches it, and nothing is left however it ends.
fn become_program(object: &[u8], options: &RunOptions) -> Result<u8, Failure> {
    let RunOptions { code, invocation, .. } = options;
    let open = |path: &Path| File::open(path).map_err(|error| cannot_start(&error));
    let executable = with_executable(object, code.linking(), open)?;
    let path = Path::new(OPEN_FILES).join(executable.as_raw_fd().to_string());
    Err(cannot_start(&command(&path, invocation).exec()))
}

/// Runs the executable as a child, deletes it once it has started, and ends as it ends.
fn wait_for_program(object: &[u8], options: &RunOptions) -> Result<u8, Failure> {
    let RunOptions { code, invocation, .. } = options;
    let start = |path: &Path| command(path, invocation).spawn().map_err(|it| cannot_start(&it));
    let status = with_executable(object, code.linking(), start)?
        .wait()
        .map_err(|error| cannot_start(&error))?;
    match status.signal() {
        Some(signal) => end_by(signal),
        None => Ok(status.code().map_or(1, |code| code as u8)),
    }
}

pub fn command(executable: &Path, invocation: &Invocation) -> Command {
    let mut command = Command::new(executable);
    command.arg0(invocation.file()).args(invocation.arguments());
    command
}

pub fn cannot_start(error: &std::io::Error) -> Failure {
    Failure::cannot("run the compiled program from", &std::env::temp_dir(), error)
}
