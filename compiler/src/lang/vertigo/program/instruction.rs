//! What one statement does, with its names resolved.

use vertigo_runtime::Value;
use vertigo_runtime::arithmetic::Operator;
use vertigo_runtime::modules::{Module, Operation, Role};

use super::{ImmutableId, LoopId, RegisterId, RequestId, StackId, SubroutineId, TableId};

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
    /// The instruction of a built-in module.
    Operation(Invocation),
    /// `IMPORT` of a built-in module, with the immutables that it defines.
    ImportBuiltIn(Module, Vec<(ImmutableId, Value)>),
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
    /// A line with an error. A program that has one is shown in an editor, and never run.
    Faulty(Reach),
}

/// What a faulty line may have been meant to change. Each includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    Registers,
    CurrentStack,
    AllStacks,
    Selection,
}

#[derive(Debug)]
pub struct Invocation {
    pub operation: Operation,
    pub destination: Option<Destination>,
    /// In the order of its words, as are the operands, which follow them.
    pub containers: Vec<Container>,
    pub operands: Vec<Operand>,
}

impl Invocation {
    pub fn containers_with_roles(&self) -> impl Iterator<Item = (Container, Role)> {
        self.containers.iter().copied().zip(self.operation.row().written().map(|it| it.role))
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Container {
    Stack(StackId),
    Table(TableId),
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
