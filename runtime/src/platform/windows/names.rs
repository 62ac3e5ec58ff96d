//! Paths: where they lead, and changing which file has which.

use alloc::string::String;
use alloc::vec::Vec;
use core::time::Duration;
use core::{iter, ptr};

use errno::Errno;
use windows_sys::Win32::Foundation::{
    ERROR_ACCESS_DENIED, ERROR_LOCK_VIOLATION, ERROR_SHARING_VIOLATION, ERROR_USER_MAPPED_FILE,
};
use windows_sys::Win32::Storage::FileSystem::{
    DeleteFileW, FILE_FLAG_BACKUP_SEMANTICS, GetFinalPathNameByHandleW, GetFullPathNameW,
    MOVEFILE_REPLACE_EXISTING, MoveFileExW, OPEN_EXISTING,
};

use super::files::{Descriptor, File, temporary_folder};
use super::{checked, sleep, wide};
use crate::platform::Named;

/// The longest path that every function takes with no prefix. Those that make a folder keep room
/// for a short name in it.
const MOST_PLAIN_UNITS: usize = 247;

/// The pauses between attempts on a busy file, in milliseconds.
const PAUSES: [u64; 7] = [1, 5, 20, 50, 125, 300, 500];

/// How many of those a rename gets. Its caller has another way.
const RENAME_PAUSES: usize = 4;

/// A path as the system takes it. A long one needs the prefix `\\?\`, unless a setting in the
/// registry says otherwise. That turns off the system's tidying of the path, so it is tidied first.
pub(super) fn system_path(path: &[u8]) -> Vec<u16> {
    let plain = wide::encode(path);
    // SAFETY: the path ends in a NUL, and the buffer has the length given.
    let full = wide::fetch_units(|buffer, length| unsafe {
        GetFullPathNameW(plain.as_ptr(), length, buffer, ptr::null_mut())
    });
    let is_long = |full: &Vec<u16>| full.len().max(plain.len()) > MOST_PLAIN_UNITS;
    let Some(full) = full.filter(is_long) else { return plain };
    let (prefix, dropped) =
        match [0, 1, 2, 3].map(|at| full.get(at).and_then(|&it| it.try_into().ok())) {
            [Some(b'\\'), Some(b'\\'), Some(b'?' | b'.'), Some(b'\\')] => (r"\\?\", 4),
            [Some(b'\\'), Some(b'\\'), ..] => (r"\\?\UNC\", 2),
            _ => (r"\\?\", 0),
        };
    prefix.encode_utf16().chain(full.into_iter().skip(dropped)).chain([0]).collect()
}

/// Tries again for a second if the file is in use. A virus scanner holds a new file for a moment.
pub(super) fn patiently<T>(attempt: impl FnMut() -> Result<T, Errno>) -> Result<T, Errno> {
    retry(
        &PAUSES,
        &[ERROR_SHARING_VIOLATION, ERROR_LOCK_VIOLATION, ERROR_USER_MAPPED_FILE],
        attempt,
    )
}

fn retry<T>(
    pauses: &[u64],
    passing: &[u32],
    mut attempt: impl FnMut() -> Result<T, Errno>,
) -> Result<T, Errno> {
    for &pause in pauses {
        match attempt() {
            Err(error) if passing.contains(&(error.0 as u32)) => {
                sleep(Duration::from_millis(pause));
            }
            outcome => return outcome,
        }
    }
    attempt()
}

/// With no access asked for, even a folder or a file that is in use can be opened.
fn open_to_ask(path: &[u8]) -> Result<File, Errno> {
    File::open_shared(path, 0, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS)
}

pub fn exists(path: &[u8]) -> bool {
    open_to_ask(path).is_ok()
}

pub fn rename(from: &[u8], to: &[u8]) -> Result<(), Errno> {
    let (from, to) = (system_path(from), system_path(to));
    // The second is the error for a target that anything has open.
    retry(&PAUSES[..RENAME_PAUSES], &[ERROR_SHARING_VIOLATION, ERROR_ACCESS_DENIED], || {
        // SAFETY: both paths end in a NUL.
        checked(unsafe { MoveFileExW(from.as_ptr(), to.as_ptr(), MOVEFILE_REPLACE_EXISTING) })
    })
}

pub fn remove(path: &[u8]) {
    let path = system_path(path);
    // SAFETY: the path ends in a NUL.
    let _ = patiently(|| checked(unsafe { DeleteFileW(path.as_ptr()) }));
}

pub fn folder_of(path: &[u8]) -> &[u8] {
    let has_drive = path.get(1) == Some(&b':');
    let separator = path.iter().rposition(|byte| b"\\/".contains(byte));
    &path[..separator.map_or(if has_drive { 2 } else { 0 }, |at| at + 1)]
}

pub fn temporary_folders() -> impl Iterator<Item = Vec<u8>> {
    iter::once(String::into_bytes(temporary_folder()))
}

pub fn behind_links(path: &[u8]) -> Vec<u8> {
    let true_path = |file: File| {
        // SAFETY: the handle is open, and the buffer has the length given.
        wide::fetch_units(|buffer, length| unsafe {
            GetFinalPathNameByHandleW(file.descriptor().handle(), buffer, length, 0)
        })
    };
    open_to_ask(path).ok().and_then(true_path).map_or_else(|| path.into(), |it| wide::decode(&it))
}

/// The system has no such names, so a program from Unix may keep those of the standard streams.
pub fn descriptor_named(path: &[u8]) -> Option<Named> {
    Some(Named::Own(match path {
        b"/dev/stdin" | b"/dev/fd/0" => Descriptor::STDIN,
        b"/dev/stdout" | b"/dev/fd/1" => Descriptor::STDOUT,
        b"/dev/stderr" | b"/dev/fd/2" => Descriptor::STDERR,
        _ => return None,
    }))
}

#[cfg(test)]
mod tests {
    use super::system_path;

    #[test]
    fn only_a_long_path_is_tidied_and_prefixed() {
        let long = "x".repeat(250);
        for (path, expected) in [
            ("a/../b".to_owned(), "a/../b".to_owned()),
            (format!("C:/a/../{long}/b"), format!(r"\\?\C:\{long}\b")),
            (format!("//host/share/{long}"), format!(r"\\?\UNC\host\share\{long}")),
            (format!(r"\\?\C:\{long}"), format!(r"\\?\C:\{long}")),
        ] {
            assert_eq!(String::from_utf16_lossy(&system_path(path.as_bytes())), expected + "\0");
        }
    }
}
