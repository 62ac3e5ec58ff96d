//! Reads a library's colon blocks as the `SUB` blocks that they stand for.

use smallvec::smallvec;

use super::words::Phrase;
use super::{Line, Role};
use crate::diagnostic::{Diagnostic, Diagnostics, ErrorClass};
use crate::lang::vertigo::instructions::{Form, Opcode};
use crate::source::{Location, Span};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Style {
    Sub,
    Colon,
}

/// Where the reader is among the blocks of one library.
#[derive(Default)]
pub struct Blocks {
    /// The style and the first word of the library's first block.
    first: Option<(Style, Span)>,
    in_sub_block: bool,
    /// The colon that opened the current colon block.
    open_colon: Option<(Span, Location)>,
    /// Whether the latest line is one word outside any block, which a colon would make a name.
    follows_lone_word: bool,
    names_in_open_blocks: Vec<Span>,
}

impl Blocks {
    /// Inside a `SUB` block a colon is part of a word, as it is in a main file.
    pub fn colons_are_marks(&self) -> bool {
        !self.in_sub_block
    }

    pub fn starts_with_colon_block(&self) -> bool {
        matches!(self.first, Some((Style::Colon, _)))
    }

    pub fn add(&mut self, phrase: Phrase, lines: &mut Vec<Line>, diagnostics: &mut Diagnostics) {
        let is_open = self.open_colon.is_some();
        if phrase.line.is_none() && phrase.colon.is_none() {
            return;
        }
        let follows_lone_word = std::mem::take(&mut self.follows_lone_word);
        let line = phrase.line.or_else(|| lines.pop_if(|_| follows_lone_word));
        match (line, phrase.colon) {
            (None, colon) => self.close(colon.map(|it| (it, phrase.location)), lines),
            (Some(line), _) if line.opcode() == Some(Opcode::EndSub) => {
                self.in_sub_block = false;
                match is_open {
                    true => self.close(Some((line.head(), line.location)), lines),
                    false => lines.push(line),
                }
            }
            (Some(line), Some(colon))
                if line.operands().is_empty() && !(is_open && line.opcode().is_some()) =>
            {
                self.names_in_open_blocks.extend(is_open.then(|| line.head()));
                self.close(None, lines);
                self.note_style(Style::Colon, line.head(), diagnostics);
                self.open_colon = Some((colon, line.location));
                lines.push(Line {
                    words: smallvec![colon, line.head()],
                    role: role("SUB"),
                    is_implied: true,
                    ..line
                });
            }
            (Some(line), colon) => {
                if line.opcode() == Some(Opcode::Sub) && !is_open {
                    self.note_style(Style::Sub, line.head(), diagnostics);
                    self.in_sub_block = true;
                }
                self.follows_lone_word =
                    !is_open && !self.in_sub_block && line.operands().is_empty();
                lines.push(line);
                if let Some(colon) = colon {
                    self.close(Some((colon, phrase.location)), lines);
                }
            }
        }
    }

    /// Ends the library. Gives each name that ended the block before its own.
    pub fn finish(mut self, lines: &mut Vec<Line>) -> Vec<Span> {
        self.close(None, lines);
        self.names_in_open_blocks
    }

    /// Ends the open colon block, if there is one. If no word `ends` it, its own colon stands in.
    fn close(&mut self, ends: Option<(Span, Location)>, lines: &mut Vec<Line>) {
        if let Some(opening) = self.open_colon.take() {
            let (word, location) = ends.unwrap_or(opening);
            let (words, role) = (smallvec![word], role("ENDSUB"));
            lines.push(Line { words, location, role, faulty: false, is_implied: true });
        }
    }

    fn note_style(&mut self, style: Style, start: Span, diagnostics: &mut Diagnostics) {
        let (first_style, first_start) = *self.first.get_or_insert((style, start));
        if style != first_style {
            let message = "a library cannot mix `SUB` blocks and colon blocks";
            let error = Diagnostic::error(ErrorClass::Syntax, start, message);
            diagnostics.report(error.related(first_start, "its first block is of the other kind"));
        }
    }
}

fn role(mnemonic: &str) -> Role {
    Form::named(mnemonic).map_or(Role::Unknown, Role::Instruction)
}
