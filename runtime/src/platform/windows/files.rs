//! Standard streams and files. Bytes pass unchanged, except to and from the console.

use alloc::format;
use alloc::string::String;
use core::ptr;

use errno::Errno;
use windows_sys::Win32::Foundation::{
    CloseHandle, ERROR_ALREADY_EXISTS, ERROR_BROKEN_PIPE, ERROR_FILE_EXISTS, ERROR_FILE_NOT_FOUND,
    ERROR_HANDLE_EOF, ERROR_NO_DATA, ERROR_OPERATION_ABORTED, ERROR_PATH_NOT_FOUND,
    ERROR_PIPE_NOT_CONNECTED, HANDLE, INVALID_HANDLE_VALUE,
};
use windows_sys::Win32::Storage::FileSystem::{
    CREATE_NEW, CreateFileW, FILE_APPEND_DATA, FILE_ATTRIBUTE_TEMPORARY, FILE_FLAG_DELETE_ON_CLOSE,
    FILE_GENERIC_READ, FILE_GENERIC_WRITE, FILE_READ_ATTRIBUTES, FILE_SHARE_DELETE,
    FILE_SHARE_READ, FILE_SHARE_WRITE, GetTempPathW, OPEN_ALWAYS, OPEN_EXISTING, ReadFile,
    WriteFile,
};
use windows_sys::Win32::System::Console::{
    GetStdHandle, STD_ERROR_HANDLE, STD_HANDLE, STD_INPUT_HANDLE, STD_OUTPUT_HANDLE,
};
use windows_sys::Win32::System::IO::OVERLAPPED;
use windows_sys::Win32::System::Pipes::PeekNamedPipe;
use windows_sys::Win32::System::Threading::GetCurrentProcessId;

use super::names::{patiently, system_path};
use super::{checked, console, monotonic_time, wide};
use crate::platform::{Access, Audience, Cause};

/// Lengths are 32 bits wide.
const MOST_AT_ONCE: usize = 1 << 30;

pub fn classify(error: Errno) -> Cause {
    match error.0 as u32 {
        ERROR_BROKEN_PIPE | ERROR_NO_DATA | ERROR_PIPE_NOT_CONNECTED => Cause::BrokenPipe,
        ERROR_FILE_EXISTS | ERROR_ALREADY_EXISTS => Cause::AlreadyExists,
        ERROR_FILE_NOT_FOUND | ERROR_PATH_NOT_FOUND => Cause::NotFound,
        ERROR_OPERATION_ABORTED => Cause::CtrlC,
        _ => Cause::Other,
    }
}

/// A standard stream is not known by a low number here, so no file can take its place.
pub fn reserve_closed_streams() {}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Descriptor {
    /// Its handle is asked for at each use, since a module may redirect it.
    Standard(STD_HANDLE),
    Open(usize),
}

impl Descriptor {
    pub const STDIN: Self = Self::Standard(STD_INPUT_HANDLE);
    pub const STDOUT: Self = Self::Standard(STD_OUTPUT_HANDLE);
    pub const STDERR: Self = Self::Standard(STD_ERROR_HANDLE);

    pub(super) fn handle(self) -> HANDLE {
        match self {
            // SAFETY: it takes no pointer.
            Self::Standard(stream) => unsafe { GetStdHandle(stream) },
            Self::Open(handle) => handle as HANDLE,
        }
    }

    pub fn is_open(self) -> bool {
        !self.handle().is_null() && self.handle() != INVALID_HANDLE_VALUE
    }

    pub fn is_terminal(self) -> bool {
        matches!(self, Self::Standard(_)) && console::is_console(self.handle())
    }

    pub fn is_ready_to_read(self) -> bool {
        if self.is_terminal() {
            return console::has_input(self.handle());
        }
        let (mut waiting, none) = (0, ptr::null_mut::<u32>());
        // SAFETY: it writes only to the one live integer.
        let peeked =
            unsafe { PeekNamedPipe(self.handle(), none.cast(), 0, none, &raw mut waiting, none) };
        // A file is always ready, and so is a pipe that has ended.
        peeked == 0 || waiting > 0
    }

    pub fn read(self, buffer: &mut [u8]) -> Result<usize, Errno> {
        if self.is_terminal() {
            return console::read(self.handle(), buffer);
        }
        self.read_file(buffer, ptr::null_mut())
    }

    pub fn read_at(self, buffer: &mut [u8], offset: usize) -> Result<usize, Errno> {
        let mut place = OVERLAPPED::default();
        place.Anonymous.Anonymous.Offset = offset as u32;
        place.Anonymous.Anonymous.OffsetHigh = (offset >> 32) as u32;
        self.read_file(buffer, &raw mut place)
    }

