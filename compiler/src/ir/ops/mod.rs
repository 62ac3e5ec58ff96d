//! The table of operations.
//!
//! An operation's [`Row`] and [`Effect`] are all that the verifier, value numbering, hoisting and the
//! removal of dead code know about it. Families of operations have tables of their own in the
//! files beside this one.

mod condition;
mod machine;
mod memory;
pub mod routines;
mod stacks;

use smallvec::SmallVec;
use vertigo_runtime::abi::{Routine, Type};

pub use self::condition::{Condition, Orders};
pub use self::machine::{Conversion, FloatOp, IntOp};
pub use self::memory::{GlobalOp, Memory, Width};
pub use self::stacks::{ItemOp, StackOp};
use super::{FaultId, FunctionId, GlobalId, Phase, Repr};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Copy,
    /// Does nothing, at an address of its own, where its site's line starts.
    Line,
    /// Gives up a value's reference.
    Drop,
    Call(FunctionId),
    /// An operation of the runtime library, which checks the kinds of its operands.
    Runtime(Routine),
    /// Raises the fault unless the condition holds. After the condition's operands come up to
    /// three for the message: a value, a stack and that stack's depth.
    Check(Condition, FaultId),
    Stack(StackOp),
    Item(ItemOp),
    Global(GlobalOp, GlobalId),

    Int(IntOp),
    /// `Add`, `Subtract` or `Multiply`, where a test or a proof has ruled out an overflow.
    Exact(IntOp),
    /// The same three, with a second result that is 1 after an overflow.
    Checked(IntOp),
    Float(FloatOp),
    /// The C library's function that gives the routine's result whenever its own is finite.
    Library(Routine),
    Convert(Conversion),
    /// Gives 1 if the condition holds and 0 if not.
    Test(Condition),
    /// Gives the one of [`Orders`] in which two integers or two floats stand, or else 0.
    Order(Repr),
    /// After the condition's operands come the result if it holds, and the result if not.
    Select(Condition),
    /// `base, index, offset`: reads at `base + index * width + offset`. The offset is a constant.
    Load(Width, Memory),
    /// `base, index, offset, value`.
    Store(Width, Memory),
    /// Copies two neighbouring elements. Its operands are a store's address and then a load's.
    MovePair(Width),
    /// `integer, low, high`: tells the analyses what was proved in an earlier phase.
    Assume,
    /// Stands for the tests that have passed on the way to it, and makes no code. It stays in its
    /// place even when a proof removes them, since the proof holds only there.
    Guard,
    /// A routine, with each dynamic value as two words. If it is called `rarely`, it costs more,
    /// but disturbs no register of the code around it.
    Invoke {
        routine: Routine,
        rarely: bool,
    },
}

/// What an operation does besides giving its results. Each allows less than the one before.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Effect {
    /// Nothing. It may run anywhere that its operands exist.
    Pure,
    /// Nothing, but it relies on a test before it, and so must not run any sooner.
    Guarded,
    /// Nothing, but its result depends on its place. It never moves, and no other stands for it.
    Placed,
    /// It reads memory, at an address that a test before it may have checked.
    Reads(Memory),
    /// It may end the program with an error, and does so again for the same operands.
    Fails,
    Writes(Memory),
    /// Anything, such as input and output. [`Op::may_write`] narrows that down.
    Any,
}

/// The types of some operands or results.
pub type Reprs = SmallVec<[Repr; 6]>;

pub struct Row {
    /// Before [`Phase::Machine`], a machine number may stand for a dynamic value, and a dynamic
    /// value that is known to be a small integer for a machine integer.
    pub params: Reprs,
    pub results: Reprs,
    /// The first and the last phase in which it may appear.
    pub phases: [Phase; 2],
}

const ALWAYS: [Phase; 2] = [Phase::Stacks, Phase::Machine];
const DYNAMIC: [Phase; 2] = [Phase::Stacks, Phase::Counted];
const MACHINE: [Phase; 2] = [Phase::Machine; 2];

impl Op {
    /// A call's operands and results are its callee's, and a copy's may be of any type.
    pub fn row(self) -> Row {
        use Repr::{Float, Int, Value};
        let row = |params: &[Repr], results: &[Repr], phases| Row {
            params: params.into(),
            results: results.into(),
            phases,
        };
        let after = |it: Condition, more: &[Repr]| [it.params(), more].concat();
        match self {
            Self::Copy => row(&[Value], &[Value], ALWAYS),
            Self::Line => row(&[], &[], ALWAYS),
            Self::Drop => row(&[Value], &[], [Phase::Counted; 2]),
            Self::Call(_) => row(&[], &[], [Phase::Ssa, Phase::Machine]),
            Self::Runtime(it) => {
                let [params, results] = routine_types(it, &[Value]);
                row(&params, &results, DYNAMIC)
            }
            Self::Check(it, _) => row(&after(it, &[Value, Int, Int]), &[], DYNAMIC),
            Self::Stack(it) => row(it.params(), it.results(), [Phase::Stacks; 2]),
            Self::Item(it) => row(it.params(), it.results(), DYNAMIC),
            Self::Global(GlobalOp::Load | GlobalOp::Take, _) => row(&[], &[Value], DYNAMIC),
            Self::Global(GlobalOp::Store | GlobalOp::Put, _) => row(&[Value], &[], DYNAMIC),
            Self::Int(_) => row(&[Int, Int], &[Int], ALWAYS),
            Self::Exact(_) => row(&[Int, Int], &[Int], [Phase::Ssa, Phase::Machine]),
            Self::Checked(_) => row(&[Int, Int], &[Int, Int], MACHINE),
            Self::Float(it) => row(it.params(), it.results(), MACHINE),
            Self::Library(it) => row(&[Float; 2][..it.signature().params.len()], &[Float], MACHINE),
            Self::Convert(it) => row(it.params(), it.results(), MACHINE),
            Self::Test(it) => row(it.params(), &[Int], ALWAYS),
            Self::Order(repr) => row(&[repr; 2], &[Int], [Phase::Ssa, Phase::Machine]),
            Self::Select(it) => row(&after(it, &[Int, Int]), &[Int], MACHINE),
            Self::Load(width, _) => row(&[Int; 3], &[width.repr()], ALWAYS),
            Self::Store(width, _) => row(&[Int, Int, Int, width.repr()], &[], MACHINE),
            Self::MovePair(_) => row(&[Int; 6], &[], MACHINE),
            Self::Assume => row(&[Int; 3], &[], MACHINE),
            Self::Guard => row(&[], &[Repr::Guard], MACHINE),
            Self::Invoke { routine, .. } => {
                let [params, results] = routine_types(routine, &[Int, Int]);
                row(&params, &results, MACHINE)
            }
        }
    }

