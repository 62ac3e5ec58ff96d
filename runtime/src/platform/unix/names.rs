//! Paths: where they lead, and changing which file has which.

use alloc::ffi::CString;
use alloc::vec::Vec;
use core::ffi::CStr;
use core::iter;

use errno::Errno;

use super::checked;
use super::files::Descriptor;
use crate::platform::{Named, setting};

/// Linux follows no more.
const MOST_LINKS: usize = 40;

const PATH_BYTES: usize = libc::PATH_MAX as usize;

pub(super) fn c_path(path: &[u8]) -> Result<CString, Errno> {
    CString::new(path).map_err(|_| Errno(libc::EINVAL))
}

pub fn exists(path: &[u8]) -> bool {
    // SAFETY: the path ends in a NUL.
    c_path(path).is_ok_and(|path| unsafe { libc::access(path.as_ptr(), libc::F_OK) } == 0)
}

pub fn rename(from: &[u8], to: &[u8]) -> Result<(), Errno> {
    let (from, to) = (c_path(from)?, c_path(to)?);
    // SAFETY: both paths end in a NUL.
    checked(unsafe { libc::rename(from.as_ptr(), to.as_ptr()) })
}

pub fn remove(path: &[u8]) {
    if let Ok(path) = c_path(path) {
        // SAFETY: the path ends in a NUL.
        unsafe { libc::unlink(path.as_ptr()) };
    }
}

pub fn folder_of(path: &[u8]) -> &[u8] {
    &path[..path.iter().rposition(|&byte| byte == b'/').map_or(0, |slash| slash + 1)]
}

/// In a container whose root is read-only, the last is often the only one that can be written.
pub fn temporary_folders() -> impl Iterator<Item = Vec<u8>> {
    let chosen = setting(c"TMPDIR").map(|folder| [&folder[..], b"/"].concat());
    chosen.into_iter().chain(["/tmp/", "/var/tmp/", "/dev/shm/"].map(Vec::from))
}

pub fn behind_links(path: &[u8]) -> Vec<u8> {
    chain_of_links(path).last().unwrap_or_default()
}

/// `path` and then, while the last is a link, what that points to.
fn chain_of_links(path: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    iter::successors(Some(path.to_vec()), |link| target_of(link)).take(MOST_LINKS + 1)
}

fn target_of(link: &[u8]) -> Option<Vec<u8>> {
    let (path, mut buffer) = (c_path(link).ok()?, [0; PATH_BYTES]);
    // SAFETY: the path ends in a NUL, and the buffer has the length given.
    let length = unsafe { libc::readlink(path.as_ptr(), buffer.as_mut_ptr().cast(), buffer.len()) };
    let folder = if buffer[0] == b'/' { &[] } else { folder_of(link) };
    Some([folder, &buffer[..usize::try_from(length).ok()?]].concat())
}

pub fn descriptor_named(path: &[u8]) -> Option<Named> {
    chain_of_links(path).find_map(|step| {
        let folder = folder_of(&step);
        let name = str::from_utf8(&step[folder.len()..]).ok()?;
        let number = name.parse().ok().filter(|_| name.bytes().all(|it| it.is_ascii_digit()))?;
        let own = Named::Own(Descriptor::numbered(number));
        // These mean the same where `/proc` is not mounted.
        if matches!(folder, b"/dev/fd/" | b"/proc/self/fd/") {
            return Some(own);
        }
        let folder = canonical(folder)?;
        if !(folder.starts_with(b"/proc/") && folder.ends_with(b"/fd/")) {
            return (folder == b"/dev/fd/").then_some(own);
        }
        let is_ours = canonical(b"/proc/self/").is_some_and(|ours| folder.starts_with(&ours));
        Some(if is_ours { own } else { Named::AnotherProcess })
    })
}

/// A folder's path from the root with no links, and with a slash after it.
fn canonical(folder: &[u8]) -> Option<Vec<u8>> {
    let (path, mut buffer) = (c_path(&[folder, b"."].concat()).ok()?, [0_u8; PATH_BYTES]);
    // SAFETY: the path ends in a NUL, and the buffer has the length that the function needs.
    let result = unsafe { libc::realpath(path.as_ptr(), buffer.as_mut_ptr().cast()) };
    let found = CStr::from_bytes_until_nul(&buffer).ok().filter(|_| !result.is_null())?;
    Some([found.to_bytes(), b"/"].concat())
}
