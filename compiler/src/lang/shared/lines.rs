//! Reading a line of source piece by piece, and the limits on what lines hold.

use std::num::IntErrorKind;
use std::str::FromStr;

use super::characters::{advice_on_minus, separates_words};
use crate::diagnostic::{Diagnostic, ErrorClass, quoted};
use crate::limits;
use crate::source::{FileId, Location, Sources, Span};

/// A run of source text that knows where it is.
#[derive(Clone, Copy, Debug)]
pub struct Piece<'s> {
    pub text: &'s str,
    file: FileId,
    start: usize,
}

impl<'s> Piece<'s> {
    pub fn of(sources: &'s Sources, span: Span) -> Self {
        Self { text: sources.text(span), file: span.file, start: span.range().start }
    }

    /// A whole line. A `#!` line at the top of a file is empty.
    pub fn line(sources: &'s Sources, location: Location) -> Self {
        let span = sources.line_span(location);
        Self::of(sources, if is_shebang(location, sources) { span.start() } else { span })
    }

    pub fn span(self) -> Span {
        Span::new(self.file, self.start..self.start + self.text.len())
    }

    /// Removes so many bytes from its start, and gives them.
    pub fn take(&mut self, length: usize) -> Self {
        let (text, rest) = self.text.split_at(length);
        let taken = Self { text, ..*self };
        (self.text, self.start) = (rest, self.start + length);
        taken
    }

    /// Removes this character from its start, and says whether it was there.
    pub fn eat(&mut self, character: char) -> bool {
        self.text.starts_with(character).then(|| self.take(character.len_utf8())).is_some()
    }

    /// Removes all that comes before the first character that `ends` it, and gives that.
    pub fn take_until(&mut self, ends: impl Fn(char) -> bool) -> Self {
        self.take(self.text.find(ends).unwrap_or(self.text.len()))
    }

    /// Removes the blanks at its start, and gives the character after them.
    pub fn skip_blanks(&mut self) -> Option<char> {
        self.take_until(|it| !separates_words(it));
        self.text.chars().next()
    }

    pub fn trimmed(mut self) -> Self {
        self.skip_blanks();
        Self { text: self.text.trim_end_matches(separates_words), ..self }
    }

    /// Its runs of characters other than blanks.
    pub fn words(mut self) -> impl Iterator<Item = Self> {
        std::iter::from_fn(move || self.skip_blanks().map(|_| self.take_until(separates_words)))
    }

    pub fn quoted(self) -> String {
        quoted(self.text)
    }

    pub fn error(self, class: ErrorClass, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(class, self.span(), message)
    }

    /// Reads decimal digits with an optional sign, as a signed integer of type `T`.
    pub fn integer<T>(self, class: ErrorClass) -> Result<T, Diagnostic>
    where
        T: FromStr<Err = std::num::ParseIntError>,
    {
        let digits = self.text.trim_start_matches(['+', '-']);
        self.text.parse::<T>().map_err(|error| match error.kind() {
            IntErrorKind::PosOverflow | IntErrorKind::NegOverflow
                if digits.bytes().all(|it| it.is_ascii_digit()) =>
            {
                let bits = 8 * size_of::<T>();
                let bound = 1i128 << (bits - 1);
                self.error(class, format!("{} does not fit in {bits} bits", self.quoted()))
                    .expected(format!("an integer from {} to {}", -bound, bound - 1))
            }
            _ => self
                .error(class, format!("{} is not an integer", self.quoted()))
                .or_help(advice_on_minus(digits))
                .or_help(advice_on_number(digits).map(str::to_owned)),
        })
    }
}

/// An editor may have left the byte order mark in the text.
pub fn is_shebang(location: Location, sources: &Sources) -> bool {
    location.line == 1
        && sources.line_text(location).trim_start_matches('\u{feff}').starts_with("#!")
}

/// The first place where a line can be added.
pub fn top_of(file: FileId, sources: &Sources) -> Span {
    let line = sources.lines(file).find(|&line| !is_shebang(line, sources));
    line.map_or(Span::new(file, 0..0), |line| sources.line_span(line).start())
}

fn advice_on_number(digits: &str) -> Option<&'static str> {
    if !digits.starts_with(|it: char| it.is_ascii_digit()) {
        None
    } else if digits.ends_with(',') {
        Some("operands are separated by spaces alone")
    } else if digits.contains('.') {
        Some("there are no fractions here; write a whole number")
    } else {
        Some("write decimal digits, with nothing between or after them")
    }
}

/// The error for the first instruction that is past the limit.
pub fn too_many_instructions(head: Span) -> Diagnostic {
    let message = format!("the program is over the limit of {} instructions", limits::INSTRUCTIONS);
    Diagnostic::error(ErrorClass::Syntax, head, message)
}

pub fn too_many_operands(count: usize, head: Span) -> Option<Diagnostic> {
    (count > limits::OPERANDS).then(|| {
        let message = format!("this line is over the limit of {} operands", limits::OPERANDS);
        Diagnostic::error(ErrorClass::Syntax, head, message)
    })
}
