//! The systems that programs can be built for, and what this copy of the compiler carries for each.

mod known;

use std::{fmt, ptr};

use target_lexicon::{OperatingSystem, Triple};

pub use self::known::{KNOWN, Known};

pub struct Target {
    pub name: &'static str,
    /// The runtime as the built-in linker takes it. Empty if that does not know the target.
    pub library: &'static [u8],
    /// The runtime as an outside linker takes it. Empty if none can be used.
    pub object: &'static [u8],
    /// The shared library that joins a program to Python. A compiler that was built on another
    /// system, with no linker for its own, has none.
    bridge: Option<&'static [u8]>,
}

/// Made by the build script. The host's is first.
static CARRIED: &[Target] = &include!(concat!(env!("OUT_DIR"), "/targets.rs"));

#[derive(Debug)]
pub enum TargetError {
    Unknown(String),
    NotCarried(&'static str),
    NoBridge(&'static str),
}

impl Target {
    pub fn carried() -> &'static [Self] {
        CARRIED
    }

    pub fn host() -> &'static Self {
        &CARRIED[0]
    }

    pub fn named(name: &str) -> Result<&'static Self, TargetError> {
        Self::named_among(CARRIED, name)
    }

    fn named_among(carried: &'static [Self], name: &str) -> Result<&'static Self, TargetError> {
        let known = Known::named(name).map(|it| it.triple);
        carried.iter().find(|it| it.name == known.unwrap_or(name)).ok_or_else(|| {
            known.map_or_else(|| TargetError::Unknown(name.to_owned()), TargetError::NotCarried)
        })
    }

    pub fn is_host(&self) -> bool {
        ptr::eq(self, Self::host())
    }

    /// `None` for a system, such as macOS, whose programs only a C compiler can link.
    pub fn known(&self) -> Option<&'static Known> {
        Known::named(self.name).filter(|_| !self.library.is_empty())
    }

    pub fn triple(&self) -> Triple {
        self.name.parse().expect("Rust and Cranelift name targets alike")
    }

    pub fn bridge(&self) -> Result<&'static [u8], TargetError> {
        self.bridge.ok_or(TargetError::NoBridge(self.name))
    }

    /// What an executable's name must end in.
    pub fn executable_extension(&self) -> Option<&'static str> {
        (self.triple().operating_system == OperatingSystem::Windows).then_some("exe")
    }
}

impl fmt::Display for TargetError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unknown(name) => {
                let names = KNOWN.each_ref().map(|it| format!("`{}`", it.short_name));
                write!(out, "there is no target `{name}`; the targets are {}", names.join(", "))
            }
            Self::NotCarried(name) => write!(
                out,
                "this copy of vertigo cannot build for `{name}`; use a release, which carries \
                 every target, or run `rustup target add {name}` and build vertigo again with \
                 VERTIGO_TARGETS={name}"
            ),
            Self::NoBridge(name) => write!(
                out,
                "this copy of vertigo was built without the means to import Python on `{name}`"
            ),
        }
    }
}

impl std::error::Error for TargetError {}

#[test]
fn a_target_that_is_not_carried_says_how_to_get_it() {
    let complaint = Target::named_among(&[], "windows").err().unwrap().to_string();
    assert!(complaint.contains("run `rustup target add x86_64-pc-windows-gnu`"), "{complaint}");
    assert!(complaint.ends_with("VERTIGO_TARGETS=x86_64-pc-windows-gnu"), "{complaint}");
}
