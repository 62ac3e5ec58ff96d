//! Resolves what each `IMPORT` names, and notes what the program may ask of Python modules.

use std::path::{Path, PathBuf};

use vertigo_runtime::modules::Module as BuiltIn;

use super::Checker;
use super::local_imports::LocalImports;
use crate::diagnostic::{Diagnostic, ErrorClass, Help, quoted};
use crate::lang::vertigo::instructions::{Opcode, module_named};
use crate::lang::vertigo::program::{Instruction, Module, Request, RequestId, RequestKind};
use crate::lang::vertigo::syntax::{Line, unquoted};
use crate::links::identity;
use crate::source::search::SearchPath;
use crate::source::{FileId, Sources, Span};

/// What an `IMPORT` names.
pub enum Import {
    BuiltIn(BuiltIn),
    Python(FileId),
    Missing(SearchPath),
    Unreadable(String),
}

/// The same, once it has been found.
#[derive(Clone, Copy)]
pub enum Imported {
    BuiltIn(BuiltIn),
    Python { module: usize, file: FileId },
}

/// Reads each Python module once, and runs none. Gives each `IMPORT`'s operand and what it names.
pub fn load(
    lines: &[Line],
    library_dirs: &[PathBuf],
    sources: &mut Sources,
) -> Vec<(Span, Import)> {
    let mut loaded = Vec::new();
    let resolve = |word: Span| {
        let search_path = SearchPath::for_file(sources.path(word.file), library_dirs);
        let name = unquoted(sources.text(word));
        let import = match search_path.find(&[format!("{name}.py")], sources.origin()) {
            Some(path) => load_once(&path, &mut loaded, sources),
            None => module_named(name).map_or(Import::Missing(search_path), Import::BuiltIn),
        };
        (word, import)
    };
    lines.iter().filter_map(|line| line.operand_of(Opcode::Import)).map(resolve).collect()
}

pub fn python_files(imports: &[(Span, Import)]) -> Vec<(Span, FileId)> {
    let file = |(word, import): &(Span, Import)| match *import {
        Import::Python(file) => Some((*word, file)),
        _ => None,
    };
    imports.iter().filter_map(file).collect()
}

fn load_once(path: &Path, loaded: &mut Vec<(PathBuf, FileId)>, sources: &mut Sources) -> Import {
    let identity = identity(path);
    if let Some(&(_, file)) = loaded.iter().find(|(earlier, _)| *earlier == identity) {
        return Import::Python(file);
    }
    match sources.load(path) {
        Ok(file) => {
            loaded.push((identity, file));
            Import::Python(file)
        }
        Err(error) => Import::Unreadable(format!("cannot read `{}`: {error}", path.display())),
    }
}

impl Checker<'_> {
    pub(super) fn resolve_imports(&mut self, imports: Vec<(Span, Import)>) {
        for (word, import) in imports {
            self.imports_python |= !matches!(import, Import::BuiltIn(_));
            match import {
                Import::BuiltIn(module) => {
                    self.built_in_imports.insert(module);
                    self.imported.insert(word, Imported::BuiltIn(module));
                    self.import_built_in(module);
                }
                Import::Python(file) => {
                    let module = self.module(file);
                    self.imported.insert(word, Imported::Python { module, file });
                }
                Import::Missing(search_path) => {
                    let error = self.missing_module(word, &search_path);
                    self.diagnostics.report(error);
                }
                Import::Unreadable(message) => {
                    self.diagnostics.report(Diagnostic::error(ErrorClass::Import, word, message));
                }
            }
        }
    }

    pub(super) fn keep_local_imports(&mut self, found: LocalImports) {
        let imported = |(name, file)| (name, module_of(file, self.sources));
        self.python.local_imports = found.modules.into_iter().map(imported).collect();
        self.python.package_data = found.data;
        self.python.omissions = found.omissions;
    }

    pub(super) fn import(&mut self, word: Span) -> Option<Instruction> {
        Some(match *self.imported.get(&word)? {
            Imported::Python { module, .. } => {
                Instruction::Import(self.request(word, RequestKind::Import(module)))
            }
            Imported::BuiltIn(module) => self.import_built_in(module),
        })
    }

    /// A line that only a module can give a meaning.
    pub(super) fn added_instruction(&mut self, line: &Line) -> Instruction {
        let words: Vec<_> = line.words.iter().map(|&word| self.text(word).to_owned()).collect();
        let stack = self.names.stacks.get(&words[0]).filter(|_| words.len() == 1);
        let name = words[0].clone();
        let request = self.request(line.head(), RequestKind::Instruction(words));
        Instruction::Added { request, name, stack }
    }

    pub(super) fn request(&mut self, word: Span, kind: RequestKind) -> RequestId {
        self.python.requests.push(Request { kind, file: word.file })
    }

    /// Declares the immutables that the module defines.
    fn import_built_in(&mut self, module: BuiltIn) -> Instruction {
        let declare = |(name, value)| (self.names.declare_immutable(name), value);
        Instruction::ImportBuiltIn(module, module.constants().map(declare).collect())
    }

    fn module(&mut self, file: FileId) -> usize {
        let (path, modules) = (self.sources.name(file), &mut self.python.modules);
        modules.iter().position(|module| module.path == path).unwrap_or_else(|| {
            modules.push(module_of(file, self.sources));
            modules.len() - 1
        })
    }

    fn missing_module(&mut self, word: Span, search_path: &SearchPath) -> Diagnostic {
        let name = unquoted(self.text(word));
        let quote = if name == self.text(word) { "" } else { "\"" };
        let with_extension = match name.rsplit_once('.') {
            Some((stem, "py")) => {
                Some(Help::replacing("leave out the `.py`", stem).within(quote, quote))
            }
            Some((_, "vtgo")) => Some("`IMPORT` is for Python; `BRING` reads a library".into()),
            _ => None,
        };
        let help = with_extension
            .or_else(|| self.speller.suggest(name, BuiltIn::ALL.iter().map(|it| it.name())))
            .unwrap_or_else(|| {
                let file = quoted(&format!("{name}.py"));
                format!("looked for {file} in {}; `-L DIR` adds a folder", search_path.describe())
                    .into()
            });
        let message = format!("cannot find the module {}", quoted(name));
        Diagnostic::error(ErrorClass::Import, word, message).help(help)
    }
}

fn module_of(file: FileId, sources: &Sources) -> Module {
    let lines: Vec<_> = sources.lines(file).map(|it| sources.line_text(it)).collect();
    Module { path: sources.name(file).to_owned(), source: lines.join("\n") }
}

/// The built-in module that defines an immutable.
pub fn definer_of(name: &str) -> Option<BuiltIn> {
    let defines =
        |module: &BuiltIn| module.constants().any(|(it, _)| it.eq_ignore_ascii_case(name));
    BuiltIn::ALL.iter().copied().find(defines)
}
