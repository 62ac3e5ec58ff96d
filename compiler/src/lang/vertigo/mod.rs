//! Vertigo: named stacks, registers, labels and subroutines, one instruction a line.

mod check;
mod dialect;
mod faults;
mod instructions;
mod interpret;
mod lint;
mod lower;
mod program;
mod python;
mod syntax;

use std::ffi::OsString;

use self::dialect::Dialect;
use self::program::Program;
use super::{CheckedProgram, Language, Options, Scrutiny};
use crate::diagnostic::Diagnostics;
use crate::ir;
use crate::source::{FileId, Sources};

pub const LANGUAGE: Language = Language {
    name: "Vertigo",
    extension: "vtgo",
    dialects: &[Dialect::MANUAL.name, Dialect::V1.name, Dialect::UPSTREAM.name],
    check: |main, options, sources, diagnostics| {
        Some(Box::new(front_end(main, options, sources, diagnostics)?))
    },
};

fn front_end(
    main: FileId,
    options: &Options,
    sources: &mut Sources,
    diagnostics: &mut Diagnostics,
) -> Option<Program> {
    let listing = syntax::read(main, &options.library_dirs, sources, diagnostics)?;
    check::check(listing, options, sources, diagnostics)
}

impl CheckedProgram for Program {
    fn lint(&self, scrutiny: Scrutiny, sources: &Sources, diagnostics: &mut Diagnostics) {
        lint::lint(self, scrutiny, sources, diagnostics);
    }

    fn interpret(&self, sources: &Sources, arguments: &[OsString]) -> ! {
        interpret::run(self, sources, arguments)
    }

    fn lower(&self) -> ir::Program {
        lower::lower(self)
    }

    fn loads_python(&self) -> bool {
        self.imports_python()
    }
}
