//! Keeps the processes that tests start from inheriting ignored signals, and from hanging a test.
#![allow(unsafe_code)]

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

/// Far longer than any one command takes, even on a busy machine.
pub const PATIENCE: Duration = Duration::from_secs(300);

/// How long a test has to end once its processes are killed.
const GRACE: Duration = Duration::from_secs(30);

/// A shell ignores some signals for a job in the background, and so does `nohup`. A child inherits
/// that but not a handler, so one that does nothing keeps this process as deaf and its children not.
#[cfg(unix)]
pub fn give_children_default_signals() {
    use std::sync::Once;

    extern "C" fn do_nothing(_: libc::c_int) {}
    static DONE: Once = Once::new();
    // SAFETY: each action is the default or a function that does nothing.
    DONE.call_once(|| unsafe {
        libc::signal(libc::SIGCHLD, libc::SIG_DFL);
        for signal in [libc::SIGINT, libc::SIGQUIT, libc::SIGHUP, libc::SIGTERM] {
            if libc::signal(signal, do_nothing as *const () as libc::sighandler_t) != libc::SIG_IGN
            {
                libc::signal(signal, libc::SIG_DFL);
            }
        }
    });
}

/// Kills the processes that work in a test's own folder if the test stops making progress. That
/// ends whichever wait it is in, and the test then fails.
pub struct Watchdog {
    folder: PathBuf,
    progress: Option<Sender<()>>,
    /// Gives whether the patience ran out.
    thread: Option<JoinHandle<bool>>,
}

impl Watchdog {
    pub fn start(folder: &Path, patience: Duration) -> Self {
        let folder = folder.canonicalize().unwrap();
        let (progress, reports) = mpsc::channel();
        let (watched, test) = (folder.clone(), thread::current());
        let thread = thread::spawn(move || {
            let is_stuck = falls_silent(&reports, patience);
            if is_stuck {
                kill_processes_in(&watched);
            }
            if is_stuck && falls_silent(&reports, GRACE) {
                // A thread cannot be stopped, and the harness would hide what `eprintln!` prints.
                let name = test.name().unwrap_or("a test");
                let _ = writeln!(std::io::stderr(), "error: {name} hangs");
                process::exit(101);
            }
            is_stuck
        });
        Self { folder, progress: Some(progress), thread: Some(thread) }
    }

    pub fn note_progress(&self) {
        self.progress.iter().for_each(|progress| progress.send(()).unwrap());
    }
}

impl Drop for Watchdog {
    fn drop(&mut self) {
        self.progress = None;
        let was_stuck = self.thread.take().is_some_and(|thread| thread.join().unwrap());
        if thread::panicking() {
            // A failed test may have left a program spinning.
            kill_processes_in(&self.folder);
        } else {
            assert!(!was_stuck, "a command took too long, and was killed");
        }
    }
}

/// False if the sender goes first.
fn falls_silent(reports: &Receiver<()>, patience: Duration) -> bool {
    loop {
        if let Err(error) = reports.recv_timeout(patience) {
            return error == RecvTimeoutError::Timeout;
        }
    }
}

/// Other systems do not show where a process works, so there a hang ends all the tests.
#[cfg(not(target_os = "linux"))]
fn kill_processes_in(_: &Path) {}

#[cfg(target_os = "linux")]
fn kill_processes_in(folder: &Path) {
    use std::fs;

    for entry in fs::read_dir("/proc").into_iter().flatten().flatten() {
        if let Some(process) = entry.file_name().to_str().and_then(|name| name.parse().ok())
            && fs::read_link(entry.path().join("cwd")).is_ok_and(|it| it.starts_with(folder))
        {
            // SAFETY: it takes no pointer.
            unsafe { libc::kill(process, libc::SIGKILL) };
        }
    }
}

#[test]
#[cfg(target_os = "linux")]
#[should_panic(expected = "took too long")]
fn a_command_that_never_ends_fails_its_test() {
    use std::io::Read;

    let sandbox = crate::support::Sandbox::new();
    let mut child =
        sandbox.command("sh").args(["-c", "(echo; exec sleep 9999) & wait"]).spawn().unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    let _watchdog = Watchdog::start(&sandbox.path(""), Duration::ZERO);
    crate::support::Outcome::of_child(child);
}
