//! A checked Vertigo program: what the checker hands to lowering and to the interpreter.
//!
//! Every name is resolved to an index, every jump to a statement, and every library is merged in.
//! What remains to be tested at run time is whether a declaration has run yet.

use cranelift_entity::{PrimaryMap, entity_impl};
use vertigo_runtime::Value;
use vertigo_runtime::amath::Function as AmathFunction;
use vertigo_runtime::arithmetic::Operator;

use super::dialect::Dialect;
use crate::source::{FileId, Location, Span};

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RegisterId(u32);
entity_impl!(RegisterId, "register");

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct StackId(u32);
entity_impl!(StackId, "stack");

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

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RequestId(u32);
entity_impl!(RequestId, "request");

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

    /// Whether the program can write a dump file, and so must log what it runs.
    pub fn keeps_log(&self) -> bool {
        self.statements().any(|it| matches!(it.instruction, Instruction::Dump(Dump::Logs)))
    }
}

/// Empty in a program that imports no Python module.
#[derive(Debug, Default)]
pub struct Python {
    pub modules: Vec<Module>,
    /// The files beside the modules that those import, each with its dotted name.
    pub local_imports: Vec<(String, Module)>,
    pub requests: PrimaryMap<RequestId, Request>,
    /// For handlers that evaluate them. A name is in lower case if the dialect ignores case.
    pub labels: Vec<(String, Location)>,
}

#[derive(Debug)]
pub struct Module {
    pub path: String,
    pub source: String,
}

/// What one line asks of the modules.
#[derive(Debug)]
pub struct Request {
    pub kind: RequestKind,
    pub file: FileId,
}

#[derive(Debug)]
pub enum RequestKind {
    /// The module of this index.
    Import(usize),
    Instruction(Vec<String>),
    Interrupt,
    Setting(String),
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

#[derive(Debug)]
pub enum Instruction {
    /// `POINT` and `BRING`, which have done their work at compile time.
    Nothing,
    Register(RegisterId),
    Immutable(ImmutableId, Operand),
    New(StackId),
    Select(StackId),
    Push(Operand),
    Pop(RegisterId),
    Dup,
    Drop,
    Swap,
    Rot,
    ReverseRot,
    Pick(Operand),
    /// `PPICK`.
    Raise(Operand),
    Clear,
    Math(Operator, Destination, Operand, Operand),
    Logic(Logic, Destination, Vec<Operand>),
    Amath(AmathFunction, Destination, Vec<Operand>),
    /// `IMPORT amath`, with the immutables that it defines.
    ImportAmath(Vec<(ImmutableId, Value)>),
    /// `IMPORT` of a Python module.
    Import(RequestId),
    /// An instruction or a stack that a module may have added. If none has, it selects `stack`.
    Added {
        request: RequestId,
        name: String,
        stack: Option<StackId>,
    },
    /// `SET` of a setting that a module may have added.
    SetAdded {
        request: RequestId,
        name: String,
        value: Operand,
    },
    Concat(RegisterId, Operand, Operand),
    Length(RegisterId, Operand),
    Compare(Operand, Operand),
    CompareStrings(Operand, Operand),
    Jump(Jump),
    Loop(LoopId),
    EndLoop(LoopId),
    Call(SubroutineId),
    Input(Option<Operand>),
    /// With a request if modules may define interrupts.
    Interrupt(Operand, Option<RequestId>),
    /// `SET intpr`.
    SetInterruptPrinting(Operand),
    Step,
    Wait(Operand),
    Dump(Dump),
}

#[derive(Clone, Copy, Debug)]
pub struct Jump {
    pub condition: JumpCondition,
    /// The index of the statement after the label, which may be the body's length.
    pub target: usize,
    /// Of the inner loops that the jump leaves, the one that encloses the others.
    pub leaves: Option<LoopId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum JumpCondition {
    Always,
    Equal,
    NotEqual,
    Greater,
    Less,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Logic {
    And,
    Or,
    Not,
    Equal,
    NotEqual,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dump {
    AllStacks,
    CurrentStack,
    Logs,
}

#[derive(Clone, Copy, Debug)]
pub enum Destination {
    Register(RegisterId),
    /// `&` or `@`.
    Stack,
}

#[derive(Debug)]
pub enum Operand {
    /// Also a label's line number and, in `v1`, an unknown word.
    Literal(Value),
    Register(RegisterId),
    /// In `v1`, a register that a module may have added, or else its name as a string.
    RegisterOrWord(RegisterId),
    Immutable(ImmutableId),
    /// `@n`, as the number of items above it in every dialect, and at most `i64::MAX`.
    Item(i64),
    /// `$name`, where the name is a stack's, a register's or both.
    Size {
        stack: Option<StackId>,
        register: Option<RegisterId>,
    },
    /// `#`.
    Joined,
}
