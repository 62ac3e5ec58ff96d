//! Starting a compiled program, and learning how it ended.

use std::ffi::OsString;
use std::fs::File;
use std::io;
use std::os::fd::AsRawFd;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{Child, Command, ExitStatus};

use vertigo_runtime::process::end_by;

use super::kernel;

pub fn command_as(executable: &Path, name: &Path) -> Command {
    let mut command = Command::new(executable);
    command.arg0(name);
    command
}

pub fn ending_signal(status: ExitStatus) -> Option<i32> {
    status.signal()
}

pub enum Successor {
    /// Replaces this process with an executable that is already deleted. The program then has our
    /// process id, so every signal reaches it, and nothing is left however it ends.
    Replacement { command: Box<Command>, _executable: File },
    /// Already runs, and this process ends as it ends.
    Child(Child),
}

impl Successor {
    pub fn prepare(executable: &Path, name: &Path, arguments: &[OsString]) -> io::Result<Self> {
        let Some(descriptors) = kernel::executable_descriptors() else {
            return command_as(executable, name).args(arguments).spawn().map(Self::Child);
        };
        let file = File::open(executable)?;
        let mut command = command_as(&descriptors.join(file.as_raw_fd().to_string()), name);
        command.args(arguments);
        Ok(Self::Replacement { command: Box::new(command), _executable: file })
    }

    pub fn take_over(mut self) -> io::Result<i32> {
        let status = match &mut self {
            Self::Replacement { command, .. } => return Err(command.exec()),
            Self::Child(child) => child.wait()?,
        };
        match status.signal() {
            Some(signal) => end_by(signal),
            None => Ok(status.code().unwrap_or(1)),
        }
    }
}
