//! Labels, registers and subroutines of the main file that nothing uses. What a library offers
//! need not all be used.

use cranelift_entity::EntitySet;
use rustc_hash::FxHashSet;

use crate::diagnostic::{Diagnostic, Warning, quoted};
use crate::lang::vertigo::program::{
    Instruction, Operand, Program, RegisterId, RegisterOrigin, SubroutineId,
};
use crate::lang::warnings;
use crate::source::{Sources, Span};

pub fn warnings(program: &Program, sources: &Sources) -> Vec<Diagnostic> {
    let is_library =
        program.main.statements.iter().all(|it| matches!(it.instruction, Instruction::Nothing));
    let mut warnings = Vec::new();
    // A Python module can look up any label or register by its name.
    if !program.imports_python() {
        warnings.extend(labels(program, sources));
        if !is_library {
            warnings.extend(registers(program, sources));
        }
    }
    if !is_library {
        warnings.extend(subroutines(program, sources));
    }
    warnings.retain(|warning| Some(warning.span.file) == sources.files().next());
    warnings
}

fn labels(program: &Program, sources: &Sources) -> Vec<Diagnostic> {
    let mut used = FxHashSet::default();
    for body in program.bodies() {
        for statement in &body.statements {
            if let Instruction::Jump(jump) = statement.instruction {
                let label = body.statements[jump.target - 1].location;
                used.insert((label.file, i64::from(label.line)));
            }
            used.extend(statement.label_values().map(|line| (statement.location.file, line)));
        }
    }
    let labels = program.statements().filter(|statement| statement.is_label());
    labels
        .filter(|label| !used.contains(&(label.location.file, i64::from(label.location.line))))
        .map(|label| unused(warnings::UNUSED_LABEL, "label", label.word_span(1, sources), sources))
        .map(|warning| warning.label("no jump names it"))
        .collect()
}

fn registers(program: &Program, sources: &Sources) -> Vec<Diagnostic> {
    // One that is only written counts as used: `POP` into it is a way to discard an item.
    let mut settled = EntitySet::<RegisterId>::new();
    for statement in program.statements() {
        let read = statement.operands().filter_map(|(_, operand)| match *operand {
            Operand::Register(id) => Some(id),
            Operand::Size { register, .. } => register,
            _ => None,
        });
        settled.extend(read.chain(statement.written_register()));
    }
    let mut warnings = Vec::new();
    for statement in program.statements() {
        if let Instruction::Register(id) = statement.instruction
            && program.registers[id].origin == RegisterOrigin::Declared
            && settled.insert(id)
        {
            let name = statement.word_span(1, sources);
            let warning = unused(warnings::UNUSED_REGISTER, "register", name, sources);
            warnings.push(warning.label("nothing reads or writes it"));
        }
    }
    warnings
}

fn subroutines(program: &Program, sources: &Sources) -> Vec<Diagnostic> {
    let mut called = EntitySet::<SubroutineId>::new();
    let mut pending = vec![&program.main];
    while let Some(body) = pending.pop() {
        for statement in &body.statements {
            if let Instruction::Call(id) = statement.instruction
                && called.insert(id)
            {
                pending.push(&program.subroutines[id].body);
            }
        }
    }
    let uncalled = program.subroutines.iter().filter(|&(id, _)| !called.contains(id));
    uncalled
        .map(|(_, it)| unused(warnings::UNUSED_SUBROUTINE, "subroutine", it.name_span, sources))
        .map(|warning| warning.label("no `CALL` leads to it from the main program"))
        .collect()
}

fn unused(row: &'static Warning, kind: &str, name: Span, sources: &Sources) -> Diagnostic {
    let message = format!("the {kind} {} is never used", quoted(sources.text(name)));
    Diagnostic::warning(row, name, message)
}
