//! The languages, and all that the rest of the compiler sees of them.

#![allow(clippy::result_large_err, reason = "a checker returns at most one diagnostic a line")]

pub mod allow;
pub mod errors;
pub mod index;
mod mangle;
mod reading;
mod recognise;
mod rotawheel;
mod shared;
mod topic;
mod vertigo;
mod vortex;
pub mod warnings;

use std::ffi::OsString;
use std::path::PathBuf;
use std::rc::Rc;

pub use self::reading::{Choice, Reading};
pub use self::shared::trace::start as start_tracing;
pub use self::topic::{Topic, TopicKind};
pub use self::vertigo::habits;
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::ir;
use crate::source::{FileId, Sources, Span};

/// The first is the language of a file that has no extension, such as a `#!` script.
pub const LANGUAGES: &[Language] =
    &[vertigo::LANGUAGE, vortex::LANGUAGE, rotawheel::LANGUAGE, mangle::LANGUAGE];

#[derive(Debug)]
pub struct Language {
    pub name: &'static str,
    pub extension: &'static str,
    pub dialects: &'static [&'static str],
    /// Whether each of its programs has the same options, which go after the file.
    pub has_options: bool,
    /// Whether a file holds only definitions, for a program to bring.
    pub is_library: fn(FileId, &Sources) -> bool,
    /// A quick test that a file may name a library, if the language has libraries.
    pub may_bring: Option<fn(FileId, &Sources) -> bool>,
    /// Whether it has a standard layout, for the formatter to give.
    pub has_layout: bool,
    /// What starts a comment.
    pub comment_opener: char,
    pub topics: fn() -> Vec<Topic>,
    /// Checks a main file, loading the files that it names.
    check: fn(FileId, &Options, &mut Sources, &mut Diagnostics) -> Checked,
}

pub struct Checked {
    /// There is none if the program has an error, or is a library that leaves names to its program.
    pub program: Option<Rc<dyn CheckedProgram>>,
    pub reading: Box<dyn Reading>,
}

impl Checked {
    fn new(
        program: Option<impl CheckedProgram + 'static>,
        reading: impl Reading + 'static,
    ) -> Self {
        Self { program: program.map(|it| Rc::new(it) as _), reading: Box::new(reading) }
    }
}

impl Language {
    /// Its dialect of this name, in any letter case.
    pub fn dialect(&self, name: &str) -> Option<&'static str> {
        self.dialects.iter().copied().find(|dialect| dialect.eq_ignore_ascii_case(name))
    }

    /// Checks a main file and the files that it names, and reports their errors and warnings.
    pub fn examine(
        &self,
        main: FileId,
        options: &Options,
        scrutiny: Scrutiny,
        sources: &mut Sources,
        diagnostics: &mut Diagnostics,
    ) -> Checked {
        let checked = (self.check)(main, options, sources, diagnostics);
        allow::obey(&checked.reading.comments(), scrutiny, sources, diagnostics);
        for span in sources.files().filter_map(|file| sources.guessed_character(file)) {
            let message = "this file is not UTF-8, and is read as Windows-1252";
            let warning = Diagnostic::warning(warnings::GUESSED_ENCODING, span, message);
            diagnostics.report(warning.label("this may be wrong").help("save the file as UTF-8"));
        }
        if let Some(program) = checked.program.as_ref().filter(|_| scrutiny != Scrutiny::Errors) {
            program.lint(scrutiny, sources, diagnostics);
        }
        checked
    }

    #[cfg(test)]
    pub fn program(&self, main: FileId, sources: &mut Sources) -> Rc<dyn CheckedProgram> {
        let checked = (self.check)(main, &Options::default(), sources, &mut Diagnostics::default());
        checked.program.expect("the program is refused")
    }
}

/// What the command line says about how to read a program.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// One of the language's dialects, which overrides the program's own choice.
    pub dialect: Option<&'static str>,
    /// Where to look for a library that is not near the file that names it.
    pub library_dirs: Vec<PathBuf>,
    /// Whether the main file is a library, checked without a program.
    pub is_lone_library: bool,
}

/// Which warnings are wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scrutiny {
    /// None that takes work to find.
    Errors,
    /// Only that the program may be read in a way that its author did not intend.
    Meaning,
    /// Likely mistakes too.
    Mistakes,
}

/// A program with no fault that is visible in its text.
pub trait CheckedProgram {
    /// Reports the warnings that take the whole program to find.
    fn lint(&self, _: Scrutiny, _: &Sources, _: &mut Diagnostics) {}

    /// Gives this process over to the program: its streams, its signals and its exit status.
    fn interpret(&self, sources: &Sources, arguments: &[OsString]) -> !;

    fn lower(&self) -> ir::Program;

    /// Whether it is read as its manual says, where the language's first implementation differs.
    fn departs_from_upstream(&self) -> bool {
        false
    }

    /// The first line that imports each Python module.
    fn python_imports(&self) -> Vec<Span> {
        Vec::new()
    }
}
