//! The pipeline from a lowered program to what `--emit` can ask for.

use target_lexicon::{Architecture, BinaryFormat, Environment, Triple};

pub use crate::codegen::CodegenError as CompileError;
use crate::codegen::{Backend, Unit};
use crate::ir::{Goals, Listing, Program, Variable, any};
use crate::passes::{self, Observer};
use crate::remarks::remarks;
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
    Remarks,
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
    let backend = Backend::new(triple, settings.for_debugger, settings.for_this_cpu)?;
    let bridge = program.constants.has_bridge.then(|| settings.target.bridge());
    let bridge = bridge.transpose().map_err(CompileError::new)?;
    program.goals = goals(triple, settings);
    // Remarks are about fast code, which a build for a debugger merges with the rest.
    program.goals.for_debugger &= artifact != Artifact::Remarks;
    let program = passes::run(program, &mut ());
    let unit = || Unit::new(&program, sources, &backend, bridge);
    match artifact {
        Artifact::Object => unit().object(),
        Artifact::Ir => Ok(Listing { program: &program, sources }.to_string().into_bytes()),
        Artifact::Remarks => Ok(remarks(&program, sources).into_bytes()),
        Artifact::Clif => unit().clif().map(String::into_bytes),
        Artifact::Asm => unit().assembly().map(String::into_bytes),
    }
}

fn goals(triple: &Triple, settings: Settings) -> Goals {
    let has_glibc =
        (triple.binary_format, triple.environment) == (BinaryFormat::Elf, Environment::Gnu);
    Goals {
        optimises: settings.level == OptLevel::O2,
        for_debugger: settings.for_debugger,
        has_accurate_pow: has_glibc,
        divides_narrowly: triple.architecture == Architecture::X86_64,
    }
}

/// The IR as it is after each run of one pass. If there is none, gives the passes that do run.
pub fn ir_after(
    pass: &str,
    mut program: Program,
    sources: &Sources,
    settings: Settings,
) -> Result<String, Vec<&'static str>> {
    program.goals = goals(&settings.target.triple(), settings);
    let mut printer = Printer { pass, sources, listings: Vec::new(), seen: Vec::new() };
    passes::run(program, &mut printer);
    let count = printer.listings.len();
    let titled = printer.listings.iter().zip(1..).map(|(listing, run)| match count {
        1 => format!("; after {pass}\n{listing}"),
        _ => format!("; after {pass}, run {run} of {count}\n{listing}"),
    });
    if count == 0 { Err(printer.seen) } else { Ok(titled.collect::<Vec<_>>().join("\n")) }
}

struct Printer<'a> {
    pass: &'a str,
    sources: &'a Sources,
    listings: Vec<String>,
    seen: Vec<&'static str>,
}

impl Observer for Printer<'_> {
    fn after<V: Variable>(&mut self, pass: &'static str, program: &any::Program<V>) {
        if pass == self.pass {
            self.listings.push(Listing { program, sources: self.sources }.to_string());
        }
        if !self.seen.contains(&pass) {
            self.seen.push(pass);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::fs;
    use std::path::Path;

    use super::*;
    use crate::lang::Language;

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
            let program = language.program(main, &mut sources);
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
