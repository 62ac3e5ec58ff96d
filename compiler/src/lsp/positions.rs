//! The protocol's lines and columns, and the compiler's offsets.

use lsp_types::{Position, PositionEncodingKind, Range};

use crate::source::{FileId, Location, Sources, Span};

/// What a column counts.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unit {
    Utf8,
    Utf16,
    Utf32,
}

impl Unit {
    pub const ALL: [Self; 3] = [Self::Utf8, Self::Utf16, Self::Utf32];

    pub fn kind(self) -> PositionEncodingKind {
        match self {
            Self::Utf8 => PositionEncodingKind::UTF8,
            Self::Utf16 => PositionEncodingKind::UTF16,
            Self::Utf32 => PositionEncodingKind::UTF32,
        }
    }

    fn of_character(self, character: char) -> u32 {
        match self {
            Self::Utf8 => character.len_utf8() as u32,
            Self::Utf16 => character.len_utf16() as u32,
            Self::Utf32 => 1,
        }
    }

    pub fn count(self, span: Span, sources: &Sources) -> u32 {
        match self {
            Self::Utf8 => span.range().len() as u32,
            Self::Utf16 => sources.width(span).utf16_units,
            Self::Utf32 => sources.width(span).characters,
        }
    }

    /// A column past the end is the end, and one inside a character is that character's start.
    pub fn offset(self, line: &str, column: u32) -> usize {
        let mut end = 0;
        let mut characters = line.char_indices();
        let reaches = |&(_, character): &(_, char)| {
            end += self.of_character(character);
            end > column
        };
        characters.find(reaches).map_or(line.len(), |(offset, _)| offset)
    }

    pub fn range(self, span: Span, sources: &Sources) -> Range {
        let location = sources.location(span);
        let before = self.count(sources.line_span(location).through(span.start()), sources);
        let at = |column| Position::new(location.line - 1, column);
        Range::new(at(before), at(before + self.count(span, sources)))
    }

    /// The empty span at a position. One past the last line is at the end of the file.
    pub fn cursor(self, position: Position, file: FileId, sources: &Sources) -> Span {
        let last = sources.line_count(file);
        let line = sources.line_span(Location { file, line: position.line.min(last - 1) + 1 });
        let column = if position.line < last { position.character } else { u32::MAX };
        line.split_at(self.offset(sources.text(line), column)).1.start()
    }
}

#[test]
fn a_column_is_counted_in_the_unit_that_was_chosen() {
    let line = "é😀x";
    let mut sources = Sources::default();
    let whole = Span::new(sources.add("file".as_ref(), line.as_bytes()).unwrap(), 0..line.len());
    assert_eq!(Unit::ALL.map(|unit| unit.count(whole, &sources)), [7, 4, 3]);
    assert_eq!([0, 1, 2, 3, 4, 99].map(|it| Unit::Utf16.offset(line, it)), [0, 2, 2, 6, 7, 7]);
    assert_eq!([1, 2, 6].map(|it| Unit::Utf8.offset(line, it)), [0, 2, 6]);
    assert_eq!(Unit::Utf32.offset(line, 2), 6);
}
