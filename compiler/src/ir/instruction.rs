//! Instructions and their operations.

use smallvec::SmallVec;
use vertigo_runtime::abi::Routine;

use super::{Condition, FaultId, FloatOp, IntOp, ItemOp, Operand, Site, StackId, StackOp, Var};

pub type Operands = SmallVec<[Operand; 2]>;

/// Reads all its arguments, then writes its results.
#[derive(Clone, Debug)]
pub struct Inst {
    pub op: Op,
    pub args: Operands,
    pub results: SmallVec<[Var; 2]>,
    pub site: Site,
}

impl Inst {
    pub fn new(op: impl Into<Op>, args: &[Operand], results: &[Var], site: Site) -> Self {
        Self { op: op.into(), args: args.into(), results: results.into(), site }
    }

    pub fn copy(to: Var, from: impl Into<Operand>, site: Site) -> Self {
        Self::new(Op::Copy, &[from.into()], &[to], site)
    }

    /// The stack that it works on, if that is a constant.
    pub fn stack(&self) -> Option<StackId> {
        self.args.first()?.as_stack().filter(|_| self.op.names_stack())
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    Copy,
    /// A copy into a global that the runtime may read and replace through its address, from here
    /// until the next `Share` of it. Nothing is known of the global afterwards.
    Share,
    /// Does nothing, at an address of its own, where its site's line starts.
    Line,
    /// Gives up a variable's reference. `rare` says that it is seldom of a counted kind.
    Drop {
        rare: bool,
    },
    /// An operation of the runtime library, which checks the kinds of its operands.
    Runtime(Routine),
    Int(IntOp),
    /// `Add`, `Subtract` or `Multiply`, with a second result that is 1 after an overflow.
    Checked(IntOp),
    Float(FloatOp),
    IntToFloat,
    /// Converts a whole float that is known to fit.
    FloatToInt,
    /// Counts the code points of a value that is known to be a string.
    TextLength,
    /// The [`vertigo_runtime::layout::text_key`] of a value that is known to be a string.
    TextKey,
    /// `flag, first, second`: moves `first` if the flag is not 0, and otherwise `second`.
    Select,
    /// `address, offset`: reads an integer from memory that the runtime has pointed to.
    Load(Width),
    /// Gives 1 if the condition holds and 0 if not.
    Test(Condition),
    /// Raises the fault unless the condition holds. After the condition's operands come up to
    /// three for the message: a value, a stack and that stack's depth.
    Check(Condition, FaultId),
    Stack(StackOp),
    Item(ItemOp),
}

impl Op {
    /// Whether it can be left out when nothing reads its results. That does not make it safe to run
    /// sooner: a load or a division may rely on a test before it.
    pub fn is_pure(self) -> bool {
        match self {
            Self::Copy | Self::Select | Self::Int(_) | Self::Checked(_) | Self::Float(_) => true,
            Self::IntToFloat | Self::FloatToInt | Self::TextLength | Self::TextKey => true,
            Self::Load(_) => true,
            Self::Test(condition) => !matches!(condition, Condition::Values(..)),
            Self::Runtime(routine) => matches!(routine, Routine::Equal | Routine::Truth),
            Self::Stack(op) => matches!(op, StackOp::Peek | StackOp::Depth),
            Self::Item(op) => matches!(op, ItemOp::Load | ItemOp::LoadDepth),
            Self::Share | Self::Line | Self::Drop { .. } | Self::Check(..) => false,
        }
    }

    /// Whether it keeps or frees the values that it is given, so that they may be moved into it.
    pub fn accepts_moves(self) -> bool {
        matches!(
            self,
            Self::Copy
                | Self::Select
                | Self::Share
                | Self::Drop { .. }
                | Self::Runtime(_)
                | Self::Item(ItemOp::Store)
        )
    }

    /// Whether all its operands and results are machine numbers.
    pub fn is_machine(self) -> bool {
        matches!(
            self,
            Self::Int(_) | Self::Checked(_) | Self::Float(_) | Self::IntToFloat | Self::FloatToInt
        )
    }

    /// Whether its first operand is a stack.
    pub fn names_stack(self) -> bool {
        matches!(self, Self::Stack(_) | Self::Item(_))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Width {
    /// 32 bits, unsigned.
    Half,
    Word,
}

macro_rules! ops_from {
    ($($variant:ident($inner:ty)),*) => {$(
        impl From<$inner> for Op {
            fn from(inner: $inner) -> Self {
                Self::$variant(inner)
            }
        }
    )*};
}

ops_from!(Runtime(Routine), Int(IntOp), Float(FloatOp), Stack(StackOp), Item(ItemOp));
