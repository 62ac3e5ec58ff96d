//! Which dialect a program is in.

use crate::diagnostic::{Diagnostic, Diagnostics, ErrorClass, Speller, quoted};
use crate::lang::vertigo::LANGUAGE;
use crate::lang::vertigo::dialect::Dialect;
use crate::lang::vertigo::instructions::Opcode;
use crate::lang::vertigo::syntax::Line;
use crate::source::{FileId, Sources, Span};

/// The command line's choice; else a comment's; else `v1` if there is a `STEP`; else `manual`.
pub fn choose(
    requested: Option<&str>,
    main: FileId,
    lines: &[Line],
    sources: &Sources,
    diagnostics: &mut Diagnostics,
) -> Dialect {
    let has_step = || {
        lines.iter().any(|line| line.location.file == main && line.opcode() == Some(Opcode::Step))
    };
    requested
        .and_then(Dialect::named)
        .or_else(|| named_by(stated_name(main, lines, sources)?, sources, diagnostics))
        .unwrap_or_else(|| if has_step() { Dialect::V1 } else { Dialect::MANUAL })
}

/// The `D` of a `; dialect: D` line before the first instruction.
fn stated_name(main: FileId, lines: &[Line], sources: &Sources) -> Option<Span> {
    let first_instruction = lines.first().map(|line| line.location);
    let mut heading = sources.lines(main).take_while(|&line| Some(line) != first_instruction);
    heading.find_map(|location| {
        let comment = sources.line_text(location).trim_start().strip_prefix(';')?;
        let (key, value) = comment.split_once(':')?;
        let value = value.trim_start();
        let name = value.split(|it: char| it.is_whitespace() || it == ';').next()?;
        let start = sources.line_span(location).range().end - value.len();
        let is_statement = key.trim().eq_ignore_ascii_case("dialect");
        is_statement.then(|| Span::new(main, start..start + name.len()))
    })
}

/// For a mistyped name this gives the dialect that was meant, in which to check the rest.
fn named_by(word: Span, sources: &Sources, diagnostics: &mut Diagnostics) -> Option<Dialect> {
    let name = sources.text(word);
    Dialect::named(name).or_else(|| {
        let meant = Speller::default().nearest(name, LANGUAGE.dialects.iter().copied());
        let error = Diagnostic::error(
            ErrorClass::Syntax,
            word,
            format!("unknown dialect {}", quoted(name)),
        )
        .expected(format!("one of {}", LANGUAGE.dialects.join(", ")))
        .or_help(meant.map(|meant| Speller::offer(name, meant)));
        diagnostics.report(error);
        meant.and_then(Dialect::named)
    })
}
