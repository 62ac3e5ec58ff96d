//! Mangle: a program that transforms one word, and is run on each line of its input.

mod check;
mod interpret;
mod lower;
mod program;
mod syntax;

use std::ffi::OsString;

use self::program::Program;
use super::reading::Marks;
use super::{Checked, CheckedProgram, Language};
use crate::ir;
use crate::source::Sources;

pub const LANGUAGE: Language = Language {
    name: "Mangle",
    extension: "mangle",
    dialects: &["manual"],
    has_options: true,
    is_library: |_, _| false,
    may_bring: None,
    has_layout: false,
    comment_opener: '#',
    topics: check::topics,
    check: |main, _, sources, diagnostics| {
        let mut marks = Marks::default();
        Checked::new(check::check(main, sources, &mut marks, diagnostics), marks)
    },
};

impl CheckedProgram for Program {
    fn interpret(&self, sources: &Sources, arguments: &[OsString]) -> ! {
        interpret::run(self, sources, arguments)
    }

    fn lower(&self) -> ir::Program {
        lower::lower(self)
    }
}
