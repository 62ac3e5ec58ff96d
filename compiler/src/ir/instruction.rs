//! Instructions, and the exits that end blocks.

use smallvec::{SmallVec, smallvec};
use vertigo_runtime::abi::Routine;
use vertigo_runtime::layout;

use super::{BlockId, FaultId, FunctionId, Kinds, Operand, Site, StackId, Var};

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
    /// The [`layout::text_key`] of a value that is known to be a string.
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
    /// Whether it can be left out when nothing reads its results.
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

/// Arithmetic on 64-bit integers, which wraps.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum IntOp {
    Add,
    Subtract,
    Multiply,
    /// The upper half of the unsigned 128-bit product.
    MultiplyHigh,
    /// Unsigned, by a divisor that is not zero.
    Quotient,
    /// Unsigned, by a divisor that is not zero.
    Remainder,
    /// Toward zero. The divisor is not zero, and the quotient fits.
    SignedQuotient,
    /// By a positive divisor, with the sign of the dividend.
    SignedRemainder,
    And,
    Or,
    /// By the count modulo 64, as is the next.
    ShiftLeft,
    /// Keeps the sign.
    ShiftRight,
}

impl IntOp {
    /// The result for these operands, unless the operation does not allow them.
    pub fn apply(self, x: i64, y: i64) -> Option<i64> {
        Some(match self {
            Self::Add => x.wrapping_add(y),
            Self::Subtract => x.wrapping_sub(y),
            Self::Multiply => x.wrapping_mul(y),
            Self::MultiplyHigh => ((u128::from(x as u64) * u128::from(y as u64)) >> 64) as i64,
            Self::Quotient => (x as u64).checked_div(y as u64)? as i64,
            Self::Remainder => (x as u64).checked_rem(y as u64)? as i64,
            Self::SignedQuotient => x.checked_div(y)?,
            Self::SignedRemainder => x.checked_rem(y)?,
            Self::And => x & y,
            Self::Or => x | y,
            Self::ShiftLeft => x.wrapping_shl(y as u32),
            Self::ShiftRight => x.wrapping_shr(y as u32),
        })
    }

    /// The operation that gives the routine's result for integers, unless it overflows.
    pub fn like(routine: Routine) -> Option<Self> {
        match routine {
            Routine::Add => Some(Self::Add),
            Routine::Subtract => Some(Self::Subtract),
            Routine::Multiply => Some(Self::Multiply),
            _ => None,
        }
    }
}

/// IEEE arithmetic and the C library's functions, none of which fails.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FloatOp {
    Add,
    Subtract,
    Multiply,
    Divide,
    /// With the sign of the divisor, which is not zero.
    Modulo,
    Abs,
    Sqrt,
    Floor,
    Ceil,
    /// Ties go to the even neighbour.
    Nearest,
    Sin,
    Cos,
    Tan,
    Asin,
    Acos,
    Atan,
    Atan2,
    Log,
    Log10,
    Exp,
    Pow,
}

/// An operation on a stack as a whole. An *index* counts from the top, which is 0. Only the two
/// `Require` operations check anything.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StackOp {
    /// `stack`: fails if it is 0.
    RequireSelected(FaultId),
    /// `stack, index, held`: fails unless there is an item at that index, given that the top
    /// `held` items, a constant number, are in variables instead.
    RequireItem(FaultId),
    /// `stack, value`.
    Push,
    Pop,
    /// `stack, index`.
    Peek,
    /// `stack, index`: moves that item to the top.
    Raise,
    Depth,
    Clear,
    /// `stack, separator`: gives the items' printed forms, joined.
    Join,
    Print,
    /// Makes the stack's contents visible to the next runtime routine.
    Publish,
    /// Follows a routine that may have changed a published stack in any way.
    Refresh,
}

/// An operation on a stack's storage. A *position* counts from the bottom.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ItemOp {
    /// `stack, position`: makes room for an item there, just above the top.
    Reserve,
    /// `stack, position, value`: fills a vacant position.
    Store,
    /// `stack, position`: copies the item.
    Load,
    /// `stack, position`: takes the item and leaves the position vacant.
    Take,
    /// `stack, depth, index`: moves that item to the top. The index is a small constant.
    Raise,
    LoadDepth,
    /// `LoadDepth` after the runtime may have stored items of any kind.
    Refresh,
    /// `stack, depth`.
    StoreDepth,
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

bitflags::bitflags! {
    /// A set of outcomes of comparing one operand with another. NaN has none of them.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Orders: u8 {
        const LESS = layout::LESS as u8;
        const EQUAL = layout::EQUAL as u8;
        const GREATER = layout::GREATER as u8;
    }
}

impl Orders {
    pub const AT_MOST: Self = Self::LESS.union(Self::EQUAL);
    pub const AT_LEAST: Self = Self::GREATER.union(Self::EQUAL);
    pub const UNEQUAL: Self = Self::LESS.union(Self::GREATER);

    /// The same outcomes, with the operands exchanged.
    pub fn mirrored(self) -> Self {
        let mut mirrored = self & Self::EQUAL;
        mirrored.set(Self::LESS, self.contains(Self::GREATER));
        mirrored.set(Self::GREATER, self.contains(Self::LESS));
        mirrored
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Condition {
    /// Two integers compare in one of these ways.
    Int(Orders),
    /// Two floats do. NaN counts as [`Orders::UNEQUAL`].
    Float(Orders),
    /// One integer is less than another, both read as unsigned.
    Below,
    /// The routine, which may fail, compares two values in one of these ways.
    Values(Routine, Orders),
    /// The stored result of such a routine is one of these.
    Outcome(Orders),
    /// A value is of one of these kinds.
    Is(Kinds),
}

impl Condition {
    /// Whether the routine is one that [`Condition::Values`] can hold.
    pub fn compares_with(routine: Routine) -> bool {
        matches!(routine, Routine::Compare | Routine::CompareLoosely | Routine::CompareStrings)
    }

    pub fn arity(self) -> usize {
        match self {
            Self::Outcome(_) | Self::Is(_) => 1,
            Self::Int(_) | Self::Float(_) | Self::Below | Self::Values(..) => 2,
        }
    }
}

/// How a block ends.
#[derive(Clone, Debug, Default)]
pub struct Exit {
    pub transfer: Transfer,
    pub args: Operands,
    /// Only a call has results.
    pub results: SmallVec<[Var; 2]>,
    pub targets: SmallVec<[BlockId; 2]>,
    pub site: Site,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Transfer {
    Jump,
    /// To the first target if the condition holds, and otherwise to the second.
    Branch(Condition),
    /// To the target of the case that equals an integer, and otherwise to the last.
    Switch(Vec<i64>),
    /// To the one target, after the callee returns.
    Call(FunctionId),
    Return,
    /// The end of a block that has ended the program.
    #[default]
    Unreachable,
}

impl Exit {
    pub fn new(transfer: Transfer, args: &[Operand], targets: &[BlockId], site: Site) -> Self {
        Self { transfer, args: args.into(), results: smallvec![], targets: targets.into(), site }
    }

    pub fn jump(target: BlockId, site: Site) -> Self {
        Self::new(Transfer::Jump, &[], &[target], site)
    }

    pub fn callee(&self) -> Option<FunctionId> {
        match self.transfer {
            Transfer::Call(callee) => Some(callee),
            _ => None,
        }
    }

    /// Whether it hands its operands to another function, so that they may be moved into it.
    pub fn accepts_moves(&self) -> bool {
        matches!(self.transfer, Transfer::Call(_) | Transfer::Return)
    }
}
