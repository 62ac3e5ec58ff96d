//! Starting a compiled program, and standing in for it until it ends.
#![allow(unsafe_code)]

use std::ffi::OsString;
use std::io::{self, ErrorKind};
use std::os::windows::io::{AsRawHandle, HandleOrNull, OwnedHandle};
use std::path::Path;
use std::process::{self, Child, Command, ExitStatus};
use std::ptr;

use windows_sys::Win32::System::JobObjects::{
    AssignProcessToJobObject, CreateJobObjectW, JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE,
    JOB_OBJECT_LIMIT_SILENT_BREAKAWAY_OK, JOBOBJECT_EXTENDED_LIMIT_INFORMATION,
    JobObjectExtendedLimitInformation, SetInformationJobObject,
};

use super::interrupts;

/// What a Unix shell reports for a command that its pipe's reader has left.
const BROKEN_PIPE_STATUS: i32 = 141;

/// Nothing that is inherited here gets in the way.
pub fn prepare_process() {}

pub fn end_for_broken_pipe() -> ! {
    process::exit(BROKEN_PIPE_STATUS)
}

/// Rust's library cannot give a process any name but its file's.
pub fn command_as(executable: &Path, _name: &Path) -> Command {
    Command::new(executable)
}

pub fn ending_signal(_: ExitStatus) -> Option<i32> {
    None
}

pub fn awaits_input(_process: u32) -> Option<bool> {
    None
}

/// A child on our console, so Ctrl-C reaches it without our help.
pub struct Successor {
    child: Child,
    _job: Option<OwnedHandle>,
}

impl Successor {
    pub fn prepare(executable: &Path, name: &Path, arguments: &[OsString]) -> io::Result<Self> {
        // The child would never hear of a Ctrl-C that came before it.
        if interrupts::is_requested() {
            return Err(ErrorKind::Interrupted.into());
        }
        let child = command_as(executable, name).args(arguments).spawn()?;
        Ok(Self { _job: end_with_this_process(&child), child })
    }

    pub fn take_over(mut self) -> io::Result<i32> {
        let status = self.child.wait()?;
        interrupts::forget_request();
        Ok(status.code().unwrap_or(1))
    }
}

/// The system kills `child`, but not what it starts, when the handle is closed. So whoever kills
/// `vertigo run` kills the program.
fn end_with_this_process(child: &Child) -> Option<OwnedHandle> {
    let mut limits = JOBOBJECT_EXTENDED_LIMIT_INFORMATION::default();
    limits.BasicLimitInformation.LimitFlags =
        JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE | JOB_OBJECT_LIMIT_SILENT_BREAKAWAY_OK;
    // SAFETY: the new handle is null or ours alone, and `limits` has the type and size declared.
    unsafe {
        let job = HandleOrNull::from_raw_handle(CreateJobObjectW(ptr::null(), ptr::null()));
        let job = OwnedHandle::try_from(job).ok()?;
        let is_set = SetInformationJobObject(
            job.as_raw_handle(),
            JobObjectExtendedLimitInformation,
            (&raw const limits).cast(),
            size_of_val(&limits) as u32,
        ) != 0;
        (is_set && AssignProcessToJobObject(job.as_raw_handle(), child.as_raw_handle()) != 0)
            .then_some(job)
    }
}
