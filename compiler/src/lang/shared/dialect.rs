//! The `; dialect: NAME` comment.

use super::characters::separates_words;
use crate::diagnostic::{Diagnostic, Diagnostics, ErrorClass, Help, Speller, quoted};
use crate::source::{FileId, Location, Sources, Span};

/// The one of `dialects` that a comment before the first instruction names. For a mistyped name
/// this gives the dialect that was meant, in which to check the rest.
pub fn stated(
    dialects: &[&'static str],
    main: FileId,
    first_instruction: Option<Location>,
    sources: &Sources,
    diagnostics: &mut Diagnostics,
) -> Option<&'static str> {
    let mut heading = sources.lines(main).take_while(|&line| Some(line) != first_instruction);
    let word = heading.find_map(|location| stated_name(location, sources))?;
    let name = sources.text(word);
    dialects.iter().copied().find(|it| it.eq_ignore_ascii_case(name)).or_else(|| {
        let meant = Speller::default().nearest(name, dialects.iter().copied());
        let message = format!("unknown dialect {}", quoted(name));
        let error = Diagnostic::error(ErrorClass::Syntax, word, message)
            .expected(format!("one of {}", dialects.join(", ")))
            .or_help(meant.map(|meant| Help::did_you_mean(name, meant)));
        diagnostics.report(error);
        meant
    })
}

fn stated_name(location: Location, sources: &Sources) -> Option<Span> {
    let comment =
        sources.line_text(location).trim_start_matches(separates_words).strip_prefix(';')?;
    let (key, value) = comment.split_once(':')?;
    let value = value.trim_start();
    let name = value.split(|it: char| it.is_whitespace() || it == ';').next()?;
    let start = sources.line_span(location).range().end - value.len();
    let is_statement = key.trim().eq_ignore_ascii_case("dialect");
    is_statement.then(|| Span::new(location.file, start..start + name.len()))
}
