//! The standard layout of a file: indentation, single spaces, and trailing comments in a column.
//!
//! Each line is written again from its own tokens, so none is added, removed or joined.

use unicode_width::UnicodeWidthStr;

use crate::lang::vertigo::instructions::Opcode;
use crate::lang::vertigo::syntax::{Listing, Token, TokenKind};
use crate::limits;
use crate::source::rewrite::LineChange;
use crate::source::{FileId, Sources, Span};

const INDENT: &str = "  ";
/// The least number of spaces before a trailing comment.
const COMMENT_GAP: usize = 2;
const TAB_WIDTH: usize = 8;

/// One line of the result.
struct Row<'s> {
    /// With its indentation.
    code: String,
    comment: Option<Comment<'s>>,
    is_blank: bool,
}

struct Comment<'s> {
    text: &'s str,
    /// Where it stood before.
    old_column: usize,
    /// Whether it follows code, or goes on with a comment that does.
    trails: bool,
}

/// `capitals` is in order. Gives `None` if the program would grow too large to compile, as deep loops
/// or one very long line with a comment can make it.
pub fn changes(
    listing: &Listing,
    file: FileId,
    capitals: &[Span],
    sources: &Sources,
) -> Option<Vec<LineChange>> {
    let others = sources.files().filter(|&it| it != file).map(|it| sources.file_text(it).len());
    let mut room = limits::SOURCE_BYTES.saturating_sub(others.sum());
    let rows = rows(listing, file, capitals, sources)?;
    let lines = rows.split_inclusive(|row| row.is_blank).flat_map(written);
    let mut changes = Vec::new();
    for (location, new) in sources.lines(file).zip(lines) {
        room = room.checked_sub(new.len() + usize::from(location.line > 1))?;
        if new != sources.line_text(location) {
            changes.push((location.line, new));
        }
    }
    Some(changes)
}

/// Gives `None` as soon as they are over the limit on size.
fn rows<'s>(
    listing: &Listing,
    file: FileId,
    capitals: &[Span],
    sources: &'s Sources,
) -> Option<Vec<Row<'s>>> {
    let depths = depths(listing, file, sources);
    let mut tokens = listing.tokens[file].as_slice();
    let (mut rows, mut room) = (Vec::new(), limits::SOURCE_BYTES);
    for location in sources.lines(file) {
        let line = sources.line_span(location);
        let count = tokens.iter().take_while(|token| line.covers(token.span)).count();
        let on_line;
        (on_line, tokens) = tokens.split_at(count);
        let depth = depths.as_ref().map(|depths| depths[rows.len()]);
        let row = Row::new(line, on_line, depth, capitals, rows.last(), sources);
        room = room.checked_sub(row.code.len())?;
        rows.push(row);
    }
    Some(rows)
}

/// The lines of a paragraph, whose trailing comments share a column.
fn written<'r>(rows: &'r [Row]) -> impl Iterator<Item = String> + 'r {
    let commented = rows.iter().filter(|row| row.comment.as_ref().is_some_and(|it| it.trails));
    let column = commented.map(|row| column_after(&row.code)).max().unwrap_or(0) + COMMENT_GAP;
    rows.iter().map(move |Row { code, comment, .. }| match comment {
        Some(Comment { text, trails: true, .. }) => {
            format!("{code}{}{text}", " ".repeat(column - column_after(code)))
        }
        Some(Comment { text, .. }) => format!("{code}{text}"),
        None => code.clone(),
    })
}

impl<'s> Row<'s> {
    /// With no `depth`, it keeps its indentation.
    fn new(
        line: Span,
        tokens: &[Token],
        depth: Option<usize>,
        capitals: &[Span],
        above: Option<&Row>,
        sources: &'s Sources,
    ) -> Self {
        let before = |token: &Token| sources.text(line.through(token.span.start()));
        let must_stay = |token: &Token| match token.kind {
            TokenKind::Shebang | TokenKind::Unread => true,
            // Without its indentation, the first line would be a `#!` line.
            TokenKind::Word => above.is_none() && sources.text(token.span).starts_with("#!"),
            TokenKind::Colon | TokenKind::Comment => false,
        };
        if tokens.iter().any(must_stay) {
            return Self { code: sources.text(line).to_owned(), comment: None, is_blank: false };
        }
        let (comment, words) = match tokens.split_last() {
            None => return Self { code: String::new(), comment: None, is_blank: true },
            Some((last, words)) if last.kind == TokenKind::Comment => (Some(last), words),
            Some(_) => (None, tokens),
        };
        let comment = comment.map(|token| {
            let old_column = column_after(before(token));
            let above = above.and_then(|row| row.comment.as_ref());
            let goes_on = above.is_some_and(|it| it.trails && it.old_column == old_column);
            // What reads as a no-break space may be half a letter, if the encoding was guessed.
            let text = sources.text(token.span).trim_ascii_end();
            Comment { text, old_column, trails: !words.is_empty() || goes_on }
        });
        let mut code = match depth {
            _ if words.is_empty() && comment.as_ref().is_some_and(|it| it.trails) => String::new(),
            Some(depth) => INDENT.repeat(depth),
            None => before(&tokens[0]).to_owned(),
        };
        for (index, &Token { span, .. }) in words.iter().enumerate() {
            if index > 0 && words[index - 1].span.end() != span.start() {
                code.push(' ');
            }
            let start = code.len();
            code += sources.text(span);
            if capitals.binary_search(&span).is_ok() {
                code[start..].make_ascii_uppercase();
            }
        }
        Self { code, comment, is_blank: false }
    }
}

fn column_after(text: &str) -> usize {
    let mut fields = text.split('\t').map(UnicodeWidthStr::width);
    let first = fields.next().unwrap_or(0);
    fields.fold(first, |column, width| (column + 1).next_multiple_of(TAB_WIDTH) + width)
}

/// How many blocks are around each line of the file, unless they do not pair up.
fn depths(listing: &Listing, file: FileId, sources: &Sources) -> Option<Vec<usize>> {
    let (mut depths, mut awaited) = (Vec::new(), Vec::new());
    for line in listing.lines_of(file) {
        let numbers = line.words.iter().map(|&word| sources.location(word).line as usize);
        let (first, last) = (numbers.clone().min()?, numbers.max()?);
        // A line gets its depth from the first instruction on it, and a comment from the one before.
        depths.resize(depths.len().max(first - 1), awaited.len());
        if let Some(Opcode::EndLoop | Opcode::EndSub) = line.opcode() {
            awaited.pop().filter(|&it| Some(it) == line.opcode())?;
        }
        depths.resize(depths.len().max(last), awaited.len());
        match line.opcode() {
            Some(Opcode::Loop) => awaited.push(Opcode::EndLoop),
            Some(Opcode::Sub) => awaited.push(Opcode::EndSub),
            _ => {}
        }
    }
    depths.resize(sources.line_count(file) as usize, 0);
    awaited.is_empty().then_some(depths)
}
