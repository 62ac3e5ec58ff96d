//! Intervals of integers of any size.

use crate::ir::Orders;

/// The integers from `low` to `high`. `i64::MIN` as `low`, or `i64::MAX` as `high`, is no bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Range {
    pub low: i64,
    pub high: i64,
}

/// Stands for an absent bound: any sum or non-zero product with it lies outside `i64`.
const UNBOUNDED: i128 = 1 << 64;

/// Where a bound that keeps moving stops next. Few steps keep the analysis quick; these keep
/// signs, products that fit in 64 bits, and the depths of stacks.
const STOPS: [i64; 9] = [i64::MIN, -(1 << 48), -(1 << 31), -1, 0, 1, 1 << 31, 1 << 48, i64::MAX];

impl Range {
    pub const EMPTY: Self = Self::new(i64::MAX, i64::MIN);
    pub const ALL: Self = Self::new(i64::MIN, i64::MAX);
    pub const NATURAL: Self = Self::new(0, i64::MAX);
    pub const POSITIVE: Self = Self::new(1, i64::MAX);
    /// The length of anything that fits in an address space.
    pub const LENGTH: Self = Self::new(0, 1 << 47);

    pub const fn new(low: i64, high: i64) -> Self {
        Self { low, high }
    }

    pub const fn exactly(int: i64) -> Self {
        Self::new(int, int)
    }

    pub fn is_empty(self) -> bool {
        self.low > self.high
    }

    pub fn is_bounded(self) -> bool {
        self.low > i64::MIN && self.high < i64::MAX
    }

    pub fn is_within(self, outer: Self) -> bool {
        self.is_empty() || (outer.low <= self.low && self.high <= outer.high)
    }

    pub fn single(self) -> Option<i64> {
        (self.low == self.high && self.is_bounded()).then_some(self.low)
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
        let mut wide = self.union(other);
        if !self.is_empty() && wide.low < self.low {
            wide.low = STOPS.into_iter().rfind(|&stop| stop <= wide.low).unwrap_or(i64::MIN);
        }
        if !self.is_empty() && wide.high > self.high {
            wide.high = STOPS.into_iter().find(|&stop| stop >= wide.high).unwrap_or(i64::MAX);
        }
        wide
    }

    pub fn plus(self, other: Self) -> Self {
        self.combine(other, |[a, b], [c, d]| [a + c, b + d])
    }

    pub fn minus(self, other: Self) -> Self {
        self.combine(other, |[a, b], [c, d]| [a - d, b - c])
    }

    pub fn times(self, other: Self) -> Self {
        self.combine(other, |[a, b], [c, d]| {
            let mut corners = [(a, c), (a, d), (b, c), (b, d)].map(|(x, y)| x.saturating_mul(y));
            corners.sort_unstable();
            [corners[0], corners[3]]
        })
    }

    /// The remainders that take the divisor's sign. Ignoring the dividend's bounds lets a loop's
    /// analysis settle at once instead of creeping up on the divisor.
    pub fn modulo(self, divisor: Self) -> Self {
        self.combine(divisor, |_, [low, high]| [(low + 1).min(0), (high - 1).max(0)])
    }

    pub fn abs(self) -> Self {
        self.union(Self::exactly(0).minus(self)).intersection(Self::NATURAL)
    }

    /// How an integer of this range can compare with one of the other.
    pub fn orders(self, other: Self) -> Orders {
        let ([low, high], [other_low, other_high]) = (self.bounds(), other.bounds());
        let mut orders = Orders::empty();
        orders.set(Orders::LESS, low < other_high);
        orders.set(Orders::EQUAL, low <= other_high && other_low <= high);
        orders.set(Orders::GREATER, high > other_low);
        orders
    }

    /// Those of its integers that compare in one of these ways with some integer of the other.
    pub fn restricted(self, orders: Orders, other: Self) -> Self {
        let part = |order| {
            let side = other.combine(other, |[low, high], _| match order {
                Orders::LESS => [-UNBOUNDED, high - 1],
                Orders::GREATER => [low + 1, UNBOUNDED],
                _ => [low, high],
            });
            self.intersection(side)
        };
        orders.iter().map(part).fold(Self::EMPTY, Self::union)
    }

    fn bounds(self) -> [i128; 2] {
        [
            if self.low == i64::MIN { -UNBOUNDED } else { self.low.into() },
            if self.high == i64::MAX { UNBOUNDED } else { self.high.into() },
        ]
    }

    fn combine(self, other: Self, bounds: impl Fn([i128; 2], [i128; 2]) -> [i128; 2]) -> Self {
        if self.is_empty() || other.is_empty() {
            return Self::EMPTY;
        }
        let clamp = |bound: i128| bound.clamp(i64::MIN.into(), i64::MAX.into()) as i64;
        let [low, high] = bounds(self.bounds(), other.bounds()).map(clamp);
        Self::new(low, high)
    }
}

#[cfg(test)]
mod tests {
    use super::{Orders, Range};

    const EDGES: [i64; 9] = [i64::MIN, i64::MIN + 1, -7, -1, 0, 1, 7, i64::MAX - 1, i64::MAX];

    fn holds(range: Range, int: i128) -> bool {
        (range.low == i64::MIN || i128::from(range.low) <= int)
            && (range.high == i64::MAX || int <= i128::from(range.high))
    }

    /// Every range between two edges, with each integer near an edge that it holds.
    fn members() -> Vec<(Range, i128)> {
        let ints = EDGES.iter().map(|&edge| edge.into()).chain([-(1 << 63) - 5, (1 << 63) + 5]);
        let ranges = EDGES.iter().flat_map(|&low| EDGES.map(|high| Range::new(low, high)));
        let pairs = ranges.flat_map(|range| ints.clone().map(move |int| (range, int)));
        pairs.filter(|&(range, int)| !range.is_empty() && holds(range, int)).collect()
    }

    #[test]
    fn every_result_lies_in_the_computed_range() {
        let members = members();
        for (&(a, x), &(b, y)) in members.iter().flat_map(|a| members.iter().map(move |b| (a, b))) {
            assert!(holds(a.plus(b), x + y), "{a:?} + {b:?}");
            assert!(holds(a.minus(b), x - y), "{a:?} - {b:?}");
            assert!(holds(a.times(b), x * y), "{a:?} * {b:?}");
            assert!(y == 0 || holds(a.modulo(b), (x % y + y) % y), "{a:?} mod {b:?}");
            assert!(holds(a.abs(), x.abs()) && holds(a.widened(b), y), "{a:?}, {b:?}");
            let order =
                [Orders::LESS, Orders::EQUAL, Orders::GREATER][(x.cmp(&y) as i8 + 1) as usize];
            assert!(a.orders(b).contains(order), "{a:?} against {b:?}");
            assert!(holds(a.restricted(order, b), x), "{a:?} {order:?} {b:?}");
        }
    }

    #[test]
    fn an_unequal_bound_is_shaved_off() {
        let positive = Range::new(0, 9).restricted(Orders::UNEQUAL, Range::exactly(0));
        assert_eq!(positive, Range::new(1, 9));
    }
}
