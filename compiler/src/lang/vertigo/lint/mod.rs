//! Warnings about a program that has no errors. `docs/warnings.md` describes each.
//!
//! A warning that may be wrong teaches people to ignore the rest, so in doubt there is none.

mod dialect_advice;
mod dialect_guess;
mod flow;
mod left_out;
mod letter_case;
mod mistyped;
mod printing;
mod unreachable;
mod unused;
mod upstream;
mod words;

use std::cell::LazyCell;

use rustc_hash::FxHashSet;

pub use self::flow::stack_hints;
use super::program::Program;
use crate::diagnostic::{Diagnostic, Diagnostics};
use crate::lang::Scrutiny;
use crate::source::Sources;

pub fn lint(
    program: &Program,
    scrutiny: Scrutiny,
    sources: &Sources,
    diagnostics: &mut Diagnostics,
) {
    if scrutiny == Scrutiny::Meaning && !program.dialect_is_assumed {
        return;
    }
    let findings = flow::analyse(program);
    let mut warnings = dialect_guess::warnings(program, &findings, sources);
    warnings.extend(letter_case::warnings(program, sources));
    if scrutiny == Scrutiny::Mistakes {
        warnings.extend(left_out::warnings(program));
        warnings.extend(mistyped::warnings(program, sources));
        warnings.extend(findings.iter().filter_map(|it| it.warning(program, sources)));
        warnings.extend(unreachable::warnings(program));
        warnings.extend(unused::warnings(program, sources));
        warnings.extend(printing::warning(program));
        warnings.extend(upstream::warnings(program, sources));
    }
    warnings.retain(|it| !diagnostics.allows(it));
    // Two warnings about one line are mostly one mistake, and the earlier is nearer to its cause.
    let mut lines = FxHashSet::default();
    let fragile = LazyCell::new(|| upstream::lines_that_take_no_comment(program));
    for warning in warnings.into_iter().filter(|it| lines.insert(sources.location(it.span))) {
        let takes_comment = !fragile.contains(&sources.location(warning.span));
        diagnostics.report(Diagnostic { takes_comment, ..warning });
    }
}
