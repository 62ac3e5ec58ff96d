//! Starting a compiled program, and learning how it ended.

use std::ffi::OsString;
use std::fs::File;
use std::io;
use std::os::fd::AsRawFd;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{Command, ExitStatus};

use super::kernel;

pub fn command_as(executable: &Path, name: &Path) -> Command {
    let mut command = Command::new(executable);
    command.arg0(name);
    command
}

pub fn ending_signal(status: ExitStatus) -> Option<i32> {
    status.signal()
}

/// Replaces this process. The program then has our process id, so every signal reaches it.
pub struct Successor {
    command: Command,
    /// Where a file can be executed by its descriptor, it need not stay in its folder.
    _executable: Option<File>,
}

impl Successor {
    pub fn prepare(executable: &Path, name: &Path, arguments: &[OsString]) -> io::Result<Self> {
        let (path, file) = match kernel::executable_descriptors() {
            Some(descriptors) => {
                let file = File::open(executable)?;
                (descriptors.join(file.as_raw_fd().to_string()), Some(file))
            }
            None => (executable.to_owned(), None),
        };
        let mut command = command_as(&path, name);
        command.args(arguments);
        Ok(Self { command, _executable: file })
    }

    pub fn take_over(mut self) -> io::Result<i32> {
        Err(self.command.exec())
    }
}
