//! The pipeline from a lowered program to what `--emit` can ask for.

use target_lexicon::{BinaryFormat, Environment, Triple};

pub use crate::codegen::CodegenError as CompileError;
use crate::codegen::{Backend, Unit};
use crate::ir::{Listing, Program};
use crate::passes;
use crate::source::Sources;
use crate::target::Target;

#[derive(Clone, Copy)]
pub struct Settings {
    pub target: &'static Target,
    pub level: OptLevel,
    pub for_debugger: bool,
    /// Whether the code may use every feature of the processor that compiles it.
    pub for_this_cpu: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OptLevel {
    O0,
    O2,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Artifact {
    Object,
    Ir,
    Clif,
    Asm,
}

pub fn compile(
    program: Program,
    sources: &Sources,
    settings: Settings,
    artifact: Artifact,
) -> Result<Vec<u8>, CompileError> {
    compile_for(&settings.target.triple(), program, sources, settings, artifact)
}

fn compile_for(
    triple: &Triple,
    mut program: Program,
    sources: &Sources,
    settings: Settings,
    artifact: Artifact,
) -> Result<Vec<u8>, CompileError> {
    let lists = match (settings.level, settings.for_debugger) {
        (OptLevel::O0, false) => [&[], passes::REQUIRED],
        (OptLevel::O0, true) => [passes::DEBUGGING, passes::REQUIRED],
        (OptLevel::O2, false) => [passes::INLINING, passes::OPTIMISING],
        (OptLevel::O2, true) => [passes::DEBUGGING, passes::OPTIMISING],
    };
    let backend = Backend::new(triple, settings.for_debugger, settings.for_this_cpu)?;
    let bridge = program.constants.has_bridge.then(|| settings.target.bridge());
    let bridge = bridge.transpose().map_err(CompileError::new)?;
    program.has_accurate_pow =
        (triple.binary_format, triple.environment) == (BinaryFormat::Elf, Environment::Gnu);
    passes::run(&mut program, &lists.concat());
    let unit = Unit::new(&program, sources, &backend, bridge);
    match artifact {
        Artifact::Object => unit.object(),
        Artifact::Ir => Ok(Listing { program: &program, sources }.to_string().into_bytes()),
        Artifact::Clif => unit.clif().map(String::into_bytes),
        Artifact::Asm => unit.assembly().map(String::into_bytes),
    }
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::path::Path;

    use super::*;
    use crate::diagnostic::Diagnostics;
    use crate::lang::{Language, Options};

    /// Each host, and how its object files start: its header, as far as the machine.
    const OTHER_HOSTS: [(&str, &[u8]); 4] = [
        ("x86_64-pc-windows-gnu", b"\x64\x86"),
        ("aarch64-unknown-linux-gnu", b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\x01\0\xb7\0"),
        ("aarch64-apple-darwin", b"\xcf\xfa\xed\xfe\x0c\0\0\x01"),
        ("x86_64-apple-darwin", b"\xcf\xfa\xed\xfe\x07\0\0\x01"),
    ];

    #[test]
    fn every_example_becomes_an_object_for_other_hosts() {
        let examples =
            fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("examples")).unwrap();
        let paths = examples.map(|entry| entry.unwrap().path()).filter(|path| path.is_file());
        let programs: Vec<_> = paths.filter_map(|it| Some((Language::of_file(&it)?, it))).collect();
        assert!(!programs.is_empty());
        for (language, path) in programs {
            let mut sources = Sources::default();
            let main = sources.load(&path).unwrap();
            let (options, mut diagnostics) = (Options::default(), Diagnostics::default());
            let program = (language.check)(main, &options, &mut sources, &mut diagnostics).unwrap();
            for (host, header) in OTHER_HOSTS {
                for level in [OptLevel::O0, OptLevel::O2] {
                    let settings = Settings {
                        target: Target::host(),
                        level,
                        for_debugger: false,
                        for_this_cpu: false,
                    };
                    let triple = host.parse().unwrap();
                    let object =
                        compile_for(&triple, program.lower(), &sources, settings, Artifact::Object);
                    assert!(object.unwrap().starts_with(header), "{} for {host}", path.display());
                }
            }
        }
    }
}
