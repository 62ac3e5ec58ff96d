//! Standard streams and files.

use alloc::string::String;
use core::ffi::{CStr, c_int, c_short, c_uint};

use errno::Errno;

use super::kernel;
use super::names::c_path;
use crate::platform::{Access, Audience, Cause, setting};

pub fn classify(error: Errno) -> Cause {
    match error.0 {
        libc::EPIPE => Cause::BrokenPipe,
        libc::EEXIST => Cause::AlreadyExists,
        libc::ENOENT => Cause::NotFound,
        _ => Cause::Other,
    }
}

/// A file descriptor. Its methods are safe to call from a signal handler.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Descriptor(c_int);

impl Descriptor {
    pub const STDIN: Self = Self(libc::STDIN_FILENO);
    pub const STDOUT: Self = Self(libc::STDOUT_FILENO);
    pub const STDERR: Self = Self(libc::STDERR_FILENO);

    pub(super) fn numbered(number: c_int) -> Self {
        Self(number)
    }

    pub fn number(self) -> c_int {
        self.0
    }

    pub fn is_open(self) -> bool {
        // SAFETY: it takes no pointer.
        unsafe { libc::fcntl(self.0, libc::F_GETFD) >= 0 }
    }

    pub fn is_terminal(self) -> bool {
        // SAFETY: it takes no pointer.
        unsafe { libc::isatty(self.0) == 1 }
    }

    /// Whether a read would return without waiting.
    pub fn is_ready_to_read(self) -> bool {
        let mut request = libc::pollfd { fd: self.0, events: libc::POLLIN, revents: 0 };
        // SAFETY: it is given one live request.
        unsafe { libc::poll(&raw mut request, 1, 0) > 0 }
    }

    /// Returns how many bytes it read, which is 0 at the end.
    pub fn read(self, buffer: &mut [u8]) -> Result<usize, Errno> {
        // SAFETY: the pointer and length are those of a live buffer.
        self.retry(libc::POLLIN, || unsafe {
            libc::read(self.0, buffer.as_mut_ptr().cast(), buffer.len())
        })
    }

    /// Like [`Self::read`], but at `offset`, and without moving the file's position.
    pub fn read_at(self, buffer: &mut [u8], offset: usize) -> Result<usize, Errno> {
        // SAFETY: the pointer and length are those of a live buffer.
        self.retry(libc::POLLIN, || unsafe {
            libc::pread(self.0, buffer.as_mut_ptr().cast(), buffer.len(), offset as libc::off_t)
        })
    }

    /// Returns how many bytes it wrote, which is at least one if it was given any.
    pub fn write(self, bytes: &[u8]) -> Result<usize, Errno> {
        // SAFETY: the pointer and length are those of a live slice.
        let write = || unsafe { libc::write(self.0, bytes.as_ptr().cast(), bytes.len()) };
        match self.retry(libc::POLLOUT, write)? {
            0 if !bytes.is_empty() => Err(Errno(libc::EIO)),
            written => Ok(written),
        }
    }

    /// Repeats a call that was interrupted, or that found a non-blocking file not yet `ready`.
    fn retry(self, ready: c_short, mut call: impl FnMut() -> isize) -> Result<usize, Errno> {
        loop {
            if let Ok(count) = usize::try_from(call()) {
                return Ok(count);
            }
            match errno::errno() {
                Errno(libc::EINTR) => {}
                Errno(libc::EAGAIN) => {
                    let mut request = libc::pollfd { fd: self.0, events: ready, revents: 0 };
                    // SAFETY: it is given one live request.
                    unsafe { libc::poll(&raw mut request, 1, -1) };
                }
                cause => return Err(cause),
            }
        }
    }
}

/// Keeps the number of each closed standard stream from going to the next file that is opened.
/// What takes its place is open the wrong way round, so that using the stream still fails.
pub fn reserve_closed_streams() {
    for (stream, access) in [
        (Descriptor::STDIN, libc::O_WRONLY),
        (Descriptor::STDOUT, libc::O_RDONLY),
        (Descriptor::STDERR, libc::O_RDONLY),
    ] {
        if !stream.is_open() {
            // This gets the lowest free number, and those below the stream's are taken.
            // SAFETY: the path ends in a NUL.
            unsafe { libc::open(c"/dev/null".as_ptr(), access) };
        }
    }
}

