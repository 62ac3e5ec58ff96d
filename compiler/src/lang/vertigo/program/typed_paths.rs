//! A *typed path* is a path operand that is a `LINn` which no line writes. It stands for the argument
//! as it was typed, so that `2024.10` names that file and not `2024.1`.

use rustc_hash::FxHashMap;
use vertigo_runtime::modules::Role;

use super::{Destination, Instruction, Invocation, Operand, Program, RegisterId, RegisterOrigin};

/// The argument's index, for each such register.
pub struct TypedPaths(FxHashMap<RegisterId, u64>);

impl TypedPaths {
    pub fn of(program: &Program) -> Self {
        let arguments =
            program.registers.iter().filter_map(|(id, register)| match register.origin {
                RegisterOrigin::Argument(index) => Some((id, index)),
                _ => None,
            });
        let mut unwritten = FxHashMap::from_iter(arguments);
        for written in program.statements().filter_map(|it| named_destination(&it.instruction)) {
            unwritten.remove(&written);
        }
        Self(unwritten)
    }

    /// The position of each typed path among the operands, and the index of its argument.
    pub fn within(&self, invocation: &Invocation) -> impl Iterator<Item = (usize, u64)> {
        let roles = invocation.operation.row().parameters.iter().map(|it| it.role);
        let operands =
            roles.filter(|it| matches!(it, Role::Value { .. })).zip(&invocation.operands);
        operands.enumerate().filter_map(|(position, (role, operand))| match operand {
            Operand::Register(id) if role.is_path() => Some((position, *self.0.get(id)?)),
            _ => None,
        })
    }
}

fn named_destination(instruction: &Instruction) -> Option<RegisterId> {
    match *instruction {
        Instruction::Pop(id)
        | Instruction::Concat(id, ..)
        | Instruction::Length(id, _)
        | Instruction::Math(_, Destination::Register(id), ..)
        | Instruction::Logic(_, Destination::Register(id), _)
        | Instruction::Operation(Invocation {
            destination: Some(Destination::Register(id)), ..
        }) => Some(id),
        _ => None,
    }
}
