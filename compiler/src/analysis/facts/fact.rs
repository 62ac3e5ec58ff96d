//! What is known about one value.

use super::Range;
use crate::ir::{Const, Kinds};

/// A *tally* is an integer that starts within this range, and then changes only by `TALLY_STEP`.
const TALLY_START: Range = Range::new(-(1 << 48), 1 << 48);
const TALLY_STEP: Range = Range::new(-2, 2);
/// Leaving this range would take a tally over 2^60 instructions, which is decades of running.
const TALLY_REACH: Range = Range::new(1 - (1 << 62), (1 << 62) - 1);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fact {
    /// The kinds that it can have.
    pub kinds: Kinds,
    /// The kinds that it has if no integer overflows and every number read is an integer. This is
    /// a guess, which decides what code is worth making and never what code does.
    pub likely: Kinds,
    /// Where it lies if it is an integer or a boolean.
    pub range: Range,
    /// Whether it is a tally if it is an integer, although its range is too wide to show that.
    tally: bool,
    /// Whether it can be a string other than a literal.
    made_text: bool,
}

impl Fact {
    /// The fact of a value that is never produced.
    pub const IMPOSSIBLE: Self = Self::of(Kinds::empty());
    pub const UNKNOWN: Self = Self::foreign(Kinds::INT.union(Kinds::FLOAT).union(Kinds::TEXT));

    /// Any value of these kinds.
    pub const fn of(kinds: Kinds) -> Self {
        let range = if kinds.intersects(Kinds::INTEGER) { Range::ALL } else { Range::EMPTY };
        Self { kinds, likely: kinds, range, tally: false, made_text: kinds.contains(Kinds::TEXT) }
    }

    pub const fn int(range: Range) -> Self {
        Self { range, ..Self::of(Kinds::INT) }
    }

    /// An integer of any size, or nothing if the range is empty.
    pub fn integer(range: Range) -> Self {
        let surely_big = range.low == i64::MAX || range.high == i64::MIN;
        let likely = if surely_big { Kinds::BIG } else { Kinds::INT };
        Self::of(Kinds::INT | Kinds::BIG).guessed(likely).with_range(range)
    }

    /// A value from outside the program, which is guessed to be of the `likely` kinds.
    pub const fn foreign(likely: Kinds) -> Self {
        Self::of(Kinds::all()).guessed(likely)
    }

    pub const fn guessed(self, likely: Kinds) -> Self {
        Self { likely, ..self }
    }

    pub fn constant(constant: Const) -> Self {
        let range = match constant {
            Const::Int(int) => Range::exactly(int),
            Const::Bool(truth) => Range::exactly(truth.into()),
            Const::Stack(_) | Const::Address(_) | Const::Blob => Range::new(1, i64::MAX),
            Const::None | Const::Float(_) | Const::Text(_) => Range::EMPTY,
        };
        Self { range, made_text: false, ..Self::of(constant.kind()) }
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

    /// The kinds to prepare for.
    pub fn expected(self) -> Kinds {
        if self.likely.is_empty() { self.kinds } else { self.likely }
    }

    /// The one value that it can be, if that is an integer or None.
    pub fn as_constant(self) -> Option<Const> {
        match self.kinds {
            Kinds::NONE => Some(Const::None),
            Kinds::INT => self.range.single().map(Const::Int),
            _ => None,
        }
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            kinds: self.kinds | other.kinds,
            likely: self.likely | other.likely,
            range: self.range.union(other.range),
            tally: (self.tally || other.tally) && self.is_tally() && other.is_tally(),
            made_text: self.made_text || other.made_text,
        }
    }

    pub fn widened(self, other: Self) -> Self {
        let wide = Self { range: self.range.widened(other.range), ..self.union(other) };
        if wide.tally { wide.with_range(TALLY_REACH) } else { wide }
    }

    /// What is known of it, given that it is the sum or the difference of the two.
    pub fn stepped(self, left: Self, right: Self) -> Self {
        let is_step = |from: Self, by: Self| from.is_tally() && by.range.is_within(TALLY_STEP);
        if self.is_tally() || !(is_step(left, right) || is_step(right, left)) {
            return self;
        }
        Self { tally: true, ..self }.with_range(TALLY_REACH)
    }

    fn is_tally(self) -> bool {
        self.tally || self.range.is_within(TALLY_START)
    }

    /// What is known once it has proved to be of these kinds.
    pub fn narrowed(self, kinds: Kinds) -> Self {
        let kinds = self.kinds & kinds;
        let range = if kinds.intersects(Kinds::INTEGER) { self.range } else { Range::EMPTY };
        let made_text = self.made_text && kinds.contains(Kinds::TEXT);
        Self { kinds, likely: self.likely & kinds, range, made_text, ..self }
    }

    /// What is known once it has proved to be in this range or no integer.
    pub fn with_range(self, range: Range) -> Self {
        let range = self.range.intersection(range);
        let excluded =
            if range.is_empty() { Kinds::INTEGER } else { Kinds::BIG.when(range.is_bounded()) };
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
        assert_eq!(counter(0, 1).range, Range::new(0, TALLY_REACH.high));
        assert_eq!(counter(7, -2).kinds, Kinds::INT);
        assert!(counter(0, 3).kinds.contains(Kinds::BIG));
        assert!(counter(TALLY_REACH.high - 5, 1).kinds.contains(Kinds::BIG));
    }

    #[test]
    fn a_tally_that_meets_a_large_integer_is_one_no_longer() {
        let [large, one] = [TALLY_REACH.high, 1].map(|it| Fact::constant(Const::Int(it)));
        let either = counter(0, 1).union(large);
        assert_eq!(
            Fact::int(either.range.plus(one.range)).stepped(either, one).range.high,
            1 << 62
        );
    }

    #[test]
    fn a_string_is_counted_unless_it_is_surely_a_literal() {
        let literal = Fact::constant(Const::Text(crate::ir::TextId::from_u32(0)));
        assert_eq!(literal.union(Fact::integer(Range::ALL)).counted(), Kinds::BIG);
        assert_eq!(literal.union(Fact::of(Kinds::TEXT)).counted(), Kinds::TEXT);
    }
}