/// A terminal always obeys them.
pub fn enable_escape_sequences() {}

/// A pipe says nothing of its encoding here, so there is none.
#[derive(Clone, Copy)]
pub enum CodePage {}

impl CodePage {
    pub fn of_piped_input() -> Option<Self> {
        None
    }

    pub fn number(self) -> u32 {
        match self {}
    }

    pub fn decode(self, _bytes: &[u8]) -> Option<String> {
        match self {}
    }
}

/// A descriptor that is closed when dropped.
pub struct File(Descriptor);

impl File {
    pub fn open(path: &[u8], access: Access) -> Result<Self, Errno> {
        Self::open_with(path, flags_for(access), Audience::Usual)
    }

    /// Like [`Self::open`], and makes the file if it is missing.
    pub fn create(path: &[u8], access: Access) -> Result<Self, Errno> {
        Self::open_with(path, flags_for(access) | libc::O_CREAT, Audience::Usual)
    }

    /// To write and to read back. Fails rather than touch anything that is already at `path`.
    pub fn create_new(path: &[u8], audience: Audience) -> Result<Self, Errno> {
        Self::open_with(path, libc::O_RDWR | libc::O_CREAT | libc::O_EXCL, audience)
    }

    pub(super) fn open_with(path: &[u8], flags: c_int, audience: Audience) -> Result<Self, Errno> {
        let mode: c_uint = match audience {
            Audience::Usual => 0o666,
            Audience::Owner => 0o600,
        };
        let path = c_path(path)?;
        // SAFETY: the path ends in a NUL.
        Self::opened(unsafe { libc::open(path.as_ptr(), flags | libc::O_CLOEXEC, mode) })
    }

    /// A file in the temporary directory that has no name, and so goes when the process does.
    pub fn unnamed() -> Result<Self, Errno> {
        with_temporary_file(|file, _| file)
    }

    /// A file that is in no folder at all.
    pub(super) fn in_memory() -> Result<Self, Errno> {
        Self::opened(kernel::create_in_memory())
    }

    /// The end to read and the end to write, which other programs do not inherit.
    pub(super) fn pipe() -> Result<(Self, Self), Errno> {
        let mut ends = [-1; 2];
        // SAFETY: it writes two descriptors, or on failure leaves them invalid.
        unsafe { libc::pipe(ends.as_mut_ptr()) };
        let (reader, writer) = (Self::opened(ends[0])?, Self::opened(ends[1])?);
        for end in ends {
            // SAFETY: it takes no pointer.
            unsafe { libc::fcntl(end, libc::F_SETFD, libc::FD_CLOEXEC) };
        }
        Ok((reader, writer))
    }

    fn opened(descriptor: c_int) -> Result<Self, Errno> {
        if descriptor < 0 { Err(errno::errno()) } else { Ok(Self(Descriptor(descriptor))) }
    }

    pub fn descriptor(&self) -> Descriptor {
        self.0
    }

    pub(super) fn number(&self) -> c_int {
        self.0.0
    }
}

impl Drop for File {
    fn drop(&mut self) {
        // SAFETY: the file owns its descriptor.
        unsafe { libc::close(self.0.0) };
    }
}

fn flags_for(access: Access) -> c_int {
    match access {
        Access::Read => libc::O_RDONLY,
        Access::Append => libc::O_WRONLY | libc::O_APPEND,
        Access::Write => libc::O_WRONLY,
    }
}

/// Hands `action` a new private file in the temporary directory, and then removes the file's name.
pub(super) fn with_temporary_file<R>(action: impl FnOnce(File, &CStr) -> R) -> Result<R, Errno> {
    let mut path = setting(c"TMPDIR").unwrap_or_else(|| b"/tmp".into());
    path.extend_from_slice(b"/vertigo-XXXXXX\0");
    // SAFETY: the path is writable and ends in a NUL.
    let file = File::opened(unsafe { libc::mkstemp(path.as_mut_ptr().cast()) })?;
    let path = CStr::from_bytes_until_nul(&path).unwrap_or_default();
    let result = action(file, path);
    // SAFETY: the path ends in a NUL.
    unsafe { libc::unlink(path.as_ptr()) };
    Ok(result)
}
