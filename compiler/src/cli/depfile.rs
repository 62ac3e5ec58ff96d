//! The list of a program's files, as Makefile rules.
//!
//! Make and ninja read these differently, and nothing says which will. A name is written in a way
//! that both read rightly if there is one. Otherwise it is written for make, with a warning.

use std::path::{Component, Path, PathBuf};

use indexmap::IndexSet;

use super::failure::Failure;
use crate::diagnostic::quoted;
use crate::platform;
use crate::source::Sources;

/// These would break the rule itself, and make has no escape for them.
const UNWRITABLE: &[u8] = b"\n\r\t;=|";

/// Ninja ends a name at each of these, and at a control character.
const MISREAD_BY_NINJA: &[u8] = b"\"&'*<>?^`";

/// After a target's colon, make takes these for the start of a variable's definition.
const KEYWORDS: [&[u8]; 5] = [b"define", b"undefine", b"export", b"override", b"private"];

pub struct Depfile {
    pub text: Vec<u8>,
    /// A sentence for each name that a tool may misread.
    pub warnings: IndexSet<String>,
}

impl Depfile {
    pub fn new(output: &Path, sources: &Sources) -> Result<Self, Failure> {
        let mut depfile = Self { text: Vec::new(), warnings: IndexSet::new() };
        let mut text = depfile.target(output)?;
        let inputs = sources.files().map(|file| depfile.name(&unambiguous(sources.path(file))));
        let inputs: IndexSet<_> = inputs.collect::<Result<_, _>>()?;
        text.extend(colon_after(&text));
        for input in &inputs {
            text.extend([b" ", &input[..]].concat());
        }
        text.push(b'\n');
        // Without a rule of its own, a library that has since been deleted would stop make.
        for library in inputs.iter().skip(1) {
            // A `%` makes a pattern, which matches the name itself but counts only with a recipe.
            let ending: &[u8] = if library.contains(&b'%') { b" ;\n" } else { b"\n" };
            text.extend([library, colon_after(library), ending].concat());
        }
        Ok(Self { text, ..depfile })
    }

    /// Make would take a bare `%` here for a pattern, and ninja keeps the backslash that escapes it.
    fn target(&mut self, path: &Path) -> Result<Vec<u8>, Failure> {
        let name = self.name(path)?;
        if name.contains(&b'%') {
            self.warn("ninja", path, b'%');
        }
        Ok(Vec::from_iter(name.split(|&byte| byte == b'%')).join(&b"\\%"[..]))
    }

    fn name(&mut self, path: &Path) -> Result<Vec<u8>, Failure> {
        let name = platform::path_bytes(path);
        if let Some(&byte) = name.iter().find(|byte| UNWRITABLE.contains(byte)) {
            let (name, character) = (shown(path), quoted(&char::from(byte).to_string()));
            return Err(Failure::Trouble(format!(
                "a depfile cannot name `{name}`, since make has no escape for {character}"
            )));
        }
        // Make expands wildcards. An escape misleads ninja, which reads only a bracket rightly without.
        let escapes_wildcards =
            name.iter().any(|byte| b"*?".contains(byte)) || matches_another_file(&name, path);
        if let Some(byte) = misread_by_make(&name) {
            self.warn("make", path, byte);
        }
        if let Some(byte) = misread_by_ninja(&name).or(escapes_wildcards.then_some(b'[')) {
            self.warn("ninja", path, byte);
        }
        let mut text = if KEYWORDS.contains(&&*name) { b"./".to_vec() } else { Vec::new() };
        let has_drive = matches!(path.components().next(), Some(Component::Prefix(_)));
        for (index, &byte) in name.iter().enumerate() {
            match byte {
                b'$' => text.push(b'$'),
                b':' if index == 1 && has_drive => {}
                b' ' | b'#' | b':' => {
                    // Backslashes stand for themselves, except that before an escape they are doubled.
                    let before = text.iter().rev().take_while(|&&it| it == b'\\').count();
                    text.extend(std::iter::repeat_n(b'\\', before + 1));
                }
                b'*' | b'?' | b'[' if escapes_wildcards => text.push(b'\\'),
                _ => {}
            }
            text.push(byte);
        }
        Ok(text)
    }

    fn warn(&mut self, tool: &str, path: &Path, byte: u8) {
        let (name, character) = (shown(path), quoted(&char::from(byte).to_string()));
        self.warnings
            .insert(format!("{tool} may misread the {character} of `{name}` in the depfile"));
    }
}

/// To make, `&:` ends a group of targets.
fn colon_after(target: &[u8]) -> &'static [u8] {
    if target.ends_with(b"&") { b" :" } else { b":" }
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

fn has_wildcard(name: &[u8]) -> bool {
    name.iter().any(|byte| b"*?[".contains(byte))
}

fn matches_another_file(name: &[u8], path: &Path) -> bool {
    let is_other = |found: PathBuf| !platform::is_same_name(&found, path);
    let pattern = String::from_utf8_lossy(name);
    name.contains(&b'[') && glob::glob(&pattern).is_ok_and(|found| found.flatten().any(is_other))
}

/// A byte that make may misread there, however the name is written.
fn misread_by_make(name: &[u8]) -> Option<u8> {
    // Make drops this before it looks at how a name starts.
    match name.strip_prefix(b"./").unwrap_or(name) {
        // These would be a home folder, a member of an archive, a trimmed blank and a continued line.
        [b'~', ..] => Some(b'~'),
        [_, middle @ .., b')'] if middle.contains(&b'(') => Some(b')'),
        [.., last @ (b' ' | b'\\')] => Some(*last),
        _ if name.contains(&b'\\') && (has_wildcard(name) || name.contains(&b'%')) => Some(b'\\'),
        _ => name.iter().copied().find(|byte| matches!(byte, 0x0b | 0x0c)),
    }
}

/// The same for ninja, of a name that is written for make.
fn misread_by_ninja(name: &[u8]) -> Option<u8> {
    let is_misread = |&(index, byte): &(usize, u8)| match (byte, name.get(index + 1)) {
        (b':', None) => true,
        (b'\\', next) => !next.is_some_and(u8::is_ascii_alphanumeric),
        _ => byte.is_ascii_control() || MISREAD_BY_NINJA.contains(&byte),
    };
    name.iter().copied().enumerate().find(is_misread).map(|(_, byte)| byte)
}

fn shown(path: &Path) -> String {
    let shown = |it: char| if it.is_control() { it.escape_debug().to_string() } else { it.into() };
    path.to_string_lossy().chars().map(shown).collect()
}
