//! Splits a line of text into words.

use smallvec::SmallVec;

use super::{Line, Role};
use crate::diagnostic::{Diagnostic, Diagnostics, ErrorClass};
use crate::lang::shared::characters::{separates_words, stray_character, unclosed_string};
use crate::lang::shared::lines::too_many_operands;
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
    rest: &'s str,
    /// Where `rest` ends in the file.
    end: usize,
}

impl<'s> Scanner<'s> {
    pub fn new(sources: &'s Sources, location: Location) -> Self {
        let span = sources.line_span(location);
        let text = sources.text(span);
        let is_shebang = location.line == 1 && text.starts_with("#!");
        Self { sources, location, rest: if is_shebang { "" } else { text }, end: span.range().end }
    }

    pub fn is_finished(&self) -> bool {
        self.rest.is_empty()
    }

    pub fn phrase(&mut self, ends_at_colon: bool, diagnostics: &mut Diagnostics) -> Phrase {
        let mut words = SmallVec::<[Span; 5]>::new();
        let mut colon = None;
        let mut fault = None;
        while colon.is_none() && fault.is_none() {
            self.rest = self.rest.trim_start_matches(separates_words);
            match self.rest.as_bytes().first() {
                None | Some(b';') => break,
                Some(b':') if ends_at_colon => colon = Some(self.take(1)),
                Some(&first) => {
                    let (word, word_fault) =
                        if first == b'"' { self.string() } else { self.bare_word(ends_at_colon) };
                    words.push(word);
                    fault = word_fault.or_else(|| too_many_operands(words.len() - 1, words[0]));
                }
            }
        }
        if colon.is_none() {
            self.rest = "";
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

    fn take(&mut self, length: usize) -> Span {
        let start = self.end - self.rest.len();
        self.rest = &self.rest[length..];
        Span::new(self.location.file, start..start + length)
    }

    fn string(&mut self) -> (Span, Option<Diagnostic>) {
        if let Some(length) = self.rest[1..].find('"') {
            return (self.take(length + 2), None);
        }
        let text = self.rest.trim_end();
        let word = self.take(text.len());
        (word, Some(unclosed_string(ErrorClass::Syntax, word, text, STRING_RULE)))
    }

    fn bare_word(&mut self, ends_at_colon: bool) -> (Span, Option<Diagnostic>) {
        let ends_word =
            |it: char| separates_words(it) || matches!(it, '"' | ';') || ends_at_colon && it == ':';
        let text = self.rest.split(ends_word).next().unwrap_or_default();
        let word = self.take(text.len());
        (word, stray_character(ErrorClass::Syntax, word, text))
    }
}
