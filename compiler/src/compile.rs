//! The pipeline from a lowered program to what `--emit` can ask for.

use target_lexicon::HOST;

pub use crate::codegen::CodegenError as CompileError;
use crate::codegen::{Target, Unit};
use crate::ir::{Listing, Program};
use crate::passes;
use crate::source::Sources;

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub level: OptLevel,
    pub for_debugger: bool,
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
    passes::run(&mut program, &lists.concat());
    let target = Target::new(&HOST, settings.for_debugger)?;
    let unit = Unit::new(&program, sources, &target);
    match artifact {
        Artifact::Object => unit.object(),
        Artifact::Ir => Ok(Listing { program: &program, sources }.to_string().into_bytes()),
        Artifact::Clif => unit.clif().map(String::into_bytes),
        Artifact::Asm => unit.assembly().map(String::into_bytes),
    }
}
