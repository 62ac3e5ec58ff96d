//! What the checker has understood of a program, as an editor and the formatter ask for it.

mod choices;
mod layout;
mod mnemonics;

use std::cell::OnceCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::instructions::Opcode;
use super::lint;
use super::program::Program;
use super::syntax::{Listing, TokenKind};
use crate::lang::index::Index;
use crate::lang::reading::Marks;
use crate::lang::{self, Choice};
use crate::source::rewrite::LineChange;
use crate::source::{FileId, Location, Sources, Span};

pub struct Reading {
    pub listing: Listing,
    pub marks: Marks,
    /// A line with an error is a statement too, whose instruction is faulty.
    pub program: Rc<Program>,
    /// Whether no statement is faulty, and nothing else is wrong either.
    pub is_whole: bool,
    pub is_lone_library: bool,
    /// It takes the whole program to find, and each file that is formatted needs it.
    pub case_rules: OnceCell<mnemonics::CaseRules>,
}

impl lang::Reading for Reading {
    fn comments(&self) -> Vec<Span> {
        let tokens = self.listing.tokens.values().flatten();
        tokens.filter(|it| it.kind == TokenKind::Comment).map(|it| it.span).collect()
    }

    fn index(&self, sources: &Sources) -> Index {
        let index = self.marks.index_with(self.program.dialect.names_ignore_case, sources);
        Index { extents: self.extents(), ..index }
    }

    fn choices(&self, cursor: Span, sources: &Sources) -> Option<(Span, Vec<Choice>)> {
        choices::at(self, cursor, sources)
    }

    fn stack_hints(&self) -> Vec<(Location, String)> {
        lint::stack_hints(&self.program, self.is_lone_library)
    }

    fn mnemonics(&self, file: FileId, sources: &Sources) -> Vec<Span> {
        mnemonics::of(self, file, sources)
    }

    fn lay_out(
        &self,
        file: FileId,
        capitals: &[Span],
        sources: &Sources,
    ) -> Option<Vec<LineChange>> {
        layout::changes(&self.listing, file, capitals, sources)
    }
}

impl Reading {
    fn extents(&self) -> FxHashMap<Span, (Span, Span)> {
        let (mut extents, mut open) = (FxHashMap::default(), FxHashMap::default());
        for line in &self.listing.lines {
            let file = line.location.file;
            if let (Some(Opcode::Sub), Some(&name)) = (line.opcode(), line.operands().first()) {
                open.insert(file, name);
            }
            let Some(&name) = open.get(&file) else { continue };
            // The colon that stands for a `SUB` follows the name.
            for &word in &line.words {
                let (first, last) = extents.entry(name).or_insert((word, word));
                (*first, *last) = (word.min(*first), word.max(*last));
            }
            if line.opcode() == Some(Opcode::EndSub) {
                open.remove(&file);
            }
        }
        extents
    }
}
