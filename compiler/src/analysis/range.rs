//! Intervals of integers of any size. The optimiser and the warnings both use them.

use crate::ir::{IntOp, Orders};

/// The integers from `low` to `high`. A bound that is [`Range::FAR`] or its negative is no bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Range {
    pub low: i128,
    pub high: i128,
}

/// Where a bound that keeps moving stops next, on either side of zero. Few stops keep an analysis
/// quick. These keep signs, products that fit in 64 bits, and the depths of stacks.
const STOPS: [i128; 5] = [0, 1, 1 << 31, 1 << 48, Range::FAR];

impl Range {
    pub const FAR: i128 = i128::MAX;
    pub const EMPTY: Self = Self::new(Self::FAR, -Self::FAR);
    pub const ALL: Self = Self::new(-Self::FAR, Self::FAR);
    pub const NATURAL: Self = Self::new(0, Self::FAR);
    pub const POSITIVE: Self = Self::new(1, Self::FAR);
    /// What fits in one machine integer.
    pub const WORD: Self = Self::new(i64::MIN as i128, i64::MAX as i128);
    pub const SIGNED_HALF_WORD: Self = Self::new(i32::MIN as i128, i32::MAX as i128);
    pub const UNSIGNED_WORD: Self = Self::new(0, u64::MAX as i128);
    /// Within these bounds, every integer and its neighbours are exact as floats.
    pub const EXACT: Self = Self::new(1 - (1 << 53), (1 << 53) - 1);
    /// The length of anything that fits in an address space.
    pub const LENGTH: Self = Self::new(0, 1 << 47);

    pub const fn new(low: i128, high: i128) -> Self {
        Self { low, high }
    }

    pub fn exactly(int: impl Into<i128>) -> Self {
        let int = int.into().max(-Self::FAR);
        Self::new(int, int)
    }

    pub fn is_empty(self) -> bool {
        self.low > self.high
    }

    /// If so, it fits in two machine integers.
    pub fn is_bounded(self) -> bool {
        self.low > -Self::FAR && self.high < Self::FAR
    }

    pub fn is_within(self, outer: Self) -> bool {
        self.is_empty() || (outer.low <= self.low && self.high <= outer.high)
    }

    pub fn contains(self, int: i128) -> bool {
        (self.low..=self.high).contains(&int)
    }

    pub fn single(self) -> Option<i128> {
        (self.low == self.high && self.is_bounded()).then_some(self.low)
    }

    /// The greatest distance from zero.
    pub fn magnitude(self) -> i128 {
        if self.is_empty() { 0 } else { self.low.abs().max(self.high.abs()) }
    }

    pub fn union(self, other: Self) -> Self {
        Self::new(self.low.min(other.low), self.high.max(other.high))
    }

    pub fn intersection(self, other: Self) -> Self {
        let common = Self::new(self.low.max(other.low), self.high.min(other.high));
        if common.is_empty() { Self::EMPTY } else { common }
    }

    /// Like `union`, but a bound that moves goes on to the next stop.
    pub fn widened(self, other: Self) -> Self {
        let stop_above = |bound: i128| {
            let mut stops = [-1].into_iter().chain(STOPS);
            stops.find(|&stop| stop >= bound).unwrap_or(Self::FAR)
        };
        let mut wide = self.union(other);
        if !self.is_empty() && wide.low < self.low {
            wide.low = -stop_above(-wide.low);
        }
        if !self.is_empty() && wide.high > self.high {
            wide.high = stop_above(wide.high);
        }
        wide
    }

    /// Like `union`, but a bound that moves is dropped.
    pub fn unbounded_towards(self, other: Self) -> Self {
        if self.is_empty() {
            return other;
        }
        let low = if other.low < self.low { -Self::FAR } else { self.low };
        Self::new(low, if other.high > self.high { Self::FAR } else { self.high })
    }

    /// With `least` in place of each integer below it.
    pub fn at_least(self, least: i128) -> Self {
        Self::new(self.low.max(least), self.high.max(least))
    }

