//! Files that a user has named: finding them, adding to them and replacing them without harm.
//!
//! A path here is bytes, as the system has it. This module knows nothing of stacks or of a running
//! program, so the compiler's `fmt` can use it too.

mod append;
mod draft;
mod names;
mod replace;
mod style;

use alloc::string::String;
use core::fmt;

pub(crate) use self::append::append_line;
pub(crate) use self::names::Name;
pub use self::names::as_typed;
pub use self::replace::replace;
pub(crate) use self::replace::replace_with;
use crate::platform::{self, Access, Cause, Errno, File};
#[cfg(unix)]
pub use crate::platform::{Named, descriptor_named};

/// Why a file could not be read or written. It reads as the end of "cannot write FILE: …".
#[derive(Debug)]
pub enum FileError {
    /// The file is as it was.
    System(Errno),
    /// No line could follow the file's last character, which is half a unit of UTF-16.
    HalfCharacter,
    /// The file has been overwritten in part, and `copy` is the path of all that it should hold.
    Unfinished { cause: Errno, copy: String },
}

impl From<Errno> for FileError {
    fn from(cause: Errno) -> Self {
        Self::System(cause)
    }
}

impl fmt::Display for FileError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::System(cause) => cause.fmt(formatter),
            Self::HalfCharacter => formatter.write_str("it ends in half a UTF-16 character"),
            Self::Unfinished { cause, copy } => {
                write!(formatter, "{cause}; it is written in part, and the whole is in '{copy}'")
            }
        }
    }
}

/// The file at a path, unless there is none.
pub(crate) fn open_if_there(path: &[u8], access: Access) -> Result<Option<File>, Errno> {
    match File::open(path, access) {
        Err(cause) if platform::classify(cause) == Cause::NotFound => Ok(None),
        opened => opened.map(Some),
    }
}

/// In a shared folder such as `/tmp`, Linux may refuse a request to create even a file that is there.
pub(crate) fn open_or_create(path: &[u8], access: Access) -> Result<File, Errno> {
    open_if_there(path, access)?.map_or_else(|| File::create(path, access), Ok)
}
