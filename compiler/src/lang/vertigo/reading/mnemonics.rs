//! The words that can be put in capitals without changing what a program does.

use vertigo_runtime::modules::Module;

use super::Reading;
use crate::lang::vertigo::slots::operation_named;
use crate::lang::vertigo::syntax::{Line, Role};
use crate::source::{FileId, Sources, Span};

/// What the whole program means for the letter case of each file.
pub struct CaseRules {
    /// A dump file shows each line's words as they are written. A library that is missing may write
    /// one, or create a stack that is named like an instruction.
    keeps_all: bool,
    imports: Vec<Module>,
}

pub fn of(reading: &Reading, file: FileId, sources: &Sources) -> Vec<Span> {
    let Reading { listing, program, .. } = reading;
    let CaseRules { keeps_all, imports } = reading.case_rules.get_or_init(|| CaseRules {
        keeps_all: program.keeps_log() || listing.lacks_library,
        imports: program.built_in_imports().collect(),
    });
    if *keeps_all {
        return Vec::new();
    }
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
