//! Resolves what each `IMPORT` names.

use std::path::PathBuf;

use vertigo_runtime::{Value, amath};

use super::Checker;
use crate::diagnostic::{Diagnostic, ErrorClass, quoted};
use crate::lang::vertigo::instructions::Opcode;
use crate::lang::vertigo::program::ImmutableId;
use crate::lang::vertigo::syntax::{Line, unquoted};
use crate::source::Span;
use crate::source::search::SearchPath;

const AMATH: &str = "amath";

impl Checker<'_> {
    pub(super) fn resolve_imports(&mut self, lines: &[Line], library_dirs: &[PathBuf]) {
        for word in lines.iter().filter_map(|line| line.operand_of(Opcode::Import)) {
            let search_path = SearchPath::for_file(self.sources.path(word.file), library_dirs);
            let name = unquoted(self.text(word));
            let error = match search_path.find(&[format!("{name}.py")]) {
                None if name == AMATH => {
                    self.imports_amath = true;
                    self.amath_immutables();
                    continue;
                }
                None => self.missing_module(word, name, &search_path),
                Some(path) => {
                    let message = "this version of vertigo does not run Python modules";
                    let help = "without that file, `IMPORT amath` names the built-in module";
                    Diagnostic::error(ErrorClass::Import, word, message)
                        .label(format!("this names `{}`", path.display()))
                        .or_help((name == AMATH).then(|| help.to_owned()))
                }
            };
            self.imports_python = true;
            self.diagnostics.report(error);
        }
    }

    /// Declares the immutables that `IMPORT amath` defines, and gives their values.
    pub(super) fn amath_immutables(&mut self) -> Vec<(ImmutableId, Value)> {
        let constants = amath::CONSTANTS.into_iter();
        constants.map(|(name, value)| (self.names.declare_immutable(name), value)).collect()
    }

    fn missing_module(&mut self, word: Span, name: &str, search_path: &SearchPath) -> Diagnostic {
        let help = self.speller.suggest(name, [AMATH]).unwrap_or_else(|| {
            let file = quoted(&format!("{name}.py"));
            format!("looked for {file} in {}; `-L DIR` adds a folder", search_path.describe())
        });
        let message = format!("cannot find the module {}", quoted(name));
        Diagnostic::error(ErrorClass::Import, word, message).help(help)
    }
}

pub fn is_amath_immutable(name: &str) -> bool {
    amath::CONSTANTS.iter().any(|(constant, _)| constant.eq_ignore_ascii_case(name))
}
