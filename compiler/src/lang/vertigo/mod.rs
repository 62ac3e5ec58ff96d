//! Vertigo: named stacks, registers, labels and subroutines, one instruction a line.

mod check;
mod dialect;
mod faults;
pub mod habits;
mod instructions;
mod interpret;
mod lint;
mod lower;
mod program;
mod python;
mod reading;
mod slots;
mod syntax;
mod topics;

use std::ffi::OsString;

use rustc_hash::FxHashSet;

use self::dialect::Dialect;
use self::program::{Instruction, Program, RequestKind, Statement};
use super::reading::Marks;
use super::{Checked, CheckedProgram, Language, Options, Scrutiny};
use crate::diagnostic::Diagnostics;
use crate::ir;
use crate::source::{FileId, Sources, Span};

pub const LANGUAGE: Language = Language {
    name: "Vertigo",
    extension: "vtgo",
    dialects: &[Dialect::MANUAL.name, Dialect::V1.name, Dialect::UPSTREAM.name],
    has_options: false,
    is_library: syntax::is_library,
    may_bring: Some(syntax::may_bring),
    has_layout: true,
    comment_opener: ';',
    topics: topics::topics,
    check: front_end,
};

fn front_end(
    main: FileId,
    options: &Options,
    sources: &mut Sources,
    diagnostics: &mut Diagnostics,
) -> Checked {
    let Some(listing) = syntax::read(main, options, sources, diagnostics) else {
        return Checked::new(None::<Program>, Marks::default());
    };
    let reading = check::check(listing, options, sources, diagnostics);
    let program = reading.is_whole.then(|| reading.program.clone() as _);
    Checked { program, reading: Box::new(reading) }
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

    fn departs_from_upstream(&self) -> bool {
        self.dialect.name == Dialect::MANUAL.name
    }

    fn python_imports(&self) -> Vec<Span> {
        let mut modules = FxHashSet::default();
        let import = |statement: &Statement| {
            let Instruction::Import(request) = statement.instruction else { return None };
            let RequestKind::Import(module) = self.python.requests[request].kind else {
                return None;
            };
            modules.insert(module).then_some(statement.span)
        };
        self.statements().filter_map(import).collect()
    }
}