    pub fn negated(self) -> Self {
        Self::new(-self.high, -self.low)
    }

    pub fn plus(self, other: Self) -> Self {
        let upper = |x: i128, y: i128| match x.max(y) {
            Self::FAR => Self::FAR,
            _ => x.saturating_add(y).max(-Self::FAR),
        };
        self.combine(other, || [-upper(-self.low, -other.low), upper(self.high, other.high)])
    }

    pub fn minus(self, other: Self) -> Self {
        self.plus(other.negated())
    }

    pub fn times(self, other: Self) -> Self {
        self.combine(other, || {
            let corners = [self.low, self.high]
                .map(|x| [other.low, other.high].map(|y| x.saturating_mul(y).max(-Self::FAR)));
            let corners = corners.as_flattened().iter();
            corners.fold([Self::FAR, -Self::FAR], |[low, high], &it| [low.min(it), high.max(it)])
        })
    }

    /// The quotients, rounded down, by the positive integers of `divisor`.
    pub fn floor_quotient(self, divisor: Self) -> Self {
        let divisor = divisor.intersection(Self::POSITIVE);
        self.combine(divisor, || {
            let [low, high] =
                [(self.low, -Self::FAR), (self.high, Self::FAR)].map(|(bound, none)| {
                    [divisor.low, divisor.high]
                        .map(|by| if bound == none { none } else { bound.div_euclid(by) })
                });
            [
                low[0].min(low[1]).min(if divisor.is_bounded() { Self::FAR } else { 0 }),
                high[0].max(high[1]),
            ]
        })
    }

    /// The remainders that take the divisor's sign. Ignoring the dividend's bounds lets a loop's
    /// analysis settle at once instead of creeping up on the divisor.
    pub fn modulo(self, divisor: Self) -> Self {
        let one = Self::exactly(1);
        self.combine(divisor, || [divisor.plus(one).low.min(0), divisor.minus(one).high.max(0)])
    }

    /// The results of `And`, `Or` or `Xor`, which need no more bits than their operands.
    pub fn bitwise(self, op: IntOp, other: Self) -> Self {
        self.combine(other, || {
            let both = self.union(other);
            let filled = ((both.high.max(!both.low) as u128 + 1).next_power_of_two() - 1) as i128;
            let filled = if both.is_bounded() { filled } else { Self::FAR };
            match op {
                IntOp::And if both.low >= 0 => [0, self.high.min(other.high)],
                IntOp::And if self.low >= 0 => [0, self.high],
                IntOp::And if other.low >= 0 => [0, other.high],
                IntOp::Or if both.low >= 0 => [self.low.max(other.low), filled],
                _ if both.low >= 0 => [0, filled],
                _ => [(!filled).max(-Self::FAR), filled],
            }
        })
    }

    /// 2 to the power of each of its integers that is not negative.
    pub fn powers_of_two(self) -> Self {
        let exponents = self.intersection(Self::NATURAL);
        let greatest = || if exponents.high < 127 { 1 << exponents.high } else { Self::FAR };
        exponents.combine(exponents, || [1 << exponents.low.min(126), greatest()])
    }

    /// Rounded down.
    pub fn square_roots(self) -> Self {
        let Self { low, high } = self.intersection(Self::NATURAL);
        match high {
            ..0 => Self::EMPTY,
            Self::FAR => Self::new(low.isqrt(), high),
            _ => Self::new(low.isqrt(), high.isqrt()),
        }
    }

    pub fn abs(self) -> Self {
        self.union(self.negated()).intersection(Self::NATURAL)
    }

    /// How an integer of this range can compare with one of the other.
    pub fn orders(self, other: Self) -> Orders {
        let difference = self.minus(other);
        let mut orders = Orders::empty();
        orders.set(Orders::LESS, difference.low < 0);
        orders.set(Orders::EQUAL, difference.contains(0));
        orders.set(Orders::GREATER, difference.high > 0);
        orders
    }

