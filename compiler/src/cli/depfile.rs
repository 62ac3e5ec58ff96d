//! The list of a program's files, as Makefile rules.
//!
//! Make and ninja read these differently, and nothing says which will. So a name is written only
//! in a way that both read rightly, and is refused if there is none.

use std::path::{Component, Path, PathBuf};

use indexmap::IndexSet;

use super::failure::Failure;
use crate::diagnostic::quoted;
use crate::platform;
use crate::source::Sources;

/// To make, these are syntax or wildcards. Ninja would take an escape for part of the name.
const MISREAD_BY_MAKE: &[u8] = b";=|*?[";

/// Ninja ends a name at each of these.
const MISREAD_BY_NINJA: &[u8] = b"\"&'<>^`";

/// After a target's colon, make takes these for the start of a variable's definition.
const KEYWORDS: [&[u8]; 5] = [b"define", b"undefine", b"export", b"override", b"private"];

pub fn rules(output: &Path, sources: &Sources) -> Result<Vec<u8>, Failure> {
    let inputs = sources.files().map(|file| escaped(&unambiguous(sources.path(file))));
    let inputs: IndexSet<_> = inputs.collect::<Result<_, _>>()?;
    let mut text = escaped(output)?;
    if text.contains(&b'%') {
        return Err(refusal(output, "make would take the `%` in a target for a pattern"));
    }
    text.push(b':');
    for input in &inputs {
        text.extend([b" ", &input[..]].concat());
    }
    text.push(b'\n');
    // Without a rule of its own, a library that has since been deleted would stop make.
    for library in inputs.iter().skip(1) {
        // A `%` makes a pattern, which matches the name itself but counts only with a recipe.
        let ending: &[u8] = if library.contains(&b'%') { b": ;\n" } else { b":\n" };
        text.extend([library, ending].concat());
    }
    Ok(text)
}

/// Ninja cancels `folder/..` without looking, which is wrong if the folder is a link.
fn unambiguous(path: &Path) -> PathBuf {
    let mut shortened = PathBuf::new();
    for part in path.components() {
        if part == Component::ParentDir && shortened.file_name().is_some() {
            shortened.pop();
        } else {
            shortened.push(part);
        }
    }
    let resolved =
        dunce::canonicalize(path).ok().filter(|_| !platform::is_same_file(path, &shortened));
    resolved.unwrap_or_else(|| path.to_owned())
}

fn escaped(path: &Path) -> Result<Vec<u8>, Failure> {
    let name = platform::path_bytes(path);
    let mut text = if KEYWORDS.contains(&&*name) { b"./".to_vec() } else { Vec::new() };
    // Make drops this before it looks at how a name starts.
    let start = if name.starts_with(b"./") { 2 } else { 0 };
    let has_drive = matches!(path.components().next(), Some(Component::Prefix(_)));
    for (index, &byte) in name.iter().enumerate() {
        if let Some(tool) = misreader(byte, index == start, name.get(index + 1).copied()) {
            let character = quoted(&char::from(byte).to_string());
            return Err(refusal(path, &format!("{tool} has no escape for {character} there")));
        }
        match byte {
            b'$' => text.push(b'$'),
            b':' if index == 1 && has_drive => {}
            b' ' | b'#' | b':' => text.push(b'\\'),
            _ => {}
        }
        text.push(byte);
    }
    Ok(text)
}

/// The tool that would misread `byte` at this place in a name, however it were written.
fn misreader(byte: u8, is_first: bool, next: Option<u8>) -> Option<&'static str> {
    match (byte, next) {
        // These would be a home folder, a member of an archive, and a blank that is trimmed.
        (b'~', _) if is_first => Some("make"),
        (b')' | b' ', None) => Some("make"),
        (b':', None) => Some("ninja"),
        (b'\\', _) if !next.is_some_and(|it| it.is_ascii_alphanumeric()) => Some("make"),
        _ if byte.is_ascii_control() || MISREAD_BY_MAKE.contains(&byte) => Some("make"),
        _ => MISREAD_BY_NINJA.contains(&byte).then_some("ninja"),
    }
}

fn refusal(path: &Path, reason: &str) -> Failure {
    let shown = |it: char| if it.is_control() { it.escape_debug().to_string() } else { it.into() };
    let name: String = path.to_string_lossy().chars().map(shown).collect();
    Failure::Trouble(format!("a depfile cannot name `{name}`, since {reason}"))
}
