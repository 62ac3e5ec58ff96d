//! The one place where diagnostics become text.

use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet, Title};

use super::{Diagnostic, Diagnostics, Severity, counted};
use crate::source::{Sources, Span};

/// Diagnostics after these many get one line each.
const MOST_WITH_SOURCE: usize = 50;

/// A line of more bytes is shown as an excerpt.
const LONGEST_LINE: usize = 160;

/// How many bytes an excerpt shows before, in and after its span.
const EXCERPT_PART: usize = 40;

/// Long lines are cut here and not by the renderer, so that the cost does not depend on their length.
const WIDTH: usize = u16::MAX as usize;

/// The report in source order, with the escapes that colour it; the stream drops them if it must.
pub fn render(mut diagnostics: Diagnostics, sources: &Sources) -> String {
    diagnostics.keep_earliest();
    let renderer = Renderer::styled().term_width(WIDTH);
    let mut text = String::new();
    for (index, diagnostic) in diagnostics.kept.iter().enumerate() {
        if index < MOST_WITH_SOURCE {
            text += &renderer.render(&with_source(diagnostic, sources));
            text += "\n\n";
        } else {
            let place = Place::of(diagnostic.span, sources);
            let title = renderer.render(&[Group::with_title(title(diagnostic))]);
            text += &format!("{}:{}:{}: {title}\n", place.file, place.line, place.column());
        }
    }
    let (level, count, noun) = match diagnostics.errors {
        0 if diagnostics.warnings == 0 => (Level::NOTE, diagnostics.notes, "note"),
        0 => (Level::WARNING, diagnostics.warnings, "warning"),
        errors => (Level::ERROR, errors, "error"),
    };
    let omitted =
        diagnostics.errors + diagnostics.warnings + diagnostics.notes - diagnostics.kept.len();
    if diagnostics.errors > 1 || omitted > 0 {
        let mut summary = format!("found {}", counted(count, noun));
        if omitted > 0 {
            summary += &format!("; the last {omitted} are not shown");
        }
        text += &(renderer.render(&[Group::with_title(level.primary_title(summary))]) + "\n");
    }
    text
}

/// One diagnostic with its source, without colour.
pub(super) fn plain_text(diagnostic: &Diagnostic, sources: &Sources) -> String {
    Renderer::plain().term_width(WIDTH).render(&with_source(diagnostic, sources))
}

/// An error that is about no place in a program.
pub fn render_sentence(sentence: &str) -> String {
    Renderer::styled().render(&[Group::with_title(Level::ERROR.primary_title(sentence))]) + "\n"
}

/// A warning that is about no place in a program.
pub fn render_warning(sentence: &str) -> String {
    Renderer::styled().render(&[Group::with_title(Level::WARNING.primary_title(sentence))]) + "\n"
}

/// A note that is about no place in a program.
pub fn render_note(sentence: &str) -> String {
    Renderer::styled().render(&[Group::with_title(Level::NOTE.primary_title(sentence))]) + "\n"
}

fn title(diagnostic: &Diagnostic) -> Title<'_> {
    level(diagnostic).primary_title(&diagnostic.message).id(diagnostic.severity.code())
}

fn level(diagnostic: &Diagnostic) -> Level<'static> {
    match diagnostic.severity {
        Severity::Error(_) | Severity::Denied(_) => Level::ERROR,
        Severity::Warning(_) => Level::WARNING,
        Severity::Note(_) => Level::NOTE,
    }
}

fn with_source<'a>(diagnostic: &'a Diagnostic, sources: &'a Sources) -> Vec<Group<'a>> {
    let Diagnostic { span, label, related, expected, help, .. } = diagnostic;
    let marks = [(*span, AnnotationKind::Primary, label.as_deref())]
        .into_iter()
        .chain(related.map(|(span, label)| (span, AnnotationKind::Context, Some(label))));
    let mut groups = Vec::new();
    let mut group = Group::with_title(title(diagnostic));
    for (span, kind, label) in marks {
        let place = Place::of(span, sources);
        group = if place.text.len() <= LONGEST_LINE {
            let snippet = Snippet::source(place.text).path(place.file).line_start(place.line);
            group.element(snippet.annotation(kind.span(place.range).label(label)))
        } else {
            // The renderer would count the column from the start of the excerpt.
            let origin = Origin::path(place.file).line(place.line).char_column(place.column());
            groups.push(group.element(origin));
            let (text, range) = place.excerpt();
            let snippet = Snippet::source(text).line_start(place.line);
            Group::with_level(level(diagnostic))
                .element(snippet.annotation(kind.span(range).label(label)))
        };
    }
    let expected = expected.iter().map(|form| Level::NOTE.with_name("expected").message(form));
    groups.push(group.elements(expected).elements(help.iter().map(|it| Level::HELP.message(it))));
    groups
}

/// A span within the text of its line.
pub(super) struct Place<'a> {
    pub file: &'a str,
    pub line: usize,
    text: &'a str,
    range: Range<usize>,
}

impl<'a> Place<'a> {
    pub fn of(span: Span, sources: &'a Sources) -> Self {
        let location = sources.location(span);
        let offset = sources.line_span(location).range().start;
        Self {
            file: sources.name(span.file),
            line: location.line as usize,
            text: sources.line_text(location),
            range: span.range().start - offset..span.range().end - offset,
        }
    }

    pub fn column(&self) -> usize {
        self.text[..self.range.start].chars().count() + 1
    }

    /// The neighbourhood of the span, and where the span is in that.
    fn excerpt(&self) -> (String, Range<usize>) {
        let Self { text, range, .. } = self;
        let first = text.floor_char_boundary(range.start.saturating_sub(EXCERPT_PART));
        let marked_end = text.floor_char_boundary(range.end.min(range.start + EXCERPT_PART));
        let last = text.floor_char_boundary(marked_end + EXCERPT_PART);
        let before = if first > 0 { "..." } else { "" };
        let after = if last < text.len() { "..." } else { "" };
        let moved = |offset: usize| offset - first + before.len();
        (format!("{before}{}{after}", &text[first..last]), moved(range.start)..moved(marked_end))
    }
}
