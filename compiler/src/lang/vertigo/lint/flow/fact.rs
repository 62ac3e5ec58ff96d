//! What is known about one value.

use bitflags::bitflags;
use vertigo_runtime::Value;
use vertigo_runtime::arithmetic::Operator;
use vertigo_runtime::compare::{compare, order_bits};
use vertigo_runtime::layout::{EQUAL, GREATER, LESS};

use super::table::Join;
use crate::analysis::range::Range;
use crate::ir;

bitflags! {
    /// What a value may be: the optimiser's kinds, with all integers as one. The last four tell how
    /// a register came by the value, and are not copied.
    #[derive(Clone, Copy, PartialEq, Eq)]
    pub struct Kinds: u16 {
        const NONE = ir::Kinds::NONE.bits() as u16;
        const INTEGER = ir::Kinds::INTEGER.bits() as u16;
        const FLOAT = ir::Kinds::FLOAT.bits() as u16;
        const TEXT = ir::Kinds::TEXT.bits() as u16;
        const COMPLEX = ir::Kinds::COMPLEX.bits() as u16;
        /// The declaration has not run.
        const ABSENT = 1 << 8;
        /// The None of a register that has not been written.
        const UNSET = 1 << 9;
        /// The 0 of `LTM` at the start and after a loop.
        const NO_LIMIT = 1 << 10;
        /// Goes with the number that a loop has put in `CLI`.
        const COUNTED = 1 << 11;

        const NUMBER = Self::INTEGER.bits() | Self::FLOAT.bits();
        const VALUE =
            Self::NONE.bits() | Self::NUMBER.bits() | Self::TEXT.bits() | Self::COMPLEX.bits();
    }
}

