//! Why a link was refused. The linker gives up on whatever it does not know, rather than guess.

use std::{error, fmt};

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Debug, PartialEq, Eq)]
pub enum Error {
    Malformed(String),
    WrongMachine,
    UnknownSection(String),
    UnknownRelocation {
        section: String,
        kind: String,
    },
    Undefined(String),
    /// Code that needs a fixed address, or that the loader would have to change.
    NotPositionIndependent {
        within: String,
    },
    OutOfRange {
        within: String,
    },
    TooLarge,
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Malformed(cause) => write!(out, "an input is malformed: {cause}"),
            Self::WrongMachine => write!(out, "an object file is for another machine"),
            Self::UnknownSection(name) => write!(out, "the section `{name}` is of an unknown kind"),
            Self::UnknownRelocation { section, kind } => {
                write!(out, "the section `{section}` has an unknown relocation, {kind}")
            }
            Self::Undefined(name) => {
                write!(out, "`{name}` is neither defined nor known to be in the system's libraries")
            }
            Self::NotPositionIndependent { within } => {
                write!(out, "a reference in `{within}` is not position-independent")
            }
            Self::OutOfRange { within } => {
                write!(out, "a reference in `{within}` cannot reach its target")
            }
            Self::TooLarge => write!(out, "the executable would be over 2 GB"),
        }
    }
}

impl error::Error for Error {}

macro_rules! malformed_from {
    ($($cause:ty),*) => {$(
        impl From<$cause> for Error {
            fn from(cause: $cause) -> Self {
                Self::Malformed(cause.to_string())
            }
        }
    )*};
}

malformed_from!(object::read::Error, object::write::Error, postcard::Error);

/// A size or an offset. Relative references reach only 2 GB, so nothing may be larger.
pub fn small(size: impl TryInto<i32>) -> Result<u32> {
    size.try_into().ok().and_then(|it| it.try_into().ok()).ok_or(Error::TooLarge)
}
