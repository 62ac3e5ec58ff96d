//! Integer division. By a constant it is a multiplication (Granlund and Montgomery, 1994), and
//! otherwise the narrowest of the processor's divisions that the operands allow.

use super::{Expander, Ranged};
use crate::analysis::range::Range;
use crate::ir::IntOp::{
    self, Add, And, Multiply, MultiplyHigh, Or, ShiftRight, Subtract, UnsignedShiftRight, Xor,
};
use crate::ir::ssa::{Block, Builder, Function, Operand};
use crate::ir::{Condition, Op, Orders, Reason, Repr};

const HALF_WORD: Range = Range::new(0, u32::MAX as i128);

/// Whether a power of two divides an integer does not depend on its sign.
pub fn test_low_bits(function: &mut Function) {
    for id in function.blocks.keys() {
        let Block { insts, exit, .. } = &function.blocks[id];
        if let Some(Condition::Int(Orders::EQUAL | Orders::UNEQUAL)) = exit.condition()
            && exit.args[1].as_int() == Some(0)
            && let Some(inst) =
                insts.iter().find(|it| it.results.first() == exit.args[0].var().as_ref())
            && inst.op == Op::Int(IntOp::SignedRemainder)
            && let Some(divisor @ 1..) = inst.args[1].as_int().filter(|it| it.count_ones() == 1)
        {
            let (args, site) = ([inst.args[0], (divisor - 1).into()], inst.site);
            let low_bits = Builder { site, ..Builder::new(function, id) }.int(And, &args);
            function.blocks[id].exit.args[0] = low_bits;
        }
    }
}

impl Expander<'_> {
    pub(super) fn divide(&mut self, op: IntOp, [dividend, divisor]: [Ranged; 2]) -> Operand {
        let wants_quotient =
            matches!(op, IntOp::Quotient | IntOp::SignedQuotient | IntOp::FloorQuotient);
        let Some(constant @ 1..) = divisor.0.as_int() else {
            return self.divide_by_variable(op, wants_quotient, [dividend, divisor]);
        };
        let rounds_down =
            dividend.1.low >= 0 || !matches!(op, IntOp::SignedQuotient | IntOp::SignedRemainder);
        if !wants_quotient && rounds_down && constant.count_ones() == 1 {
            return self.int(And, dividend.0, constant - 1);
        }
        let quotient = self.quotient_by_constant(op, dividend, constant as u64);
        if wants_quotient {
            return quotient;
        }
        let multiple = self.int(Multiply, quotient, constant);
        self.int(Subtract, dividend.0, multiple)
    }

    fn quotient_by_constant(
        &mut self,
        op: IntOp,
        (dividend, range): Ranged,
        divisor: u64,
    ) -> Operand {
        if range.low >= 0 {
            return self.unsigned_quotient(dividend, range.high as u64, divisor);
        }
        let sign = self.int(ShiftRight, dividend, 63);
        match op {
            IntOp::Quotient | IntOp::Remainder => {
                self.unsigned_quotient(dividend, u64::MAX, divisor)
            }
            IntOp::FloorQuotient | IntOp::FloorRemainder if divisor.is_power_of_two() => {
                self.int(ShiftRight, dividend, i64::from(divisor.ilog2()))
            }
            // Flipping every bit mirrors the integers about -1/2, which rounding down commutes with.
            IntOp::FloorQuotient | IntOp::FloorRemainder => {
                let natural = self.int(Xor, dividend, sign);
                let quotient =
                    self.unsigned_quotient(natural, range.high.max(!range.low) as u64, divisor);
                self.int(Xor, quotient, sign)
            }
            // Adding one less than the divisor makes a negative dividend round up.
            _ if divisor.is_power_of_two() => {
                let bias = match divisor {
                    2 => self.int(UnsignedShiftRight, dividend, 63),
                    _ => self.int(And, sign, divisor as i64 - 1),
                };
                let biased = self.int(Add, dividend, bias);
                self.int(ShiftRight, biased, i64::from(divisor.ilog2()))
            }
            _ => {
                let magnitude = self.negated_if(sign, dividend);
                let quotient = self.unsigned_quotient(magnitude, range.magnitude() as u64, divisor);
                self.negated_if(sign, quotient)
            }
        }
    }

    /// `sign` is all ones or 0.
    fn negated_if(&mut self, sign: Operand, int: Operand) -> Operand {
        let flipped = self.int(Xor, int, sign);
        self.int(Subtract, flipped, sign)
    }

    fn unsigned_quotient(&mut self, dividend: Operand, greatest: u64, divisor: u64) -> Operand {
        if divisor.is_power_of_two() {
            return self.int(UnsignedShiftRight, dividend, i64::from(divisor.ilog2()));
        }
        let Reciprocal { multiplier, shift } = Reciprocal::new(divisor, greatest);
        if let Some(shift) = shift.checked_sub(64) {
            let mut high = self.int(MultiplyHigh, dividend, multiplier as i64);
            if multiplier >> 64 == 0 {
                return self.int(UnsignedShiftRight, high, i64::from(shift));
            }
            // The multiplier's 65th bit adds the dividend once more, and halving keeps that in a word.
            let rest = self.int(Subtract, dividend, high);
            let half = self.int(UnsignedShiftRight, rest, 1);
            high = self.int(Add, half, high);
            return self.int(UnsignedShiftRight, high, i64::from(shift - 1));
        }
        let product = self.int(Multiply, dividend, multiplier as i64);
        self.int(UnsignedShiftRight, product, i64::from(shift))
    }

    fn divide_by_variable(
        &mut self,
        op: IntOp,
        wants_quotient: bool,
        operands: [Ranged; 2],
    ) -> Operand {
        let [(dividend, dividends), (divisor, divisors)] = operands;
        let (narrow, unsigned) = match wants_quotient {
            true => (IntOp::NarrowQuotient, IntOp::Quotient),
            false => (IntOp::NarrowRemainder, IntOp::Remainder),
        };
        let both = dividends.union(divisors);
        if both.is_within(HALF_WORD) {
            return self.int(narrow, dividend, divisor);
        }
        let in_full = |this: &mut Self| match both.low >= 0 || op == unsigned {
            true => this.int(unsigned, dividend, divisor),
            false => this.divide_signed(op, dividend, divisor),
        };
        if !self.goals.divides_narrowly {
            return in_full(self);
        }
        let if_small = |this: &mut Self, otherwise| {
            let bits = this.int(Or, dividend, divisor);
            let high_bits = this.int(UnsignedShiftRight, bits, 32);
            this.require(
                Condition::Int(Orders::EQUAL),
                &[high_bits, 0.into()],
                otherwise,
                Reason::Width,
            );
            this.int(narrow, dividend, divisor)
        };
        self.either(Repr::Int, if_small, in_full)
    }

    fn divide_signed(&mut self, op: IntOp, dividend: Operand, divisor: Operand) -> Operand {
        match op {
            IntOp::FloorQuotient => {
                let sign = self.int(ShiftRight, dividend, 63);
                let natural = self.int(Xor, dividend, sign);
                let quotient = self.int(IntOp::Quotient, natural, divisor);
                self.int(Xor, quotient, sign)
            }
            IntOp::FloorRemainder => {
                let remainder = self.int(IntOp::SignedRemainder, dividend, divisor);
                let (signs, moved) =
                    (self.int(Xor, remainder, divisor), self.int(Add, remainder, divisor));
                let choose = |orders| Op::Select(Condition::Int(orders));
                let agreeing =
                    self.code.int(choose(Orders::LESS), &[signs, 0.into(), moved, remainder]);
                self.code.int(choose(Orders::EQUAL), &[remainder, 0.into(), remainder, agreeing])
            }
            _ => self.int(op, dividend, divisor),
        }
    }
}

