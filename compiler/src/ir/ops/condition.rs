//! What branches, tests and checks ask of their operands.

use std::cmp::Ordering;

use vertigo_runtime::compare::order_bits;
use vertigo_runtime::layout;

use super::IntOp;
use crate::ir::{Const, Kinds, Repr};

bitflags::bitflags! {
    /// A set of outcomes of comparing one operand with another. NaN has none of them.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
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

    pub fn of(order: Option<Ordering>) -> Self {
        Self::from_bits_truncate(order_bits(order) as u8)
    }

    /// The same outcomes, with the operands exchanged.
    pub fn mirrored(self) -> Self {
        let mut mirrored = self & Self::EQUAL;
        mirrored.set(Self::LESS, self.contains(Self::GREATER));
        mirrored.set(Self::GREATER, self.contains(Self::LESS));
        mirrored
    }

    /// The outcomes that are left for two integers, once a test for these has this truth.
    pub fn given(self, truth: bool) -> Self {
        if truth { self } else { !self }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Condition {
    /// Two integers compare in one of these ways.
    Int(Orders),
    /// Two floats do. NaN counts as [`Orders::UNEQUAL`].
    Float(Orders),
    /// One integer is less than another, both read as unsigned.
    Below,
    /// The sum, the difference or the product of two integers fits in 64 bits.
    Fits(IntOp),
    /// The result of a comparison is one of these.
    Outcome(Orders),
    /// A dynamic value is of one of these kinds.
    Is(Kinds),
}

impl Condition {
    pub fn params(self) -> &'static [Repr] {
        match self {
            Self::Int(_) | Self::Below | Self::Fits(_) => &[Repr::Int; 2],
            Self::Float(_) => &[Repr::Float; 2],
            Self::Outcome(_) => &[Repr::Int],
            Self::Is(_) => &[Repr::Value],
        }
    }

    pub fn arity(self) -> usize {
        self.params().len()
    }

    /// Its truth for constants. A condition on one operand is given it twice.
    pub fn apply(self, left: Const, right: Const) -> Option<bool> {
        Some(match (self, left, right) {
            (Self::Int(orders), Const::Int(x), Const::Int(y)) => {
                orders.contains(Orders::of(Some(x.cmp(&y))))
            }
            (Self::Float(orders), Const::Float(x), Const::Float(y)) => {
                match f64::from_bits(x).partial_cmp(&f64::from_bits(y)) {
                    None => orders == Orders::UNEQUAL,
                    order => orders.contains(Orders::of(order)),
                }
            }
            (Self::Below, Const::Int(x), Const::Int(y)) => (x as u64) < y as u64,
            (Self::Fits(op), Const::Int(x), Const::Int(y)) => {
                i64::try_from(op.apply_exactly(x, y)?).is_ok()
            }
            (Self::Outcome(orders), Const::Int(bits), _) => bits & i64::from(orders.bits()) != 0,
            (Self::Is(kinds), constant, _) => kinds.contains(constant.kind()),
            _ => return None,
        })
    }
}
