//! Arithmetic on 64-bit integers, with only the checks that their ranges leave necessary.

use super::emitter::{Emitter, Path};
use crate::analysis::facts::Range;
use crate::ir::{Condition, IntOp, Op, Operand, Orders, Repr};

/// An integer and where it lies. Here the ends of `i64` are bounds like any other.
pub type Ranged = (Operand, Range);

impl Emitter<'_, '_> {
    /// Goes on where the integer is within `wanted`. The path where it is not goes to `outside`.
    pub fn confine(
        &mut self,
        (int, range): Ranged,
        wanted: Range,
        outside: &mut Vec<Path>,
    ) -> Ranged {
        let (too_low, too_high) = (range.low < wanted.low, range.high > wanted.high);
        let test = match (too_low, too_high) {
            (false, false) => return (int, range),
            (true, false) => (Condition::Int(Orders::AT_LEAST), [int, wanted.low.into()]),
            (false, true) => (Condition::Int(Orders::AT_MOST), [int, wanted.high.into()]),
            (true, true) => {
                let offset = self.int(IntOp::Subtract, &[int, wanted.low.into()]);
                (
                    Condition::Below,
                    [offset, wanted.high.wrapping_sub(wanted.low).wrapping_add(1).into()],
                )
            }
        };
        outside.push(self.fork(test.0, &test.1));
        (int, Some(range.intersection(wanted)).filter(|it| !it.is_empty()).unwrap_or(wanted))
    }

    pub fn guard_range(&mut self, int: Ranged, wanted: Range) -> Ranged {
        self.guarding(|this, failed| this.confine(int, wanted, failed))
    }

    fn guarding<T>(&mut self, emit: impl FnOnce(&mut Self, &mut Vec<Path>) -> T) -> T {
        let mut failed = Vec::new();
        let result = emit(self, &mut failed);
        failed.into_iter().for_each(|path| self.abandon(path));
        result
    }

    /// Adds, subtracts or multiplies, and resumes in general code after an overflow.
    pub fn checked(&mut self, op: IntOp, left: Ranged, right: Ranged) -> Operand {
        self.guarding(|this, overflowed| match op {
            IntOp::Multiply => this.product(left, right, overflowed),
            _ => this.sum(op, left, right, overflowed),
        })
    }

    fn sum(
        &mut self,
        op: IntOp,
        left: Ranged,
        right: Ranged,
        overflowed: &mut Vec<Path>,
    ) -> Operand {
        let (left, right) =
            if op == IntOp::Add && right.1.low < 0 && left.1.low >= 0 && right.0.as_int().is_none()
            {
                (right, left)
            } else {
                (left, right)
            };
        let sign = if op == IntOp::Add { 1 } else { -1 };
        let terms = [right.1.low, right.1.high].map(|bound| sign * i128::from(bound));
        // The left operands that are safe whatever the right one is.
        let safe = fitting(
            i128::from(i64::MIN) - terms[0].min(terms[1]),
            i128::from(i64::MAX) - terms[0].max(terms[1]),
        );
        if op == IntOp::Add && left.1.low >= 0 && right.1.low >= 0 && !left.1.is_within(safe) {
            let sum = self.int(op, &[left.0, right.0]);
            return self.confine((sum, Range::ALL), Range::NATURAL, overflowed).0;
        }
        if right.1.low >= 0 && right.1.low < right.1.high && !left.1.is_within(safe) {
            // Only an overflow moves the result the wrong way from the left operand.
            let result = self.int(op, &[left.0, right.0]);
            let orders = if op == IntOp::Add { Orders::AT_LEAST } else { Orders::AT_MOST };
            overflowed.push(self.fork(Condition::Int(orders), &[result, left.0]));
            return result;
        }
        self.within(op, left, right, safe, overflowed)
    }

    pub fn product(&mut self, left: Ranged, right: Ranged, overflowed: &mut Vec<Path>) -> Operand {
        let magnitude =
            |range: Range| i128::from(range.low).abs().max(i128::from(range.high).abs());
        let (left, right) =
            if magnitude(left.1) < magnitude(right.1) { (right, left) } else { (left, right) };
        let greatest = i128::from(i64::MAX) / magnitude(right.1).max(1);
        self.within(IntOp::Multiply, left, right, fitting(-greatest, greatest), overflowed)
    }

