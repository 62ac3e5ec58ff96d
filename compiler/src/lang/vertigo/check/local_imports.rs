//! Finds the Python files beside a module that it imports, so that they are built in with it.
//!
//! The search reads `import` statements as text, since there may be no Python to parse them. A file
//! that it takes needlessly is never run.

use std::fs;
use std::path::{Path, PathBuf};

use indexmap::IndexMap;

use crate::source::{FileId, Sources};

const PACKAGE_MARKER: &str = "__init__.py";

/// Gives each file by the dotted name that imports it. One that cannot be read is left out, for
/// Python to report if it is wanted.
pub fn load(modules: &[FileId], sources: &mut Sources) -> IndexMap<String, FileId> {
    let mut local_imports = IndexMap::new();
    for &module in modules {
        let folder = sources.path(module).parent().unwrap_or(Path::new("")).to_owned();
        let mut pending = vec![module];
        while let Some(file) = pending.pop() {
            let lines = sources.lines(file).map(|line| sources.line_text(line));
            let names = lines.flat_map(imported_names);
            let files: Vec<_> = names.flat_map(|name| files_of(name, folder.join(name))).collect();
            for (name, path) in files {
                if !local_imports.contains_key(&name)
                    && let Ok(imported) = sources.load(&path)
                {
                    local_imports.insert(name, imported);
                    pending.push(imported);
                }
            }
        }
    }
    local_imports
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
    let names = names.filter_map(|name| name.trim_start().split(ends_name).next());
    names.filter(|name| !name.is_empty())
}

fn ends_name(character: char) -> bool {
    !character.is_alphanumeric() && character != '_'
}

/// A module's one file, or all those of a package. `stem` is the path without its extension.
fn files_of(name: &str, stem: PathBuf) -> Vec<(String, PathBuf)> {
    let marker = stem.join(PACKAGE_MARKER);
    if !marker.is_file() {
        let file = Some(stem.with_extension("py")).filter(|file| file.is_file());
        return Vec::from_iter(file.map(|file| (name.to_owned(), file)));
    }
    let entries = fs::read_dir(&stem).into_iter().flatten().flatten();
    let mut members: Vec<_> = entries
        .filter(|entry| entry.file_name() != PACKAGE_MARKER)
        // A link to a folder could lead back here.
        .filter(|entry| !(entry.path().is_symlink() && entry.path().is_dir()))
        .filter_map(|entry| Some(entry.path().file_stem()?.to_str()?.to_owned()))
        .filter(|member| !member.contains(ends_name))
        .collect();
    members.sort();
    let files = members.iter().flat_map(|it| files_of(&format!("{name}.{it}"), stem.join(it)));
    files.chain([(name.to_owned(), marker)]).collect()
}

#[cfg(test)]
mod tests {
    use super::imported_names;

    #[test]
    fn every_form_of_import_gives_its_top_level_names() {
        for (line, expected) in [
            ("import a", &["a"][..]),
            ("\timport a.b as c,d  # why", &["a", "d"]),
            ("from a.b import c, d", &["a"]),
            ("try: import a; from b import (", &["a", "b"]),
            ("from . import a", &[]),
            ("important = 1  # import a", &[]),
        ] {
            assert_eq!(Vec::from_iter(imported_names(line)), expected, "{line}");
        }
    }
}
