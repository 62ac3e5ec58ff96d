//! Splits a line of text into tokens.

use smallvec::SmallVec;

use super::{Line, Role, Token, TokenKind};
use crate::diagnostic::{Diagnostic, Diagnostics, ErrorClass, Fix};
use crate::lang::shared::characters::{
    separates_words, straightened, stray_character, unclosed_string,
};
use crate::lang::shared::lines::{Piece, is_shebang, too_many_operands};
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
    pub location: Location,
}

/// A position in one line of text.
pub struct Scanner<'s, 't> {
    sources: &'s Sources,
    location: Location,
    rest: Piece<'s>,
    /// Those of its file so far.
    tokens: &'t mut Vec<Token>,
}

impl<'s, 't> Scanner<'s, 't> {
    pub fn new(sources: &'s Sources, location: Location, tokens: &'t mut Vec<Token>) -> Self {
        if is_shebang(location, sources) {
            tokens.push(Token { span: sources.line_span(location), kind: TokenKind::Shebang });
        }
        Self { sources, location, rest: Piece::line(sources, location), tokens }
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
                None => break,
                Some(';') => _ = self.take(self.rest.text.len(), TokenKind::Comment),
                Some(':') if ends_at_colon => colon = Some(self.take(1, TokenKind::Colon)),
                Some(first) => {
                    let (word, word_fault) =
                        if first == '"' { self.string() } else { self.bare_word(ends_at_colon) };
                    words.push(word);
                    fault = word_fault.or_else(|| too_many_operands(words.len() - 1, words[0]));
                }
            }
        }
        if fault.is_some() {
            self.take(self.rest.text.len(), TokenKind::Unread);
        }
        let line = words.first().copied().map(|head| {
            let role =
                Form::named(self.sources.text(head)).map_or(Role::Unknown, Role::Instruction);
            Line {
                words,
                location: self.location,
                role,
                faulty: fault.is_some(),
                is_implied: false,
            }
        });
        if let Some(fault) = fault {
            diagnostics.report(fault);
        }
        Phrase { line, colon, location: self.location }
    }

    fn take(&mut self, length: usize, kind: TokenKind) -> Span {
        let span = self.rest.take(length).span();
        self.tokens.push(Token { span, kind });
        span
    }

    fn string(&mut self) -> (Span, Option<Diagnostic>) {
        if let Some(length) = self.rest.text[1..].find('"') {
            return (self.take(length + 2, TokenKind::Word), None);
        }
        let text = self.rest.text.trim_end();
        let word = self.take(text.len(), TokenKind::Word);
        (word, Some(unclosed_string(ErrorClass::Syntax, word, text, STRING_RULE)))
    }

    fn bare_word(&mut self, ends_at_colon: bool) -> (Span, Option<Diagnostic>) {
        let ends_word =
            |it: char| separates_words(it) || matches!(it, '"' | ';') || ends_at_colon && it == ':';
        let rest = self.rest;
        let word = self.take(rest.text.find(ends_word).unwrap_or(rest.text.len()), TokenKind::Word);
        let fault = stray_character(ErrorClass::Syntax, word, self.sources.text(word));
        let fix = || {
            let (length, string) = straightened(rest.text)?;
            Some(Fix::replace(rest.span().split_at(length).0, string))
        };
        (word, fault.map(|fault| fault.fixes(fix())))
    }
}
