//! What the text of a Python file says about the files that it needs.
//!
//! It is read as text, since there may be no Python to parse it.

use crate::source::{FileId, Sources};

/// Calls whose first argument names a module to import.
const IMPORTING_CALLS: [&str; 3] = ["import_module(", "__import__(", "run_module("];

/// Calls whose first argument names a package to read a file of.
const READING_CALLS: [&str; 6] =
    ["get_data(", "files(", "read_text(", "read_binary(", "open_text(", "open_binary("];

/// The standard ways of reading a package's files need one of these words.
const READS_DATA: [&str; 2] = ["get_data", "resources"];

/// These lead to the folder in which the file was when the program was built.
const FINDS_FOLDER: [&str; 2] = ["__file__", "__path__"];

const QUOTES: [char; 2] = ['"', '\''];

/// With its continued lines joined.
pub struct PythonText(String);

impl PythonText {
    pub fn of(file: FileId, sources: &Sources) -> Self {
        Self(sources.file_text(file).replace("\\\n", " "))
    }

    /// The top-level modules that its statements and its calls spell out.
    pub fn imports(&self) -> impl Iterator<Item = &str> {
        let arguments =
            self.arguments_of(&IMPORTING_CALLS).chain(self.arguments_of(&READING_CALLS));
        let in_calls = arguments.filter_map(|it| string_at(it)?.split(ends_name).next());
        self.0.lines().flat_map(imported_names).chain(in_calls).filter(|name| !name.is_empty())
    }

    /// Whether it imports a top-level module whose name is known only when it runs.
    pub fn computes_an_import(&self) -> bool {
        let has_gap =
            |text: &str| text.trim_start_matches(|it| !ends_name(it)).starts_with(['{', '%']);
        // `__name__` and `__package__` lead to its own package, which is built in whole.
        self.arguments_of(&IMPORTING_CALLS).any(|argument| match string_at(argument) {
            Some(text) => has_gap(text) && !text.starts_with("{__"),
            None => !argument.starts_with("__"),
        })
    }

    pub fn reads_data(&self) -> bool {
        READS_DATA.iter().any(|word| self.0.contains(word))
    }

    pub fn finds_its_folder(&self) -> bool {
        FINDS_FOLDER.iter().any(|word| self.0.contains(word))
    }

    /// Whether a string has `name` as a whole part of a path.
    pub fn names_file(&self, name: &str) -> bool {
        let ends_part = |it: char| QUOTES.contains(&it) || matches!(it, '/' | '\\');
        self.0.match_indices(name).any(|(start, _)| {
            self.0[..start].ends_with(ends_part)
                && self.0[start + name.len()..].starts_with(ends_part)
        })
    }

    /// The text from the first argument on, of each of these calls.
    fn arguments_of(&self, calls: &'static [&'static str]) -> impl Iterator<Item = &str> {
        calls.iter().flat_map(|call| self.0.split(call).skip(1)).map(str::trim_start)
    }
}

/// The text after the opening quote, if `code` starts with a string.
fn string_at(code: &str) -> Option<&str> {
    code.strip_prefix(['f', 'r']).unwrap_or(code).strip_prefix(QUOTES)
}

/// The top-level modules that a line of Python imports.
fn imported_names(line: &str) -> impl Iterator<Item = &str> {
    let clauses = line.split([';', ':']).filter_map(|statement| {
        match statement.trim_start().split_once(char::is_whitespace)? {
            ("import", names) => Some(names),
            ("from", rest) => rest.split_whitespace().next(),
            _ => None,
        }
    });
    let names = clauses.flat_map(|clause| clause.split(','));
    names.filter_map(|name| name.trim_start().split(ends_name).next())
}

fn ends_name(character: char) -> bool {
    !character.is_alphanumeric() && character != '_'
}

#[cfg(test)]
mod tests {
    use super::PythonText;

    #[test]
    fn every_form_of_import_gives_its_top_level_names() {
        for (line, expected, is_computed) in [
            ("import a", &["a"][..], false),
            ("\timport a.b as c,d  # why", &["a", "d"], false),
            ("from a.b import c, d", &["a"], false),
            ("try: import a; from b import (", &["a", "b"], false),
            ("from . import a", &[], false),
            ("important = 1  # import a", &[], false),
            ("import_module(f'plugins.{name}')", &["plugins"], false),
            ("import_module(f'{__name__}.{name}')", &[], false),
            ("import_module(f'{name}')", &[], true),
            ("import_module(name)", &[], true),
            ("resources.read_text('a.b', name)", &["a"], false),
        ] {
            let text = PythonText(line.to_owned());
            assert_eq!(Vec::from_iter(text.imports()), expected, "{line}");
            assert_eq!(text.computes_an_import(), is_computed, "{line}");
        }
    }
}
