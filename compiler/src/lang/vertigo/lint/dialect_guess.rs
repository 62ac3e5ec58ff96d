//! Signs that a program which names no dialect was written for the Python interpreter.

use std::cell::LazyCell;

use vertigo_runtime::Value;
use vertigo_runtime::arithmetic::Operator;

use super::dialect_advice::Advice;
use super::flow::{Finding, Problem};
use crate::diagnostic::{Diagnostic, quoted};
use crate::lang::vertigo::program::{Body, Instruction, Operand, Program, RegisterId, Statement};
use crate::source::{Sources, Span};

const FOR_NEWLINE: &str = "for a newline, `IMPORT text` and use `TEXT CHAR register 10`";
const FOR_TOP_ITEM: &str = "for the top item, write `@`";
const FOR_LOOP: &str = "write the number of passes to `LTM` first";

/// One for the first sign of each kind.
pub fn warnings(program: &Program, findings: &[Finding], sources: &Sources) -> Vec<Diagnostic> {
    if !program.dialect_is_assumed {
        return Vec::new();
    }
    let advice = LazyCell::new(|| Advice::of(program, sources));
    let unlimited = || findings.iter().filter(|it| matches!(it.problem, Problem::NoLimit(_)));
    let of_loop = loop_with_zero_limit(program)
        .or_else(|| loop_without_limit(program, unlimited()))
        .map(|sign| advice.warning(sign, FOR_LOOP))
        // What is only a mistake is still worth its own warning, in every command.
        .or_else(|| unlimited().next()?.warning(program, sources));
    let of_escape = newline_escape(program, sources).map(|it| advice.warning(it, FOR_NEWLINE));
    let of_items = items_from_one(program, sources).map(|it| advice.warning(it, FOR_TOP_ITEM));
    [of_escape, of_items, of_loop].into_iter().flatten().collect()
}

fn newline_escape(program: &Program, sources: &Sources) -> Option<(Span, String)> {
    program.statements().find_map(|statement| {
        let is_sign = |word: &String| word.starts_with('"') && word.contains("\\n");
        let word = statement.word_span(statement.words.iter().position(is_sign)?, sources);
        Some((word, "`\\n` is a newline there, and two characters here".to_owned()))
    })
}

/// A library may come from elsewhere, so its `@` says nothing about the files that bring it.
fn items_from_one(program: &Program, sources: &Sources) -> Option<(Span, String)> {
    let items = || {
        program.statements().flat_map(|it| it.items().map(move |(word, above)| (it, word, above)))
    };
    let main = sources.files().next()?;
    let tops = || items().filter(|&(.., above): &(_, _, u64)| above == 0);
    if tops().any(|(statement, ..)| statement.span.file == main) {
        return None;
    }
    let only_main = tops().next().is_some();
    let (statement, word, above) = items().find(|it| !only_main || it.0.span.file == main)?;
    let item = quoted(&statement.words[word]);
    let label = match above {
        1 => format!("{item} is the top item there, and the one below it here"),
        _ => format!("{item} counts from 1 there, and from 0 here"),
    };
    Some((statement.word_span(word, sources), label))
}

/// A `LOOP` that a written-out 0 in `LTM` leads straight to, or that can have no other limit.
fn loop_with_zero_limit(program: &Program) -> Option<(Span, String)> {
    let writes_zero = |body: &Body| (0..body.statements.len()).any(|it| zeroes_limit(body, it));
    let statement = program.bodies().find_map(loop_after_zero).or_else(|| {
        let has_only_zero = program.bodies().any(writes_zero) && !may_set_limit(program);
        first_loop(program).filter(|_| has_only_zero)
    })?;
    let label = "`LTM` is 0, so this loop is skipped; that interpreter runs it with no limit";
    Some((statement.span, label.to_owned()))
}

fn loop_after_zero(body: &Body) -> Option<&Statement> {
    let mut is_zero = false;
    for (index, statement) in body.statements.iter().enumerate() {
        is_zero = match statement.instruction {
            Instruction::Loop(_) if is_zero => return Some(statement),
            Instruction::Call(_) | Instruction::EndLoop(_) => false,
            _ if statement.is_label() || statement.runs_python() => false,
            _ if writes_limit(statement) => zeroes_limit(body, index),
            _ => is_zero,
        };
    }
    None
}

fn loop_without_limit<'f>(
    program: &Program,
    mut unlimited: impl Iterator<Item = &'f Finding<'f>>,
) -> Option<(Span, String)> {
    let (first, has_limits) = (first_loop(program)?, may_set_limit(program));
    // After a loop that had a limit, one that nothing could end has merely lost its own.
    let is_sign = |it: &&Finding| match it.problem {
        Problem::NoLimit(id) if has_limits && it.statement.span != first.span => {
            it.may_be_left(&it.body.loops[id])
        }
        _ => true,
    };
    // The flow analysis knows nothing once a module has run, but the text may still tell.
    let by_text = (!has_limits).then_some(first);
    let statement = unlimited.find(is_sign).map(|it| it.statement).or(by_text)?;
    let label = "`LTM` is not set, so this loop is skipped; that interpreter runs it with no limit";
    Some((statement.span, label.to_owned()))
}

fn first_loop(program: &Program) -> Option<&Statement> {
    program.statements().find(|it| matches!(it.instruction, Instruction::Loop(_)))
}

/// Whether `LTM` may ever be anything but 0.
fn may_set_limit(program: &Program) -> bool {
    let names_it = |text: &str| text.to_ascii_uppercase().contains("LTM");
    let python = &program.python;
    let mut modules = python.modules.iter().chain(python.local_imports.iter().map(|it| &it.1));
    let sets_it = |body: &Body| {
        body.statements.iter().enumerate().any(|(index, statement)| match statement.instruction {
            Instruction::Added { .. } => statement.words.iter().any(|word| names_it(word)),
            _ => writes_limit(statement) && !zeroes_limit(body, index),
        })
    };
    modules.any(|module| names_it(&module.source)) || program.bodies().any(sets_it)
}

fn writes_limit(statement: &Statement) -> bool {
    statement.written_register() == Some(RegisterId::LTM)
}

/// Whether the statement of this index writes `LTM` as `MATH ADD LTM 0 0` does, or `PUSH 0` and
/// `POP LTM`.
fn zeroes_limit(body: &Body, index: usize) -> bool {
    let is_zero = |value: &Value| matches!(value, Value::Int(0) | Value::Float(0.0));
    let previous = body.statements[..index].last().map(|it| &it.instruction);
    let statement = &body.statements[index];
    writes_limit(statement)
        && match (&statement.instruction, previous) {
            (Instruction::Pop(_), Some(Instruction::Push(Operand::Literal(value)))) => {
                is_zero(value)
            }
            // A power could take minutes to work out.
            (Instruction::Math(Operator::Power, ..), _) => false,
            (
                Instruction::Math(operator, _, Operand::Literal(left), Operand::Literal(right)),
                _,
            ) => operator.apply(left.clone(), right).is_ok_and(|it| is_zero(&it)),
            _ => false,
        }
}
