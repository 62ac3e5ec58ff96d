//! The languages, and all that the rest of the compiler sees of them.

#![allow(clippy::result_large_err, reason = "a checker returns at most one diagnostic a line")]

mod mangle;
mod rotawheel;
mod shared;
mod vertigo;
mod vortex;

use std::ffi::OsString;
use std::path::{Path, PathBuf};

pub use self::shared::trace::start as start_tracing;
use crate::diagnostic::Diagnostics;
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
    pub check: Check,
}

/// Checks a main file, loading the files that it names. Gives a program unless it reports an error,
/// or the file is a library that leaves some names to its program.
type Check =
    fn(FileId, &Options, &mut Sources, &mut Diagnostics) -> Option<Box<dyn CheckedProgram>>;

impl Language {
    pub fn of_file(path: &Path) -> Option<&'static Self> {
        match path.extension() {
            Some(extension) => {
                LANGUAGES.iter().find(|language| extension.eq_ignore_ascii_case(language.extension))
            }
            None => LANGUAGES.first(),
        }
    }
}

/// What the command line says about how to read a program.
#[derive(Debug, Default)]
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
