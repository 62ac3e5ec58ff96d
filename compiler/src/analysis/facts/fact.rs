//! What is known about one value.

use crate::analysis::range::Range;
use crate::ir::{Const, Kinds, Repr};

/// A *counter* is an integer that starts within this range, and then moves only by `COUNTER_STEP`.
const COUNTER_START: Range = Range::new(-(1 << 48), 1 << 48);
const COUNTER_STEP: Range = Range::new(-2, 2);
/// Leaving this range would take a counter over 2^60 instructions, which is decades of running.
const COUNTER_REACH: Range = Range::new(1 - (1 << 62), (1 << 62) - 1);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fact {
    /// The kinds that it can have. A machine integer is an `INT`, and a machine float a `FLOAT`.
    pub kinds: Kinds,
    /// Where it lies if it is an integer or a boolean.
    pub range: Range,
    /// Whether it is a counter if it is an integer, although its range is too wide to show that.
    counts: bool,
    /// Whether it can be a string other than a literal.
    made_text: bool,
}

impl Default for Fact {
    fn default() -> Self {
        Self::IMPOSSIBLE
    }
}

impl Fact {
    /// The fact of a value that is never produced.
    pub const IMPOSSIBLE: Self =
        Self { kinds: Kinds::empty(), range: Range::EMPTY, counts: false, made_text: false };

    /// Any value of these kinds.
    pub fn of(kinds: Kinds) -> Self {
        let anything =
            Self { kinds: Kinds::all(), range: Range::ALL, counts: false, made_text: true };
        anything.narrowed(kinds)
    }

    /// Anything that a variable of this type can hold.
    pub fn any(repr: Repr) -> Self {
        Self::of(Self::kinds_of(repr))
    }

    pub fn kinds_of(repr: Repr) -> Kinds {
        match repr {
            Repr::Int => Kinds::INT,
            Repr::Float => Kinds::FLOAT,
            Repr::Value | Repr::Guard => Kinds::all(),
        }
    }

    /// An integer of any size, or nothing if the range is empty.
    pub fn integer(range: Range) -> Self {
        Self::of(Kinds::INT | Kinds::BIG).with_range(range)
    }

    /// The part of the range that fits in a machine integer.
    pub fn int(range: Range) -> Self {
        Self::integer(range.intersection(Range::WORD))
    }

    pub fn constant(constant: Const) -> Self {
        let range = match constant {
            Const::Int(int) => Range::exactly(int),
            Const::Bool(truth) => Range::exactly(truth),
            Const::None | Const::Float(_) | Const::Text(_) => Range::EMPTY,
            _ => Range::new(1, i64::MAX.into()),
        };
        Self { kinds: constant.kind(), range, counts: false, made_text: false }
    }

    /// A string that is never freed, as a literal is not.
    pub fn lasting_text() -> Self {
        Self { made_text: false, ..Self::of(Kinds::TEXT) }
    }

    pub fn is_impossible(self) -> bool {
        self.kinds.is_empty()
    }

    /// Whether it can have no other kinds than these.
    pub fn is(self, kinds: Kinds) -> bool {
        kinds.contains(self.kinds)
    }

    /// Its kinds whose references must be counted. A literal's count is too high to matter.
    pub fn counted(self) -> Kinds {
        self.kinds & (Kinds::COUNTED - Kinds::TEXT.when(!self.made_text))
    }

    /// Whether nothing bounds it but the time that a program can run for.
    pub fn is_unbounded_counter(self) -> bool {
        self.counts
    }

    /// The one value that it can be, if that is a small integer or None.
    pub fn as_constant(self) -> Option<Const> {
        match self.kinds {
            Kinds::NONE => Some(Const::None),
            Kinds::INT => self.range.single().map(|int| Const::Int(int as i64)),
            _ => None,
        }
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            kinds: self.kinds | other.kinds,
            range: self.range.union(other.range),
            counts: (self.counts || other.counts) && self.is_counter() && other.is_counter(),
            made_text: self.made_text || other.made_text,
        }
    }

    /// Like `union`, but only a few such steps can follow one another.
    pub fn widened(self, other: Self) -> Self {
        let union = self.union(other);
        let mut range = self.range.widened(other.range);
        if union.counts {
            range = range.intersection(COUNTER_REACH);
        }
        Self { range, ..union }.narrowed(union.kinds)
    }

    /// What is known of it, given that it is the sum or the difference of the two.
    pub fn stepped(self, left: Self, right: Self) -> Self {
        let is_step = |from: Self, by: Self| from.is_counter() && by.range.is_within(COUNTER_STEP);
        if self.is_counter() || !(is_step(left, right) || is_step(right, left)) {
            return self;
        }
        Self { counts: true, ..self }.with_range(COUNTER_REACH)
    }

    fn is_counter(self) -> bool {
        self.counts || self.range.is_within(COUNTER_START)
    }

    /// What is known once it has proved to be of these kinds.
    pub fn narrowed(self, kinds: Kinds) -> Self {
        let kinds = self.kinds & kinds;
        let possible = match kinds & Kinds::INTEGER {
            Kinds::BOOL => Range::new(0, 1),
            integers if integers.contains(Kinds::BIG) => Range::ALL,
            integers if integers.is_empty() => Range::EMPTY,
            _ => Range::WORD,
        };
        let range = self.range.intersection(possible);
        let kinds = kinds - Kinds::INTEGER.when(range.is_empty());
        let made_text = self.made_text && kinds.contains(Kinds::TEXT);
        Self { kinds, range, made_text, counts: self.counts && !range.is_empty() }
    }

    /// What is known once it has proved to be in this range or no integer.
    pub fn with_range(self, range: Range) -> Self {
        let range = self.range.intersection(range);
        let excluded = Kinds::BIG.when(range.is_within(Range::WORD))
            | (Kinds::INT | Kinds::BOOL).when(range.intersection(Range::WORD).is_empty());
        Self { range, ..self }.narrowed(!excluded)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The fact of a variable that starts as `start`, in a loop that adds `step` to it.
    fn counter(start: i64, step: i64) -> Fact {
        let [mut fact, step] = [start, step].map(|it| Fact::constant(Const::Int(it)));
        loop {
            let next = fact.widened(Fact::integer(fact.range.plus(step.range)).stepped(fact, step));
            if std::mem::replace(&mut fact, next) == next {
                return fact;
            }
        }
    }

    #[test]
    fn only_small_steps_from_a_small_start_cannot_overflow() {
        assert_eq!(counter(0, 1).range, Range::new(0, COUNTER_REACH.high));
        assert_eq!(counter(7, -2).kinds, Kinds::INT);
        assert!(counter(0, 3).kinds.contains(Kinds::BIG));
        assert!(counter(COUNTER_REACH.high as i64 - 5, 1).kinds.contains(Kinds::BIG));
    }

    #[test]
    fn a_counter_that_meets_a_large_integer_is_one_no_longer() {
        let [large, one] = [COUNTER_REACH.high as i64, 1].map(|it| Fact::constant(Const::Int(it)));
        let either = counter(0, 1).union(large);
        let sum = Fact::integer(either.range.plus(one.range)).stepped(either, one);
        assert_eq!(sum.range.high, 1 << 62);
    }

    #[test]
    fn a_string_is_counted_unless_it_is_surely_a_literal() {
        let literal = Fact::constant(Const::Text(crate::ir::TextId::from_u32(0)));
        assert_eq!(literal.union(Fact::integer(Range::ALL)).counted(), Kinds::BIG);
        assert_eq!(literal.union(Fact::of(Kinds::TEXT)).counted(), Kinds::TEXT);
    }
}
