//! From files to lines of words: the main file, with each library after the line that brings it.

mod blocks;
mod libraries;
mod shape;
mod words;

use smallvec::SmallVec;
use vertigo_runtime::modules::Module;

pub use self::libraries::read;
pub use self::shape::is_library;
pub use self::words::{string_contents, unquoted};
use super::instructions::{Form, Opcode};
use crate::source::{FileId, Location, Span};

/// A whole program's instructions, not yet checked.
#[derive(Debug)]
pub struct Listing {
    pub main: FileId,
    pub lines: Vec<Line>,
    /// Whether a library could not be read, so that some subroutines are unknown.
    pub lacks_library: bool,
    /// Each `name:` that both ends a library's colon block and starts the next.
    pub names_in_open_blocks: Vec<Span>,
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

impl Line {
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
