//! What each word of a line stands for, by its place alone. This holds for a line with errors too.

use vertigo_runtime::modules::{self, Access, Module};

use super::instructions::{LOGIC_OPERATIONS, MATH_OPERATIONS, Opcode, operations_named};
use super::syntax::Role;
use crate::lang::index::NameKind;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Slot {
    Declares(NameKind),
    Names(NameKind),
    /// A register, or `&`.
    Destination,
    Value,
    Operation,
    Library,
    Module,
    OneOf(&'static [&'static str]),
}

/// The slot of the operand of this index, in a line whose first operand is `first`. There is none
/// for a word too many.
pub fn slot(role: Role, first: &str, index: usize) -> Option<Slot> {
    match role {
        Role::Instruction(form) if index < *form.arity.end() => Some(built_in(form.opcode, index)),
        Role::Instruction(_) | Role::Selection => None,
        Role::Module(_) if index == 0 => Some(Slot::Operation),
        Role::Module(module) => of_module(module, first, index - 1),
        // A module's handler gets words, and mostly evaluates them.
        Role::Unknown => Some(Slot::Value),
    }
}

fn built_in(opcode: Opcode, index: usize) -> Slot {
    match (opcode, index) {
        (Opcode::Reg, _) => Slot::Declares(NameKind::Register),
        (Opcode::Im, 0) => Slot::Declares(NameKind::Immutable),
        (Opcode::New, _) => Slot::Declares(NameKind::Stack),
        (Opcode::Sub, _) => Slot::Declares(NameKind::Subroutine),
        (Opcode::Point, _) => Slot::Declares(NameKind::Label),
        (Opcode::Pop | Opcode::Concat | Opcode::Strlen, 0) => Slot::Names(NameKind::Register),
        (Opcode::Call, _) => Slot::Names(NameKind::Subroutine),
        (Opcode::Jump(_), _) => Slot::Names(NameKind::Label),
        (Opcode::Math | Opcode::Ops, 0) => Slot::Operation,
        (Opcode::Math | Opcode::Ops, 1) => Slot::Destination,
        (Opcode::Bring, _) => Slot::Library,
        (Opcode::Import, _) => Slot::Module,
        (Opcode::Set, 0) => Slot::OneOf(&["intpr"]),
        (Opcode::Dump, _) => Slot::OneOf(&["@", "LOGS"]),
        _ => Slot::Value,
    }
}

/// `index` counts from the word after the operation.
fn of_module(module: Module, operation: &str, index: usize) -> Option<Slot> {
    let Some(row) = operations_named(module, operation).last().map(|it| it.row()) else {
        return Some(Slot::Value);
    };
    let Some(index) = index.checked_sub(row.has_result().into()) else {
        return Some(Slot::Destination);
    };
    Some(match row.written().nth(index)?.role {
        modules::Role::Stack(_) => Slot::Names(NameKind::Stack),
        modules::Role::Table(Access::Creates) => Slot::Declares(NameKind::Table),
        modules::Role::Table(_) => Slot::Names(NameKind::Table),
        _ => Slot::Value,
    })
}

/// The table's spelling of the operation that `word` names, in a line of this role.
pub fn operation_named(role: Role, word: &str) -> Option<&'static str> {
    let is_it = |name: &&str| name.eq_ignore_ascii_case(word);
    match role {
        Role::Module(module) => operations_named(module, word).next().map(|it| it.row().name),
        Role::Instruction(form) if form.opcode == Opcode::Math => {
            MATH_OPERATIONS.iter().map(|it| it.name).find(is_it)
        }
        Role::Instruction(form) if form.opcode == Opcode::Ops => {
            LOGIC_OPERATIONS.iter().map(|it| it.name).find(is_it)
        }
        _ => None,
    }
}
