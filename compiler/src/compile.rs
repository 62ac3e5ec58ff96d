//! The pipeline from a lowered program to what `--emit` can ask for.

use target_lexicon::HOST;

pub use crate::codegen::CodegenError as CompileError;
use crate::codegen::{Target, Unit};
use crate::ir::{Listing, Program};
use crate::passes;
use crate::source::Sources;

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
    level: OptLevel,
    artifact: Artifact,
) -> Result<Vec<u8>, CompileError> {
    passes::run(
        &mut program,
        if level == OptLevel::O0 { passes::REQUIRED } else { passes::OPTIMISING },
    );
    let files: Vec<_> = sources.files().map(|file| sources.name(file)).collect();
    let target = Target::new(&HOST)?;
    let unit = Unit::new(&program, &files, &target);
    match artifact {
        Artifact::Object => unit.object(),
        Artifact::Ir => Ok(Listing { program: &program, sources }.to_string().into_bytes()),
        Artifact::Clif => unit.clif().map(String::into_bytes),
        Artifact::Asm => unit.assembly().map(String::into_bytes),
    }
}