/// `(n * multiplier) >> shift` is `n / divisor`. If the shift is under 64, the product fits a word.
struct Reciprocal {
    multiplier: u128,
    shift: u32,
}

impl Reciprocal {
    /// For `n` up to `greatest`. The divisor is below 2^63, and no power of two.
    fn new(divisor: u64, greatest: u64) -> Self {
        let at = |shift: u32| Self { multiplier: (1u128 << shift).div_ceil(divisor.into()), shift };
        let is_exact = |it: &Self| {
            let excess = it.multiplier * u128::from(divisor) - (1 << it.shift);
            excess * u128::from(greatest) < 1 << it.shift
        };
        let fits = |it: &Self| it.shift >= 64 || (it.multiplier * u128::from(greatest)) >> 64 == 0;
        let longest = 65 + divisor.ilog2();
        (0..longest).map(at).find(|it| is_exact(it) && fits(it)).unwrap_or(at(longest))
    }
}

#[cfg(test)]
mod tests {
    use super::Reciprocal;

    #[test]
    fn a_reciprocal_divides_exactly_up_to_its_limit() {
        let most = i64::MAX as u64;
        for divisor in [3, 7, 10, 641, 1_000_000_007, (1 << 31) - 1, (1 << 62) + 1, most] {
            for greatest in [divisor, 1000, 1 << 32, (1 << 47) + 5, 1 << 53, most, u64::MAX] {
                let Reciprocal { multiplier, shift } = Reciprocal::new(divisor, greatest);
                let last_multiple = greatest / divisor * divisor;
                for n in [0, 1, last_multiple.saturating_sub(1), last_multiple, greatest] {
                    // The product may have 129 bits, so its halves are shifted apart.
                    let [low, high] = [multiplier as u64, (multiplier >> 64) as u64]
                        .map(|it| u128::from(it) * u128::from(n));
                    let quotient = shift
                        .checked_sub(64)
                        .map_or_else(|| low >> shift, |it| (high + (low >> 64)) >> it);
                    assert_eq!(quotient, u128::from(n / divisor), "{n} / {divisor}");
                }
            }
        }
    }
}
