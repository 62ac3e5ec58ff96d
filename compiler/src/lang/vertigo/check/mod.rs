//! Checks a listing and resolves it into a [`Program`].
//!
//! Each step is one walk over the lines. A step reports what is wrong and carries on with its best
//! reading of the line, so that one run finds every fault and each fault gives one message.
//! There is a result whatever the faults, which is what an editor works from.

mod advice;
mod declarations;
mod dialect_choice;
mod forms;
mod imports;
mod jumps;
mod local_imports;
mod marking;
mod modules;
mod names;
mod operands;
mod operations;
mod outline;
mod statements;

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use vertigo_runtime::modules::Module;

use self::imports::Imported;
use self::names::Names;
use super::dialect::Dialect;
use super::program::{Program, Python, Subroutine};
use super::reading::Reading;
use super::syntax::Listing;
use crate::diagnostic::{Diagnostic, Diagnostics, Fix, Speller, quoted};
use crate::lang::Options;
use crate::lang::warnings;
use crate::source::{Sources, Span};

pub fn check(
    mut listing: Listing,
    options: &Options,
    sources: &mut Sources,
    diagnostics: &mut Diagnostics,
) -> Reading {
    let (main, lines) = (listing.main, &mut listing.lines);
    forms::mark_exact_selections(lines, sources);
    let imports = imports::load(lines, &options.library_dirs, sources);
    let local_imports = local_imports::load(&imports::python_files(&imports), sources);
    let sources = &*sources;
    let chosen = dialect_choice::choose(options.dialect, main, lines, sources, diagnostics);
    let dialect = chosen.unwrap_or(Dialect::MANUAL);
    let mut checker = Checker {
        sources,
        diagnostics,
        dialect,
        speller: Speller::default(),
        names: Names::new(&dialect),
        built_in_imports: FxHashSet::default(),
        forgotten_imports: FxHashSet::default(),
        imports_python: false,
        imported: FxHashMap::default(),
        python: Python::default(),
        lacks_library: listing.lacks_library,
        top: lines
            .first()
            .filter(|_| !options.is_lone_library)
            .map(|it| sources.line_span(it.location).start()),
        is_lone_library: options.is_lone_library,
        left_to_program: FxHashSet::default(),
        bodies_are_uncertain: false,
    };
    checker.resolve_imports(imports);
    checker.keep_local_imports(local_imports);
    checker.declare_stacks(lines);
    checker.check_forms(lines);
    checker.declare_storage(lines);
    let outlines = checker.outline(main, &listing.lines);
    checker.declare_subroutines_and_labels(&outlines);
    let marks = checker.mark(&listing);

    let mut subroutines = Vec::new();
    for (index, outline) in outlines.into_iter().enumerate() {
        let name_span = outline.name().unwrap_or(Span::new(main, 0..0));
        let name = sources.text(name_span).to_owned();
        subroutines.push(Subroutine { name, name_span, body: checker.check_body(index, outline) });
    }
    let is_whole = !checker.diagnostics.has_errors() && checker.left_to_program.is_empty();
    let program = Rc::new(Program {
        dialect,
        dialect_is_assumed: chosen.is_none(),
        main: subroutines.remove(outline::MAIN).body,
        subroutines: subroutines.into_iter().collect(),
        registers: checker.names.register_table,
        stacks: checker.names.stack_table,
        tables: checker.names.table_names,
        immutables: checker.names.immutable_table,
        python: checker.python,
        names_in_open_blocks: std::mem::take(&mut listing.names_in_open_blocks),
    });
    let is_lone_library = options.is_lone_library;
    Reading { listing, marks, program, is_whole, is_lone_library, case_rules: Default::default() }
}

struct Checker<'s> {
    sources: &'s Sources,
    diagnostics: &'s mut Diagnostics,
    dialect: Dialect,
    speller: Speller,
    names: Names<'s>,
    built_in_imports: FxHashSet<Module>,
    /// The modules that are used and not imported. Each gets one message, for all its lines.
    forgotten_imports: FxHashSet<Module>,
    /// A Python module may add instructions, registers, stacks, immutables and settings, so unknown
    /// ones are left to run time. A module that is missing counts too, and hides their errors.
    imports_python: bool,
    /// What each `IMPORT`'s operand names.
    imported: FxHashMap<Span, Imported>,
    python: Python,
    lacks_library: bool,
    /// The start of the program's first instruction's line. A lone library has no such place.
    top: Option<Span>,
    is_lone_library: bool,
    /// The names that a lone library uses, and leaves for its program to declare.
    left_to_program: FxHashSet<&'s str>,
    /// Whether a misplaced `SUB` or `ENDSUB` leaves it unclear which body some lines are in.
    bodies_are_uncertain: bool,
}

impl<'s> Checker<'s> {
    fn text(&self, word: Span) -> &'s str {
        self.sources.text(word)
    }

    fn texts(&self, words: &[Span]) -> Vec<&'s str> {
        words.iter().map(|&word| self.text(word)).collect()
    }

    /// Adds the line `keyword name` at the top, if the name looks meant as one.
    fn declaring(&self, keyword: &str, name: &str) -> Option<Fix> {
        let is_plain = name.starts_with(|it: char| it.is_alphabetic() || it == '_')
            && name.chars().all(|it| it.is_alphanumeric() || it == '_');
        Some(Fix::add_line(self.top.filter(|_| is_plain)?, &format!("{keyword} {name}")))
    }

    /// Like [`Self::refuse`], for the lack of a declaration, which is no fault in a lone library.
    fn refuse_undeclared<T>(&mut self, error: Diagnostic) -> Option<T> {
        if !self.is_lone_library {
            return self.refuse(error);
        }
        let name = self.text(error.span);
        if self.left_to_program.insert(name) {
            let message =
                format!("a program that brings this library must provide {}", quoted(name));
            let note = Diagnostic::note(warnings::LEFT_TO_PROGRAM, error.span, message);
            self.diagnostics.report(note.or_help(error.help));
        }
        None
    }

    /// Reports an error in place of a result.
    fn refuse<T>(&mut self, error: Diagnostic) -> Option<T> {
        self.diagnostics.report(error);
        None
    }
}
