//! From files to lines of words: the main file, with each library after the line that brings it.
//!
//! Every token is kept as well, so that only white space is lost and a file can be written out again.

mod blocks;
mod libraries;
mod shape;
mod words;

use std::ops::Range;

use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;
use vertigo_runtime::modules::Module;

pub use self::libraries::read;
pub use self::shape::{is_library, may_bring};
pub use self::words::{string_contents, unquoted};
use super::instructions::{Form, Opcode};
use crate::source::{FileId, Location, Sources, Span};

/// A whole program's instructions, not yet checked.
#[derive(Debug)]
pub struct Listing {
    pub main: FileId,
    pub lines: Vec<Line>,
    /// Where each file is in `lines`, with the libraries that it was the first to bring.
    extents: SecondaryMap<FileId, Range<usize>>,
    /// In order.
    pub tokens: SecondaryMap<FileId, Vec<Token>>,
    /// The operand of each `BRING` that names a library which could be read.
    pub libraries: Vec<(Span, FileId)>,
    /// Whether a library could not be read, so that some subroutines are unknown.
    pub lacks_library: bool,
    /// Each `name:` that both ends a library's colon block and starts the next.
    pub names_in_open_blocks: Vec<Span>,
}

impl Listing {
    pub fn lines_of(&self, file: FileId) -> impl Iterator<Item = &Line> {
        self.lines[self.extents[file].clone()].iter().filter(move |line| line.location.file == file)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Token {
    pub span: Span,
    pub kind: TokenKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    /// A string with its quotes is one word.
    Word,
    /// Only in a library, outside any `SUB` block.
    Colon,
    Comment,
    Shebang,
    /// The rest of a line after a word that is malformed. It may be empty.
    Unread,
}

/// One instruction as written.
#[derive(Debug)]
pub struct Line {
    /// Never empty.
    pub words: SmallVec<[Span; 5]>,
    pub location: Location,
    pub role: Role,
    /// Whether its form has already had an error. It still declares and pairs what it can, so
    /// that one mistake gives one message.
    pub faulty: bool,
    /// Whether it is a `SUB` or an `ENDSUB` that a colon block stands for. Its first word is then a
    /// colon, or the `endsub` before one.
    pub is_implied: bool,
}

#[derive(Clone, Copy, Debug)]
pub enum Role {
    Instruction(&'static Form),
    /// The instruction of a built-in module that the program imports.
    Module(Module),
    /// A stack's name alone.
    Selection,
    Unknown,
}

impl Role {
    pub fn mnemonic(self) -> Option<&'static str> {
        match self {
            Self::Instruction(form) => Some(form.mnemonic),
            Self::Module(module) => Some(module.instruction()),
            Self::Selection | Self::Unknown => None,
        }
    }
}

impl Line {
    /// That of its role, if its first word spells it and is not a slip or a colon.
    pub fn mnemonic(&self, sources: &Sources) -> Option<&'static str> {
        self.role.mnemonic().filter(|it| it.eq_ignore_ascii_case(sources.text(self.head())))
    }

    pub fn opcode(&self) -> Option<Opcode> {
        match self.role {
            Role::Instruction(form) => Some(form.opcode),
            Role::Module(_) | Role::Selection | Role::Unknown => None,
        }
    }

    pub fn head(&self) -> Span {
        self.words[0]
    }

    pub fn operands(&self) -> &[Span] {
        &self.words[1..]
    }

    /// From its first word to its last.
    pub fn span(&self) -> Span {
        self.head().through(self.words[self.words.len() - 1])
    }

    /// The only operand, if this is a well-formed `opcode`.
    pub fn operand_of(&self, opcode: Opcode) -> Option<Span> {
        match self.operands() {
            &[operand] if self.opcode() == Some(opcode) && !self.faulty => Some(operand),
            _ => None,
        }
    }
}
