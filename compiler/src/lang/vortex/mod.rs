//! Vortex: one stack of 32-bit integers, and 2048 cells of memory.

mod check;
mod faults;
mod instructions;
mod interpret;
mod lower;
mod program;

use std::ffi::OsString;

use self::program::Program;
use super::reading::Marks;
use super::{Checked, CheckedProgram, Language, Scrutiny};
use crate::diagnostic::Diagnostics;
use crate::ir;
use crate::source::Sources;

pub const LANGUAGE: Language = Language {
    name: "Vortex",
    extension: "vvm",
    dialects: &["manual", "upstream"],
    has_options: false,
    is_library: |_, _| false,
    may_bring: None,
    has_layout: false,
    comment_opener: ';',
    topics: instructions::topics,
    check: |main, options, sources, diagnostics| {
        let mut marks = Marks::default();
        Checked::new(check::check(main, options, sources, &mut marks, diagnostics), marks)
    },
};

impl CheckedProgram for Program {
    fn lint(&self, _: Scrutiny, _: &Sources, diagnostics: &mut Diagnostics) {
        self.warnings.iter().for_each(|warning| diagnostics.report(warning.clone()));
    }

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
