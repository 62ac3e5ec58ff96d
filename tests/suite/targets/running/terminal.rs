//! Runs a command on a pseudo-terminal, as a person would at a real one.
#![allow(unsafe_code)]

use std::fs::File;
use std::io::{self, Read, Write};
use std::mem;
use std::os::fd::{AsRawFd, FromRawFd};
use std::os::unix::fs::OpenOptionsExt;
use std::os::unix::process::CommandExt;
use std::process::{Child, Command};

pub struct Terminal {
    child: Child,
    master: File,
    /// What has been shown since the text that was last expected.
    shown: Vec<u8>,
}

impl Terminal {
    pub fn start(mut command: Command) -> Self {
        let mut options = File::options();
        let master = options.read(true).write(true).custom_flags(libc::O_NOCTTY).open("/dev/ptmx");
        let master = master.unwrap();
        let size = libc::winsize { ws_row: 25, ws_col: 200, ws_xpixel: 0, ws_ypixel: 0 };
        // SAFETY: the master is open, the size is live, and nothing else owns the new descriptor.
        let slave = unsafe {
            assert_eq!(libc::unlockpt(master.as_raw_fd()), 0);
            assert_eq!(libc::ioctl(master.as_raw_fd(), libc::TIOCSWINSZ, &raw const size), 0);
            let flags = libc::O_RDWR | libc::O_NOCTTY | libc::O_CLOEXEC;
            let slave = libc::ioctl(master.as_raw_fd(), libc::TIOCGPTPEER, flags);
            assert!(slave >= 0, "{}", io::Error::last_os_error());
            File::from_raw_fd(slave)
        };
        pass_keys_unchanged(&slave);
        command.stdin(slave.try_clone().unwrap()).stdout(slave.try_clone().unwrap()).stderr(slave);
        // SAFETY: both calls are safe after a fork.
        unsafe {
            command.pre_exec(|| {
                match libc::setsid() < 0 || libc::ioctl(0, libc::TIOCSCTTY, 0) < 0 {
                    true => Err(io::Error::last_os_error()),
                    false => Ok(()),
                }
            })
        };
        Self { child: command.spawn().unwrap(), master, shown: Vec::new() }
    }

    pub fn press(&mut self, keys: &str) {
        self.master.write_all(keys.as_bytes()).unwrap();
    }

    /// Waits until `text` is shown. It must have no space, for which Wine may move the cursor.
    #[track_caller]
    pub fn expect(&mut self, text: &str) {
        while !self.shown.ends_with(text.as_bytes()) {
            let mut byte = [0];
            let is_open = self.master.read_exact(&mut byte).is_ok();
            assert!(is_open, "{text:?} is not in {:?}", String::from_utf8_lossy(&self.shown));
            self.shown.extend(byte);
        }
        self.shown.clear();
    }

    pub fn status(mut self) -> Option<i32> {
        self.child.wait().unwrap().code()
    }
}

/// Wine edits lines itself, but tells the terminal so only at its first read, which may be too late.
fn pass_keys_unchanged(slave: &File) {
    // SAFETY: zeros are valid settings, and both calls are given live ones.
    unsafe {
        let mut settings: libc::termios = mem::zeroed();
        assert_eq!(libc::tcgetattr(slave.as_raw_fd(), &raw mut settings), 0);
        settings.c_iflag &= !libc::ICRNL;
        settings.c_lflag &= !(libc::ICANON | libc::ECHO);
        settings.c_cc[libc::VSUSP] = libc::_POSIX_VDISABLE;
        assert_eq!(libc::tcsetattr(slave.as_raw_fd(), libc::TCSANOW, &raw const settings), 0);
    }
}
