//! What can be asked of an ordinary file, and not of a stream.

use alloc::vec;
use alloc::vec::Vec;
use core::ptr;

use errno::Errno;
use windows_sys::Win32::Foundation::ERROR_NOT_SUPPORTED;
use windows_sys::Win32::Security::{
    DACL_SECURITY_INFORMATION, GROUP_SECURITY_INFORMATION, GetKernelObjectSecurity,
    OWNER_SECURITY_INFORMATION,
};
use windows_sys::Win32::Storage::FileSystem::{
    BY_HANDLE_FILE_INFORMATION, FILE_ATTRIBUTE_ARCHIVE, FILE_ATTRIBUTE_NORMAL, FILE_BEGIN,
    FILE_TYPE_DISK, FileStreamInfo, FlushFileBuffers, GetFileInformationByHandle,
    GetFileInformationByHandleEx, GetFileSizeEx, GetFileType, SetEndOfFile, SetFilePointerEx,
};

use super::checked;
use super::files::{Descriptor, File};
use super::names::patiently;
use crate::platform::Audience;

/// No signal ends a program here for writing too much.
pub fn report_oversized_files() {}

/// A process has no limit on it here.
pub fn check_file_size(_bytes: u64) -> Result<(), Errno> {
    Ok(())
}

impl Descriptor {
    pub fn is_standard_input(self) -> bool {
        self == Self::STDIN
    }
}

impl File {
    /// Every file here has a name.
    pub fn create_nameless(_folder: &[u8], _audience: Audience) -> Option<Self> {
        None
    }

    pub fn link_as(&self, _path: &[u8]) -> Result<(), Errno> {
        Err(Errno(ERROR_NOT_SUPPORTED as i32))
    }

    /// What to write through, if it is a device or a pipe.
    pub fn as_stream(&self) -> Result<Option<Descriptor>, Errno> {
        // SAFETY: the handle is open.
        let is_ordinary = unsafe { GetFileType(self.descriptor().handle()) } == FILE_TYPE_DISK;
        Ok((!is_ordinary).then(|| self.descriptor()))
    }

    pub fn size(&self) -> Result<u64, Errno> {
        let mut bytes = 0;
        // SAFETY: the handle is open, and the size goes to a live integer.
        checked(unsafe { GetFileSizeEx(self.descriptor().handle(), &raw mut bytes) })?;
        Ok(bytes as u64)
    }

    pub fn set_size(&self, bytes: u64) -> Result<(), Errno> {
        self.seek(bytes)?;
        // SAFETY: the handle is open.
        patiently(|| checked(unsafe { SetEndOfFile(self.descriptor().handle()) }))
    }

    pub fn seek(&self, offset: u64) -> Result<(), Errno> {
        let handle = self.descriptor().handle();
        // SAFETY: the handle is open, and the pointer may be null.
        checked(unsafe { SetFilePointerEx(handle, offset as i64, ptr::null_mut(), FILE_BEGIN) })
    }

    /// Waits until what has been written is on the disk.
    pub fn sync(&self) -> Result<(), Errno> {
        // SAFETY: the handle is open.
        checked(unsafe { FlushFileBuffers(self.descriptor().handle()) })
    }

    /// Says whether this new file has the owner, access list and attributes of `old`, and `old` has
    /// no other name or stream that would be lost. Most files have just what their folder gives them.
    pub fn take_after(&self, old: &Self) -> bool {
        let (Some(own), Some(wanted)) = (self.information(), old.information()) else {
            return false;
        };
        let differences = own.dwFileAttributes ^ wanted.dwFileAttributes;
        differences & !(FILE_ATTRIBUTE_ARCHIVE | FILE_ATTRIBUTE_NORMAL) == 0
            && wanted.nNumberOfLinks == 1
            && !old.has_named_streams()
            && self.security() == old.security()
    }

    /// A file's size here never shows a part of another process's write.
    pub fn await_turn_to_append(&self) {}

    fn information(&self) -> Option<BY_HANDLE_FILE_INFORMATION> {
        let mut information = BY_HANDLE_FILE_INFORMATION::default();
        // SAFETY: the handle is open, and it writes to a live record.
        let result =
            unsafe { GetFileInformationByHandle(self.descriptor().handle(), &raw mut information) };
        (result != 0).then_some(information)
    }

    /// One such stream says that a file came from the internet.
    fn has_named_streams(&self) -> bool {
        let mut records = [0_u64; 256];
        let (start, room) = (records.as_mut_ptr().cast(), size_of_val(&records) as u32);
        // SAFETY: the handle is open, and the buffer is aligned and has the length given.
        unsafe {
            GetFileInformationByHandleEx(self.descriptor().handle(), FileStreamInfo, start, room)
        };
        // The first record starts with the offset of the second, if there is one.
        records[0] as u32 != 0
    }

    /// Its owner, group and access list. It is empty on a file system that has none.
    fn security(&self) -> Vec<u32> {
        let parts =
            OWNER_SECURITY_INFORMATION | GROUP_SECURITY_INFORMATION | DACL_SECURITY_INFORMATION;
        let (handle, mut bytes) = (self.descriptor().handle(), 0);
        // SAFETY: the handle is open, and each buffer has the length given.
        unsafe {
            GetKernelObjectSecurity(handle, parts, ptr::null_mut(), 0, &raw mut bytes);
            let mut words = vec![0; bytes.div_ceil(4) as usize];
            GetKernelObjectSecurity(
                handle,
                parts,
                words.as_mut_ptr().cast(),
                bytes,
                &raw mut bytes,
            );
            words
        }
    }
}
