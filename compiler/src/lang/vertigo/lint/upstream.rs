//! Where the `upstream` dialect gives a program a meaning that the Python interpreter does not.

use rustc_hash::FxHashSet;
use vertigo_runtime::Value;

use super::printing::may_print;
use crate::diagnostic::{Diagnostic, Help, quoted};
use crate::lang::vertigo::dialect::Dialect;
use crate::lang::vertigo::program::{Body, Dump, Instruction, Operand, Program, Statement};
use crate::lang::warnings;
use crate::source::{Location, Sources, Span};

pub fn warnings(program: &Program, sources: &Sources) -> Vec<Diagnostic> {
    if program.dialect != Dialect::UPSTREAM {
        return Vec::new();
    }
    let subroutines = program.subroutines.values().flat_map(|it| in_subroutine(&it.body, sources));
    (in_main_program(program, sources).chain(subroutines))
        .chain(settings(program, sources))
        .chain(names_in_open_blocks(program, sources))
        .collect()
}

fn in_main_program(program: &Program, sources: &Sources) -> impl Iterator<Item = Diagnostic> {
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
    let early_calls = statements.iter().filter_map(|statement| {
        let Instruction::Call(callee) = statement.instruction else { return None };
        let first = program.subroutines[callee].body.statements.first()?.span;
        let is_early = first.file == statement.span.file && first > statement.span;
        let there = "there, a subroutine is unknown until its `SUB` has been passed";
        is_early.then(|| differs("a call above its subroutine", statement.span, there))
    });
    let rm = first_rm(&program.main, "there, it is an unknown instruction");
    nested_loops.chain(semicolons).chain(early_calls).chain(rm)
}

/// The first of each kind stands for the others.
fn in_subroutine(body: &Body, sources: &Sources) -> impl Iterator<Item = Diagnostic> {
    let is_jump = |it: &&Statement| matches!(it.instruction, Instruction::Jump(_));
    let jump = body.statements.iter().find(is_jump).map(|jump| {
        differs("a jump in a subroutine", jump.span, "there, the next line runs all the same")
    });
    let first_loop = body.loops.values().next().map(|first| {
        let span = body.statements[first.start].span;
        differs("a loop in a subroutine", span, "there, its body runs exactly once")
    });
    let rm = first_rm(body, "there, a subroutine skips it");
    let comment = body.statements.iter().find_map(|it| misread_comment(it, sources));
    [jump, first_loop, rm, comment].into_iter().flatten()
}

fn first_rm(body: &Body, there: &str) -> Option<Diagnostic> {
    let rm = body.statements.iter().find(|it| {
        matches!(it.instruction, Instruction::Drop) && it.words[0].eq_ignore_ascii_case("RM")
    })?;
    Some(differs("`RM`", rm.span, there).help(Help::replacing("`DROP` works in both", "DROP")))
}

/// In a subroutine, the Python interpreter takes a comment for more of its line's words.
fn misread_comment(statement: &Statement, sources: &Sources) -> Option<Diagnostic> {
    let end = sources.line_span(statement.location).range().end;
    let rest = sources.text(Span::new(statement.span.file, statement.span.range().end..end));
    let comment = Some(rest.trim_start()).filter(|it| it.starts_with(';'))?;
    let joins_last_word = comment == rest && !sources.text(statement.span).ends_with('"');
    let there = match joins_last_word {
        _ if statement.is_label() => return None,
        true => "there, it is part of the word before it",
        false if may_ignore_extra_words(&statement.instruction) => return None,
        false => "there, its words are operands, and the instruction fails",
    };
    let span = Span::new(statement.span.file, end - comment.len()..end);
    let warning = differs("a comment after an instruction in a subroutine", span, there);
    Some(warning.help("move it to a line of its own"))
}

/// Where a comment would make the program fail in the Python interpreter.
pub fn lines_that_take_no_comment(program: &Program) -> FxHashSet<Location> {
    let subroutines = program.subroutines.values().filter(|_| program.dialect == Dialect::UPSTREAM);
    let statements = subroutines.flat_map(|it| &it.body.statements);
    let is_fragile = |it: &&Statement| !it.is_label() && !may_ignore_extra_words(&it.instruction);
    statements.filter(is_fragile).map(|it| it.location).collect()
}

fn may_ignore_extra_words(instruction: &Instruction) -> bool {
    matches!(
        instruction,
        Instruction::Added { .. }
            | Instruction::Drop
            | Instruction::Dump(Dump::CurrentStack | Dump::Logs)
            | Instruction::Dup
            | Instruction::EndLoop(_)
            | Instruction::Immutable(..)
            | Instruction::Import(_)
            | Instruction::ImportBuiltIn(..)
            | Instruction::Input(Some(_))
            | Instruction::Interrupt(..)
            | Instruction::Loop(_)
            | Instruction::Select(_)
            | Instruction::Swap
            | Instruction::Wait(_)
    )
}

/// The Python interpreter evaluates the word after `SET intpr` as Python, and compares the result
/// with 1 and 0 rather than taking its truth.
fn settings(program: &Program, sources: &Sources) -> impl Iterator<Item = Diagnostic> {
    let asks_for_output = program.statements().any(may_print);
    program.statements().filter_map(move |statement| {
        let Instruction::SetInterruptPrinting(operand) = &statement.instruction else {
            return None;
        };
        let word = statement.words[2].as_str();
        let is_python = matches!(word, "True" | "False" | "None")
            || word.starts_with(|it: char| it.is_ascii_digit() || "-.\"".contains(it));
        let there = match operand {
            Operand::Literal(value) if is_python => match value {
                Value::Int(0 | 1) | Value::Float(0.0 | 1.0) => return None,
                _ if value.truth() && !asks_for_output => return None,
                _ => "there, this is neither on nor off, so `ODA` is not printed at all",
            },
            _ => "there, this is evaluated as Python, and fails",
        };
        let what = quoted(&statement.words.join(" "));
        Some(differs(&what, statement.word_span(2, sources), there).help("1 and 0 work in both"))
    })
}

/// The Python interpreter cuts a library at every colon, and takes names and bodies by turns.
fn names_in_open_blocks(program: &Program, sources: &Sources) -> impl Iterator<Item = Diagnostic> {
    let stacks: FxHashSet<_> = program.stacks.values().map(|it| it.name.as_str()).collect();
    program.names_in_open_blocks.iter().map(move |&name| {
        let there = match stacks.contains(sources.text(name)) {
            true => "there, this selects the stack, and the colon only ends the block above",
            false => "there, this is the last line of the block above",
        };
        differs("starting a block inside an open one", name, there)
            .help("end the block above with a colon on a line of its own")
    })
}

fn differs(what: &str, span: Span, there: &str) -> Diagnostic {
    let message = format!("{what} works here, but not in the Python interpreter");
    Diagnostic::warning(warnings::DIFFERS_FROM_PYTHON, span, message).label(there)
}
