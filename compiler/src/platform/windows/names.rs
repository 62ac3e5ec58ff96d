//! What a path means: its separators, its letter case, and the names that are kept for devices.

use std::borrow::Cow;
use std::ffi::{OsStr, OsString};
use std::io::{self, ErrorKind};
use std::path::{self, Component, Path, PathBuf, Prefix};

use glob::MatchOptions;

pub fn path_bytes(path: &Path) -> Cow<'_, [u8]> {
    dunce::simplified(path).to_string_lossy().replace('\\', "/").into_bytes().into()
}

pub fn folded_name(name: &OsStr) -> OsString {
    name.to_string_lossy().to_uppercase().into()
}

pub fn is_same_name(one: &Path, other: &Path) -> bool {
    let folded = |path| path::absolute(path).ok().map(|it| it.to_string_lossy().to_uppercase());
    folded(one).is_some_and(|it| Some(it) == folded(other))
}

/// No name may have a `*` or a `?`, so they can mean nothing else. Brackets are ordinary characters.
pub fn expand_wildcards(path: &Path) -> Option<Vec<PathBuf>> {
    let is_wild = |part| matches!(part, Component::Normal(name) if name.to_string_lossy().contains(['*', '?']));
    let pattern = path.to_str().filter(|_| path.components().any(is_wild))?.replace('[', "[[]");
    let options = MatchOptions {
        case_sensitive: false,
        require_literal_separator: true,
        require_literal_leading_dot: true,
    };
    Some(glob::glob_with(&pattern, options).into_iter().flatten().flatten().collect())
}

/// Before Windows 11, `aux.vtgo` and `nul.exe` are devices too, which is never what was meant.
pub fn check_name(path: &Path) -> io::Result<()> {
    match is_device(path) && path.extension().is_some() && !has_device_prefix(path) {
        true => {
            Err(io::Error::new(ErrorKind::InvalidInput, "Windows keeps that name for a device"))
        }
        false => Ok(()),
    }
}

/// Which names are reserved depends on the version, so the system is left to expand them.
pub fn is_device(path: &Path) -> bool {
    path::absolute(path).is_ok_and(|it| has_device_prefix(&it))
}

/// As in `\\.\NUL` and `\\.\pipe\name`, but not `\\.\C:\file`.
fn has_device_prefix(path: &Path) -> bool {
    let Some(Component::Prefix(prefix)) = path.components().next() else { return false };
    matches!(prefix.kind(), Prefix::DeviceNS(name) if !name.as_encoded_bytes().ends_with(b":"))
}

/// In a URI, a drive's letter follows a slash, and a host is the server of a share.
pub fn path_in_uri(host: Option<&str>, path: Vec<u8>) -> PathBuf {
    let path = String::from_utf8_lossy(&path).replace('/', "\\");
    match (host, path.as_bytes()) {
        (Some(host), _) => format!(r"\\{host}{path}").into(),
        (None, [b'\\', drive, b':', ..]) if drive.is_ascii_alphabetic() => path[1..].into(),
        (None, _) => path.into(),
    }
}
