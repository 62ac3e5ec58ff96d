//! Reads the main file and, depth first, every library that it brings.

use std::path::PathBuf;

use rustc_hash::FxHashMap;

use super::blocks::Blocks;
use super::words::{Scanner, unquoted};
use super::{Line, Listing};
use crate::diagnostic::{Diagnostic, Diagnostics, ErrorClass, Fix, quoted};
use crate::lang::Options;
use crate::lang::shared::lines::too_many_instructions;
use crate::lang::vertigo::LANGUAGE;
use crate::lang::vertigo::instructions::{Opcode, module_named};
use crate::limits;
use crate::links::identity;
use crate::source::search::{SearchPath, with_extension_in_any_case};
use crate::source::{FileId, LoadError, Sources, Span};

/// Gives `None` if the program is over a limit, after which nothing more is worth reporting.
pub fn read(
    main: FileId,
    options: &Options,
    sources: &mut Sources,
    diagnostics: &mut Diagnostics,
) -> Option<Listing> {
    let mut reader = Reader {
        brought: FxHashMap::from_iter([(identity(sources.path(main)), Some(main))]),
        listing: Listing {
            main,
            lines: Vec::new(),
            extents: Default::default(),
            tokens: Default::default(),
            libraries: Vec::new(),
            lacks_library: false,
            names_in_open_blocks: Vec::new(),
        },
        instructions: 0,
        options,
        sources,
        diagnostics,
    };
    reader.read_file(main, 0)?;
    Some(reader.listing)
}

struct Reader<'a> {
    options: &'a Options,
    sources: &'a mut Sources,
    diagnostics: &'a mut Diagnostics,
    /// Each library that has been found, and its file if it could be read.
    brought: FxHashMap<PathBuf, Option<FileId>>,
    instructions: usize,
    listing: Listing,
}

impl Reader<'_> {
    fn read_file(&mut self, file: FileId, depth: usize) -> Option<()> {
        let lines = self.split_into_lines(file)?;
        let first = self.listing.lines.len();
        self.listing.lines.reserve(lines.len());
        for line in lines {
            let library = line.operand_of(Opcode::Bring).map(|name| (line.head(), name));
            self.listing.lines.push(line);
            if let Some((keyword, name)) = library {
                self.bring(keyword, name, depth + 1)?;
            }
        }
        self.listing.extents[file] = first..self.listing.lines.len();
        Some(())
    }

    fn split_into_lines(&mut self, file: FileId) -> Option<Vec<Line>> {
        let is_library = file != self.listing.main || self.options.is_lone_library;
        let room = limits::INSTRUCTIONS.saturating_sub(self.instructions);
        let mut blocks = Blocks::default();
        let mut lines = Vec::new();
        for location in self.sources.lines(file) {
            let mut scanner = Scanner::new(self.sources, location, &mut self.listing.tokens[file]);
            while !scanner.is_finished() && lines.len() <= room {
                let phrase =
                    scanner.phrase(is_library && blocks.colons_are_marks(), self.diagnostics);
                if is_library {
                    blocks.add(phrase, &mut lines, self.diagnostics);
                } else {
                    lines.extend(phrase.line);
                }
            }
            if let Some(excess) = lines.get(room) {
                self.diagnostics.report(too_many_instructions(excess.head()));
                return None;
            }
        }
        self.listing.names_in_open_blocks.extend(blocks.finish(&mut lines));
        self.instructions += lines.len();
        Some(lines)
    }

    fn bring(&mut self, keyword: Span, word: Span, depth: usize) -> Option<()> {
        let Some(path) = self.find_library(keyword, word) else {
            self.listing.lacks_library = true;
            return Some(());
        };
        let identity = identity(&path);
        if let Some(&earlier) = self.brought.get(&identity) {
            self.listing.libraries.extend(earlier.map(|library| (word, library)));
            return Some(());
        }
        if depth > limits::LIBRARY_DEPTH {
            let limit = limits::LIBRARY_DEPTH;
            return self
                .over_limit(word, format!("this is over the library depth limit of {limit}"));
        }
        let loaded = self.sources.load(&path);
        self.brought.insert(identity, loaded.as_ref().ok().copied());
        let error = match loaded {
            Ok(library) => {
                self.listing.libraries.push((word, library));
                return self.read_file(library, depth);
            }
            Err(error) => error,
        };
        let message = format!("cannot read `{}`: {error}", path.display());
        let class = match error {
            LoadError::TooLarge => return self.over_limit(word, message),
            LoadError::Unreadable(_) => ErrorClass::Os,
            LoadError::Binary => ErrorClass::Syntax,
        };
        self.diagnostics.report(Diagnostic::error(class, word, message));
        self.listing.lacks_library = true;
        Some(())
    }

    fn find_library(&mut self, keyword: Span, word: Span) -> Option<PathBuf> {
        let name = unquoted(self.sources.text(word));
        let mut names = vec![name.to_owned()];
        names.extend(with_extension_in_any_case(name, LANGUAGE.extension));
        let search_path =
            SearchPath::for_file(self.sources.path(word.file), &self.options.library_dirs);
        let found = search_path.find(&names, self.sources.origin());
        if found.is_none() {
            let message = format!("cannot find the library {}", quoted(name));
            let is_module = module_named(name).is_some()
                || search_path.find(&[format!("{name}.py")], self.sources.origin()).is_some();
            let help = match is_module {
                true => "this is a module; use `IMPORT`".to_owned(),
                false => format!("looked in {}; `-L DIR` adds a folder", search_path.describe()),
            };
            let error = Diagnostic::error(ErrorClass::FileNotFound, word, message).help(help);
            self.diagnostics
                .report(error.fixes(is_module.then(|| Fix::replace(keyword, "IMPORT"))));
        }
        found
    }

    fn over_limit<T>(&mut self, span: Span, message: String) -> Option<T> {
        self.diagnostics.report(Diagnostic::error(ErrorClass::Syntax, span, message));
        None
    }
}
