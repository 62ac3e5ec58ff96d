//! Which dialect a program is in.

use crate::diagnostic::Diagnostics;
use crate::lang::shared::dialect::stated;
use crate::lang::vertigo::LANGUAGE;
use crate::lang::vertigo::dialect::Dialect;
use crate::lang::vertigo::instructions::Opcode;
use crate::lang::vertigo::syntax::Line;
use crate::source::{FileId, Sources};

/// The command line's choice; else a comment's; else `v1` if there is a `STEP`.
pub fn choose(
    requested: Option<&str>,
    main: FileId,
    lines: &[Line],
    sources: &Sources,
    diagnostics: &mut Diagnostics,
) -> Option<Dialect> {
    let has_step = || {
        lines.iter().any(|line| line.location.file == main && line.opcode() == Some(Opcode::Step))
    };
    let first_instruction = lines.first().map(|line| line.location);
    requested
        .or_else(|| stated(LANGUAGE.dialects, main, first_instruction, sources, diagnostics))
        .and_then(Dialect::named)
        .or_else(|| has_step().then_some(Dialect::V1))
}
