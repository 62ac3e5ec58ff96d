//! Rotawheel: values on one wheel and instructions on another, each turning either way.

mod check;
mod faults;
mod instructions;
mod interpret;
mod lower;
mod operands;
mod program;

use std::ffi::OsString;

use self::program::{Dialect, Program};
use super::reading::Marks;
use super::{Checked, CheckedProgram, Language};
use crate::ir;
use crate::source::Sources;

pub const LANGUAGE: Language = Language {
    name: "Rotawheel",
    extension: "whl",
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
    fn interpret(&self, sources: &Sources, _: &[OsString]) -> ! {
        interpret::run(self, sources)
    }

    fn lower(&self) -> ir::Program {
        lower::lower(self)
    }

    fn departs_from_upstream(&self) -> bool {
        self.dialect == Dialect::MANUAL
    }
}
