//! Vortex: one stack of 32-bit integers, and 2048 cells of memory.

mod check;
mod faults;
mod instructions;
mod interpret;
mod lower;
mod program;

use std::ffi::OsString;

use self::program::Program;
use super::{CheckedProgram, Language};
use crate::ir;
use crate::source::Sources;

pub const LANGUAGE: Language = Language {
    name: "Vortex",
    extension: "vvm",
    dialects: &["manual", "upstream"],
    has_options: false,
    is_library: |_, _| false,
    check: |main, options, sources, diagnostics| {
        Some(Box::new(check::check(main, options, sources, diagnostics)?))
    },
};

impl CheckedProgram for Program {
    fn interpret(&self, sources: &Sources, _: &[OsString]) -> ! {
        interpret::run(self, sources)
    }

    fn lower(&self) -> ir::Program {
        lower::lower(self)
    }

    fn departs_from_upstream(&self) -> bool {
        self.jumps_pop
    }
}
