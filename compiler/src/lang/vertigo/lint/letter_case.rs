//! Declarations that look like two names and are one.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostic::{Diagnostic, Help, quoted};
use crate::lang::vertigo::dialect::Dialect;
use crate::lang::vertigo::instructions::Form;
use crate::lang::vertigo::program::{Instruction, Program, RegisterOrigin, Statement};
use crate::lang::warnings;
use crate::source::Sources;

pub fn warnings(program: &Program, sources: &Sources) -> Vec<Diagnostic> {
    let mut declarations: Vec<_> = program.statements().filter_map(declaration).collect();
    declarations.sort_by_key(|(_, statement)| statement.span);
    let mut firsts = FxHashMap::default();
    let mut spellings = FxHashSet::default();
    let mut warnings = Vec::new();
    let constants = program.built_in_imports().flat_map(|module| module.constants());
    let constants = Vec::from_iter(constants.map(|(name, _)| name));
    for (declared @ (kind, _), statement) in declarations {
        let first = *firsts.entry(declared).or_insert(statement);
        let name = statement.words[1].as_str();
        let built_in = built_in_name(program, statement, &constants);
        let earlier = built_in.unwrap_or(&first.words[1]);
        if name == earlier || !spellings.insert((kind, name)) {
            continue;
        }
        let message = format!("{} and {} are the same {kind}", quoted(name), quoted(earlier));
        let help = match program.dialect_is_assumed {
            true => {
                "rename one, or pass `--dialect upstream` if this is for the Python interpreter"
            }
            false => "rename one, or spell them alike",
        };
        let warning =
            Diagnostic::warning(warnings::LETTER_CASE, statement.word_span(1, sources), message)
                .label(format!(
                    "names ignore letter case in the `{}` dialect",
                    program.dialect.name
                ))
                .help(match may_respell(statement) {
                    true => Help::replacing(help, earlier),
                    false => help.into(),
                });
        warnings.push(match built_in {
            Some(_) => warning,
            None => warning.related(first.word_span(1, sources), "first declared here"),
        });
    }
    warnings
}

/// A word that reads as an instruction selects a stack only while some `NEW` spells it exactly so.
fn may_respell(declaration: &Statement) -> bool {
    !matches!(declaration.instruction, Instruction::New(_))
        || Form::named(&declaration.words[1]).is_none()
}

/// The name space and the index of what a statement declares.
fn declaration(statement: &Statement) -> Option<((&'static str, u32), &Statement)> {
    let declared = match statement.instruction {
        Instruction::Register(id) => ("register", id.as_u32()),
        Instruction::New(id) => ("stack", id.as_u32()),
        Instruction::Immutable(id, _) => ("immutable", id.as_u32()),
        _ => return None,
    };
    Some((declared, statement))
}

fn built_in_name<'p>(
    program: &'p Program,
    statement: &Statement,
    constants: &[&'p str],
) -> Option<&'p str> {
    match statement.instruction {
        Instruction::Register(id) => {
            let register = &program.registers[id];
            (register.origin == RegisterOrigin::BuiltIn).then_some(&register.name)
        }
        Instruction::Immutable(..) if program.dialect == Dialect::MANUAL => {
            constants.iter().copied().find(|name| name.eq_ignore_ascii_case(&statement.words[1]))
        }
        _ => None,
    }
}
