//! Where the `upstream` dialect gives a program a meaning that the Python interpreter does not.

use crate::diagnostic::Diagnostic;
use crate::lang::vertigo::dialect::Dialect;
use crate::lang::vertigo::program::{Body, Instruction, Program, Statement};
use crate::source::{Sources, Span};

pub fn warnings(program: &Program, sources: &Sources) -> Vec<Diagnostic> {
    if program.dialect != Dialect::UPSTREAM {
        return Vec::new();
    }
    let Body { statements, loops } = &program.main;
    let nested_loops = loops.values().filter_map(|inner| {
        let outer = statements[loops[inner.parent?].start].span;
        let there = "there, the loops share `CLI` and `LTM`, and both `ENDLOOP`s go back to here";
        let warning = differs("a loop in a loop", statements[inner.start].span, there);
        Some(warning.related(outer, "the outer loop"))
    });
    let semicolons = statements.iter().filter_map(|statement| {
        let word = statement.words.iter().position(|word| word.contains(';'))?;
        let there = "there, it starts a comment";
        Some(differs("a `;` in a string", statement.word_span(word, sources), there))
    });
    let subroutines = program.subroutines.values().flat_map(|it| in_subroutine(&it.body));
    let early_calls = statements.iter().filter_map(|statement| {
        let Instruction::Call(callee) = statement.instruction else { return None };
        let first = program.subroutines[callee].body.statements.first()?.span;
        let is_early = first.file == statement.span.file && first > statement.span;
        let there = "there, a subroutine is unknown until its `SUB` has been passed";
        is_early.then(|| differs("a call above its subroutine", statement.span, there))
    });
    nested_loops.chain(semicolons).chain(subroutines).chain(early_calls).collect()
}

/// The first jump and the first loop stand for the others.
fn in_subroutine(body: &Body) -> impl Iterator<Item = Diagnostic> {
    let is_jump = |it: &&Statement| matches!(it.instruction, Instruction::Jump(_));
    let jump = body.statements.iter().find(is_jump).map(|jump| {
        differs("a jump in a subroutine", jump.span, "there, the next line runs all the same")
    });
    let first_loop = body.loops.values().next().map(|first| {
        let span = body.statements[first.start].span;
        differs("a loop in a subroutine", span, "there, its body runs exactly once")
    });
    jump.into_iter().chain(first_loop)
}

fn differs(what: &str, span: Span, there: &str) -> Diagnostic {
    let message = format!("{what} works here, but not in the Python interpreter");
    Diagnostic::warning("differs-from-python", span, message).label(there)
}
