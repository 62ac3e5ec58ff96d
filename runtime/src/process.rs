//! The running program as a process: its beginning, where it has got to, and its end.

use alloc::string::String;
use alloc::vec::Vec;
use core::hint;
use core::sync::atomic::{AtomicU64, Ordering};

use crate::io::{self, buffer};
use crate::lock::Lock;
use crate::platform::{self, Descriptor, signals};
use crate::{Error, ErrorClass};

pub use crate::platform::reserve_closed_streams;
#[cfg(unix)]
pub use crate::platform::signals::end_by;

/// A line of the program. File 0 is the main one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[repr(C)]
pub struct Site {
    pub file: u32,
    pub line: u32,
}

/// What the runtime can ask about a compiled program.
pub(crate) trait Running: Sync {
    fn file_name(&self, file: u32) -> &str;

    /// The entry of this index in its table of sites.
    fn site(&self, index: u32) -> Site;

    /// Lists the calls that have not returned, given the current site's index if it has one.
    fn write_calls(&self, index: Option<u32>);
}

#[derive(Clone, Copy)]
enum Program {
    Compiled(&'static dyn Running),
    /// It sets whole sites, and puts its calls in its errors with [`crate::trace::with_calls`].
    Interpreted {
        file_names: &'static [String],
    },
}

static PROGRAM: Lock<Option<Program>> = Lock::new(None);

/// Kept where the allocator can find it, since running out of memory returns to no caller. It is a
/// line above a file or, with no line, an index into the program's table.
static CURRENT_SITE: AtomicU64 = AtomicU64::new(0);

/// Something that shares the process, and has a part in every end of it but by a signal.
pub(crate) struct Guest {
    /// It may print, and may be called more than once.
    pub shut_down: fn(),
    pub exit: fn(u8) -> !,
}

static GUEST: Lock<Option<&Guest>> = Lock::new(None);

/// Gives the process over to an interpreted program: its output, its signals and its end.
pub fn begin(file_names: Vec<String>) {
    hand_over_to(Program::Interpreted { file_names: file_names.leak() });
}

/// Like [`begin`], for a compiled one.
pub(crate) fn begin_with(program: &'static dyn Running) {
    hand_over_to(Program::Compiled(program));
}

fn hand_over_to(program: Program) {
    PROGRAM.with(|running| *running = Some(program));
    reserve_closed_streams();
    buffer::set_line_buffered(Descriptor::STDOUT.is_terminal());
    platform::enable_escape_sequences();
    signals::install();
}

pub(crate) fn has_begun() -> bool {
    program().is_some()
}

pub(crate) fn is_compiled() -> bool {
    matches!(program(), Some(Program::Compiled(_)))
}

fn program() -> Option<Program> {
    PROGRAM.with(|running| *running)
}

/// Says which line is running, for error reports and the dump log. It costs one store.
#[inline]
pub fn set_site(site: Site) {
    CURRENT_SITE.store(u64::from(site.line) << 32 | u64::from(site.file), Ordering::Relaxed);
}

/// Like [`set_site`], by an index into the program's table.
#[inline]
pub(crate) fn set_site_index(index: usize) {
    CURRENT_SITE.store(index as u64, Ordering::Relaxed);
}

fn site_index() -> Option<u32> {
    CURRENT_SITE.load(Ordering::Relaxed).try_into().ok()
}

pub(crate) fn site() -> Site {
    let packed = CURRENT_SITE.load(Ordering::Relaxed);
    match program().zip(site_index()) {
        Some((Program::Compiled(program), index)) => program.site(index),
        _ => Site { file: packed as u32, line: (packed >> 32) as u32 },
    }
}

pub fn file_name(file: u32) -> &'static str {
    match program() {
        Some(Program::Compiled(program)) => program.file_name(file),
        Some(Program::Interpreted { file_names }) => {
            file_names.get(file as usize).map_or("?", String::as_str)
        }
        None => "?",
    }
}

pub(crate) fn host(guest: &'static Guest) {
    GUEST.with(|hosted| *hosted = Some(guest));
}

fn shut_down_guest() {
    if let Some(guest) = GUEST.with(|hosted| *hosted) {
        (guest.shut_down)();
    }
}

fn leave(status: u8) -> ! {
    match GUEST.with(|hosted| *hosted) {
        Some(guest) => (guest.exit)(status),
        None => platform::exit(status),
    }
}

/// Writes what is left of the output and ends the process.
pub fn exit(status: u8) -> ! {
    match io::flush().map(|()| shut_down_guest()).and_then(|()| io::flush()) {
        Ok(()) => {
            buffer::end_if_reader_is_lost();
            leave(status)
        }
        Err(error) => fail(&error),
    }
}

/// Writes what is left of the output, reports `error` at the current site and exits with status 1.
#[cold]
pub fn fail(error: &Error) -> ! {
    // What is never freed should stay within reach, or a memory checker takes it for a leak.
    let error = hint::black_box(error);
    fail_as(error.class().name(), error.message())
}

/// Like [`fail`], for a class of any name.
#[cold]
pub(crate) fn fail_as(class: &str, message: &str) -> ! {
    shut_down_guest();
    report(class, message)
}

/// Like [`fail`], and allocates nothing.
#[cold]
pub fn fail_with(class: ErrorClass, message: &str) -> ! {
    fail_as(class.name(), message)
}

fn report(class: &str, message: &str) -> ! {
    buffer::drain_for_exit();
    buffer::end_if_reader_is_lost();
    let Site { file, line } = site();
    let mut digits = itoa::Buffer::new();
    let (file, line) = (file_name(file), digits.format(line));
    complain(&["File ", file, " at line ", line, "; STOP.\n ", class, ": ", message, "\n"]);
    if let Some(Program::Compiled(program)) = program() {
        program.write_calls(site_index());
    }
    leave(1)
}

pub(crate) fn complain(parts: &[&str]) {
    for part in parts {
        // If even this fails, the status is all that is left to tell.
        let _ = Descriptor::STDERR.write_all(part.as_bytes());
    }
}
