//! The running program as a process: its beginning, where it has got to, and its end.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::sync::atomic::{AtomicU64, Ordering};

use crate::io::{self, buffer};
use crate::lock::Lock;
use crate::os::{self, Descriptor};
use crate::{Error, ErrorClass, signals};

/// A line of the program. File 0 is the main one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(C)]
pub struct Site {
    pub file: u32,
    pub line: u32,
}

/// The names of a program's files.
pub(crate) trait FileNames: Sync {
    fn name(&self, file: u32) -> &str;
}

impl FileNames for Vec<String> {
    fn name(&self, file: u32) -> &str {
        self.get(file as usize).map_or("?", String::as_str)
    }
}

static FILE_NAMES: Lock<Option<&dyn FileNames>> = Lock::new(None);

/// Kept where the allocator can find it, since running out of memory returns to no caller.
static CURRENT_SITE: AtomicU64 = AtomicU64::new(0);

static LAST_DUTY: Lock<Option<extern "C" fn()>> = Lock::new(None);

/// Gives the process over to a program with these files: its output, its signals and its end.
pub fn begin(file_names: Vec<String>) {
    begin_with(Box::leak(Box::new(file_names)));
}

pub(crate) fn begin_with(file_names: &'static dyn FileNames) {
    FILE_NAMES.with(|names| *names = Some(file_names));
    buffer::set_line_buffered(Descriptor::STDOUT.is_terminal());
    signals::install();
}

pub(crate) fn has_begun() -> bool {
    FILE_NAMES.with(|names| names.is_some())
}

/// Says which line is running, for error reports and the dump log. It costs one store.
#[inline]
pub fn set_site(site: Site) {
    CURRENT_SITE.store(u64::from(site.line) << 32 | u64::from(site.file), Ordering::Relaxed);
}

pub(crate) fn site() -> Site {
    let packed = CURRENT_SITE.load(Ordering::Relaxed);
    Site { file: packed as u32, line: (packed >> 32) as u32 }
}

pub(crate) fn file_name(file: u32) -> &'static str {
    FILE_NAMES.with(|names| *names).map_or("?", |names| names.name(file))
}

/// Has `duty` run when the program ends, unless a signal or lack of memory ends it. It may print.
pub(crate) fn before_ending(duty: extern "C" fn()) {
    LAST_DUTY.with(|last| *last = Some(duty));
}

fn do_last_duty() {
    if let Some(duty) = LAST_DUTY.with(Option::take) {
        duty();
    }
}

/// Writes what is left of the output and ends the process.
pub fn exit(status: u8) -> ! {
    match io::flush().map(|()| do_last_duty()).and_then(|()| io::flush()) {
        Ok(()) => os::exit(status),
        Err(error) => fail(&error),
    }
}

/// Writes what is left of the output, reports `error` at the current site and exits with status 1.
#[cold]
pub fn fail(error: &Error) -> ! {
    fail_as(error.class().name(), error.message())
}

/// Like [`fail`], for a class of any name.
#[cold]
pub(crate) fn fail_as(class: &str, message: &str) -> ! {
    do_last_duty();
    report(class, message)
}

/// Like [`fail`], and allocates nothing.
#[cold]
pub fn fail_with(class: ErrorClass, message: &str) -> ! {
    report(class.name(), message)
}

fn report(class: &str, message: &str) -> ! {
    buffer::drain_for_exit();
    let Site { file, line } = site();
    let mut digits = itoa::Buffer::new();
    let line = digits.format(line);
    let file = file_name(file);
    for part in ["File ", file, " at line ", line, "; STOP.\n ", class, ": ", message, "\n"] {
        // If even this fails, the status is all that is left to tell.
        let _ = Descriptor::STDERR.write_all(part.as_bytes());
    }
    os::exit(1)
}