impl Kinds {
    /// The names of its parts. Where the parts overlap, the first in the list wins.
    pub fn named_by(self, names: &[(Self, &'static str)]) -> Vec<&'static str> {
        let mut left = self;
        let take =
            |&(part, name): &(Self, _)| left.contains(part).then(|| left -= part).map(|()| name);
        names.iter().filter_map(take).collect()
    }
}

bitflags! {
    /// How a comparison may come out.
    #[derive(Clone, Copy, PartialEq, Eq)]
    pub struct Orders: u64 {
        const LESS = LESS;
        const EQUAL = EQUAL;
        const GREATER = GREATER;
        /// No flag is set.
        const UNORDERED = (LESS | EQUAL | GREATER) + 1;
    }
}

#[derive(Clone, Copy, PartialEq)]
pub struct Fact<'p> {
    pub kinds: Kinds,
    /// Holds if the value is an integer.
    pub range: Range,
    /// The value itself, if it can only be one that the program spells out.
    pub literal: Option<&'p Value>,
}

impl<'p> Fact<'p> {
    /// Of a value that cannot be there.
    pub const IMPOSSIBLE: Self = Self::of(Kinds::empty());
    pub const ANY: Self = Self::of(Kinds::VALUE);
    pub const ANY_OR_ABSENT: Self = Self::of(Kinds::VALUE.union(Kinds::ABSENT));

    pub const fn of(kinds: Kinds) -> Self {
        let range = if kinds.contains(Kinds::INTEGER) { Range::ALL } else { Range::EMPTY };
        Self { kinds, range, literal: None }
    }

    pub fn integer(range: Range) -> Self {
        Self { range, ..Self::of(Kinds::INTEGER) }
    }

    pub fn literal(value: &'p Value) -> Self {
        let kinds = match *value {
            Value::Int(number) => return Self::integer(Range::exactly(number)),
            Value::Bool(truth) => return Self::integer(Range::exactly(truth)),
            Value::None => Kinds::NONE,
            Value::Big(_) => Kinds::INTEGER,
            Value::Float(_) => Kinds::FLOAT,
            Value::Text(_) => Kinds::TEXT,
            Value::Complex(_) | Value::Object(_) => Kinds::VALUE,
        };
        Self { literal: Some(value), ..Self::of(kinds) }
    }

    /// 1 or 0, or either if `truth` is not known.
    pub fn of_truth(truth: Option<bool>) -> Self {
        Self::integer(truth.map_or(Range::new(0, 1), Range::exactly))
    }

    pub fn may_be(self, kinds: Kinds) -> bool {
        self.kinds.intersects(kinds)
    }

    pub fn or(mut self, other: Self) -> Self {
        self.join(&other, false);
        self
    }

    /// What reading a register that holds this gives.
    pub fn value(self) -> Self {
        let mut value = Self { kinds: self.kinds & Kinds::VALUE, ..self };
        if self.may_be(Kinds::UNSET) {
            value = value.or(Self::of(Kinds::NONE));
        }
        if self.may_be(Kinds::NO_LIMIT) {
            value = value.or(Self::integer(Range::exactly(0)));
        }
        value
    }

    /// Its bounds, if it is certainly an integer.
    pub fn whole(self) -> Option<Range> {
        (self.kinds == Kinds::INTEGER).then_some(self.range)
    }

    pub fn truth(self) -> Option<bool> {
        match self.whole() {
            Some(range) if range.single() == Some(0) => Some(false),
            Some(range) if !range.contains(0) => Some(true),
            _ if self.kinds == Kinds::NONE => Some(false),
            _ => self.literal.map(Value::truth),
        }
    }

    pub fn equals(self, other: Self) -> Option<bool> {
        let numeric = Kinds::NUMBER | Kinds::COMPLEX;
        let are_numeric = self.may_be(numeric) && other.may_be(numeric);
        let orders = self.orders(other);
        if self.kinds | other.kinds == Kinds::NONE || orders == Orders::EQUAL {
            Some(true)
        } else {
            let may_equal =
                orders.contains(Orders::EQUAL) && (are_numeric || self.may_be(other.kinds));
            (!may_equal).then_some(false)
        }
    }

    pub fn orders(self, other: Self) -> Orders {
        if let (Some(left), Some(right)) = (self.whole(), other.whole()) {
            return Orders::from_bits_retain(left.orders(right).bits().into());
        }
        match self.constant().zip(other.constant()).map(|(left, right)| compare(&left, &right)) {
            Some(Ok(order @ Some(_))) => Orders::from_bits_retain(order_bits(order)),
            _ => Orders::all(),
        }
    }

    fn constant(self) -> Option<Value> {
        self.literal.cloned().or_else(|| self.whole()?.single()?.try_into().ok().map(Value::Int))
    }

    /// Joining with `""` is the usual way to put a string in a register.
    pub fn concat(self, other: Self) -> Self {
        let is_empty = |fact: Self| fact.truth() == Some(false);
        match self.kinds | other.kinds == Kinds::TEXT {
            true if is_empty(other) => self,
            true if is_empty(self) => other,
            _ => Self::of(Kinds::TEXT),
        }
    }

    /// The result of `MATH`, if that succeeds.
    pub fn apply(self, operator: Operator, other: Self) -> Self {
        match operator {
            Operator::Divide => Self::of(Kinds::FLOAT),
            Operator::Power => Self::of(Kinds::NUMBER | Kinds::COMPLEX),
            _ if self.may_be(Kinds::INTEGER) && other.may_be(Kinds::INTEGER) => Self {
                range: result_range(operator, self.range, other.range),
                ..Self::of((self.kinds | other.kinds) & Kinds::NUMBER)
            },
            _ => Self::of(Kinds::FLOAT),
        }
    }
}

/// Bounds on the result of `MATH`, where that is an integer.
fn result_range(operator: Operator, left: Range, right: Range) -> Range {
    match (operator, left.single(), right.single()) {
        (Operator::Add, ..) => left.plus(right),
        (Operator::Subtract, ..) => left.minus(right),
        (Operator::Multiply, ..) => left.times(right),
        (Operator::Modulo, Some(x), Some(y @ 1..)) => Range::exactly(x.rem_euclid(y)),
        _ => Range::ALL,
    }
}

impl Join for Fact<'_> {
    const UNKNOWN: Self = Self::ANY_OR_ABSENT;

    fn join(&mut self, other: &Self, widens: bool) {
        if self.kinds.is_empty() {
            *self = *other;
        } else if !other.kinds.is_empty() {
            self.kinds |= other.kinds;
            let grow = if widens { Range::unbounded_towards } else { Range::union };
            self.range = grow(self.range, other.range);
            self.literal = self.literal.filter(|_| self.literal == other.literal);
        }
    }
}
