//! What instructions read and write.

use super::{GlobalId, Kinds, LocalId, StackId, TextId};

/// How a variable stores what it holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Repr {
    /// A 64-bit integer, or the address of a stack.
    Int,
    Float,
    /// A tag and a payload.
    Value,
}

impl Repr {
    /// The machine type that holds every value of these kinds.
    pub fn unboxed(kinds: Kinds) -> Option<Self> {
        match kinds {
            Kinds::INT => Some(Self::Int),
            Kinds::FLOAT => Some(Self::Float),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Var {
    Global(GlobalId),
    Local(LocalId),
}

impl Var {
    pub fn as_global(self) -> Option<GlobalId> {
        match self {
            Self::Global(global) => Some(global),
            Self::Local(_) => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Const {
    None,
    Bool(bool),
    Int(i64),
    /// Held as bits, so that constants compare by identity.
    Float(u64),
    Text(TextId),
    /// The address of a stack.
    Stack(StackId),
    /// The address of a global, for use with [`Op::Share`](super::Op::Share).
    Address(GlobalId),
    /// The address of the target's Python bridge.
    Blob,
}

impl Const {
    /// What a variable holds when it holds nothing in particular.
    pub fn zero(repr: Repr) -> Self {
        match repr {
            Repr::Int => Self::Int(0),
            Repr::Float => Self::Float(0),
            Repr::Value => Self::None,
        }
    }

    pub fn kind(self) -> Kinds {
        match self {
            Self::None => Kinds::NONE,
            Self::Bool(_) => Kinds::BOOL,
            Self::Int(_) | Self::Stack(_) | Self::Address(_) | Self::Blob => Kinds::INT,
            Self::Float(_) => Kinds::FLOAT,
            Self::Text(_) => Kinds::TEXT,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operand {
    /// Reads a variable. An instruction that stores the value counts a new reference to it.
    Var(Var),
    /// Reads a variable and takes over its reference, so that no count changes.
    Move(Var),
    Const(Const),
}

impl Operand {
    pub fn var(self) -> Option<Var> {
        match self {
            Self::Var(var) | Self::Move(var) => Some(var),
            Self::Const(_) => None,
        }
    }

    pub fn moved(self) -> Self {
        self.var().map_or(self, Self::Move)
    }

    pub fn unmoved(self) -> Self {
        self.var().map_or(self, Self::Var)
    }

    pub fn as_stack(self) -> Option<StackId> {
        match self {
            Self::Const(Const::Stack(stack)) => Some(stack),
            _ => None,
        }
    }

    pub fn as_int(self) -> Option<i64> {
        match self {
            Self::Const(Const::Int(int)) => Some(int),
            _ => None,
        }
    }

    pub fn as_float(self) -> Option<f64> {
        match self {
            Self::Const(Const::Float(bits)) => Some(f64::from_bits(bits)),
            _ => None,
        }
    }
}

impl From<Var> for Operand {
    fn from(var: Var) -> Self {
        Self::Var(var)
    }
}

impl From<Const> for Operand {
    fn from(constant: Const) -> Self {
        Self::Const(constant)
    }
}

impl From<i64> for Operand {
    fn from(int: i64) -> Self {
        Self::Const(Const::Int(int))
    }
}

impl From<f64> for Operand {
    fn from(float: f64) -> Self {
        Self::Const(Const::Float(float.to_bits()))
    }
}

impl From<StackId> for Operand {
    fn from(stack: StackId) -> Self {
        Self::Const(Const::Stack(stack))
    }
}