    /// Those of its integers that compare in one of these ways with some integer of the other.
    pub fn restricted(self, orders: Orders, other: Self) -> Self {
        let part = |order| match order {
            Orders::LESS => other.minus(Self::POSITIVE),
            Orders::GREATER => other.plus(Self::POSITIVE),
            _ => other,
        };
        orders.iter().map(|order| self.intersection(part(order))).fold(Self::EMPTY, Self::union)
    }

    fn combine(self, other: Self, bounds: impl FnOnce() -> [i128; 2]) -> Self {
        if self.is_empty() || other.is_empty() {
            return Self::EMPTY;
        }
        let [low, high] = bounds();
        Self::new(low, high)
    }
}

#[cfg(test)]
mod tests {
    use super::{IntOp, Orders, Range};

    const EDGES: [i128; 9] = [-Range::FAR, -(1 << 62), -7, -1, 0, 1, 7, 1 << 62, Range::FAR];

    /// Every range between two edges, with each integer near an edge that it holds.
    fn members() -> Vec<(Range, i128)> {
        let ints = EDGES.map(|edge| edge.clamp(-(1 << 63), 1 << 63));
        let ranges = EDGES.iter().flat_map(|&low| EDGES.map(|high| Range::new(low, high)));
        let pairs = ranges.flat_map(|range| ints.map(|int| (range, int)));
        pairs.filter(|&(range, int)| range.contains(int)).collect()
    }

    #[test]
    fn every_result_lies_in_the_computed_range() {
        let members = members();
        for (&(a, x), &(b, y)) in members.iter().flat_map(|a| members.iter().map(move |b| (a, b))) {
            assert!(a.plus(b).contains(x + y), "{a:?} + {b:?}");
            assert!(a.minus(b).contains(x - y), "{a:?} - {b:?}");
            assert!(a.times(b).contains(x * y), "{a:?} * {b:?}");
            assert!(y <= 0 || a.floor_quotient(b).contains(x.div_euclid(y)), "{a:?} / {b:?}");
            assert!(y == 0 || a.modulo(b).contains((x % y + y) % y), "{a:?} mod {b:?}");
            assert!(a.abs().contains(x.abs()) && a.widened(b).contains(y), "{a:?}, {b:?}");
            assert!(a.unbounded_towards(b).contains(y) && a.at_least(y).contains(x.max(y)));
            for (op, result) in [(IntOp::And, x & y), (IntOp::Or, x | y), (IntOp::Xor, x ^ y)] {
                assert!(a.bitwise(op, b).contains(result), "{a:?} {op:?} {b:?}");
            }
            assert!(!(0..64).contains(&y) || a.times(b.powers_of_two()).contains(x << y));
            assert!(
                y < 0 || a.floor_quotient(b.powers_of_two()).contains(x >> y.min(127)),
                "{a:?} >> {b:?}"
            );
            assert!(x < 0 || a.square_roots().contains(x.isqrt()), "{a:?}");
            let order = Orders::of(Some(x.cmp(&y)));
            assert!(a.orders(b).contains(order), "{a:?} against {b:?}");
            assert!(a.restricted(order, b).contains(x), "{a:?} {order:?} {b:?}");
        }
    }

    #[test]
    fn a_missing_bound_stays_missing() {
        assert_eq!(Range::NATURAL.minus(Range::exactly(5)), Range::new(-5, Range::FAR));
        assert_eq!(Range::ALL.floor_quotient(Range::exactly(9)), Range::ALL);
        assert_eq!(Range::NATURAL.times(Range::exactly(-1)), Range::NATURAL.negated());
    }

    #[test]
    fn a_quotient_of_an_integer_that_is_beyond_any_bound_may_be_small() {
        for far in [Range::exactly(Range::FAR), Range::exactly(-Range::FAR)] {
            assert!(far.floor_quotient(Range::POSITIVE).contains(far.low.signum() * 7));
        }
    }

    #[test]
    fn an_unequal_bound_is_shaved_off() {
        let positive = Range::new(0, 9).restricted(Orders::UNEQUAL, Range::exactly(0));
        assert_eq!(positive, Range::new(1, 9));
    }
}
