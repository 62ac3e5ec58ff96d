//! Splits a line of text into words.

use smallvec::SmallVec;

use super::{Line, Role};
use crate::diagnostic::{Diagnostic, Diagnostics, ErrorClass};
use crate::lang::shared::characters::{separates_words, stray_character, unclosed_string};
use crate::lang::shared::lines::{Piece, too_many_operands};
use crate::lang::vertigo::instructions::Form;
use crate::source::{Location, Sources, Span};

const STRING_RULE: &str = "a string ends at the next `\"` on its line, and has no escape for one";

/// What is between the quotes of a string literal.
pub fn string_contents(word: &str) -> Option<&str> {
    word.strip_prefix('"')?.strip_suffix('"')
}

/// A file's name, which may be quoted.
pub fn unquoted(word: &str) -> &str {
    string_contents(word).unwrap_or(word)
}

/// The words of a line up to its end or, in a library of colon blocks, up to a colon.
pub struct Phrase {
    pub line: Option<Line>,
    pub colon: Option<Span>,
}

/// A position in one line of text.
pub struct Scanner<'s> {
    sources: &'s Sources,
    location: Location,
    rest: Piece<'s>,
}

impl<'s> Scanner<'s> {
    pub fn new(sources: &'s Sources, location: Location) -> Self {
        Self { sources, location, rest: Piece::line(sources, location) }
    }

    pub fn is_finished(&self) -> bool {
        self.rest.text.is_empty()
    }

    pub fn phrase(&mut self, ends_at_colon: bool, diagnostics: &mut Diagnostics) -> Phrase {
        let mut words = SmallVec::<[Span; 5]>::new();
        let mut colon = None;
        let mut fault = None;
        while colon.is_none() && fault.is_none() {
            match self.rest.skip_blanks() {
                None | Some(';') => break,
                Some(':') if ends_at_colon => colon = Some(self.rest.take(1).span()),
                Some(first) => {
                    let (word, word_fault) =
                        if first == '"' { self.string() } else { self.bare_word(ends_at_colon) };
                    words.push(word);
                    fault = word_fault.or_else(|| too_many_operands(words.len() - 1, words[0]));
                }
            }
        }
        if colon.is_none() {
            self.rest.take(self.rest.text.len());
        }
        let line = words.first().copied().map(|head| {
            let role =
                Form::named(self.sources.text(head)).map_or(Role::Unknown, Role::Instruction);
            Line { words, location: self.location, role, faulty: fault.is_some() }
        });
        if let Some(fault) = fault {
            diagnostics.report(fault);
        }
        Phrase { line, colon }
    }

    fn string(&mut self) -> (Span, Option<Diagnostic>) {
        if let Some(length) = self.rest.text[1..].find('"') {
            return (self.rest.take(length + 2).span(), None);
        }
        let text = self.rest.text.trim_end();
        let word = self.rest.take(text.len()).span();
        (word, Some(unclosed_string(ErrorClass::Syntax, word, text, STRING_RULE)))
    }

    fn bare_word(&mut self, ends_at_colon: bool) -> (Span, Option<Diagnostic>) {
        let ends_word =
            |it: char| separates_words(it) || matches!(it, '"' | ';') || ends_at_colon && it == ':';
        let word = self.rest.take_until(ends_word);
        (word.span(), stray_character(ErrorClass::Syntax, word.span(), word.text))
    }
}
