//! The list of a program's files, as the Makefile rules that make and ninja read.

use std::os::unix::ffi::OsStrExt;
use std::path::Path;

use indexmap::IndexSet;

use super::failure::Failure;
use crate::diagnostic::quoted;
use crate::source::Sources;

/// A rule of make has no way to spell these in a name.
const UNWRITABLE: &[u8] = b"\n\r\t;=|";

pub fn rules(output: &Path, sources: &Sources) -> Result<Vec<u8>, Failure> {
    let inputs = sources.files().map(|file| escaped(sources.path(file)));
    let inputs: IndexSet<_> = inputs.collect::<Result<_, _>>()?;
    let mut text = escaped(output)?;
    text.push(b':');
    for input in &inputs {
        text.extend([b" ", &input[..]].concat());
    }
    text.push(b'\n');
    // Without a rule of its own, a library that has since been deleted would stop make.
    for library in inputs.iter().skip(1) {
        // In a target, and only there, `%` would make a pattern.
        let pieces: Vec<_> = library.split(|&byte| byte == b'%').collect();
        text.extend([&pieces.join(&b"\\%"[..])[..], b":\n"].concat());
    }
    Ok(text)
}

fn escaped(path: &Path) -> Result<Vec<u8>, Failure> {
    let mut text = Vec::new();
    for &byte in path.as_os_str().as_bytes() {
        match byte {
            b'$' => text.push(b'$'),
            b' ' | b'#' | b':' => {
                // Backslashes stand for themselves, except that before an escape they are doubled.
                let before = text.iter().rev().take_while(|&&it| it == b'\\').count();
                text.extend(std::iter::repeat_n(b'\\', before + 1));
            }
            _ if UNWRITABLE.contains(&byte) => {
                let (name, character) = (path.to_string_lossy(), char::from(byte).to_string());
                let (name, character) = (name.escape_debug(), quoted(&character));
                return Err(Failure::Trouble(format!(
                    "a depfile cannot name `{name}`, since make has no escape for {character}"
                )));
            }
            _ => {}
        }
        text.push(byte);
    }
    Ok(text)
}
