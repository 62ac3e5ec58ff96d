//! Writing to a path that the program has chosen, without harm to what is there.

use alloc::format;
use alloc::string::String;
use core::ptr;

use errno::Errno;
use windows_sys::Win32::Storage::FileSystem::{
    CREATE_NEW, DeleteFileW, FILE_APPEND_DATA, FILE_BEGIN, FILE_FLAG_BACKUP_SEMANTICS,
    FILE_GENERIC_WRITE, FILE_READ_ATTRIBUTES, FILE_TYPE_DISK, FlushFileBuffers, GetFileSizeEx,
    GetFileType, GetFinalPathNameByHandleW, MOVEFILE_REPLACE_EXISTING, MoveFileExW, OPEN_ALWAYS,
    OPEN_EXISTING, SetEndOfFile, SetFilePointerEx,
};

use super::files::{Descriptor, File};
use super::{checked, entropy, wide};
use crate::platform::Nature;

const APPEND: u32 = FILE_APPEND_DATA | FILE_READ_ATTRIBUTES;

pub fn exists(path: &str) -> bool {
    // With no access asked for, even a folder or a file that is in use can be opened.
    File::open_shared(path, 0, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS).is_ok()
}

/// No signal ends a program here for writing too much.
pub fn report_oversized_files() {}

impl File {
    pub fn open_to_append(path: &str) -> Result<Self, Errno> {
        Self::open_shared(path, APPEND, OPEN_EXISTING, 0)
    }

    pub fn create_to_append(path: &str) -> Result<Self, Errno> {
        Self::open_shared(path, APPEND, OPEN_ALWAYS, 0)
    }

    pub fn nature(&self) -> Result<Nature, Errno> {
        let (handle, mut bytes) = (self.descriptor().handle(), 0);
        // SAFETY: the handle is open, and the size goes to a live integer.
        unsafe {
            if GetFileType(handle) != FILE_TYPE_DISK {
                return Ok(Nature::Stream(self.descriptor()));
            }
            checked(GetFileSizeEx(handle, &raw mut bytes))?;
        }
        Ok(Nature::Ordinary { bytes: bytes as u64 })
    }

    /// A handle that may only append cannot shorten its file, so this opens another.
    pub fn cut_back(&self, path: &str, bytes: u64) {
        let Ok(file) = Self::open_shared(path, FILE_GENERIC_WRITE, OPEN_EXISTING, 0) else {
            return;
        };
        let handle = file.descriptor().handle();
        // SAFETY: the handle is open, and the pointer may be null.
        unsafe {
            if SetFilePointerEx(handle, bytes as i64, ptr::null_mut(), FILE_BEGIN) != 0 {
                SetEndOfFile(handle);
            }
        }
    }

    /// Its path, with every link followed.
    fn true_path(&self) -> Option<String> {
        let handle = self.descriptor().handle();
        // SAFETY: the handle is open, and the buffer has the length given.
        wide::fetch(|buffer, length| unsafe {
            GetFinalPathNameByHandleW(handle, buffer, length, 0)
        })
    }
}

pub struct Draft {
    file: File,
    /// Beside the target. It is empty once the draft has been published.
    own_path: String,
    target: String,
    replaces: bool,
}

impl Draft {
    pub fn for_path(path: &str, old: Option<File>) -> Result<Self, Errno> {
        let target = old.as_ref().and_then(File::true_path).unwrap_or_else(|| path.into());
        let folder = &target[..target.rfind(['\\', '/', ':']).map_or(0, |end| end + 1)];
        let own_path = format!("{folder}.vertigo-{:016x}.tmp", entropy());
        let file = File::open_shared(&own_path, FILE_GENERIC_WRITE, CREATE_NEW, 0)?;
        Ok(Self { file, own_path, target, replaces: old.is_some() })
    }

    pub fn descriptor(&self) -> Descriptor {
        self.file.descriptor()
    }

    pub fn publish(mut self) -> Result<(), Errno> {
        let [from, to] = [&self.own_path, &self.target].map(|it| wide::encode(it.as_bytes()));
        // SAFETY: the handle is open, and both paths end in a NUL.
        unsafe {
            // A loss of power must not leave an empty file in the old one's place.
            if self.replaces {
                checked(FlushFileBuffers(self.descriptor().handle()))?;
            }
            checked(MoveFileExW(from.as_ptr(), to.as_ptr(), MOVEFILE_REPLACE_EXISTING))?;
        }
        self.own_path.clear();
        Ok(())
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        if !self.own_path.is_empty() {
            // SAFETY: the path ends in a NUL.
            unsafe { DeleteFileW(wide::encode(self.own_path.as_bytes()).as_ptr()) };
        }
    }
}