    pub fn effect(self) -> Effect {
        match self {
            Self::Copy | Self::Checked(_) | Self::Test(_) | Self::Order(_) => Effect::Pure,
            Self::Select(_) => Effect::Pure,
            // A function of the C library is too slow to run where it might not be needed.
            Self::Exact(_) | Self::Assume | Self::Library(_) => Effect::Guarded,
            Self::Guard => Effect::Placed,
            Self::Int(it) => it.effect(),
            Self::Float(it) => it.effect(),
            Self::Convert(it) => it.effect(),
            Self::Load(_, memory) => Effect::Reads(memory),
            Self::Check(..) => Effect::Fails,
            Self::Store(_, memory) => Effect::Writes(memory),
            Self::Global(it, global) => it.effect(Memory::Global(global)),
            Self::Stack(it) => it.effect(),
            Self::Item(it) => it.effect(),
            Self::Runtime(routine) => routines::row(routine).effect,
            Self::Line | Self::Drop | Self::MovePair(_) => Effect::Any,
            Self::Call(_) | Self::Invoke { .. } => Effect::Any,
        }
    }

    /// Whether it can be left out when nothing reads its results.
    pub fn is_removable(self) -> bool {
        matches!(self.effect(), Effect::Pure | Effect::Guarded | Effect::Placed | Effect::Reads(_))
    }

    pub fn may_write(self, memory: Memory) -> bool {
        match (self, self.effect()) {
            (Self::Runtime(routine) | Self::Invoke { routine, .. }, Effect::Any) => {
                routines::may_write(routine, memory)
            }
            (Self::Line, _) => false,
            (_, Effect::Writes(written)) => written.overlaps(memory),
            (_, effect) => effect == Effect::Any,
        }
    }

    /// Whether machine code for it is a call, across which few values can stay in registers.
    pub fn clobbers_registers(self) -> bool {
        matches!(self, Self::Call(_) | Self::Library(_) | Self::Invoke { rarely: false, .. })
    }

    /// Whether it keeps or frees the values that it is given, so that they may be moved into it.
    pub fn accepts_moves(self) -> bool {
        matches!(
            self,
            Self::Copy
                | Self::Drop
                | Self::Call(_)
                | Self::Runtime(_)
                | Self::Item(ItemOp::Store)
                | Self::Global(GlobalOp::Store | GlobalOp::Put, _)
        )
    }

    /// Whether its first operand is a stack.
    pub fn names_stack(self) -> bool {
        matches!(self, Self::Stack(_) | Self::Item(_))
    }
}

/// The types of a routine's operands and of its result, where a dynamic value is `value`.
fn routine_types(routine: Routine, value: &[Repr]) -> [Reprs; 2] {
    let signature = routine.signature();
    let words = |it: &Type| if *it == Type::Value { value } else { &[Repr::Int] };
    [signature.params, signature.result.as_slice()]
        .map(|types| types.iter().flat_map(words).copied().collect())
}

/// Defines a family of operations. Each row is `Name(operands) -> (results): effect;`.
macro_rules! operations {
    ($(#[$about:meta])* $family:ident {$(
        $(#[$doc:meta])*
        $name:ident $([$field:ty])? ($($param:ident),*) -> ($($result:ident)?): $effect:expr;
    )*}) => {
        $(#[$about])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $family {
            $($(#[$doc])* $name $(($field))?,)*
        }

        impl $family {
            pub fn params(self) -> &'static [crate::ir::Repr] {
                match self {
                    $(Self::$name { .. } => &[$(crate::ir::Repr::$param),*],)*
                }
            }

            pub fn results(self) -> &'static [crate::ir::Repr] {
                match self {
                    $(Self::$name { .. } => &[$(crate::ir::Repr::$result)?],)*
                }
            }

            pub fn effect(self) -> crate::ir::Effect {
                match self {
                    $(Self::$name { .. } => $effect,)*
                }
            }
        }
    };
}

use operations;

macro_rules! ops_from {
    ($($variant:ident($inner:ty)),*) => {$(
        impl From<$inner> for Op {
            fn from(inner: $inner) -> Self {
                Self::$variant(inner)
            }
        }
    )*};
}

ops_from!(
    Runtime(Routine),
    Int(IntOp),
    Float(FloatOp),
    Convert(Conversion),
    Stack(StackOp),
    Item(ItemOp)
);
