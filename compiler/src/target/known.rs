//! The targets that the built-in linker knows. The build script reads this file too.

use vertigo_linker::Machine;

pub struct Known {
    pub triple: &'static str,
    pub short_name: &'static str,
    /// The triples of Rust that mean this target, the best one for building its runtime first.
    pub rust_triples: &'static [&'static str],
    pub machine: &'static Machine,
    /// The usual name of a C compiler for it on another system, if one can link its programs.
    pub cross_compiler: Option<&'static str>,
}

pub static KNOWN: [Known; 3] = [
    Known {
        triple: "x86_64-unknown-linux-gnu",
        short_name: "linux-x64",
        rust_triples: &["x86_64-unknown-linux-gnu"],
        machine: &Machine::LINUX_X86_64,
        cross_compiler: Some("x86_64-linux-gnu-gcc"),
    },
    Known {
        triple: "aarch64-unknown-linux-gnu",
        short_name: "linux-arm64",
        rust_triples: &["aarch64-unknown-linux-gnu"],
        machine: &Machine::LINUX_AARCH64,
        cross_compiler: Some("aarch64-linux-gnu-gcc"),
    },
    Known {
        triple: "x86_64-pc-windows-gnu",
        short_name: "windows",
        // Only the first gives each function a section, so that unused ones can be dropped.
        rust_triples: &["x86_64-pc-windows-msvc", "x86_64-pc-windows-gnu"],
        machine: &Machine::WINDOWS_X86_64,
        cross_compiler: None,
    },
];

impl Known {
    pub fn named(name: &str) -> Option<&'static Self> {
        KNOWN.iter().find(|it| it.short_name == name || it.rust_triples.contains(&name))
    }
}
