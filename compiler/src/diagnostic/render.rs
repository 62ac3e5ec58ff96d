//! The one place where diagnostics become text.

use std::borrow::Cow;
use std::ops::Range;

use annotate_snippets::{
    Annotation, AnnotationKind, Group, Level, Origin, Renderer, Snippet, Title,
};

use super::{Diagnostic, Diagnostics, Severity, counted};
use crate::source::{Sources, Span};

/// Diagnostics after these many get one line each.
const MOST_WITH_SOURCE: usize = 50;

/// Of a long line, how many bytes are shown before, in and after the span.
const EXCERPT_PART: usize = 60;

/// The report in source order, with the escapes that colour it; the stream drops them if it must.
pub fn render(mut diagnostics: Diagnostics, sources: &Sources) -> String {
    diagnostics.keep_earliest();
    // Long lines are already cut to an excerpt.
    let renderer = Renderer::styled().term_width(usize::from(u16::MAX));
    let one_line = renderer.clone().short_message(true);
    let mut text = String::new();
    for (index, diagnostic) in diagnostics.kept.iter().enumerate() {
        if index < MOST_WITH_SOURCE {
            text += &renderer.render(&[with_source(diagnostic, sources)]);
            text += "\n\n";
        } else {
            text +=
                &one_line.render(&[title(diagnostic).element(origin(diagnostic.span, sources))]);
            text += "\n";
        }
    }
    if diagnostics.errors > 1 {
        let mut summary = format!("found {}", counted(diagnostics.errors, "error"));
        let omitted = diagnostics.errors + diagnostics.warnings - diagnostics.kept.len();
        if omitted > 0 {
            summary += &format!("; the last {omitted} are not shown");
        }
        text += &render_sentence(&summary);
    }
    text
}

/// An error that is about no place in a program.
pub fn render_sentence(sentence: &str) -> String {
    Renderer::styled().render(&[Group::with_title(Level::ERROR.primary_title(sentence))]) + "\n"
}

fn title(diagnostic: &Diagnostic) -> Title<'_> {
    match diagnostic.severity {
        Severity::Error(class) => Level::ERROR.primary_title(&diagnostic.message).id(class.name()),
        Severity::Warning => Level::WARNING.primary_title(&diagnostic.message),
    }
}

fn with_source<'a>(diagnostic: &'a Diagnostic, sources: &'a Sources) -> Group<'a> {
    let Diagnostic { span, label, related, expected, help, .. } = diagnostic;
    let mut group = title(diagnostic).element(origin(*span, sources)).element(snippet(
        *span,
        AnnotationKind::Primary,
        label.as_deref(),
        sources,
    ));
    if let Some((other, label)) = *related {
        group = group.element(origin(other, sources)).element(snippet(
            other,
            AnnotationKind::Context,
            Some(label),
            sources,
        ));
    }
    let expected = expected.iter().map(|form| Level::NOTE.with_name("expected").message(form));
    group.elements(expected).elements(help.iter().map(|help| Level::HELP.message(help)))
}

/// The line that holds `span`, and where in that line the span is.
fn line_around(span: Span, sources: &Sources) -> (&str, Range<usize>) {
    let line = sources.line_span(sources.location(span));
    let offset = line.range().start;
    (sources.text(line), span.range().start - offset..span.range().end - offset)
}

fn origin(span: Span, sources: &Sources) -> Origin<'_> {
    let (line, range) = line_around(span, sources);
    Origin::path(sources.name(span.file))
        .line(sources.location(span).line as usize)
        .char_column(line[..range.start].chars().count() + 1)
}

fn snippet<'a>(
    span: Span,
    kind: AnnotationKind,
    label: Option<&'a str>,
    sources: &'a Sources,
) -> Snippet<'a, Annotation<'a>> {
    let (line, range) = line_around(span, sources);
    let (text, range) = excerpt(line, range);
    Snippet::source(text)
        .line_start(sources.location(span).line as usize)
        .annotation(kind.span(range).label(label))
}

/// Cuts a long line down to the neighbourhood of `range`, and says where that now is.
fn excerpt(line: &str, range: Range<usize>) -> (Cow<'_, str>, Range<usize>) {
    if line.len() <= 2 * EXCERPT_PART {
        return (line.into(), range);
    }
    let first = line.floor_char_boundary(range.start.saturating_sub(EXCERPT_PART));
    let marked_end = line.floor_char_boundary(range.end.min(range.start + EXCERPT_PART));
    let last = line.floor_char_boundary(marked_end + EXCERPT_PART / 2);
    let before = if first > 0 { "..." } else { "" };
    let after = if last < line.len() { "..." } else { "" };
    let moved = |offset: usize| offset - first + before.len();
    (format!("{before}{}{after}", &line[first..last]).into(), moved(range.start)..moved(marked_end))
}
