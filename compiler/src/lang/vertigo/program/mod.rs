//! A checked Vertigo program: what the checker hands to lowering and to the interpreter.
//!
//! Every name is resolved to an index, every jump to a statement, and every library is merged in.
//! What remains to be tested at run time is whether a declaration has run yet.

mod instruction;
mod python;
mod typed_paths;

use cranelift_entity::{PrimaryMap, entity_impl};

pub use self::instruction::{
    Container, Destination, Dump, Instruction, Invocation, Jump, JumpCondition, Logic, Operand,
    Reach,
};
pub use self::python::{Module, Omission, Python, Request, RequestId, RequestKind};
pub use self::typed_paths::TypedPaths;
use super::dialect::Dialect;
use crate::source::{Location, Span};

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RegisterId(u32);
entity_impl!(RegisterId, "register");

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct StackId(u32);
entity_impl!(StackId, "stack");

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TableId(u32);
entity_impl!(TableId, "table");

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ImmutableId(u32);
entity_impl!(ImmutableId, "immutable");

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct SubroutineId(u32);
entity_impl!(SubroutineId, "subroutine");

/// A loop within one body.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LoopId(u32);
entity_impl!(LoopId, "loop");

impl RegisterId {
    pub const ODA: Self = Self(0);
    pub const IDA: Self = Self(1);
    pub const CLI: Self = Self(2);
    pub const LTM: Self = Self(3);
}

#[derive(Debug)]
pub struct Program {
    pub dialect: Dialect,
    /// Whether nothing chose the dialect, so that it is `manual` by default.
    pub dialect_is_assumed: bool,
    pub main: Body,
    pub subroutines: PrimaryMap<SubroutineId, Subroutine>,
    /// `ODA`, `IDA`, `CLI` and `LTM` come first. A `LIN` register is here only if it is named.
    pub registers: PrimaryMap<RegisterId, Register>,
    pub stacks: PrimaryMap<StackId, Stack>,
    pub tables: PrimaryMap<TableId, String>,
    /// Names without their `+`.
    pub immutables: PrimaryMap<ImmutableId, String>,
    pub python: Python,
    /// Each `name:` that both ends a library's colon block and starts the next.
    pub names_in_open_blocks: Vec<Span>,
}

impl Program {
    /// The main program, then each subroutine.
    pub fn bodies(&self) -> impl Iterator<Item = &Body> {
        std::iter::once(&self.main).chain(self.subroutines.values().map(|it| &it.body))
    }

    pub fn statements(&self) -> impl Iterator<Item = &Statement> {
        self.bodies().flat_map(|body| &body.statements)
    }

    /// Whether modules may add names, and change any state whenever they run.
    pub fn imports_python(&self) -> bool {
        !self.python.modules.is_empty()
    }

    /// The built-in modules that it imports, with repeats.
    pub fn built_in_imports(&self) -> impl Iterator<Item = vertigo_runtime::modules::Module> {
        self.statements().filter_map(|statement| match statement.instruction {
            Instruction::ImportBuiltIn(module, _) => Some(module),
            _ => None,
        })
    }

    /// Whether the program can write a dump file, and so must log what it runs.
    pub fn keeps_log(&self) -> bool {
        self.statements().any(|it| matches!(it.instruction, Instruction::Dump(Dump::Logs)))
    }
}

#[derive(Debug)]
pub struct Register {
    pub name: String,
    pub origin: RegisterOrigin,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RegisterOrigin {
    /// Exists from the start: `CLI` and `LTM` as 0, `ODA` and `IDA` as None.
    BuiltIn,
    /// Exists from the start, and holds the program's argument of this index.
    Argument(u64),
    /// Exists once a `REG` has run.
    Declared,
    /// No `REG` names it, so it exists only if a Python module adds it.
    Added,
}

#[derive(Debug)]
pub struct Stack {
    pub name: String,
    /// Whether it exists before any `NEW` has run.
    pub built_in: bool,
}

#[derive(Debug)]
pub struct Subroutine {
    pub name: String,
    pub name_span: Span,
    pub body: Body,
}

/// The main program or a subroutine, without the `SUB` blocks written inside it.
#[derive(Debug, Default)]
pub struct Body {
    pub statements: Vec<Statement>,
    pub loops: PrimaryMap<LoopId, Loop>,
}

#[derive(Debug)]
pub struct Loop {
    /// The index of its `LOOP`.
    pub start: usize,
    /// The index of its `ENDLOOP`.
    pub end: usize,
    pub parent: Option<LoopId>,
    /// Whether it is in the main program and in no other loop.
    pub outermost: bool,
}

#[derive(Debug)]
pub struct Statement {
    pub instruction: Instruction,
    pub location: Location,
    /// From its first word to its last.
    pub span: Span,
    /// The words as written, the instruction's own first, for the dump log and for messages.
    pub words: Vec<String>,
}
