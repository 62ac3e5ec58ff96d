//! What lowering needs to know about the program as a whole.

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashSet;
use vertigo_runtime::Value;

use super::declarations::Declarations;
use crate::lang::vertigo::program::{
    Body, ImmutableId, Instruction, Operand, Program, SubroutineId, TypedPaths,
};

pub struct Survey {
    pub declarations: Declarations,
    /// The value of each immutable that has one definition, and that a literal.
    pub constants: SecondaryMap<ImmutableId, Option<Value>>,
    pub typed_paths: TypedPaths,
    pub recurses: bool,
    pub keeps_log: bool,
    pub sets_intpr: bool,
}

impl Survey {
    pub fn new(program: &Program) -> Self {
        let mut statements = program.statements();
        Self {
            declarations: Declarations::new(program),
            // A module may change any immutable.
            constants: if program.imports_python() {
                SecondaryMap::new()
            } else {
                constants(program)
            },
            typed_paths: TypedPaths::of(program),
            recurses: recurses(program),
            keeps_log: program.keeps_log(),
            sets_intpr: program.imports_python()
                || statements
                    .any(|it| matches!(it.instruction, Instruction::SetInterruptPrinting(_))),
        }
    }
}

/// Each `CALL` of the body, with its index.
pub fn calls(body: &Body) -> impl Iterator<Item = (usize, SubroutineId)> {
    body.statements.iter().enumerate().filter_map(|(index, statement)| {
        match statement.instruction {
            Instruction::Call(callee) => Some((index, callee)),
            _ => None,
        }
    })
}

fn constants(program: &Program) -> SecondaryMap<ImmutableId, Option<Value>> {
    let (mut constants, mut defined) = (SecondaryMap::new(), EntitySet::new());
    let mut define =
        |id, value: Option<&Value>| constants[id] = value.filter(|_| defined.insert(id)).cloned();
    let mut imported = FxHashSet::default();
    let mut variable = Vec::new();
    for statement in program.statements() {
        match &statement.instruction {
            Instruction::Immutable(id, Operand::Literal(value)) => define(*id, Some(value)),
            Instruction::Immutable(id, _) => variable.push(*id),
            Instruction::ImportBuiltIn(module, values) if imported.insert(module) => {
                values.iter().for_each(|(id, value)| define(*id, Some(value)));
            }
            _ => {}
        }
    }
    variable.into_iter().for_each(|id| define(id, None));
    constants
}

/// Whether the calls form a cycle: some subroutine is left after removing, over and over, those
/// that no remaining one calls.
fn recurses(program: &Program) -> bool {
    let callees = |id: SubroutineId| calls(&program.subroutines[id].body).map(|(_, callee)| callee);
    let mut callers = SecondaryMap::<SubroutineId, usize>::new();
    program.subroutines.keys().flat_map(callees).for_each(|callee| callers[callee] += 1);
    let mut uncalled: Vec<_> = program.subroutines.keys().filter(|&id| callers[id] == 0).collect();
    let mut remaining = program.subroutines.len();
    while let Some(id) = uncalled.pop() {
        remaining -= 1;
        for callee in callees(id) {
            callers[callee] -= 1;
            uncalled.extend((callers[callee] == 0).then_some(callee));
        }
    }
    remaining > 0
}
