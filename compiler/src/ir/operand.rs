//! What instructions read and write.

use std::fmt::Debug;
use std::hash::Hash;

use super::{FaultId, GlobalId, Kinds, LocalId, StackId, TextId};

/// How a variable stores what it holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Repr {
    /// A 64-bit integer or an address.
    Int,
    Float,
    /// A dynamic value: a tag and a payload.
    Value,
    /// Nothing at run time. See [`Op::Guard`](super::Op::Guard).
    Guard,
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

    pub fn as_local(self) -> Option<LocalId> {
        match self {
            Self::Global(_) => None,
            Self::Local(local) => Some(local),
        }
    }
}

impl From<LocalId> for Var {
    fn from(local: LocalId) -> Self {
        Self::Local(local)
    }
}

/// What the instructions of one form of the IR read and write.
pub trait Variable: Copy + Debug + Eq + Hash + From<LocalId> + Into<Var> {}

impl Variable for Var {}
impl Variable for LocalId {}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Const {
    None,
    Bool(bool),
    Int(i64),
    /// Held as bits, so that constants compare by identity.
    Float(u64),
    Text(TextId),
    /// The payload of that string.
    TextAddress(TextId),
    /// The address of a fault's record.
    Fault(FaultId),
    /// The address of a stack.
    Stack(StackId),
    /// The address of a global.
    Address(GlobalId),
    /// The address of the string literals for the characters of ASCII, which lie in order.
    Characters,
    /// The address of the target's Python bridge.
    Blob,
}

impl Const {
    /// What a variable holds when it holds nothing in particular.
    pub fn zero(repr: Repr) -> Self {
        match repr {
            Repr::Int => Self::Int(0),
            Repr::Float => Self::Float(0),
            Repr::Value | Repr::Guard => Self::None,
        }
    }

    pub fn kind(self) -> Kinds {
        match self {
            Self::None => Kinds::NONE,
            Self::Bool(_) => Kinds::BOOL,
            Self::Int(_) | Self::TextAddress(_) | Self::Characters => Kinds::INT,
            Self::Stack(_) | Self::Address(_) | Self::Fault(_) | Self::Blob => Kinds::INT,
            Self::Float(_) => Kinds::FLOAT,
            Self::Text(_) => Kinds::TEXT,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operand<V> {
    /// Reads a variable. An instruction that stores the value counts a new reference to it.
    Var(V),
    /// Reads a variable and takes over its reference, so that no count changes.
    Move(V),
    Const(Const),
}

impl<V: Copy> Operand<V> {
    pub fn var(self) -> Option<V> {
        match self {
            Self::Var(var) | Self::Move(var) => Some(var),
            Self::Const(_) => None,
        }
    }

    pub fn is_moved(self) -> bool {
        matches!(self, Self::Move(_))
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

impl From<LocalId> for Operand<LocalId> {
    fn from(value: LocalId) -> Self {
        Self::Var(value)
    }
}

impl From<Var> for Operand<Var> {
    fn from(var: Var) -> Self {
        Self::Var(var)
    }
}

impl<V> From<Const> for Operand<V> {
    fn from(constant: Const) -> Self {
        Self::Const(constant)
    }
}

impl<V> From<i64> for Operand<V> {
    fn from(int: i64) -> Self {
        Self::Const(Const::Int(int))
    }
}

impl<V> From<f64> for Operand<V> {
    fn from(float: f64) -> Self {
        Self::Const(Const::Float(float.to_bits()))
    }
}

impl<V> From<StackId> for Operand<V> {
    fn from(stack: StackId) -> Self {
        Self::Const(Const::Stack(stack))
    }
}