    fn read_file(self, buffer: &mut [u8], place: *mut OVERLAPPED) -> Result<usize, Errno> {
        let (room, mut count) = (buffer.len().min(MOST_AT_ONCE) as u32, 0);
        // SAFETY: the pointer and length are those of a live buffer, and the place is null or live.
        match checked(unsafe {
            ReadFile(self.handle(), buffer.as_mut_ptr(), room, &raw mut count, place)
        }) {
            Err(error) if matches!(error.0 as u32, ERROR_BROKEN_PIPE | ERROR_HANDLE_EOF) => Ok(0),
            outcome => outcome.map(|()| count as usize),
        }
    }

    /// Returns how many bytes it wrote.
    pub fn write(self, bytes: &[u8]) -> Result<usize, Errno> {
        if self.is_terminal() {
            return console::write_all(self.handle(), bytes).map(|()| bytes.len());
        }
        let (length, mut written) = (bytes.len().min(MOST_AT_ONCE) as u32, 0);
        // SAFETY: the pointer and length are those of a live slice.
        checked(unsafe {
            WriteFile(self.handle(), bytes.as_ptr(), length, &raw mut written, ptr::null_mut())
        })?;
        Ok(written as usize)
    }
}

pub struct File(Descriptor);

impl File {
    pub fn open(path: &[u8], access: Access) -> Result<Self, Errno> {
        patiently(|| Self::open_shared(path, rights_for(access), OPEN_EXISTING, 0))
    }

    /// Like [`Self::open`], and makes the file if it is missing.
    pub fn create(path: &[u8], access: Access) -> Result<Self, Errno> {
        patiently(|| Self::open_shared(path, rights_for(access), OPEN_ALWAYS, 0))
    }

    /// To write and to read back. Fails rather than touch anything that is already at `path`.
    pub fn create_new(path: &[u8], _audience: Audience) -> Result<Self, Errno> {
        Self::open_shared(path, FILE_GENERIC_READ | FILE_GENERIC_WRITE, CREATE_NEW, 0)
    }

    /// A file in the temporary folder that goes when the process does.
    pub fn unnamed() -> Result<Self, Errno> {
        let flags = FILE_ATTRIBUTE_TEMPORARY | FILE_FLAG_DELETE_ON_CLOSE;
        let rights = FILE_APPEND_DATA | FILE_GENERIC_READ;
        Self::open_sharing(0, temporary_path().as_bytes(), [rights, CREATE_NEW, flags])
    }

    /// Nothing can change the file while it is open.
    pub(super) fn open_to_hold(path: &[u8]) -> Result<Self, Errno> {
        patiently(|| {
            Self::open_sharing(FILE_SHARE_READ, path, [FILE_GENERIC_READ, OPEN_EXISTING, 0])
        })
    }

    /// Other programs may do what they like with the file meanwhile, as on Unix.
    pub(super) fn open_shared(
        path: &[u8],
        rights: u32,
        creation: u32,
        flags: u32,
    ) -> Result<Self, Errno> {
        let sharing = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE;
        Self::open_sharing(sharing, path, [rights, creation, flags])
    }

    fn open_sharing(
        sharing: u32,
        path: &[u8],
        [rights, creation, flags]: [u32; 3],
    ) -> Result<Self, Errno> {
        let path = system_path(path);
        // SAFETY: the path ends in a NUL, and the other pointers may be null.
        match unsafe {
            CreateFileW(
                path.as_ptr(),
                rights,
                sharing,
                ptr::null(),
                creation,
                flags,
                ptr::null_mut(),
            )
        } {
            INVALID_HANDLE_VALUE => Err(errno::errno()),
            handle => Ok(Self::owning(handle)),
        }
    }

    pub(super) fn owning(handle: HANDLE) -> Self {
        Self(Descriptor::Open(handle as usize))
    }

    pub fn descriptor(&self) -> Descriptor {
        self.0
    }
}

impl Drop for File {
    fn drop(&mut self) {
        // SAFETY: the file owns its handle.
        unsafe { CloseHandle(self.0.handle()) };
    }
}

fn rights_for(access: Access) -> u32 {
    match access {
        Access::Read => FILE_GENERIC_READ,
        Access::Append => FILE_APPEND_DATA | FILE_READ_ATTRIBUTES,
        Access::Write => FILE_GENERIC_WRITE | FILE_READ_ATTRIBUTES,
    }
}

/// It ends in a backslash, and is the user's own.
pub(super) fn temporary_folder() -> String {
    // SAFETY: the buffer has the length given.
    wide::fetch(|buffer, length| unsafe { GetTempPathW(length, buffer) }).unwrap_or_default()
}

/// One that no other process has.
fn temporary_path() -> String {
    // SAFETY: it takes no pointer.
    let process = unsafe { GetCurrentProcessId() };
    format!("{}vertigo-{process}-{}.tmp", temporary_folder(), monotonic_time().as_micros() as u64)
}
