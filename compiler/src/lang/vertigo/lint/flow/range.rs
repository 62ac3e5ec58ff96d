//! Bounds on an integer.

use vertigo_runtime::arithmetic::Operator;

/// Both ends are included. `i32::MIN` and `i32::MAX` stand for no bound.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Range {
    low: i32,
    high: i32,
}

/// No bound, as a number that stays out of range when a bound is added to it.
const FAR: i64 = 1 << 40;

impl Range {
    pub const EMPTY: Self = Self { low: i32::MAX, high: i32::MIN };
    pub const ALL: Self = Self { low: i32::MIN, high: i32::MAX };
    pub const NATURAL: Self = Self { low: 0, high: i32::MAX };

    pub fn new(low: i64, high: i64) -> Self {
        let (least, most) = (i64::from(i32::MIN), i64::from(i32::MAX));
        Self { low: low.clamp(least, most - 1) as i32, high: high.clamp(least + 1, most) as i32 }
    }

    pub fn exactly(number: i64) -> Self {
        Self::new(number, number)
    }

    pub fn low(self) -> i64 {
        if self.low == i32::MIN { -FAR } else { self.low.into() }
    }

    pub fn high(self) -> i64 {
        if self.high == i32::MAX { FAR } else { self.high.into() }
    }

    pub fn is_bounded_above(self) -> bool {
        self.high != i32::MAX
    }

    pub fn single(self) -> Option<i64> {
        (self.low == self.high).then_some(self.low())
    }

    pub fn contains(self, number: i32) -> bool {
        (self.low..=self.high).contains(&number)
    }

    /// Without the numbers below `least`.
    pub fn at_least(self, least: i64) -> Self {
        Self::new(self.low().max(least), self.high().max(least))
    }

    /// With `widens`, a bound that would move is dropped, so that a counter settles at once.
    pub fn join(self, other: Self, widens: bool) -> Self {
        let widens = widens && self != Self::EMPTY;
        Self {
            low: if widens && other.low < self.low { i32::MIN } else { self.low.min(other.low) },
            high: if widens && other.high > self.high {
                i32::MAX
            } else {
                self.high.max(other.high)
            },
        }
    }

    pub fn plus(self, number: i64) -> Self {
        self.apply(Operator::Add, Self::exactly(number))
    }

    /// Bounds on the result, where that is an integer.
    pub fn apply(self, operator: Operator, other: Self) -> Self {
        match (operator, self.single(), other.single()) {
            (Operator::Add, ..) => Self::new(self.low() + other.low(), self.high() + other.high()),
            (Operator::Subtract, ..) => {
                Self::new(self.low() - other.high(), self.high() - other.low())
            }
            (Operator::Multiply, Some(left), Some(right)) => Self::exactly(left * right),
            (Operator::Modulo, Some(left), Some(right @ 1..)) => {
                Self::exactly(left.rem_euclid(right))
            }
            _ => Self::ALL,
        }
    }
}
