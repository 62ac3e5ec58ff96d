//! The `; allow: NAME` comment, which silences a warning on its line.

use super::shared::lines::Piece;
use super::{Scrutiny, warnings};
use crate::diagnostic::{Diagnostic, Diagnostics, Fix, Speller, Warning};
use crate::source::{Sources, Span};

const KEY: &str = "allow:";

pub fn obey(
    comments: &[Span],
    scrutiny: Scrutiny,
    sources: &Sources,
    diagnostics: &mut Diagnostics,
) {
    let mut speller = Speller::default();
    for &comment in comments {
        let mut unknown = Vec::new();
        for name in names_in(Piece::of(sources, comment)) {
            match warnings::named(name.text) {
                Some(warning) => {
                    diagnostics.allow(warning, sources.line_span(sources.location(comment)));
                }
                None => unknown.push(name),
            }
        }
        for name in unknown.into_iter().filter(|_| scrutiny == Scrutiny::Mistakes) {
            let help = speller.suggest(name.text, warnings::ALL.iter().map(|it| it.name));
            // Any other word may be prose.
            if help.is_some() || is_made_like_a_name(name.text) {
                let message = format!("there is no warning {}", name.quoted());
                let warning = Diagnostic::warning(warnings::UNKNOWN_WARNING, name.span(), message);
                diagnostics.report(warning.or_help(help));
            }
        }
    }
}

/// Whether it has a hyphen and a word from some warning's name, as `dead-code` has and `a-z` has not.
fn is_made_like_a_name(text: &str) -> bool {
    let known = || warnings::ALL.iter().flat_map(|it| it.name.split('-'));
    text.contains('-')
        && text.split('-').any(|word| known().any(|it| it.eq_ignore_ascii_case(word)))
}

/// The names after each `allow:` that follows the character which opens comments. Commas separate
/// them, and whatever follows the last is free text.
fn names_in(mut comment: Piece<'_>) -> Vec<Piece<'_>> {
    let mut names = Vec::new();
    let Some(opener) = comment.text.chars().next() else { return names };
    while comment.eat(opener) {
        let mut part = comment.take_until(|it| it == opener).trimmed();
        if part.text.get(..KEY.len()).is_some_and(|it| it.eq_ignore_ascii_case(KEY)) {
            part.take(KEY.len());
            while part.skip_blanks().is_some() {
                names.push(part.take_until(|it| !it.is_alphanumeric() && !"-_".contains(it)));
                if part.skip_blanks().is_none() || !part.eat(',') {
                    break;
                }
            }
        }
    }
    names
}

/// The name, which may be empty so far, that a comment ends in or is about to.
pub fn name_being_typed(comment: Span, sources: &Sources) -> Option<Span> {
    let text = sources.text(comment);
    let last = names_in(Piece::of(sources, comment)).pop().map(Piece::span);
    let before = text.trim_end().to_ascii_lowercase();
    let awaits_name = before.ends_with(KEY) || last.is_some() && before.ends_with(',');
    if awaits_name { Some(comment.end()) } else { last.filter(|it| it.end() == comment.end()) }
}

/// The warning whose name the cursor is on, in a comment.
pub fn warning_at(
    cursor: Span,
    comment: Span,
    sources: &Sources,
) -> Option<(Span, &'static Warning)> {
    let name =
        names_in(Piece::of(sources, comment)).into_iter().find(|it| it.span().covers(cursor))?;
    Some((name.span(), warnings::named(name.text)?))
}

/// Adds the comment to the line of `span`. After another comment it works just as well.
pub fn fix(warning: &Warning, span: Span, opener: char, sources: &Sources) -> Fix {
    Fix {
        title: format!("Allow `{}` on this line", warning.name),
        span: sources.line_span(sources.location(span)).end(),
        text: format!("  {opener} {KEY} {}", warning.name),
    }
}
