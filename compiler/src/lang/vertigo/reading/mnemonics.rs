//! The words that can be put in capitals without changing what a program does.

use super::Reading;
use crate::lang::vertigo::slots::operation_named;
use crate::lang::vertigo::syntax::{Line, Role};
use crate::source::{FileId, Sources, Span};

pub fn of(reading: &Reading, file: FileId, sources: &Sources) -> Vec<Span> {
    let Reading { listing, program, .. } = reading;
    // A dump file shows each line's words as they are written. A library that is missing may write
    // one, or create a stack that is named like an instruction.
    if program.keeps_log() || listing.lacks_library {
        return Vec::new();
    }
    let imports = Vec::from_iter(program.built_in_imports());
    let is_certain = |line: &&Line| match line.role {
        _ if line.faulty || line.mnemonic(sources).is_none() => false,
        // The program that brings a library may have a Python module of this name.
        Role::Module(module) => imports.contains(&module),
        _ => true,
    };
    let mut words = Vec::new();
    for line in listing.lines_of(file).filter(is_certain) {
        let is_operation = |&word: &Span| operation_named(line.role, sources.text(word)).is_some();
        words.push(line.head());
        words.extend(line.operands().first().copied().filter(is_operation));
    }
    words
}
