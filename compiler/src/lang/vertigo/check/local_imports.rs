//! Finds the Python files beside a module that it imports, so that they are built in with it.
//!
//! The search reads `import` statements as text, since there may be no Python to parse them. A file
//! that it takes needlessly is never run.

use std::path::{Path, PathBuf};

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashSet;

use crate::source::{FileId, Files, Sources, folders};

const PACKAGE_MARKER: &str = "__init__.py";

/// A package's other files are built in only if some file has one of these words, which the
/// standard ways of reading them need.
const READS_DATA: [&str; 2] = ["get_data", "resources"];

/// Files that would take the total past this are left on disk.
const MOST_DATA_BYTES: usize = 16 << 20;

#[derive(Default)]
pub struct LocalImports {
    /// Each file by the dotted name that imports it.
    pub modules: IndexMap<String, FileId>,
    /// The packages' other files, each with its path.
    pub data: Vec<(String, Vec<u8>)>,
}

/// A file that cannot be read is left out, for Python to report if it is wanted.
pub fn load(modules: &[FileId], sources: &mut Sources) -> LocalImports {
    let mut found = LocalImports::default();
    let (mut packages, mut reads_data) = (Vec::new(), false);
    for &module in modules {
        let folder = sources.path(module).parent().unwrap_or(Path::new("")).to_owned();
        let (mut pending, mut seen) = (vec![module], FxHashSet::default());
        while let Some(file) = pending.pop() {
            let lines: Vec<_> = sources.lines(file).map(|line| sources.line_text(line)).collect();
            let text = lines.join("\n").replace("\\\n", " ");
            reads_data |= READS_DATA.iter().any(|word| text.contains(word));
            let names = text.lines().flat_map(imported_names).chain(names_in_calls(&text));
            for name in names.filter(|&name| seen.insert(name.to_owned())) {
                let files = files_of(name, &folder.join(name), sources.origin());
                if files.iter().any(|(_, path)| path.starts_with(folder.join(name))) {
                    packages.push(folder.join(name));
                }
                for (name, path) in files {
                    if !found.modules.contains_key(&name)
                        && let Ok(imported) = sources.load(&path)
                    {
                        found.modules.insert(name, imported);
                        pending.push(imported);
                    }
                }
            }
        }
    }
    if reads_data {
        found.data = load_data(packages, sources);
    }
    found
}

fn load_data(mut pending: Vec<PathBuf>, sources: &mut Sources) -> Vec<(String, Vec<u8>)> {
    let (mut data, mut room) = (Vec::new(), MOST_DATA_BYTES);
    pending.sort();
    pending.dedup();
    while let Some(path) = pending.pop() {
        if path.is_dir() {
            pending.extend(entries_of(&path));
        } else if path.extension() != Some("py".as_ref())
            && sources.origin().is_file(&path)
            && let Ok(contents) = sources.origin().read(&path, room)
            && contents.bytes().len() <= room
            // It has no text, but is an input that a depfile names and no output may replace.
            && let Ok(file) = sources.add(&path, b"")
        {
            room -= contents.bytes().len();
            data.push((sources.name(file).to_owned(), contents.bytes().to_vec()));
        }
    }
    data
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

/// The top-level modules that calls such as `import_module("name")` spell out.
fn names_in_calls(text: &str) -> impl Iterator<Item = &str> {
    let calls = ["import_module(", "__import__(", "get_data(", "files("];
    let arguments = calls.into_iter().flat_map(|call| text.split(call).skip(1));
    let quoted = arguments.filter_map(|it| it.trim_start().strip_prefix(['"', '\'']));
    quoted.filter_map(|name| name.split(ends_name).next()).filter(|name| !name.is_empty())
}

/// A module's one file, or all those of a package. `stem` is the path without its extension.
///
/// As in Python, a folder with no marker is a package unless a file has its name.
fn files_of(name: &str, stem: &Path, origin: &dyn Files) -> Vec<(String, PathBuf)> {
    let marker = Some(stem.join(PACKAGE_MARKER)).filter(|marker| origin.is_file(marker));
    let file = stem.with_extension("py");
    if marker.is_none() && origin.is_file(&file) {
        return vec![(name.to_owned(), file)];
    }
    let member = |path: PathBuf| {
        let entry = path.file_name()?.to_str().filter(|&entry| entry != PACKAGE_MARKER)?;
        let member = if path.is_dir() { entry } else { entry.strip_suffix(".py")? };
        (!member.contains('.')).then(|| member.to_owned())
    };
    let members: IndexSet<_> = entries_of(stem).into_iter().filter_map(member).collect();
    let files =
        members.iter().flat_map(|it| files_of(&format!("{name}.{it}"), &stem.join(it), origin));
    files.chain(marker.map(|marker| (name.to_owned(), marker))).collect()
}

/// What may belong to a package in this folder, sorted.
fn entries_of(folder: &Path) -> Vec<PathBuf> {
    let mut paths = folders::entries(folder).unwrap_or_default();
    paths.retain(|path| !path.ends_with("__pycache__"));
    paths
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