    /// Testing the left operand costs less than testing for overflow. It is done where it rules out
    /// next to nothing more, which is when the right operand is a constant.
    fn within(
        &mut self,
        op: IntOp,
        left: Ranged,
        right: Ranged,
        safe: Range,
        overflowed: &mut Vec<Path>,
    ) -> Operand {
        if left.1.is_within(safe) || right.1.low == right.1.high && !safe.is_empty() {
            self.confine(left, safe, overflowed);
            return self.int(op, &[left.0, right.0]);
        }
        let results = [Repr::Int; 2].map(|repr| self.code.function.add_local(repr));
        self.code.emit(Op::Checked(op), &[left.0, right.0], &results);
        overflowed.push(self.fork(Condition::Int(Orders::EQUAL), &[results[1].into(), 0.into()]));
        results[0].into()
    }

    /// The remainder with the sign of the divisor. General code takes a divisor below 1.
    pub fn floor_remainder(&mut self, dividend: Ranged, divisor: Ranged) -> Operand {
        let (divisor, _) = self.guard_range(divisor, Range::POSITIVE);
        if dividend.1.low >= 0 || divisor.as_int().is_some_and(|it| it > 0 && it.count_ones() == 1)
        {
            return self.remainder(dividend, divisor);
        }
        let truncated = self.int(IntOp::SignedRemainder, &[dividend.0, divisor]);
        let negative = self.int(IntOp::ShiftRight, &[truncated, 63.into()]);
        let correction = self.int(IntOp::And, &[negative, divisor]);
        self.int(IntOp::Add, &[truncated, correction])
    }

    /// The second half of [`Self::divide_naturals`].
    pub fn remainder(&mut self, dividend: Ranged, divisor: Operand) -> Operand {
        match divisor.as_int() {
            Some(_) => self.divide_naturals(dividend, divisor).1,
            None => self.int(IntOp::Remainder, &[dividend.0, divisor]),
        }
    }

    /// The quotient and the remainder by a positive divisor. The dividend may be negative only if
    /// the divisor is a constant power of two.
    pub fn divide_naturals(
        &mut self,
        (dividend, range): Ranged,
        divisor: Operand,
    ) -> (Operand, Operand) {
        let quotient = match divisor.as_int().filter(|&it| it > 0) {
            None => self.int(IntOp::Quotient, &[dividend, divisor]),
            Some(power) if power.count_ones() == 1 => {
                let quotient =
                    self.int(IntOp::ShiftRight, &[dividend, i64::from(power.ilog2()).into()]);
                return (quotient, self.int(IntOp::And, &[dividend, (power - 1).into()]));
            }
            Some(constant) => {
                let (multiplier, shift) = reciprocal(constant as u64, range.high.max(0) as u64);
                let high = self.int(IntOp::MultiplyHigh, &[dividend, (multiplier as i64).into()]);
                self.int(IntOp::ShiftRight, &[high, i64::from(shift).into()])
            }
        };
        let multiple = self.int(IntOp::Multiply, &[quotient, divisor]);
        (quotient, self.int(IntOp::Subtract, &[dividend, multiple]))
    }
}

/// The part of an interval that is within `i64`.
fn fitting(low: i128, high: i128) -> Range {
    match (i64::try_from(low.max(i64::MIN.into())), i64::try_from(high.min(i64::MAX.into()))) {
        (Ok(low), Ok(high)) => Range::new(low, high),
        _ => Range::EMPTY,
    }
}

/// The multiplier and the least shift for which `(n * multiplier) >> (64 + shift)` is `n / divisor`
/// up to `greatest`, which is below 2^63 (Granlund and Montgomery, 1994). The divisor is no power of
/// two. A small `greatest` needs no shift.
fn reciprocal(divisor: u64, greatest: u64) -> (u64, u32) {
    let multiplier = |shift: u32| (1u128 << (64 + shift)).div_ceil(divisor.into());
    let is_exact = |&shift: &u32| {
        let excess = multiplier(shift) * u128::from(divisor) - (1 << (64 + shift));
        excess * u128::from(greatest) < 1 << (64 + shift)
    };
    let shift = (0..divisor.ilog2()).find(is_exact).unwrap_or(divisor.ilog2());
    (multiplier(shift) as u64, shift)
}

#[cfg(test)]
mod tests {
    use super::reciprocal;

    #[test]
    fn a_reciprocal_divides_exactly_up_to_its_limit() {
        let most = i64::MAX as u64;
        for divisor in [3, 7, 10, 641, 1_000_000_007, (1 << 31) - 1, (1 << 62) + 1, most] {
            for greatest in [divisor, 1 << 32, (1 << 47) + 5, 1 << 53, most] {
                let (multiplier, shift) = reciprocal(divisor, greatest);
                let last_multiple = greatest / divisor * divisor;
                for n in [0, 1, last_multiple.saturating_sub(1), last_multiple, greatest] {
                    let quotient = (u128::from(n) * u128::from(multiplier)) >> (64 + shift);
                    assert_eq!(quotient, u128::from(n / divisor), "{n} / {divisor}");
                }
            }
        }
    }
}
